"""Choose the passes that mend an answer, once it has been carried over or has started cold."""

from ..chunking.copies import column_end
from ..chunking.repeats import find_repeats
from ..native import Struct, kernel
from .answer import close, cost_of
from .budget import is_fragile, is_whole_search_due, may_wait, scan_cells
from .carry import SearchState, VersionChange, new_version_change
from .hints import Hints, find_hints, take_hints
from .intervals import IntervalSet, add, add_all, assign, end_of, merge_intervals, new_intervals, start_of
from .passes import Passes, choose_open, sweep_nearby
from .wide_passes import SLICE_OVERLAP, WidePasses, new_wide_passes, sweep_pending_columns, sweep_pending_text

# Lost columns this close count as one loss. If lower, a rewritten sentence passes for many losses too small for a
# wide sweep. If higher, scattered typo fixes add up to one.
LOST_JOIN = 32

# In a version that starts cold, text that repeats this much of its earlier text is left out of the search, but for its
# two ends. Such a version is most often a page that was pasted many times. Shorter repeats would save little.
_SHORTEST_REPEAT = 4 * SLICE_OVERLAP
# A repeat must start within so many places. With more, finding it would take more memory than solving the page does.
_SEARCHED_FOR_REPEATS = 1 << 17


class Repair(Struct):
    passes: Passes
    wide: WidePasses
    hints: Hints
    change: VersionChange
    state: SearchState  # of the version in hand; its copies are the answer's
    changed_columns: IntervalSet  # columns that need a narrow sweep
    lost: IntervalSet  # columns whose source is gone
    rescanned: IntervalSet  # columns that the matcher looks for in the whole past version
    distinct_text: IntervalSet  # of the past version: all of it but long repeats


def new_repair(passes: Passes, hints: Hints, past_length: int, final_length: int, carries: bool) -> Repair:
    pending_text, pending_columns = new_intervals(past_length), new_intervals(final_length)
    copies = passes.alignment.answer.copies
    return Repair(
        passes=passes,
        wide=new_wide_passes(passes, past_length, final_length),
        hints=hints,
        change=new_version_change(past_length if carries else min(past_length, _SEARCHED_FOR_REPEATS)),
        state=SearchState(copies=copies, pending_text=pending_text, pending_columns=pending_columns),
        changed_columns=new_intervals(final_length),
        lost=new_intervals(final_length),
        rescanned=new_intervals(final_length),
        distinct_text=new_intervals(past_length),
    )


@kernel
def _take_hints(repair: Repair, rescans: bool) -> int:
    """Returns the stake of the new text."""
    alignment, effort, hints, fresh = repair.passes.alignment, repair.passes.effort, repair.hints, repair.change.fresh
    repair.rescanned.count = 0
    if rescans:
        add_all(repair.rescanned, repair.lost, len(alignment.final))
        add_all(repair.rescanned, repair.state.pending_columns, len(alignment.final))
        merge_intervals(repair.rescanned, LOST_JOIN)
    find_hints(hints, alignment, fresh, repair.rescanned)
    return take_hints(hints, alignment, fresh, effort.long_copy, effort.hint_sixteenths, repair.changed_columns)


@kernel
def repair_nearby(repair: Repair, lost: int, is_first: bool) -> None:
    """With no credit, the pending columns get a narrow sweep, unless their loss is sudden and may be reverted."""
    passes, pending_columns, changed = repair.passes, repair.state.pending_columns, repair.changed_columns
    final_length = len(passes.alignment.final)
    repair.state.pending_text.count = 0
    waits = not is_first and lost >= max(passes.effort.sudden_loss, merge_intervals(pending_columns, 0) + 1)
    _take_hints(repair, lost >= min(passes.effort.least_for_rescan, final_length) or pending_columns.count > 0)
    add_all(pending_columns, repair.lost, final_length)
    if not waits:
        add_all(changed, pending_columns, final_length)
        add_all(changed, repair.hints.chains, final_length)
        pending_columns.count = 0
        sweep_nearby(passes, changed, repair.hints.copies)


