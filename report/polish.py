"""Make matches that lie in order read well: fill their gaps, drop coincidences, and put edits at natural edges."""

import re
from collections.abc import Sequence
from math import log2

from bdiff.report.matches import Extent, Match, Pair, agreement, around, between, fenced, gaps, joined
from bdiff.report.subsequence import shared_words
from bdiff.report.words import SENTENCE_EDGE

# All these are weights, so about a number of letters. A match this heavy is never a coincidence.
SURE = 30
# The cost of a gap grows with the logarithm of its size in units of this. Most of it is for the part that replaces
# text, since any two sentences share some words, while a match between two insertions is seldom chance.
_GAP_UNIT = 8
_REPLACED_COST, _ONE_SIDED_COST = 2.6, 0.6
# Scraps of different lines, strung together, are the hardest to read.
_LINE_CROSSING_COST = 6
_WHOLE_LINE_BONUS = 14
# Lines that were replaced whole may still share this much at an end, such as a bullet or a semicolon.
_SHARED_PUNCTUATION = 3
_LEAST_REPLACED_LINE = 30

_MATCHES_TRIED = 6
_LONGEST_SLIDE = 512
_LINE_WITH_A_WORD = re.compile(r"\n[^\w\n]*\w.*\n")


def _gap_cost(pair: Pair, first: Match, second: Match) -> float:
    start, end, column, column_end = (
        first.origin + first.length,
        second.origin,
        first.column + first.length,
        second.column,
    )
    deleted, inserted = pair.past.weight(start, end), pair.final.weight(column, column_end)
    lighter, heavier = (deleted, inserted) if deleted < inserted else (inserted, deleted)
    cost = _REPLACED_COST * log2(1 + lighter / _GAP_UNIT) + _ONE_SIDED_COST * log2(1 + heavier / _GAP_UNIT)
    crosses = pair.past.text.find("\n", start, end) >= 0 or pair.final.text.find("\n", column, column_end) >= 0
    return cost + _LINE_CROSSING_COST * (crosses and heavier > 0)


def _worth_keeping(pair: Pair, matches: Sequence[Match]) -> list[Match]:
    """Of the matches between the first and the last, those whose weight most outdoes the cost of their gaps."""
    gains, earlier, richest = [0.0], [0], 0
    for k, match in enumerate(matches[1:], 1):
        starts = {0, richest, *range(max(k - _MATCHES_TRIED, 0), k)}
        gain, start = max((gains[j] - _gap_cost(pair, matches[j], match), j) for j in starts)
        is_line = _LINE_WITH_A_WORD.search(pair.final.text, match.column, match.column_end) is not None
        gains.append(gain + pair.weight(match) + _WHOLE_LINE_BONUS * is_line)
        earlier.append(start)
        richest = k if gains[k] >= gains[richest] else richest
    chosen, k = [], earlier[-1]
    while k:
        chosen.append(matches[k])
        k = earlier[k]
    return chosen[::-1]


def _without_coincidences(pair: Pair, matches: Sequence[Match], extent: Extent) -> list[Match]:
    matches, chosen, start = fenced(matches, extent), [], 0
    for k in range(1, len(matches)):
        if k == len(matches) - 1 or pair.weight(matches[k]) >= SURE:
            chosen += _worth_keeping(pair, matches[start : k + 1]) if k > start + 1 else []
            chosen.append(matches[k])
            start = k
    return chosen[:-1]


def _best_slide(pair: Pair, first: Match, second: Match, sought: Pair | None) -> int:
    """How far to slide the gap between two matches, which holds text of one version only."""
    gap = between(first, second)
    deletes = gap.past_end > gap.past_start
    words, (start, end) = (pair.past, gap[:2]) if deletes else (pair.final, gap[2:])
    back = agreement(words.text, start, words.text, end, min(first.length, _LONGEST_SLIDE), forward=False)
    ahead = agreement(words.text, start, words.text, end, min(second.length, _LONGEST_SLIDE), forward=True)
    moved = bytearray() if sought is None else sought.past_taken if deletes else sought.final_taken

    def merit(by: int) -> tuple[bool, int, int, int]:
        whole = words.is_edge(SENTENCE_EDGE, start + by) and words.is_edge(SENTENCE_EDGE, end + by)
        covered = 0 if whole else moved.count(1, end - back, end + by) - moved.count(1, start - back, start + by)
        return whole, covered, words.pause(start + by) + words.pause(end + by), by

    possible = (
        by
        for by in range(-back, ahead + 1)
        if pair.cuts_at(gap.past_start + by, gap.final_start + by) and words.cuts[end + by]
    )
    return max(possible, key=merit, default=0) if back or ahead else 0


def _shared_line_ends(pair: Pair, first: Match, second: Match) -> tuple[int, int]:
    """What the two matches must give up for the gap between them to be whole lines, if it nearly is."""
    gap, past, final = between(first, second), pair.past.text, pair.final.text
    head = gap.final_start - max(final.rfind("\n", first.column, gap.final_start) + 1, first.column)
    tail = (final.find("\n", gap.final_end, second.column_end) + 1 or second.column_end) - gap.final_end
    if past[gap.past_end - 1] == final[gap.final_end - 1] == "\n":
        tail = 0
    starts = [(past, gap.past_start - head), (final, gap.final_start - head)]
    ends = [(past, gap.past_end + tail), (final, gap.final_end + tail)]
    starts_line = pair.final.weight(gap.final_start - head, gap.final_start) <= _SHARED_PUNCTUATION and all(
        place == 0 or text[place - 1] == "\n" for text, place in starts
    )
    ends_line = pair.final.weight(gap.final_end, gap.final_end + tail) <= _SHARED_PUNCTUATION and all(
        place == len(text) or text[place - 1] == "\n" for text, place in ends
    )
    several = "\n" in past[gap.past_start : gap.past_end] or "\n" in final[gap.final_start : gap.final_end]
    if starts_line and ends_line and (several or min(pair.weights(gap)) >= _LEAST_REPLACED_LINE):
        return head, tail
    return (head if starts_line and several else 0), 0


