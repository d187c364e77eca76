"""How the view is made: by these passes, in this order. tests/report/test_passes.py has a sample that needs each."""

from collections.abc import Callable

from ..pairing import Comparison, Pairing, Stretch
from .code_lines import drop_scraps, move_whole_lines
from .columns import keep_columns
from .copied_passages import take_copies, take_copies_of_removed_text
from .in_order import clean_up_kept, keep_equal_lines, keep_equal_words, settle_generated_files
from .moved_passages import (
    find_candidates,
    join_neighbouring_moves,
    keep_what_moves_leave,
    make_room_for_moves,
    take_moves,
    take_short_moves,
)
from .reordering import set_reordered_lines_aside
from .swapped_lines import keep_swapped_lines_whole
from .swaps import choose_what_moved

VIEW_PASSES: dict[str, Callable[[Comparison, Pairing], Pairing]] = {
    "set reordered lines aside": set_reordered_lines_aside,
    "keep columns": keep_columns,
    "keep equal lines": keep_equal_lines,
    "keep equal words": keep_equal_words,
    "clean up what is kept": clean_up_kept,
    "settle generated files": settle_generated_files,
    "find candidates": find_candidates,
    "make room for moves": make_room_for_moves,
    "take moves": take_moves,
    "take short moves": take_short_moves,
    "join neighbouring moves": join_neighbouring_moves,
    "keep what moves leave": keep_what_moves_leave,
    "choose what moved": choose_what_moved,
    "keep swapped lines whole": keep_swapped_lines_whole,
    "take copies of removed text": take_copies_of_removed_text,
    "take copies": take_copies,
    "move whole lines": move_whole_lines,
    "drop scraps": drop_scraps,
}


def pair_up(comparison: Comparison) -> Pairing:
    """All that is kept ends up settled, in order, and the moves include those of reordered lines."""
    pairing = Pairing([Stretch(extent, []) for extent in comparison.extents])
    for run_pass in VIEW_PASSES.values():
        pairing = run_pass(comparison, pairing)
    kept = [
        *pairing.kept_in_stretches,
        *pairing.settled,
        *(match for lines in pairing.reordered for match in lines.kept),
    ]
    moves = [*pairing.moves, *(move for lines in pairing.reordered for move in lines.moves)]
    return pairing._replace(stretches=[], settled=sorted(kept), moves=moves)
