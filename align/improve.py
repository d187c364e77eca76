"""The one operation on an answer: solve some of its columns again, exactly, within a window.

The window always holds the answer's present sources for those columns, and the matches on either side,
which stay as they are. So the answer never gets worse.
"""

from ..chunking.copies import Copies, append, column_end, first_ending_after, new_copies, source_end, truncate
from ..native import I32, Struct, kernel, workspace
from ..native.vector import LANES, memmove
from .alphabet import Alphabet
from .answer import Answer, gain_from, has_tail, new_answer, seek
from .costs import NO_SOURCE, Costs, gap_cost
from .intervals import add
from .sweep import KEPT_CELLS, NO_CELL, keeps_cells, new_sweep, sweep_columns
from .trace import Trace, new_trace, trace_path
from .walk import walk_path
from .window import FILLER, cell_of, lay_out, new_window, place_of, prepare_sweep

# Unless a pair is solved exactly, no sweep has more places or more columns, so its workspace does not grow with the
# versions. The passes stay far below this.
LONGEST_SWEEP = 1 << 20


class Alignment(Struct):
    """One past version, the final one, the answer so far, and the workspace to improve it."""

    costs: Costs
    past: I32
    final: I32
    answer: Answer
    trace: Trace
    path: Copies  # what `walk` finds


