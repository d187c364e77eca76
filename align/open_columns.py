"""Which columns a pass may change: all but the insides of long copies."""

from ..chunking.copies import Copies, column_end, first_ending_after, source_end
from ..native import kernel
from .costs import Costs, stays_in_block
from .intervals import IntervalSet, add, end_of, merge_intervals, start_of

# So many columns stay open at each end of a long copy. With fewer, the border between two blocks cannot shift to its
# best place. More only add columns.
OPEN_ENDS = 8


@kernel
def _starts_block(costs: Costs, copies: Copies, k: int) -> bool:
    if k == 0 or k == copies.count:
        return False
    inserts, deletes = copies.column[k] - column_end(copies, k - 1), copies.source_start[k] - source_end(copies, k - 1)
    return not stays_in_block(costs.block, costs.run, inserts, deletes)


@kernel
def find_open(
    result: IntervalSet,
    costs: Costs,
    copies: Copies,
    columns: IntervalSet,
    margin: int,
    long: int,
    lone: int,
    limit: int,
) -> int:
    """Set `result` to the open columns within `margin` of `columns` and below `limit`, and count them.

    A copy that is a block by itself needs the length `lone`, since a block that takes in its neighbours saves 2B.
    """
    merge_intervals(columns, 2 * margin)
    result.count = 0
    for n in range(columns.count):
        start, end = start_of(columns, n) - margin, end_of(columns, n) + margin
        k = first_ending_after(copies, 0, copies.count, start)
        while k < copies.count and copies.column[k] < end:
            length = copies.length[k]
            if length >= long and (
                length >= lone or not (_starts_block(costs, copies, k) and _starts_block(costs, copies, k + 1))
            ):
                add(result, start, min(copies.column[k] + OPEN_ENDS, end), limit)
                start = max(start, column_end(copies, k) - OPEN_ENDS)
            k += 1
        add(result, start, end, limit)
    return merge_intervals(result, 0)
