"""Passes of `improve` over the open columns.

A narrow pass costs a bounded number of cells a column, and always runs. A wide pass takes either the pending columns
and the whole past version, or every column and the pending text. It looks for leads in those, as far as its credit
allows, and then sweeps narrowly around the leads.
"""

from ..chunking.copies import Copies, first_at_least, source_end
from ..native import Struct, kernel
from .answer import close, seek
from .budget import Budget, scan_cells, sweep_cells
from .effort import Effort
from .improve import Alignment, improve, want_sources
from .intervals import IntervalSet, add, add_all, end_of, merge_intervals, new_intervals, start_of
from .leads import Leads, clear_leads, end_range, new_leads, start_range
from .open_columns import find_open
from .scan import MOST_PLACES, Scan, new_scan, prepare_scan, scan_columns
from .seeds import SeedIndex, chain_seeds, index_seeds, new_seed_index
from .window import lay_out

# A window holds the present sources of its columns, so a long range is swept in pieces of at most so many columns.
PIECE_COLUMNS = 8192
# Two slices of a long past version share so many places. With fewer, a block across the cut is missed.
SLICE_OVERLAP = 1024
# A pass over pending text waits until the credit covers this much of it. With less, the pass would be mostly the
# overhead of its columns. With more, the text stays pending for longer.
LEAST_TEXT_PER_PASS = 4096
# Columns whose answer costs at most so many blocks are not searched. A new one would pay for two: its own, and the
# way back.
_LEAST_COST_IN_BLOCKS = 3


class Passes(Struct):
    effort: Effort
    alignment: Alignment
    open: IntervalSet  # the columns of the pass in hand
    afforded: IntervalSet  # the pending columns that the credit covers
    near_leads: IntervalSet  # the columns to sweep after a search for leads
    places: IntervalSet  # the text of the wide pass in hand; outside one, it is empty
    leads: Leads
    scan: Scan
    seeds: SeedIndex
    budget: Budget


def new_passes(effort: Effort, alignment: Alignment, past_length: int, final_length: int, budget: Budget) -> Passes:
    return Passes(
        effort=effort,
        alignment=alignment,
        open=new_intervals(final_length),
        afforded=new_intervals(final_length),
        near_leads=new_intervals(final_length),
        places=new_intervals(past_length),
        leads=new_leads(final_length),
        scan=new_scan(past_length),
        seeds=new_seed_index(past_length),
        budget=budget,
    )


@kernel
def _find_open(passes: Passes, columns: IntervalSet, margin: int, long: int) -> int:
    alignment = passes.alignment
    close(alignment.answer)
    copies, lone = alignment.answer.copies, long + passes.effort.lone_copy_extra
    return find_open(passes.open, alignment.costs, copies, columns, margin, long, lone, len(alignment.final))


@kernel
def count_open(passes: Passes, columns: IntervalSet) -> int:
    """Of those that a wide pass would take."""
    return _find_open(passes, columns, 0, passes.effort.long_copy)


@kernel
def _improve(passes: Passes, begin: int, end: int, margin: int, reach: int) -> int:
    alignment, budget = passes.alignment, passes.budget
    saved = improve(alignment, begin, end, margin, reach)
    budget.saved += saved
    budget.spent += sweep_cells(alignment.costs, end - begin, alignment.trace.sweep.window.size)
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
def _piece_end(passes: Passes, hints: Copies, begin: int, end: int, hint_margin: int, room: int) -> int:
    answer, copies, block = passes.alignment.answer, passes.alignment.answer.copies, passes.alignment.costs.block
    seek(answer, begin)
    overlap, spacing = passes.effort.piece_overlap, 2 * passes.effort.source_margin + block
    earliest, stop = begin + 2 * overlap, min(begin + PIECE_COLUMNS, end)
    stop = _filled_at(copies, answer.tail, len(copies.column), earliest, stop, spacing, room)
    # Hints grow denser with the length of the text, so they too must be bounded for the work to stay linear.
    first = first_at_least(hints.column, 0, hints.count, begin)
    stop = _filled_at(hints, first, hints.count, earliest, stop, 2 * hint_margin + block, room)
    return end if end - stop < overlap else stop


@kernel
def _sweep_pieces(passes: Passes, hints: Copies, hint_margin: int, reach: int, room: int) -> None:
    """The open columns, around their sources and their hints', and in `places`."""
    alignment, effort = passes.alignment, passes.effort
    for n in range(passes.open.count):
        stop, end = start_of(passes.open, n) + effort.piece_overlap, end_of(passes.open, n)
        while not alignment.trace.sweep.cancelled:
            begin = stop - effort.piece_overlap
            stop = _piece_end(passes, hints, begin, end, hint_margin, room)
            want_sources(alignment, hints, begin, stop, hint_margin)
            add_all(alignment.trace.sweep.window.wanted, passes.places, len(alignment.past))
            saved = _improve(passes, begin, stop, effort.source_margin, reach)
            # The new blocks may end where the window did.
            if saved * effort.columns_per_saving >= stop - begin:
                _improve(passes, begin, stop, 2 * effort.source_margin, effort.reach)
            if stop == end:
                break


@kernel
def sweep_nearby(passes: Passes, columns: IntervalSet, hints: Copies) -> None:
    """Improve `columns` around their present sources, their neighbours' and their hints'."""
    effort = passes.effort
    _find_open(passes, columns, effort.column_margin, effort.long_copy_nearby)
    _sweep_pieces(passes, hints, effort.source_margin, effort.reach, effort.piece_sources)


