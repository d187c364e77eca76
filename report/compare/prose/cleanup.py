"""Make matches that lie in order read well: fill their gaps, drop coincidences, and put edits at natural edges."""

from collections.abc import Callable, Sequence
from math import log2

from ....chunking.prefixes import common_length
from ...text.matches import Extent, Match, between, final_range, gaps, joined, past_range, with_sentinels
from ...text.sentences import SENTENCE_EDGE
from ..text_pair import TextPair

# Whether a match is a coincidence. It stays if its weight, which is about its number of letters, is more than the
# cost of the gap that it splits. Lower costs keep stray words such as "the" between unrelated sentences. Higher
# costs show a lightly edited sentence as replaced whole.
NEVER_A_COINCIDENCE = 30  # a match of this weight is not even tested
# The cost of a gap grows with the logarithm of its size in units of this. Most of it is for the part that replaces
# text, since any two sentences share some words, while a match between two insertions is seldom chance.
_GAP_UNIT = 8
_REPLACED_COST, _ONE_SIDED_COST = 2.6, 0.6
_LINE_CROSSING_COST = 6  # for a gap with a line end: fragments of different lines in a row are the hardest to read
_ONE_WORD = 4  # the most that a word weighs if one word replaces it, since a long number is no harder to read past

# When a replacement is widened to whole lines: it gives up this much at each end, such as a bullet or a semicolon,
# and within one line it must weigh this much. Widening more readily marks text that did not change. Widening less
# readily leaves a lone bracket between two unrelated lines.
_SHARED_PUNCTUATION = 3
_LEAST_REPLACED_LINE = 30

# Limits that keep the work linear. If lower, a long row of coincidences is not dropped together, and an edit in
# repetitive text stops short of its natural edge.
_MATCHES_TRIED = 6
_LONGEST_SLIDE = 512


def _gap_cost(pair: TextPair, first: Match, second: Match) -> float:
    start, end, column, column_end = gap = between(first, second)
    deleted, inserted = pair.weights(gap)
    lighter, heavier = (deleted, inserted) if deleted < inserted else (inserted, deleted)
    if lighter and pair.replaces_one_word(gap):
        lighter, heavier = min(lighter, _ONE_WORD), min(heavier, _ONE_WORD)
    cost = _REPLACED_COST * log2(1 + lighter / _GAP_UNIT) + _ONE_SIDED_COST * log2(1 + heavier / _GAP_UNIT)
    crosses = pair.past.text.find("\n", start, end) >= 0 or pair.final.text.find("\n", column, column_end) >= 0
    return cost + _LINE_CROSSING_COST * (crosses and heavier > 0)


def _worth_keeping(pair: TextPair, matches: Sequence[Match]) -> list[Match]:
    """Of the matches between the first and the last, those whose weight most outdoes the cost of their gaps."""
    gains, earlier, best = [0.0], [0], 0
    for k, match in enumerate(matches[1:], 1):
        starts = {0, best, *range(max(k - _MATCHES_TRIED, 0), k)}
        gain, start = max((gains[j] - _gap_cost(pair, matches[j], match), j) for j in starts)
        gains.append(gain + pair.weight(match))
        earlier.append(start)
        best = k if gains[k] >= gains[best] else best
    chosen, k = [], earlier[-1]
    while k:
        chosen.append(matches[k])
        k = earlier[k]
    return chosen[::-1]


def _is_lines_between_like_edits(pair: TextPair, before: Match, match: Match, after: Match) -> bool:
    """Whether it is whole lines, with only deletions around it or only insertions. Dropping it would add the other."""
    touches = (before.source_end, match.source_end) == (match.source_start, after.source_start) or (
        before.column_end,
        match.column_end,
    ) == (match.column, after.column)
    return (
        touches
        and pair.final.text[match.column_end - 1] == "\n"
        and pair.final.text[match.column - 1 : match.column] in ("\n", "")
    )


def _without_coincidences(pair: TextPair, given: list[Match], extent: Extent) -> list[Match]:
    matches, chosen, start = with_sentinels(given, extent), [], 0
    for k in range(1, len(matches)):
        if (
            k == len(matches) - 1
            or pair.weight(matches[k]) >= NEVER_A_COINCIDENCE
            or _is_lines_between_like_edits(pair, *matches[k - 1 : k + 2])
        ):
            chosen += _worth_keeping(pair, matches[start : k + 1]) if k > start + 1 else []
            chosen.append(matches[k])
            start = k
    return given if chosen[:-1] == given else pair.grown(chosen[:-1], extent)