def new_alignment(
    costs: Costs, alphabet: Alphabet, past_length: int, final_length: int, longest_sweep: int = LONGEST_SWEEP
) -> Alignment:
    """Its two versions are still to be set. A sweep may have up to `longest_sweep` places, and as many columns."""
    places, columns = min(past_length, longest_sweep), min(final_length, longest_sweep)
    sweep = new_sweep(costs, new_window(alphabet, past_length, places), places, columns)
    trace, nothing = new_trace(sweep, places, columns), workspace(0, I32)
    path = new_copies(min(final_length + 2, KEPT_CELLS // (2 * LANES)))
    return Alignment(costs=costs, past=nothing, final=nothing, answer=new_answer(final_length), trace=trace, path=path)


@kernel
def want_sources(alignment: Alignment, copies: Copies, begin: int, end: int, margin: int) -> None:
    """Add to the next window what `copies` use for the columns from `begin` to `end`."""
    wanted, k = alignment.trace.sweep.window.wanted, first_ending_after(copies, 0, copies.count, begin)
    while k < copies.count and copies.column[k] < end:
        shift = copies.source_start[k] - copies.column[k]
        start, stop = max(copies.column[k], begin) + shift, min(column_end(copies, k), end) + shift
        add(wanted, start - margin, stop + margin, len(alignment.past))
        k += 1


@kernel
def _match_before(copies: Copies, first: int, begin: int) -> tuple[int, int]:
    """The column and the place where the last match before `begin` ends."""
    if first < copies.count and copies.column[first] < begin:
        return begin, copies.source_start[first] + begin - copies.column[first]
    if first:
        return column_end(copies, first - 1), source_end(copies, first - 1)
    return 0, NO_SOURCE


@kernel
def _match_after(alignment: Alignment) -> tuple[int, int]:
    """The column and the place where the first match after the cursor starts."""
    answer = alignment.answer
    if has_tail(answer):
        return answer.copies.column[answer.tail], answer.copies.source_start[answer.tail]
    return len(alignment.final), NO_SOURCE


@kernel
def _present_gain(alignment: Alignment, first: int, begin: int, end: int) -> int:
    """From the match before `begin` to the one after `end`, where the cursor is. Copy `first` is the first between."""
    costs, copies = alignment.costs, alignment.answer.copies
    entry_column, previous_end = _match_before(copies, first, begin)
    last_column, last_place = _match_before(copies, copies.count, end)
    exit_column, resume_at = _match_after(alignment)
    gain = gain_from(costs, copies, first, entry_column, previous_end)
    return gain - gap_cost(costs, exit_column - last_column, last_place, resume_at)


@kernel
def try_copy(alignment: Alignment, column: int, source_start: int, length: int) -> bool:
    """Put a copy into the answer if that saves anything, with the blocks that it splits or joins at its two ends."""
    costs, copies, end = alignment.costs, alignment.answer.copies, column + length
    seek(alignment.answer, end)
    first = first_ending_after(copies, 0, copies.count, column)
    entry_column, previous_end = _match_before(copies, first, column)
    exit_column, resume_at = _match_after(alignment)
    gain = length - gap_cost(costs, column - entry_column, previous_end, source_start)
    gain -= gap_cost(costs, exit_column - end, source_start + length, resume_at)
    if gain <= _present_gain(alignment, first, column, end):
        return False
    truncate(copies, column)
    append(copies, column, source_start, length)
    return True


@kernel
def _take_traced_path(alignment: Alignment, begin: int, end: int, lead: int) -> None:
    copies, cells = alignment.answer.copies, alignment.trace.matched_cell
    truncate(copies, begin)
    previous, place = NO_CELL, 0
    for column in range(begin, end):
        cell = cells[column - begin + lead]
        if cell != NO_CELL:
            goes_on = previous != NO_CELL and cell == previous + 1
            place = place + 1 if goes_on else place_of(alignment.trace.sweep.window, cell)
            append(copies, column, place, 1)
            previous = cell


@kernel
def _take_walked_path(alignment: Alignment, begin: int, lead: int) -> None:
    copies, path, window = alignment.answer.copies, alignment.path, alignment.trace.sweep.window
    truncate(copies, begin)
    previous = shift = 0
    for k in range(path.count - 1, -1, -1):
        cell = path.source_start[k]
        if k == path.count - 1 or abs(cell - previous) > alignment.costs.block:  # or else it is in the same part
            shift = place_of(window, cell) - cell
        append(copies, path.column[k] - lead + begin, cell + shift, path.length[k])
        previous = cell


@kernel
def improve(alignment: Alignment, begin: int, end: int, margin: int, reach: int) -> int:
    """Solve the columns from `begin` to `end` within the window's wanted parts, and return how much that saves.

    The window also gets the present sources, with `margin` around each, and the `reach` places that follow
    the match before these columns and that precede the match after them.
    """
    costs, copies, sweep = alignment.costs, alignment.answer.copies, alignment.trace.sweep
    window, past_length = sweep.window, len(alignment.past)
    seek(alignment.answer, end)
    first = first_ending_after(copies, 0, copies.count, begin)
    entry_column, previous_end = _match_before(copies, first, begin)
    exit_column, resume_at = _match_after(alignment)

    want_sources(alignment, copies, begin, end, margin)
    add(window.wanted, previous_end - 1, max(previous_end, 0) + reach, past_length)
    resume = past_length if resume_at == NO_SOURCE else resume_at
    add(window.wanted, resume - reach, resume + 1, past_length)
    if not lay_out(window, alignment.past, costs.block):
        return 0
    prepare_sweep(window)

    # One filler column stands for all the inserts between a neighbouring match and these columns.
    lead = int(entry_column < begin)
    sweep.columns[0] = FILLER
    memmove(sweep.columns, lead, alignment.final, begin, end - begin)
    sweep.columns[lead + end - begin] = FILLER
    sweep.count = lead + end - begin + (end < exit_column)
    sweep.entry_cell = NO_CELL if previous_end == NO_SOURCE else cell_of(window, previous_end - 1)
    sweep.exit_cell = NO_CELL if resume_at == NO_SOURCE else cell_of(window, resume_at)

    present, best = _present_gain(alignment, first, begin, end), sweep_columns(sweep)
    if best <= present or sweep.cancelled:
        return 0
    if keeps_cells(sweep):
        walk_path(sweep, best, alignment.path)
        _take_walked_path(alignment, begin, lead)
    else:
        trace_path(
            alignment.trace, best, copies, first + (first < copies.count and copies.column[first] < begin), lead - begin
        )
        _take_traced_path(alignment, begin, end, lead)
    return best - present
