"""Gather the matches that lie out of order into passages that were moved or copied."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bdiff.report.matches import Extent, Match, Pair, around, between
from bdiff.report.polish import polished
from bdiff.report.subsequence import shared_words
from bdiff.report.words import LINE_EDGE, SENTENCE_EDGE


class Passage(NamedTuple):
    extent: Extent
    matches: list[Match]  # in order; the gaps between them are its edits


class Standard(NamedTuple):
    """The weight that a passage must share with its source, and the least part of it that this must be."""

    of_sentences: int  # if it is whole lines or sentences
    of_fragment: int
    part: float


MOVE = Standard(8, 40, 0.55)
# New text often repeats a phrase or a template, and is best shown as new.
COPY = Standard(50, 160, 0.9)

_SURE_FRAGMENTS = 2
_NEARBY = 10_000
_LEAST_PIECE = 8
# Two pieces are one passage if the edit between them weighs at most this, plus twice the lighter piece.
_JOINING_EDIT = 24
# A passage drops this much to end at an edge, or takes in an edit of this much, or of half its own weight.
_OVERSHOOT, _EDGE_EDIT = 4, 12
_EDGE_REACH = 400
# An edited passage counts as the one that moved, unless it is this many times as long as the one that it passed.
_EDITED_MOVES_UP_TO = 3


def _pieces(pair: Pair, candidates: Iterable[Match]) -> list[Match]:
    """Take the free parts of the candidates, the longest first."""
    pieces = []
    for candidate in sorted(candidates, key=lambda match: -match.length):
        if pair.weight(candidate) >= _LEAST_PIECE:
            parts = [part for part in pair.free_parts(candidate) if pair.weight(part) >= _LEAST_PIECE]
            pair.mark_all(parts, True)
            pieces += parts
    return sorted(pieces, key=lambda match: match.column)


def _groups(pair: Pair, pieces: Sequence[Match]) -> list[list[Match]]:
    groups: list[list[Match]] = []
    for piece in pieces:
        if groups and (last := groups[-1][-1]).origin_end <= piece.origin:
            gap = between(last, piece)
            allowed = _JOINING_EDIT + 2 * min(
                pair.final.weight(groups[-1][0].column, last.column_end), pair.weight(piece)
            )
            if max(pair.weights(gap)) <= allowed and pair.is_free(gap):
                groups[-1].append(piece)
                continue
        groups.append([piece])
    return groups


def _edge(pair: Pair, outer: Match, weight: int, at_start: bool) -> tuple[Match, int, int]:
    """A passage's outer match, perhaps shortened, and the place in each version where the passage starts or ends."""
    here = (outer.origin, outer.column) if at_start else (outer.origin_end, outer.column_end)
    for kind in (LINE_EDGE, SENTENCE_EDGE):
        inner = pair.final.edges(
            kind, max(here[1] - _EDGE_REACH, outer.column), min(here[1] + _EDGE_REACH, outer.column_end)
        )
        for column in inner if at_start else inner[::-1]:
            by = column - here[1]
            if pair.final.weight(*sorted((column, here[1]))) > _OVERSHOOT:
                break
            starts_blank = at_start and pair.final.text.startswith("\n", column)
            if not starts_blank and pair.past.is_edge(kind, here[0] + by) and pair.cuts_at(here[0] + by, column):
                return outer.resized(-by, 0) if at_start else outer.resized(0, by), here[0] + by, column
        further = [
            words.edges(kind, max(place - _EDGE_REACH, 0), place)[-1:]
            if at_start
            else words.edges(kind, place, min(place + _EDGE_REACH, len(words.text)))[:1]
            for words, place in zip((pair.past, pair.final), here, strict=True)
        ]
        if all(further):
            (origin,), (column,) = further
            rest = Extent(*sorted((origin, here[0])), *sorted((column, here[1])))
            if pair.is_free(rest):
                differing = sum(pair.weights(rest)) - 2 * sum(map(pair.weight, shared_words(pair, rest)))
                if differing <= max(_EDGE_EDIT, weight // 2, sum(pair.weights(rest)) // 2):
                    return outer, origin, column
    return outer, *here


def passage_of(pair: Pair, group: Sequence[Match]) -> Passage:
    """Matches in order, all free, as a passage that starts and ends with a line or a sentence if one is near."""
    matches, weight = list(group), sum(map(pair.weight, group))
    matches[0], past_start, final_start = _edge(pair, matches[0], weight, at_start=True)
    matches[-1], past_end, final_end = _edge(pair, matches[-1], weight, at_start=False)
    while pair.past.text.startswith("\n", past_end) and pair.final.text.startswith("\n", final_end):
        if not pair.is_free(Extent(past_end, past_end + 1, final_end, final_end + 1)):
            break
        past_end, final_end = past_end + 1, final_end + 1
    extent = Extent(past_start, past_end, final_start, final_end)
    return Passage(extent, polished(pair, matches, extent))


def _is_distinctive(pair: Pair, passage: Passage) -> bool:
    """Whether its longest match occurs only once nearby. An idiom that goes here and comes there has not moved."""
    origin, column, length = max(passage.matches, key=pair.weight)
    words = pair.final.text[column : column + length].strip()
    return all(
        text.count(words, max(place - _NEARBY, 0), place + _NEARBY) == 1
        for text, place in ((pair.past.text, origin), (pair.final.text, column))
    )


def _meets(pair: Pair, passage: Passage, standard: Standard) -> bool:
    extent, shared = passage.extent, sum(map(pair.weight, passage.matches))
    total = sum(pair.weights(extent))
    if 2 * shared < standard.part * total:
        return False
    # What differs counts against a short passage, which could be any line of the same pattern.
    net = shared - (total - 2 * shared)
    if net >= standard.of_fragment or shared >= _SURE_FRAGMENTS * standard.of_fragment:
        return True
    edges = zip((pair.past, pair.past, pair.final, pair.final), extent, strict=True)
    whole = all(words.is_edge(SENTENCE_EDGE, place) for words, place in edges)
    return whole and net >= standard.of_sentences and (pair.shares_past or _is_distinctive(pair, passage))


def _is_promising(pair: Pair, group: Sequence[Match], standard: Standard) -> bool:
    """A quick test that spares most chance phrases the work of becoming a passage."""
    if 2 * sum(map(pair.weight, group)) >= standard.of_fragment:
        return True
    extent = around(group)
    return all(
        words.edges(SENTENCE_EDGE, max(start - _EDGE_EDIT, 0), min(end + _EDGE_EDIT, len(words.text)))[1:]
        for words, start, end in ((pair.past, *extent[:2]), (pair.final, *extent[2:]))
    )


def find_passages(pair: Pair, candidates: Iterable[Match], standard: Standard) -> list[Passage]:
    """Take passages out of the free text."""
    passages = []
    groups = _groups(pair, _pieces(pair, candidates))
    for group in sorted(groups, key=lambda matches: -sum(match.length for match in matches)):
        pair.mark_all(group, False)
        if not _is_promising(pair, group, standard):
            continue
        passage = passage_of(pair, group)
        if _meets(pair, passage, standard):
            pair.mark(passage.extent, True)
            passages.append(passage)
    return passages


def _passed(kept: Sequence[Match], extent: Extent) -> slice:
    """The kept matches that a passage has changed places with."""
    in_past = bisect_left(kept, extent.past_start, key=lambda match: match.origin)
    in_final = bisect_left(kept, extent.final_start, key=lambda match: match.column)
    return slice(*sorted((in_past, in_final)))


def _is_edited(pair: Pair, extent: Extent) -> bool:
    return pair.past.text[slice(*extent[:2])].strip() != pair.final.text[slice(*extent[2:])].strip()


def settle(pair: Pair, kept: list[Match], moves: Sequence[Passage]) -> list[Passage]:
    """Put into `kept` the passages that need not count as moved, and return the rest. Only moves may be taken.

    Of two passages that changed places, either could be the one that moved. If only one was also edited, that is
    most likely it, and the reader then has one place to look at.
    """
    still = []
    for move in sorted(moves, key=lambda passage: passage.extent.final_start - passage.extent.final_end):
        passed = _passed(kept, move.extent)
        if passed.start < passed.stop:
            other = around([kept[passed.start], kept[passed.stop - 1]])
            comparable = sum(pair.weights(other)) <= _EDITED_MOVES_UP_TO * sum(pair.weights(move.extent))
            if not comparable or _is_edited(pair, move.extent) or not pair.is_free(other):
                still.append(move)
                continue
            neighbours = kept[max(passed.start - 1, 0) : passed.start] + kept[passed.stop : passed.stop + 1]
            with pair.taking(neighbours):
                instead = passage_of(pair, kept[passed])
            if not (_is_edited(pair, instead.extent) and _meets(pair, instead, MOVE)):
                still.append(move)
                continue
            pair.mark(instead.extent, True)
            still.append(instead)
        pair.mark(move.extent, False)
        kept[passed] = move.matches
    return still
