"""Decide what counts as a move or a copy.

The matches that lie out of order are gathered into passages, and each passage is held to the thresholds below.
The caller then asks whether showing it would save the reader anything.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from ...text.matches import Extent, Match, around, between, final_range
from ...text.sentences import LINE_EDGE, SENTENCE_EDGE
from ..budget import PER_PASSAGE, PER_PIECE, WorkBudget
from ..comparison import Passage
from ..text_pair import TextPair
from ..words import Words
from .cleanup import cleaned_up
from .pairing import Candidate


class MoveThresholds(NamedTuple):
    """What a passage must share with its source to be shown as moved or copied.

    The first two are weights, so about numbers of letters. If a threshold is lower, chance phrases and lines of one
    pattern are shown as moves. If it is higher, real moves are shown as a deletion and an insertion.
    """

    of_sentences: int  # the least that is shared, less what differs, if the passage is whole lines or sentences
    of_fragment: int  # the same for any other passage
    shared_part: float  # the least part of the passage that is shared, from 0 to 1


# Whether a passage counts. `meets_thresholds` decides it.
MOVE = MoveThresholds(of_sentences=8, of_fragment=40, shared_part=0.55)
# New text often repeats a phrase or a template, and is best shown as new, so a copy needs more.
COPY = MoveThresholds(of_sentences=50, of_fragment=160, shared_part=0.9)
# Text that is gone from its place and arrives in two others moved to one of them, and is a copy in the other.
COPY_OF_REMOVED = MoveThresholds(of_sentences=20, of_fragment=80, shared_part=0.9)
# A passage that shares this many times `of_fragment` counts however much was edited. If lower, similar lines that
# differ in every name count too. If higher, a paragraph that was moved and reworded does not.
_SURE_FRAGMENTS = 2

# Which matches make up one passage. Lighter matches than this are left out: with less, stray words string unrelated
# passages together, and with more, a passage with many edits has nothing to start from.
LEAST_PIECE = 8
# A match joins a passage if the edit between them weighs at most this more than the two do. If lower, one edited move
# is shown as several. If higher, two moves and the new text between them are shown as one.
_JOINING_EDIT = 24

# Where a passage ends. To end at the edge of a line or a sentence, it drops up to _OVERSHOOT, or takes in an edit of
# up to _EDGE_EDIT or half its own weight, within _EDGE_REACH characters. If these are lower, moves start and end in
# mid-sentence. If higher, they lose real text or take in unrelated text.
_OVERSHOOT, _EDGE_EDIT, _EDGE_REACH = 4, 12, 400

# Matches are made into a passage only if they alone have this part of the worth that it needs. If lower, most of the
# time goes to chance phrases. If higher, a short move whose words lie in many pieces is missed.
_LEAST_WORTH = 0.5


def _pieces(pair: TextPair, candidates: Iterable[Candidate]) -> list[Match]:
    """Take the free parts of the candidates, the longest first, and of equal ones the earlier."""
    pieces = []
    for candidate in sorted(candidates, key=lambda matches: -sum(map(pair.weight, matches))):
        parts = [part for match in candidate for part in pair.free_parts(match) if pair.weight(part)]
        if sum(map(pair.weight, parts)) >= LEAST_PIECE:
            pair.mark_all(parts, True)
            pieces += parts
    return sorted(pieces, key=lambda match: match.column)


def _groups(pair: TextPair, pieces: Sequence[Match]) -> list[list[Match]]:
    groups: list[list[Match]] = []
    for piece in pieces:
        if groups and (last := groups[-1][-1]).source_end <= piece.source_start:
            gap = between(last, piece)
            allowed = _JOINING_EDIT + pair.final.weight(groups[-1][0].column, last.column_end) + pair.weight(piece)
            if max(pair.weights(gap)) <= allowed and pair.is_free(gap):
                groups[-1].append(piece)
                continue
        groups.append([piece])
    return groups


def _differs_little(pair: TextPair, gap: Extent, allowed: int) -> bool:
    """By at most so much, or by half. The words are compared only if their weights do not decide."""
    old, new = pair.weights(gap)
    allowed = max(allowed, (old + new) // 2)
    if old + new <= allowed or abs(old - new) > allowed:
        return old + new <= allowed
    return old + new - 2 * sum(map(pair.weight, pair.shared_words(gap))) <= allowed


def _edge(pair: TextPair, outer: Match, weight: int, at_start: bool) -> tuple[Match, int, int]:
    """A passage's outer match, perhaps shortened, and the place in each version where the passage starts or ends."""
    past_place, final_place = here = (
        (outer.source_start, outer.column) if at_start else (outer.source_end, outer.column_end)
    )
    last_resort = min(_EDGE_EDIT, weight // 4)
    for kind, overshoot in (LINE_EDGE, _OVERSHOOT), (SENTENCE_EDGE, _OVERSHOOT), (LINE_EDGE, last_resort):
        inward = min(_EDGE_REACH, outer.length) * (1 if at_start else -1)
        for column in pair.final.edges(kind, final_place, final_place + inward):
            by = column - final_place
            if pair.final.weight(*sorted((column, final_place))) > overshoot:
                break
            starts_blank = at_start and pair.final.text.startswith("\n", column)
            if not starts_blank and pair.past.is_edge(kind, past_place + by) and pair.cuts_at(past_place + by, column):
                return outer.resized(-by, 0) if at_start else outer.resized(0, by), past_place + by, column
        outward = -_EDGE_REACH if at_start else _EDGE_REACH
        source_start = next(pair.past.edges(kind, past_place, max(past_place + outward, 0)), -1)
        column = next(pair.final.edges(kind, final_place, max(final_place + outward, 0)), -1)
        if min(source_start, column) >= 0:
            rest = Extent(*sorted((source_start, past_place)), *sorted((column, final_place)))
            if pair.is_free(rest) and _differs_little(pair, rest, max(_EDGE_EDIT, weight // 2)):
                return outer, source_start, column
    return outer, *here


def passage_of(pair: TextPair, group: Sequence[Match]) -> Passage:
    """Matches in order, all free, as a passage that starts and ends with a line or a sentence if one is near."""
    matches, weight = list(group), sum(map(pair.weight, group))
    matches[0], past_start, final_start = _edge(pair, matches[0], weight, at_start=True)
    matches[-1], past_end, final_end = _edge(pair, matches[-1], weight, at_start=False)
    while pair.past.text.startswith("\n", past_end) and pair.final.text.startswith("\n", final_end):
        if not pair.is_free(Extent(past_end, past_end + 1, final_end, final_end + 1)):
            break
        past_end, final_end = past_end + 1, final_end + 1
    extent = Extent(past_start, past_end, final_start, final_end)
    return Passage(extent, cleaned_up(pair, matches, extent))


def _cuts_a_name(words: Words, place: int) -> bool:
    """Whether a place lies inside a path, a URL or the like."""
    beside = words.text[max(place - 1, 0) : place + 1]
    return len(beside) == 2 and beside.isascii() and beside.split() == [beside]


def meets_thresholds(pair: TextPair, passage: Passage, thresholds: MoveThresholds) -> bool:
    extent, shared = passage.extent, sum(map(pair.weight, passage.matches))
    total = sum(pair.weights(extent))
    if 2 * shared < thresholds.shared_part * total:
        return False
    if shared >= _SURE_FRAGMENTS * thresholds.of_fragment:
        return True
    # What differs counts against a short passage, which could be any line of the same pattern.
    net = shared - (total - 2 * shared)
    edges = zip((pair.past, pair.past, pair.final, pair.final), extent, strict=True)
    if all(words.is_edge(SENTENCE_EDGE, place) for words, place in edges):
        return net >= thresholds.of_sentences
    return net >= thresholds.of_fragment and not all(_cuts_a_name(pair.final, place) for place in final_range(extent))


def _heavy_halves(pair: TextPair, group: list[Match], least: int) -> list[list[Match]]:
    """What lies on each side of a group's largest edit, which may count though the whole does not."""
    cut = max(range(1, len(group)), key=lambda k: sum(pair.weights(between(group[k - 1], group[k]))), default=0)
    return [half for half in (group[cut:], group[:cut]) if cut and sum(map(pair.weight, half)) >= least]


def find_passages(
    pair: TextPair,
    candidates: Iterable[Candidate],
    thresholds: MoveThresholds,
    worth: Callable[[Passage], float],
    budget: WorkBudget,
) -> list[Passage]:
    """Take passages out of the free text, the longest first. One must have a `worth` of at least 1."""
    passages = []
    groups = sorted(_groups(pair, _pieces(pair, candidates)), key=lambda group: sum(map(pair.weight, group)))
    while groups:
        pair.mark_all(group := groups.pop(), False)
        if worth(Passage(around(group), group)) >= _LEAST_WORTH and budget.spend(PER_PASSAGE + PER_PIECE * len(group)):
            passage = passage_of(pair, group)
            if meets_thresholds(pair, passage, thresholds) and worth(passage) >= 1:
                pair.mark(passage.extent, True)
                passages.append(passage)
                continue
        groups += (halves := _heavy_halves(pair, group, thresholds.of_fragment))
        pair.mark_all(chain(*halves), True)
    return passages