@kernel
def sweep_whole(passes: Passes) -> None:
    _improve(passes, 0, len(passes.alignment.final), 0, len(passes.alignment.past))


@kernel
def _start_scan(passes: Passes) -> None:
    window, costs = passes.alignment.trace.sweep.window, passes.alignment.costs
    add_all(window.wanted, passes.places, len(passes.alignment.past))
    lay_out(window, passes.alignment.past, costs.block)
    if passes.effort.seed_length:
        index_seeds(passes.seeds, window, passes.effort.seed_length)
    else:
        prepare_scan(passes.scan, window, costs.run + 1)


@kernel
def _scan(passes: Passes, begin: int, end: int) -> None:
    """Find the leads in a range of columns."""
    alignment, effort, leads, budget = passes.alignment, passes.effort, passes.leads, passes.budget
    window, costs = alignment.trace.sweep.window, alignment.costs
    gain = start_range(leads, costs, alignment.answer.copies, begin, end, effort.answer_sixteenths)
    if end - begin - gain <= _LEAST_COST_IN_BLOCKS * costs.block or alignment.trace.sweep.cancelled:
        return
    if effort.seed_length:
        chain_seeds(passes.seeds, window, effort.lead_block, alignment.final, begin, end, leads)
    else:
        scan_columns(passes.scan, window, effort.lead_block, alignment.final, begin, end, leads)
    end_range(leads)
    budget.spent += scan_cells(end - begin, window.size)


@kernel
def _follow_leads(passes: Passes) -> None:
    effort, leads = passes.effort, passes.leads.copies
    before, after, half = effort.lead_columns_before, effort.lead_columns_after, effort.lead_places // 2
    for k in range(leads.count):
        add(passes.near_leads, leads.column[k] - before, leads.column[k] + after, len(passes.alignment.final))
        leads.source_start[k] -= half - effort.source_margin // 2  # to the middle of the places that it needs
    count_open(passes, passes.near_leads)
    _sweep_pieces(passes, leads, half, 0, 2 * effort.piece_sources)


@kernel
def _sweep_against_places(passes: Passes, columns: IntervalSet, sweeps_all: bool) -> None:
    """Unless `sweeps_all`, columns that are far from any lead are left as they are."""
    effort, budget, places = passes.effort, passes.budget, merge_intervals(passes.places, 0)
    before = budget.spent
    count_open(passes, columns)
    clear_leads(passes.leads, effort.lead_slack, effort.lead_columns_after)
    passes.near_leads.count = 0
    if places <= effort.swept_places:
        _sweep_pieces(passes, passes.leads.copies, 0, 0, effort.piece_sources)
    else:
        _start_scan(passes)
        for n in range(passes.open.count):
            _scan(passes, start_of(passes.open, n), end_of(passes.open, n))
        if sweeps_all:
            add_all(passes.near_leads, columns, len(passes.alignment.final))
        passes.places.count = 0
        _follow_leads(passes)
    passes.places.count = 0
    budget.credit -= budget.spent - before


@kernel
def sweep_pending_columns(passes: Passes, pending_columns: IntervalSet) -> int:
    """Improve the pending columns against the whole past version, and return how much that saves."""
    past_length, final_length, before = len(passes.alignment.past), len(passes.alignment.final), passes.budget.saved
    count_open(passes, pending_columns)
    pending_columns.count = passes.afforded.count = 0
    room = passes.budget.credit // scan_cells(1, past_length)
    for n in range(passes.open.count):
        begin, end = start_of(passes.open, n), end_of(passes.open, n)
        stop = min(end, begin + room)
        if stop == end or stop - begin >= PIECE_COLUMNS:
            add(passes.afforded, begin, stop, final_length)
            begin, room = end if stop == end else stop - passes.effort.piece_overlap, room - (stop - begin)
        add(pending_columns, begin, end, final_length)
    slices = (past_length - 1) // (MOST_PLACES - SLICE_OVERLAP) + 1 if passes.afforded.count else 0
    for k in range(slices):
        add(passes.places, past_length * k // slices, past_length * (k + 1) // slices + SLICE_OVERLAP, past_length)
        _sweep_against_places(passes, passes.afforded, k == 0)
    return passes.budget.saved - before


@kernel
def sweep_pending_text(passes: Passes, pending_text: IntervalSet, every_column: IntervalSet) -> int:
    """Improve every open column against the pending text of the past version, and return how much that saves."""
    past_length, margin, before = len(passes.alignment.past), passes.effort.text_margin, passes.budget.saved
    spacing = 2 * margin + passes.alignment.costs.block + 1
    while pending_text.count and not passes.alignment.trace.sweep.cancelled:
        # A quarter of the credit is left for following the leads.
        afforded = passes.budget.credit * 3 // 4 // max(count_open(passes, every_column), 1) - scan_cells(1, 0)
        room = min(afforded, MOST_PLACES) - spacing
        if room < min(merge_intervals(pending_text, 2 * margin), LEAST_TEXT_PER_PASS):
            break
        count = pending_text.count
        pending_text.count = 0
        for k in range(count):
            start, end = start_of(pending_text, k), end_of(pending_text, k)
            taken = max(min(end - start, room), 0)
            if taken:
                add(passes.places, start - margin, start + taken + margin, past_length)
                room -= taken + spacing
            add(pending_text, start + taken, end, past_length)
        _sweep_against_places(passes, every_column, False)
    return passes.budget.saved - before