@kernel
def _queue_columns(repair: Repair, takes_all: bool) -> None:
    """Large losses become pending. Small ones and other changes need only a narrow sweep, unless it `takes_all`."""
    lost, changed, pending = repair.lost, repair.changed_columns, repair.state.pending_columns
    effort, final_length = repair.passes.effort, len(repair.passes.alignment.final)
    merge_intervals(lost, LOST_JOIN)
    for k in range(lost.count):
        start, end = start_of(lost, k), end_of(lost, k)
        if end - start >= effort.least_pending_columns:
            add(pending, start - effort.pending_margin, end + effort.pending_margin, final_length)
        else:
            add(changed, start, end, final_length)
    if takes_all:
        for k in range(changed.count):
            start, end = start_of(changed, k), end_of(changed, k)
            add(pending, start - effort.column_margin, end + effort.column_margin, final_length)


@kernel
def _find_distinct_text(repair: Repair, cold: bool) -> int:
    """Returns its length. A cold start keeps no text, so the room for finding kept text is free."""
    past, repeats, text = repair.passes.alignment.past, repair.change.kept, repair.distinct_text
    text.count = repeats.count = start = 0
    if cold:
        find_repeats(repair.change.matcher.index, repeats, past, _SEARCHED_FOR_REPEATS, _SHORTEST_REPEAT)
    for k in range(repeats.count):
        add(text, start, repeats.column[k] + SLICE_OVERLAP // 2, len(past))
        start = column_end(repeats, k) - SLICE_OVERLAP // 2
    add(text, start, len(past), len(past))
    return merge_intervals(text, 0)


@kernel
def _repair_columns(repair: Repair, cold: bool) -> None:
    passes, state, changed = repair.passes, repair.state, repair.changed_columns
    cells = scan_cells(choose_open(passes, state.pending_columns, 0), _find_distinct_text(repair, cold))
    if cells > passes.budget.credit:
        # With a run cost, few blocks pay that no hint points to, so sweeping all these columns would gain little.
        if not passes.alignment.costs.run:
            add_all(changed, repair.lost, len(passes.alignment.final))
        if cold:
            # Sweeping every column against a part of the past gains more than a few columns against all of it.
            assign(state.pending_text, repair.distinct_text)
            state.pending_columns.count = 0
    elif cold:
        changed.count = 0  # the wide pass will find what the short hints would
    sweep_nearby(passes, changed, repair.hints.copies)
    if passes.budget.credit > 0:
        sweep_pending_columns(repair.wide, state.pending_columns, repair.distinct_text)


@kernel
def repair_widely(repair: Repair, lost: int, cold: bool) -> None:
    passes, state, alignment = repair.passes, repair.state, repair.passes.alignment
    budget, effort, costs = passes.budget, passes.effort, alignment.costs
    past_length, final_length = len(alignment.past), len(alignment.final)
    state.stake = min(state.stake + _take_hints(repair, cold or lost >= effort.least_for_rescan), final_length)
    close(alignment.answer)
    cost, places = cost_of(costs, alignment.answer.copies, final_length), merge_intervals(state.pending_text, 0)
    if not places:
        state.stake = 0
    text_waits = not places or may_wait(effort, costs, state, cost, past_length, final_length)
    _queue_columns(repair, is_fragile(costs, cost))
    # A pass over the text finds nearly all that its short hints would.
    if text_waits or budget.credit <= 0 or is_fragile(costs, cost):
        add_all(repair.changed_columns, repair.hints.chains, final_length)
    _repair_columns(repair, cold)
    if cold:
        budget.searched = 0
    elif text_waits:
        return
    elif is_whole_search_due(budget, places, past_length):
        add(state.pending_text, 0, past_length, past_length)
    sweep_pending_text(repair.wide, state.pending_text)
    if not state.pending_text.count:
        state.stake = 0