def _best_slide(pair: TextPair, first: Match, second: Match, maybe_moved: TextPair | None) -> int:
    """How far to slide the gap between two matches, which holds text of one version only."""
    gap = between(first, second)
    deletes = gap.past_end > gap.past_start
    words, (start, end) = (pair.past, past_range(gap)) if deletes else (pair.final, final_range(gap))
    back = common_length(words.text, start, words.text, end, min(first.length, _LONGEST_SLIDE), forward=False)
    ahead = common_length(words.text, start, words.text, end, min(second.length, _LONGEST_SLIDE), forward=True)
    moved = bytearray() if maybe_moved is None else maybe_moved.past_taken if deletes else maybe_moved.final_taken

    def merit(by: int) -> tuple[bool, int, int, int]:
        whole = words.is_edge(SENTENCE_EDGE, start + by) and words.is_edge(SENTENCE_EDGE, end + by)
        covered = 0 if whole else moved.count(1, end - back, end + by) - moved.count(1, start - back, start + by)
        return whole, covered, words.boundary_score(start + by) + words.boundary_score(end + by), by

    possible = [
        by
        for by in range(-back, ahead + 1)
        if words.cuts[end + by] and pair.cuts_at(gap.past_start + by, gap.final_start + by)
    ]
    return max(possible, key=merit) if len(possible) > 1 else next(iter(possible), 0)


def _shared_line_ends(pair: TextPair, first: Match, second: Match) -> tuple[int, int]:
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
        "\n" in text[place - 1 : place + 1] for text, place in ends
    )
    several = "\n" in past[gap.past_start : gap.past_end] or "\n" in final[gap.final_start : gap.final_end]
    if starts_line and ends_line and (several or min(pair.weights(gap)) >= _LEAST_REPLACED_LINE):
        return head, tail
    return (head if starts_line and several else 0), 0


def _maybe_moved_length(maybe_moved: TextPair, match: Match, at_end: bool) -> int:
    """How much of one end of a match may belong to text that moved.

    That is as much as `maybe_moved` marks in both versions, or the rest of the line if it marks that in one.
    """
    lengths = []
    for taken, start in ((maybe_moved.past_taken, match.source_start), (maybe_moved.final_taken, match.column)):
        end = start + match.length
        free = taken.rfind(0, start, end) if at_end else taken.find(0, start, end)
        lengths.append(match.length if free < 0 else end - free - 1 if at_end else free - start)
    text = maybe_moved.final.text[match.column : match.column_end]
    in_line = len(text.rpartition("\n")[2] if at_end else text.partition("\n")[0])
    length = max(min(lengths), in_line if in_line <= max(lengths) else 0)
    place, column, step = (match.source_end, match.column_end, -1) if at_end else (*match[:2], 1)
    whole = (by for by in range(length, match.length) if maybe_moved.cuts_at(place + step * by, column + step * by))
    return next(whole, match.length)


def at_natural_edges(
    pair: TextPair, matches: Sequence[Match], extent: Extent, maybe_moved: TextPair | None = None
) -> list[Match]:
    """Slide each insertion and deletion, and widen each replacement that is nearly whole lines.

    Where no sentence decides, a gap slides or widens to cover the text that is taken in `maybe_moved`, which may
    have moved.
    """
    result = with_sentinels(matches, extent)
    for k in range(1, len(result)):
        first, second = result[k - 1], result[k]
        gap = between(first, second)
        if (gap.past_end > gap.past_start) != (gap.final_end > gap.final_start) and pair.is_free(gap):
            by = _best_slide(pair, first, second, maybe_moved)
            result[k - 1], result[k] = first.resized(0, by), second.resized(-by, 0)
        elif all(pair.weights(gap)):
            head, tail = _shared_line_ends(pair, first, second)
            if maybe_moved is not None and not maybe_moved.is_free(gap):
                head, tail = (
                    max(head, _maybe_moved_length(maybe_moved, first, at_end=True)),
                    max(tail, _maybe_moved_length(maybe_moved, second, at_end=False)),
                )
            result[k - 1], result[k] = first.resized(0, -head), second.resized(-tail, 0)
    return joined(result)


# They run in this order, wherever matches lie in order: in what is kept, and inside each move.
CLEANUP_PASSES: dict[str, Callable[[TextPair, list[Match], Extent], list[Match]]] = {
    "drop coincidences": _without_coincidences,
    "put edits at natural edges": at_natural_edges,
}


def made_readable(pair: TextPair, shared: Sequence[Match], extent: Extent) -> list[Match]:
    """Given all the words that the two sides of an extent share in order."""
    matches = pair.grown(shared, extent)
    for run_pass in CLEANUP_PASSES.values():
        matches = run_pass(pair, matches, extent)
    return matches


def cleaned_up(pair: TextPair, anchors: Sequence[Match], extent: Extent) -> list[Match]:
    """All that the two sides of an extent share in order, given some of it."""
    matches = pair.grown(anchors, extent)
    words = [word for gap in gaps(matches, extent) for word in pair.shared_words(gap)]
    return made_readable(pair, sorted(matches + words), extent)
