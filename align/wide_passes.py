"""Wide passes: the pending columns against the whole past version, or every column against the pending text.

Each looks for leads, as far as its credit allows, and then sweeps narrowly around them.
"""

from ..native import Struct, kernel
from .budget import scan_cells
from .intervals import IntervalSet, add, add_all, end_of, merge_intervals, new_intervals, start_of
from .leads import Leads, clear_leads, end_range, new_leads, start_range
from .passes import Passes, choose_open, grow_blocks, sweep_open
from .pieces import PIECE_COLUMNS
from .scan import MOST_PLACES, Scan, new_scan, prepare_scan, scan_columns
from .seeds import SeedIndex, chain_seeds, index_seeds, new_seed_index
from .window import lay_out

# Two slices of a long past version share so many places. With fewer, a block across the cut is missed.
SLICE_OVERLAP = 1024
# A pass over pending text waits until the credit covers this much of it. With less, the pass would be mostly the
# overhead of its columns. With more, the text stays pending for longer.
LEAST_TEXT_PER_PASS = 4096
# Columns whose answer costs at most so many blocks are not searched. A new one would pay for two: its own, and the
# way back.
_LEAST_COST_IN_BLOCKS = 3


class WidePasses(Struct):
    passes: Passes
    columns: IntervalSet  # those that the pass in hand takes
    near_leads: IntervalSet  # the columns to sweep after a search for leads
    leads: Leads
    scan: Scan
    seeds: SeedIndex


def new_wide_passes(passes: Passes, past_length: int, final_length: int) -> WidePasses:
    return WidePasses(
        passes=passes,
        columns=new_intervals(final_length),
        near_leads=new_intervals(final_length),
        leads=new_leads(final_length),
        scan=new_scan(past_length),
        seeds=new_seed_index(min(past_length, MOST_PLACES)),
    )


@kernel
def _take_places(passes: Passes, text: IntervalSet, margin: int, room: int) -> None:
    """Move as much from the start of `text` into `places` as fits, with its margins, into `room` cells."""
    past_length, count = len(passes.alignment.past), text.count
    spacing = 2 * margin + passes.alignment.costs.block + 1
    text.count = 0
    for k in range(count):
        start, end = start_of(text, k), end_of(text, k)
        taken = max(min(end - start, room - spacing), 0)
        if taken:
            add(passes.rule.places, start - margin, start + taken + margin, past_length)
            room -= taken + spacing
        add(text, start + taken, end, past_length)


@kernel
def _prepare_search(wide: WidePasses) -> None:
    passes, alignment, window = wide.passes, wide.passes.alignment, wide.passes.alignment.trace.sweep.window
    add_all(window.wanted, passes.rule.places, len(alignment.past))
    lay_out(window, alignment.past, alignment.costs.block)
    if passes.effort.seed_length:
        index_seeds(wide.seeds, window, passes.effort.seed_length)
    else:
        prepare_scan(wide.scan, window, alignment.costs.run + 1)


@kernel
def _find_leads(wide: WidePasses) -> None:
    """In the open columns, among the places of the pass."""
    passes, leads, alignment, effort = wide.passes, wide.leads, wide.passes.alignment, wide.passes.effort
    costs, window, is_prepared = alignment.costs, alignment.trace.sweep.window, False
    clear_leads(leads, effort.lead_slack, effort.lead_columns_after)
    for n in range(passes.open.count):
        begin, end = start_of(passes.open, n), end_of(passes.open, n)
        gain = start_range(leads, costs, alignment.answer.copies, begin, end, effort.answer_sixteenths)
        if end - begin - gain <= _LEAST_COST_IN_BLOCKS * costs.block or alignment.trace.sweep.cancelled:
            continue
        if not is_prepared:
            _prepare_search(wide)
            is_prepared = True
        if effort.seed_length:
            chain_seeds(wide.seeds, window, effort.lead_block, alignment.final, begin, end, leads)
        else:
            scan_columns(wide.scan, window, effort.lead_block, alignment.final, begin, end, leads)
        end_range(leads)
        passes.budget.spent += scan_cells(end - begin, window.size)


@kernel
def _follow_leads(wide: WidePasses) -> None:
    passes, effort, leads = wide.passes, wide.passes.effort, wide.leads.copies
    before, after, half = effort.lead_columns_before, effort.lead_columns_after, effort.lead_places // 2
    for k in range(leads.count):
        add(wide.near_leads, leads.column[k] - before, leads.column[k] + after, len(passes.alignment.final))
        leads.source_start[k] -= half - effort.source_margin // 2  # to the middle of the places that it needs
    choose_open(passes, wide.near_leads, 0)
    sweep_open(passes, leads, effort.source_margin, half, 0, 2 * effort.piece_sources)


@kernel
def _sweep_against_places(wide: WidePasses, sweeps_all: bool) -> None:
    """Unless `sweeps_all`, columns that are far from any lead are left as they are."""
    passes, effort, budget = wide.passes, wide.passes.effort, wide.passes.budget
    before = budget.spent
    choose_open(passes, wide.columns, 0)
    if merge_intervals(passes.rule.places, 0) <= effort.swept_places:
        sweep_open(passes, passes.no_hints, effort.source_margin, 0, 0, effort.piece_sources)
        passes.rule.places.count = 0
    else:
        _find_leads(wide)
        wide.near_leads.count = passes.rule.places.count = 0
        if sweeps_all:
            add_all(wide.near_leads, wide.columns, len(passes.alignment.final))
        _follow_leads(wide)
    grow_blocks(passes)
    budget.credit -= budget.spent - before


@kernel
def sweep_pending_columns(wide: WidePasses, pending_columns: IntervalSet, text: IntervalSet) -> None:
    """Improve the pending columns against `text`, which stands for the whole past version and is used up."""
    passes, final_length = wide.passes, len(wide.passes.alignment.final)
    choose_open(passes, pending_columns, 0)
    pending_columns.count = wide.columns.count = 0
    room = passes.budget.credit // scan_cells(1, merge_intervals(text, 0))
    for n in range(passes.open.count):
        begin, end = start_of(passes.open, n), end_of(passes.open, n)
        stop = min(end, begin + room)
        if stop == end or stop - begin >= PIECE_COLUMNS:
            add(wide.columns, begin, stop, final_length)
            begin, room = end if stop == end else stop - passes.effort.piece_overlap, room - (stop - begin)
        add(pending_columns, begin, end, final_length)
    is_first = True
    while text.count and wide.columns.count and not passes.alignment.trace.sweep.cancelled:
        _take_places(passes, text, SLICE_OVERLAP // 2, MOST_PLACES)
        _sweep_against_places(wide, is_first)
        is_first = False


@kernel
def sweep_pending_text(wide: WidePasses, pending_text: IntervalSet) -> None:
    """Improve every open column against the pending text of the past version."""
    passes, final_length, margin = wide.passes, len(wide.passes.alignment.final), wide.passes.effort.text_margin
    spacing = 2 * margin + passes.alignment.costs.block + 1
    wide.columns.count = 0
    add(wide.columns, 0, final_length, final_length)
    while pending_text.count and not passes.alignment.trace.sweep.cancelled:
        # A quarter of the credit is left for following the leads.
        afforded = passes.budget.credit * 3 // 4 // max(choose_open(passes, wide.columns, 0), 1) - scan_cells(1, 0)
        room = min(afforded, MOST_PLACES)
        if room - spacing < min(merge_intervals(pending_text, 2 * margin), LEAST_TEXT_PER_PASS):
            break
        _take_places(passes, pending_text, margin, room)
        _sweep_against_places(wide, False)
