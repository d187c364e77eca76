"""How prose is compared: by these passes, in this order. tests/report/test_passes.py has a sample that needs each."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from ...text.matches import Extent, Match
from ..comparison import Compared, Comparison, LineBlock, Passage
from .copied_passages import take_copies
from .in_order import words_in_order
from .moved_passages import (
    find_candidates,
    keep_what_moves_leave,
    make_room_for_moves,
    take_moves,
    take_short_moves,
)
from .pairing import Pairing
from .swaps import choose_what_moved

PROSE_PASSES: dict[str, Callable[[Comparison, Pairing], Pairing]] = {
    "find candidates": find_candidates,
    "make room for moves": make_room_for_moves,
    "take moves": take_moves,
    "take short moves": take_short_moves,
    "keep what moves leave": keep_what_moves_leave,
    "choose what moved": choose_what_moved,
    "take copies of removed text": partial(take_copies, of_removed_text=True),
    "take copies": take_copies,
}


def _tied_lines(comparison: Comparison, match: Match) -> Iterator[Extent]:
    """Those of its first line, of the lines that it has whole, and of its last. Blanks in a part of a line tie none."""
    old, new = comparison.table.old, comparison.table.new
    i, j = old.line_at(match.source_start), new.line_at(match.column)
    count = new.line_at(match.column_end - 1) - j + 1
    for first, end in pairwise(sorted({0, 1, count - 1, count})):
        lines = Extent(i + first, i + end, j + first, j + end)
        start, stop, column, column_end = comparison.table.places_of(lines)
        part = match.cut_to(column, column_end)
        if part.length == stop - start == column_end - column or comparison.texts.weight(part):
            yield lines


def _with_pairs(comparison: Comparison, extent: Extent, matches: list[Match]) -> Passage:
    """Lines that share words are one pair."""
    pairs: list[Extent] = []
    for lines in (lines for match in matches for lines in _tied_lines(comparison, match)):
        if pairs and (lines.past_start < pairs[-1].past_end or lines.final_start < pairs[-1].final_end):
            lines = pairs.pop()._replace(past_end=lines.past_end, final_end=lines.final_end)
        pairs.append(lines)
    return Passage(extent, matches, pairs)


def compare_prose(comparison: Comparison, blocks: Sequence[LineBlock]) -> Compared:
    pairing = Pairing([words_in_order(comparison, block) for block in blocks])
    for run_pass in PROSE_PASSES.values():
        pairing = run_pass(comparison, pairing)
    found = [(one.extent, one.kept) for one in pairing.stretches], pairing.moves, pairing.copies
    return Compared(*([_with_pairs(comparison, one[0], one[1]) for one in own] for own in found))
