"""The exact recurrence, swept one column at a time over every cell of a window.

It counts gain, not cost: +1 a match, 0 an insert, -1 a delete, -B a block, -S a run. Between two matches a
path takes its inserts first and then its deletes. After j columns, and with cell c the last one used up:

    M[c] = max(X'[c - 1], ready[j - 1] - B) + 1     if the column matches cell c  (' is the column before)
    I[c] = max(I'[c], M'[c] - S)
    D[c] = max(D[c - 1], M[c - 1] - S, I[c - 1] - S) - 1
    X[c] = max(M[c], I[c] - S, D[c] - S)            the gain with which a match of cell c + 1 would start

    top[j]   = max(top[j - 1], max of M)            the best gain so far
    ready[j] = max(max of M, top[j - 1] - 2S)       the gain with which a new block would start

No value below top - B - 2S can matter, so cells hold their height above that in a byte, and subtraction
stops at 0. When `top` rises, which is by 1, the next column lowers every cell by that `drop`. With S = 0
the three states fold into X alone.

`columns` does the work. A large sweep keeps only top, ready and the best lane for each column, and `trace` recovers the
path from those.
"""

from ..native import I32, U8, Struct, kernel, workspace
from ..native.vector import (
    LANES,
    first_equal,
    largest,
    load,
    memmove,
    minus,
    shift_up,
    splat,
    store,
    subarray,
    where_symbol,
)
from .alphabet import FILLER_CODE, UNCODED, code_of
from .columns import apply_carry, column_with_runs, plain_column
from .costs import Costs
from .window import FILLER, Window, cells_for, striped

NO_CELL = NO_LANE = -1
# A sweep with S = 0 and at most this many cells keeps them all, for `walk`. If lower, more paths need the slower
# `trace`. If higher, each thread takes more memory, and the cells fall out of the processor's cache.
KEPT_CELLS = 8 << 20


class Sweep(Struct):
    costs: Costs
    window: Window
    columns: I32  # the symbols to sweep
    matchable: U8  # X, striped
    inserting: U8  # the next column's I, striped
    kept: U8  # X for every column in turn, if it fits
    uncoded_matches: U8  # 1 where a cell matches a column that has no code, striped
    top: I32
    ready: I32
    winner: I32  # the lane with the best M, where that sets `ready`, or NO_LANE
    count: int = 0  # of columns
    entry_cell: int = NO_CELL  # the cell matched just before the first column, if the script does not start here
    exit_cell: int = NO_CELL  # the cell to match just after the last column, if the script does not end here
    cancelled: int = 0  # another thread may set this; the results are then worthless


def new_sweep(costs: Costs, window: Window, past_length: int, final_length: int) -> Sweep:
    cells = cells_for(past_length)
    columns, top, ready, winner = (workspace(final_length + 2, I32) for _ in range(4))
    return Sweep(
        costs=costs,
        window=window,
        columns=columns,
        matchable=workspace(cells, U8),
        inserting=workspace(cells, U8),
        kept=workspace(KEPT_CELLS, U8),
        uncoded_matches=workspace(cells, U8),
        top=top,
        ready=ready,
        winner=winner,
    )


@kernel
def _start(sweep: Sweep) -> None:
    window, block, run = sweep.window, sweep.costs.block, sweep.costs.run
    for at in range(0, window.stride * LANES, LANES):
        store(sweep.matchable, at, splat(0))
        store(sweep.inserting, at, splat(0))
    sweep.top[0] = 0
    sweep.ready[0] = -run if sweep.entry_cell == NO_CELL else 0
    sweep.winner[0] = NO_LANE
    if sweep.entry_cell != NO_CELL:
        at = striped(window, sweep.entry_cell)
        sweep.matchable[at] = block + 2 * run
        sweep.inserting[at] = block + run
        for deletes in range(1, min(block, window.size - sweep.entry_cell)):
            sweep.matchable[striped(window, sweep.entry_cell + deletes)] = block - deletes


@kernel
def _codes_for(sweep: Sweep, symbol: int) -> tuple[U8, int]:
    """The cells as bytes, and the byte of those that match `symbol`."""
    window = sweep.window
    code = FILLER_CODE if symbol == FILLER else code_of(window.alphabet.codes, symbol)
    if code != UNCODED:
        return window.striped_codes, code
    marks, symbols = sweep.uncoded_matches, window.striped_symbols
    for at in range(0, window.stride * LANES, LANES):
        store(marks, at, where_symbol(symbols, at, symbol, splat(1)))
    return marks, 1


@kernel
def _closing_gain(sweep: Sweep) -> int:
    last, block, run = sweep.count, sweep.costs.block, sweep.costs.run
    if sweep.exit_cell == NO_CELL:
        return max(sweep.ready[last], sweep.top[last - 1] - run)
    height = sweep.matchable[striped(sweep.window, sweep.exit_cell - 1)]
    return max(sweep.top[last - 1] - block - 2 * run + height, sweep.ready[last] - block)


@kernel
def keeps_cells(sweep: Sweep) -> bool:
    return sweep.costs.run == 0 and (sweep.count + 1) * sweep.window.stride * LANES <= len(sweep.kept)


@kernel
def _sweep_plain(sweep: Sweep, matchable: U8) -> None:
    block, size, keeps = sweep.costs.block, len(matchable), keeps_cells(sweep)
    columns, tops, ready, winners = sweep.columns, sweep.top, sweep.ready, sweep.winner
    heights, step = (sweep.kept, size) if keeps else (matchable, 0)
    memmove(heights, 0, matchable, 0, step)
    carry, top, drop = shift_up(load(matchable, size - LANES)), 0, 0
    for j in range(sweep.count):
        if sweep.cancelled:
            return
        codes, code = _codes_for(sweep, columns[j])
        before, after = subarray(heights, j * step, size), subarray(heights, (j + 1) * step, size)
        best, carry = plain_column(before, after, codes, code, drop, carry, block)
        winner = first_equal(best, splat(block + 1))
        drop = int(winner < LANES)
        top += drop
        tops[j + 1], ready[j + 1], winners[j + 1] = top, top, winner | drop - 1  # NO_LANE without a branch
    memmove(matchable, 0, heights, sweep.count * step, step)
    apply_carry(matchable, minus(carry, splat(1)))


@kernel
def _sweep_with_runs(sweep: Sweep, matchable: U8) -> None:
    block, run, inserting = sweep.costs.block, sweep.costs.run, sweep.inserting
    columns, tops, readies, winners = sweep.columns, sweep.top, sweep.ready, sweep.winner
    carry, top, ready, drop = splat(0), 0, sweep.ready[0], 0
    for j in range(sweep.count):
        if sweep.cancelled:
            return
        codes, code = _codes_for(sweep, columns[j])
        new_block = ready - top + 2 * run
        best, carry = column_with_runs(matchable, inserting, codes, code, drop, carry, new_block, block, run)
        height = largest(best)
        ready = top - 2 * run + max(height - block, 0)
        drop = max(ready - top, 0)
        top += drop
        tops[j + 1], readies[j + 1] = top, ready
        winners[j + 1] = first_equal(best, splat(height)) | -int(height <= block)
    apply_carry(matchable, carry)


@kernel
def sweep_columns(sweep: Sweep) -> int:
    """Fill in top, ready and winner for one or more columns, and return the best gain from entry to exit."""
    _start(sweep)
    matchable = subarray(sweep.matchable, 0, sweep.window.stride * LANES)
    if sweep.costs.run:
        _sweep_with_runs(sweep, matchable)
    else:
        _sweep_plain(sweep, matchable)
    return 0 if sweep.cancelled else _closing_gain(sweep)