def _stray_indent(pair: Pair, first: Match, second: Match) -> int:
    """The blanks that end `first`, if they indent a line that the gap inserts or deletes whole."""
    gap, past, final = between(first, second), pair.past.text, pair.final.text
    line_start = final.rfind("\n", first.column, gap.final_start) + 1
    text = past[gap.past_start : gap.past_end] + final[gap.final_start : gap.final_end]
    is_stray = line_start and not pair.final.weight(line_start, gap.final_start) and "\n" in text.lstrip()
    return gap.final_start - line_start if is_stray else 0


def _sought(sought: Pair, match: Match, at_end: bool) -> int:
    """How much of one end of a match may belong to text that moved: all that is sought on both sides, or to the
    edge of the line if it is sought on one."""
    lengths = []
    for taken, start in ((sought.past_taken, match.origin), (sought.final_taken, match.column)):
        end = start + match.length
        free = taken.rfind(0, start, end) if at_end else taken.find(0, start, end)
        lengths.append(match.length if free < 0 else end - free - 1 if at_end else free - start)
    text = sought.final.text[match.column : match.column_end]
    in_line = len(text.rpartition("\n")[2] if at_end else text.partition("\n")[0])
    length = max(min(lengths), in_line if in_line <= max(lengths) else 0)
    return match.length - sought.whole_words(match.resized(0, -length) if at_end else match.resized(-length, 0)).length


def at_natural_edges(pair: Pair, matches: Sequence[Match], extent: Extent, sought: Pair | None = None) -> list[Match]:
    """Slide each insertion and deletion, and widen each replacement that is nearly whole lines.

    Where no sentence decides, a gap slides or widens to cover the text that is taken in `sought`, which may
    have moved.
    """
    result = fenced(matches, extent)
    for k in range(1, len(result)):
        first, second = result[k - 1], result[k]
        gap = between(first, second)
        if (gap.past_end > gap.past_start) != (gap.final_end > gap.final_start) and pair.is_free(gap):
            by = _best_slide(pair, first, second, sought)
            first, second = first.resized(0, by), second.resized(-by, 0)
            result[k - 1], result[k] = first.resized(0, -_stray_indent(pair, first, second)), second
        elif all(pair.weights(gap)):
            head, tail = _shared_line_ends(pair, first, second)
            if sought is not None and not sought.is_free(gap):
                head, tail = (
                    max(head, _sought(sought, first, at_end=True)),
                    max(tail, _sought(sought, second, at_end=False)),
                )
            result[k - 1], result[k] = first.resized(0, -head), second.resized(-tail, 0)
    return joined(result)


def _line_end(pair: Pair, gap: Extent, first: bool) -> list[Match]:
    """The first or the last line end of both sides of a gap, if it starts or ends inside a line."""
    places = []
    for text, start, end in ((pair.past.text, *gap[:2]), (pair.final.text, *gap[2:])):
        places.append(text.find("\n", start, end) if first else text.rfind("\n", start, end))
    if first:
        inside = gap.final_start > 0 and pair.final.text[gap.final_start - 1] != "\n"
    else:
        inside = gap.final_end < len(pair.final.text) and places != [gap.past_end - 1, gap.final_end - 1]
    match = Match(places[0], places[1], 1)
    return [match] if inside and min(places) >= 0 and pair.is_free(around([match])) else []


def _with_lines_closed(pair: Pair, matches: list[Match], extent: Extent) -> list[Match]:
    """Where a replacement runs on from a line into others, keep the line end, so that the others are whole lines."""
    past, final = pair.past.text, pair.final.text
    if all(past.find("\n", *gap[:2]) == final.find("\n", *gap[2:]) == -1 for gap in gaps(matches, extent)):
        return matches
    matches = fenced(matches, extent)
    for k in range(1, len(matches) - 1):
        # The line end that follows the gap may be the one that closes its first line, on the side that has no other.
        gap = between(matches[k - 1], matches[k])
        wider = gap._replace(past_end=gap.past_end + 1, final_end=gap.final_end + 1)
        if pair.final.text[gap.final_end] == "\n" and all(pair.weights(gap)) and _line_end(pair, wider, first=True):
            matches[k] = matches[k].resized(-1, 0)
    matches = joined(matches)
    for first in (True, False):
        matches = joined(
            sorted(matches + [end for gap in gaps(matches, extent) for end in _line_end(pair, gap, first)])
        )
    return matches


def polished(pair: Pair, anchors: Sequence[Match], extent: Extent) -> list[Match]:
    """All that the two sides of an extent share in order, given some of it."""
    matches = pair.grown(anchors, extent)
    if len(matches) == 2 and around(matches) == extent and not all(pair.weights(between(*matches))):
        return at_natural_edges(pair, matches, extent)  # the commonest edit of all needs no more
    if words := [word for gap in gaps(matches, extent) for word in shared_words(pair, gap)]:
        matches = pair.grown(sorted(matches + words), extent)
    if (chosen := _without_coincidences(pair, matches, extent)) != matches:
        matches = pair.grown(chosen, extent)
    return at_natural_edges(pair, _with_lines_closed(pair, matches, extent), extent)
