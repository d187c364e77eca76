"""Narrow passes of `improve` over the open columns. They cost a bounded number of cells a column, and always run."""

from ..chunking.copies import Copies, column_end, first_at_least, first_ending_after, new_copies, source_end
from ..native import Struct, kernel
from .answer import close, seek, starts_block
from .budget import Budget, sweep_cells
from .effort import Effort
from .improve import Alignment, improve, want_sources
from .intervals import IntervalSet, add, add_all, covers, end_of, new_intervals, start_of
from .open_columns import Evidence, find_open

# A window holds the present sources of its columns, so a long range is swept in pieces of at most so many columns.
PIECE_COLUMNS = 8192
# A block is *growing* if it starts or ends this near an edge of the window, which may have cut it short. If lower,
# blocks stop at a short stretch of poor matches. If higher, more sweeps find nothing.
_NEAR_EDGE = 24
# So many columns inside a growing block are swept again with those beyond it.
_GROWING_INSIDE = 60
# Few blocks are still growing after so many sweeps. The limit keeps the work linear.
_MOST_GROWTH_SWEEPS = 6


class Passes(Struct):
    effort: Effort
    alignment: Alignment
    evidence: Evidence
    budget: Budget
    open: IntervalSet  # the columns of the pass in hand
    growing: IntervalSet  # the columns at the ends of growing blocks
    places: IntervalSet  # text that every window of the pass in hand gets; outside a wide pass, it is empty
    no_hints: Copies


def new_passes(
    effort: Effort, alignment: Alignment, evidence: Evidence, budget: Budget, past_length: int, final_length: int
) -> Passes:
    return Passes(
        effort=effort,
        alignment=alignment,
        evidence=evidence,
        budget=budget,
        open=new_intervals(final_length),
        growing=new_intervals(final_length),
        places=new_intervals(past_length),
        no_hints=new_copies(0),
    )


@kernel
def choose_open(passes: Passes, columns: IntervalSet, margin: int) -> int:
    """Make the open columns within `margin` of these the pass in hand, and count them."""
    alignment, effort = passes.alignment, passes.effort
    close(alignment.answer)
    copies, long, lone = alignment.answer.copies, effort.long_copy, effort.long_copy + effort.lone_copy_extra
    return find_open(
        passes.open, alignment.costs, passes.evidence, copies, columns, margin, long, lone, len(alignment.final)
    )


@kernel
def _improve(passes: Passes, begin: int, end: int, margin: int, reach: int) -> int:
    alignment = passes.alignment
    saved = improve(alignment, begin, end, margin, reach)
    passes.budget.spent += sweep_cells(alignment.costs, end - begin, alignment.trace.sweep.window.size)
    return saved


@kernel
def _filled_at(copies: Copies, k: int, last: int, earliest: int, stop: int, spacing: int, room: int) -> int:
    """The column, from `earliest` to `stop`, by which the sources of the copies from k to `last` fill `room` cells.

    Leads often go back and forth between two places, so a source may be near the last place or the one before it.
    """
    previous_end = before_that = 0
    while k < last and copies.column[k] < stop:
        distance = abs(copies.source_start[k] - previous_end)
        if distance > spacing:
            distance, before_that = abs(copies.source_start[k] - before_that), previous_end
        room -= min(distance, spacing)
        if copies.length[k] >= room:
            return min(stop, max(copies.column[k] + room, earliest))
        room, previous_end = room - copies.length[k], source_end(copies, k)
        k += 1
    return stop


@kernel
def _piece_end(passes: Passes, hints: Copies, begin: int, end: int, margin: int, hint_margin: int, room: int) -> int:
    answer, copies, block = passes.alignment.answer, passes.alignment.answer.copies, passes.alignment.costs.block
    seek(answer, begin)
    overlap = passes.effort.piece_overlap
    earliest, stop = begin + 2 * overlap, min(begin + PIECE_COLUMNS, end)
    stop = _filled_at(copies, answer.tail, len(copies.column), earliest, stop, 2 * margin + block, room)
    # Hints grow denser with the length of the text, so they too must be bounded for the work to stay linear.
    first = first_at_least(hints.column, 0, hints.count, begin)
    stop = _filled_at(hints, first, hints.count, earliest, stop, 2 * hint_margin + block, room)
    return end if end - stop < overlap else stop


@kernel
def _note_growing(passes: Passes, begin: int) -> None:
    """Look at the ends of the blocks that the last sweep, from column `begin`, has left before the cursor."""
    alignment, growing, beyond = passes.alignment, passes.growing, passes.effort.growth_columns
    copies, parts = alignment.answer.copies, alignment.trace.sweep.window.parts
    past_length, final_length = len(alignment.past), len(alignment.final)
    edge, first = min(_NEAR_EDGE, passes.effort.source_margin), first_ending_after(copies, 0, copies.count, begin)
    for k in range(first, copies.count + 1):
        if k == 0 or k == copies.count or starts_block(alignment.costs, copies, k):
            if k > first:
                column, place = column_end(copies, k - 1), source_end(copies, k - 1)
                if not covers(parts, place - 1, min(place + edge, past_length)):
                    add(growing, column - _GROWING_INSIDE, column + beyond, final_length)
            if k < copies.count and copies.column[k] >= begin:
                column, place = copies.column[k], copies.source_start[k]
                if not covers(parts, max(place - edge, 0), place + 1):
                    add(growing, column - beyond, column + _GROWING_INSIDE, final_length)


@kernel
def sweep_open(passes: Passes, hints: Copies, margin: int, hint_margin: int, reach: int, room: int) -> None:
    """Sweep the pass in hand around its sources and its hints', and in `places`. `grow_blocks` should follow."""
    alignment, overlap = passes.alignment, passes.effort.piece_overlap
    for n in range(passes.open.count):
        stop, end = start_of(passes.open, n) + overlap, end_of(passes.open, n)
        while not alignment.trace.sweep.cancelled:
            begin = stop - overlap
            stop = _piece_end(passes, hints, begin, end, margin, hint_margin, room)
            want_sources(alignment, hints, begin, stop, hint_margin)
            add_all(alignment.trace.sweep.window.wanted, passes.places, len(alignment.past))
            if _improve(passes, begin, stop, margin, reach):
                _note_growing(passes, begin)
            if stop == end:
                break


@kernel
def grow_blocks(passes: Passes) -> None:
    """Sweep again around the ends of growing blocks, and nowhere else."""
    effort, growing = passes.effort, passes.growing
    for _ in range(_MOST_GROWTH_SWEEPS):
        if growing.count:
            choose_open(passes, growing, 0)
            growing.count = 0
            sweep_open(passes, passes.no_hints, 2 * effort.source_margin, 0, effort.reach, effort.piece_sources)
    growing.count = 0


@kernel
def sweep_nearby(passes: Passes, columns: IntervalSet, hints: Copies) -> None:
    """Improve `columns` around their present sources, their neighbours' and their hints'."""
    effort = passes.effort
    choose_open(passes, columns, effort.column_margin)
    sweep_open(passes, hints, effort.source_margin, effort.source_margin, effort.reach, effort.piece_sources)
    grow_blocks(passes)


@kernel
def sweep_whole(passes: Passes) -> None:
    _improve(passes, 0, len(passes.alignment.final), 0, len(passes.alignment.past))
