"""The passes that find the moves which would leave less to read.

The search for moves sees all but the long matches that are in order, so a line that really moved can win over one that
only looks like the line in its place. A script gives it candidates. A second search, in what is left, finds the moves
that were too short for the first, and those whose text the first took from the wrong one of two places.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, compress

from ...text.matches import Match, final_range, gaps, past_range
from ..budget import PER_MATCH
from ..comparison import Comparison, Passage
from ..text_pair import TextPair
from .candidates import CandidateFinder, extended, free_candidates, script_matches
from .cleanup import at_natural_edges, cleaned_up
from .in_order import LEAST_ANCHOR
from .pairing import Candidate, Pairing, Stretch, free_text
from .passages import LEAST_PIECE, MOVE, find_passages

# A part of a line that is kept in order is hidden from the search for moves if it has this weight. If lower, a moved
# line loses its start to a similar line. If higher, the search is slower.
_LEAST_PART_OF_LINE = 60
# A candidate must explain this much that is not kept in order. If lower, chance phrases take the text of real moves.
# If higher, a move with many edits loses some of its pieces.
_LEAST_EXPLAINED = 4
_SHORTEST_CANDIDATE = LEAST_PIECE // 2  # in characters, some of which weigh more than a letter


class _KeptText:
    """What is kept in order, against which a move is weighed."""

    def __init__(self, pair: TextPair, kept: Iterable[Match]) -> None:
        self._pair, self._kept = pair, sorted(kept)
        self._source_ends = [match.source_end for match in self._kept]
        self._column_ends = [match.column_end for match in self._kept]

    def _parts(self, start: int, end: int, in_past: bool) -> Iterator[Match]:
        for k in range(bisect_right(self._source_ends if in_past else self._column_ends, start), len(self._kept)):
            match = self._kept[k]
            if (match.source_start if in_past else match.column) >= end:
                return
            yield match.cut_to(start, end, in_past)

    def source_near(self, column: int) -> int:
        k = bisect_right(self._column_ends, column)
        return self._source_ends[k - 1] if k else 0

    def weight_in(self, start: int, end: int, in_past: bool = False) -> int:
        return sum(map(self._pair.weight, self._parts(start, end, in_past)))

    def explained_by(self, matches: Iterable[Match]) -> int:
        return sum(self._pair.weight(match) - self.weight_in(match.column, match.column_end) for match in matches)

    def saved_by(self, passage: Passage) -> int:
        """How much less is marked as inserted with this move. Text that was kept at either end of it no longer is."""
        start, end = final_range(passage.extent)
        lost = self.weight_in(start, end)
        for part in self._parts(*past_range(passage.extent), in_past=True):
            inside = max(part.column, start), min(part.column_end, end)
            lost += self._pair.weight(part) - (self._pair.final.weight(*inside) if inside[0] < inside[1] else 0)
        return sum(map(self._pair.weight, passage.matches)) - lost


def _firm_part(pair: TextPair, match: Match) -> Match:
    """What no move may take of a match: its whole lines and its long parts of lines. It may be empty."""
    past, final, (source_start, start, length) = pair.past.text, pair.final, match
    starts_line = start == source_start == 0 or past[source_start - 1] == final.text[start - 1] == "\n"
    first = start if starts_line else final.text.find("\n", start, start + length) + 1 or start + length
    last = max(final.text.rfind("\n", start, start + length) + 1, first)
    first = start if final.weight(start, first) >= _LEAST_PART_OF_LINE else first
    last = start + length if final.weight(last, start + length) >= _LEAST_PART_OF_LINE else last
    return match.resized(start - first, (last if final.weight(first, last) >= LEAST_ANCHOR else first) - start - length)


def _with_free_parts(pair: TextPair, anchors: Sequence[Match], others: Iterable[Match]) -> list[Match]:
    """The anchors, which are taken, and what is still free of other matches that are in order with them."""
    return sorted([*anchors, *(part for match in others for part in pair.free_parts(match))])


def _around_firm(comparison: Comparison, pairing: Pairing) -> tuple[TextPair, _KeptText]:
    """The text that a move may take, and what it is weighed against."""
    pair = free_text(comparison, pairing, (match for stretch in pairing.stretches for match in stretch.firm))
    return pair, _KeptText(pair, (match for stretch in pairing.stretches for match in stretch.rivals))


def _search(pair: TextPair, rivals: _KeptText, find: CandidateFinder, comparison: Comparison) -> list[Candidate]:
    """The nearest first, since text that arrives in two places moved to the nearer."""
    found = (
        one
        for one in free_candidates(
            pair, find, _SHORTEST_CANDIDATE, comparison.budget, list(map(comparison.table.places_of, comparison.files))
        )
        if rivals.explained_by(one) >= _LEAST_EXPLAINED
    )
    return sorted(found, key=lambda one: abs(one[0].source_start - rivals.source_near(one[0].column)))


def find_candidates(comparison: Comparison, pairing: Pairing) -> Pairing:
    texts, B = comparison.texts, comparison.move_cost
    weights = (texts.weights(gap) for stretch in pairing.stretches for gap in gaps(stretch.kept, stretch.extent))
    if min(sum(own for own in side if own >= _LEAST_EXPLAINED) for side in zip(*weights, strict=True)) < B:
        return pairing
    if not comparison.budget.spend(PER_MATCH * sum(len(stretch.kept) for stretch in pairing.stretches)):
        return pairing
    stretches = [
        Stretch(extent, kept, [part for match in kept if (part := _firm_part(texts, match)).length], kept)
        for extent, kept, *_ in pairing.stretches
    ]
    find = partial(script_matches, B=(B + 1) // 2, S=comparison.S, effort="default")
    found = _search(*_around_firm(comparison, pairing._replace(stretches=stretches)), find, comparison)
    candidates = list(map(partial(extended, free_text(comparison, pairing)), found))
    long_ones = compress(candidates, (sum(map(texts.weight, candidate)) >= B for candidate in found))
    return pairing._replace(stretches=stretches, candidates=candidates, likely_moved=list(chain(*long_ones)))


def make_room_for_moves(comparison: Comparison, pairing: Pairing) -> Pairing:
    """Where an insertion or a deletion could lie a little to either side, put it where it covers a likely move."""
    if not pairing.candidates:
        return pairing
    pair, likely_moved = free_text(comparison, pairing), TextPair(comparison.past, comparison.final)
    likely_moved.mark_all(pairing.likely_moved, True)
    firm = [
        one.firm if likely_moved.is_free(one.extent) else at_natural_edges(pair, one.firm, one.extent, likely_moved)
        for one in pairing.stretches
    ]
    pair.mark_all(chain(*firm), True)
    stretches = [
        stretch._replace(firm=own, rivals=_with_free_parts(pair, own, stretch.kept))
        for stretch, own in zip(pairing.stretches, firm, strict=True)
    ]
    return pairing._replace(stretches=stretches)


def take_moves(comparison: Comparison, pairing: Pairing, find: CandidateFinder | None = None) -> Pairing:
    """From the candidates, or from a new search with `find`."""
    if not pairing.candidates:
        return pairing
    pair, rivals = _around_firm(comparison, pairing)
    candidates = pairing.candidates if find is None else _search(pair, rivals, find, comparison)
    moves = find_passages(
        pair, candidates, MOVE, lambda passage: rivals.saved_by(passage) / comparison.move_cost, comparison.budget
    )
    return pairing._replace(moves=[*pairing.moves, *moves])


def take_short_moves(comparison: Comparison, pairing: Pairing) -> Pairing:
    find = partial(script_matches, B=(comparison.move_cost + 3) // 4, S=comparison.S, effort="fast")
    return take_moves(comparison, pairing, find)


def keep_what_moves_leave(comparison: Comparison, pairing: Pairing) -> Pairing:
    """Until now, a move may share text with what is kept."""
    if not pairing.moves:
        return pairing
    pair, around_firm = free_text(comparison, pairing), _around_firm(comparison, pairing)[0]
    stretches = [
        Stretch(
            extent,
            kept if pair.is_free(extent) else cleaned_up(pair, _with_free_parts(around_firm, firm, rivals), extent),
        )
        for extent, kept, firm, rivals in pairing.stretches
    ]
    return pairing._replace(stretches=stretches)
