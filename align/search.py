"""Solve one past version: start from an earlier answer if one fits, then choose which passes to run."""

from ..chunking.index import is_repetitive
from ..native import I32, Struct, kernel
from ..native.vector import subarray
from .answer import clear, close, cost_of
from .budget import GUESS_UNIT, Budget, is_due, note_pass, scan_cells, start_budget
from .carry import SearchState, VersionChange, carry_answer, carry_intervals, find_change, new_version_change
from .effort import Plan
from .hints import Hints, find_hints, new_hints, take_hints
from .improve import Alignment, new_alignment
from .intervals import IntervalSet, add, add_all, assign, end_of, merge_intervals, new_intervals, start_of
from .passes import (
    Passes,
    count_open,
    new_passes,
    sweep_nearby,
    sweep_pending_columns,
    sweep_pending_text,
    sweep_whole,
)
from .periodic import try_longest_copies
from .problem import ProblemData

# How a version starts. Each rule applies when more than 1/N of the version is new.
# The fallback version is tried as a start. If larger, most versions are matched twice; if smaller, the repair of a
# partial blanking starts from the blanked text.
TRY_FALLBACK_DIVISOR = 8
# No earlier answer is used. If larger, useful answers are thrown away; if smaller, useless ones are carried over.
START_COLD_DIVISOR = 2
# The new text is swept at once. If larger, more is spent on edits that are then reverted; if smaller, a rewrite
# gets a poor script for one version.
LARGE_CHANGE_DIVISOR = 6

# Lost columns this close count as one loss. If lower, a rewritten sentence passes for many losses too small for a
# wide sweep. If higher, scattered typo fixes add up to one.
LOST_JOIN = 32

# A first guess at what a wide pass saves: 1 for so many pending columns, and 1 for so many of all the open columns if
# all of the past version is pending. `budget` corrects both.
_COLUMNS_PER_SAVING, _COLUMNS_PER_SAVING_OF_TEXT = 32, 128
# A pass over pending text costs as much as this many more places would, for its margins and its leads.
_TEXT_OVERHEAD = 6000


class Search(Struct):
    plan: Plan
    alignment: Alignment
    passes: Passes
    hints: Hints
    change: VersionChange
    state: SearchState  # of the version in hand; its copies are the answer's
    changed_columns: IntervalSet  # columns that need a narrow sweep
    lost: IntervalSet  # columns whose source is gone


def new_search(problem: ProblemData, past_length: int, final_length: int, budget: Budget) -> Search:
    """A workspace for versions of up to these lengths. It can go on to another problem, by `set_problem`."""
    alignment = new_alignment(problem.costs, problem.alphabet, past_length, final_length)
    pending_text, pending_columns = new_intervals(past_length), new_intervals(final_length)
    return Search(
        plan=problem.plan,
        alignment=alignment,
        passes=new_passes(problem.plan.opening, alignment, past_length, final_length, budget),
        hints=new_hints(problem.index, past_length, final_length),
        change=new_version_change(past_length),
        state=SearchState(copies=alignment.answer.copies, pending_text=pending_text, pending_columns=pending_columns),
        changed_columns=new_intervals(final_length),
        lost=new_intervals(final_length),
    )


@kernel
def set_problem(search: Search, problem: ProblemData) -> None:
    alignment, sweep = search.alignment, search.alignment.trace.sweep
    search.plan, search.hints.index, sweep.window.alphabet = problem.plan, problem.index, problem.alphabet
    alignment.costs = sweep.costs = problem.costs
    alignment.final = subarray(problem.symbols, 0, problem.length)


@kernel
def open_budget(search: Search, position: int) -> None:
    """For a batch that starts after so many characters of the history."""
    plan = search.plan
    start_budget(search.passes.budget, plan.steady.most_credit, 0 if position else plan.opening_cells)


@kernel
def _start_warm(search: Search, earlier: SearchState) -> int:
    """Take over the earlier answer, and return how many columns lose their source."""
    alignment, state, change = search.alignment, search.state, search.change
    assign(state.pending_columns, earlier.pending_columns)
    carry_intervals(change.kept, earlier.pending_text, state.pending_text, len(alignment.past))
    merge_intervals(change.fresh, search.passes.effort.least_pending_text)
    for k in range(change.fresh.count):
        if end_of(change.fresh, k) - start_of(change.fresh, k) >= search.passes.effort.least_pending_text:
            add(state.pending_text, start_of(change.fresh, k), end_of(change.fresh, k), len(alignment.past))
    near, final_length = alignment.costs.block, len(alignment.final)
    return carry_answer(
        change.kept, earlier.copies, state.copies, search.changed_columns, search.lost, near, final_length
    )


@kernel
def _queue_lost_columns(search: Search) -> None:
    lost, final_length = search.lost, len(search.alignment.final)
    margin = search.passes.effort.pending_margin
    merge_intervals(lost, LOST_JOIN)
    for k in range(lost.count):
        start, end = start_of(lost, k), end_of(lost, k)
        if end - start >= search.passes.effort.least_pending_columns:
            add(search.state.pending_columns, start - margin, end + margin, final_length)
        else:
            add(search.changed_columns, start, end, final_length)


@kernel
def _take_hints(search: Search, everywhere: bool) -> None:
    passes, alignment = search.passes, search.alignment
    find_hints(search.hints, alignment, search.change.fresh, everywhere)
    long, sixteenths = passes.effort.long_copy, passes.effort.hint_sixteenths
    take_hints(search.hints.copies, alignment, search.change.fresh, long, sixteenths, search.changed_columns)


@kernel
def _repair_nearby(search: Search, lost: int, is_first: bool) -> None:
    """With no budget, the pending columns get a narrow sweep, unless their loss is sudden and may be reverted."""
    passes, pending_columns, final_length = search.passes, search.state.pending_columns, len(search.alignment.final)
    waits = not is_first and lost >= max(passes.effort.sudden_loss, merge_intervals(pending_columns, 0) + 1)
    _take_hints(search, lost >= min(passes.effort.least_for_rescan, final_length) or pending_columns.count > 0)
    add_all(pending_columns, search.lost, final_length)
    if not waits:
        add_all(search.changed_columns, pending_columns, final_length)
        pending_columns.count = 0
        sweep_nearby(passes, search.changed_columns, search.hints.copies)


@kernel
def _repair_columns(search: Search, lost: int, gain: int, cold: bool) -> None:
    alignment, passes, state = search.alignment, search.passes, search.state
    budget, past_length = passes.budget, len(alignment.past)
    waits = not cold and lost >= max(passes.effort.sudden_loss, merge_intervals(state.pending_columns, 0))
    _queue_lost_columns(search)
    columns = count_open(passes, state.pending_columns)
    cells, guess = scan_cells(columns, past_length), columns * GUESS_UNIT // _COLUMNS_PER_SAVING
    waits = waits or not (cold or is_due(budget.columns, guess, gain, passes.effort.column_price, cells))
    if waits or cells > budget.credit:
        # With a run cost, few blocks pay that no hint points to, so sweeping all these columns would gain little.
        if not alignment.costs.run:
            add_all(search.changed_columns, search.lost, len(alignment.final))
        if cold:
            # Sweeping every column against a part of the past gains more than a few columns against all of it.
            state.pending_columns.count = 0
            add(state.pending_text, 0, past_length, past_length)
    elif cold:
        search.changed_columns.count = 0  # the wide pass will find what the short hints would
    sweep_nearby(passes, search.changed_columns, search.hints.copies)
    if budget.credit > 0 and not waits:
        saved = sweep_pending_columns(passes, state.pending_columns)
        if columns and not cold:
            note_pass(budget.columns, guess, saved)


@kernel
def _repair_text(search: Search, fresh: int, gain: int, cold: bool) -> None:
    passes, pending_text, budget = search.passes, search.state.pending_text, search.passes.budget
    past_length, final_length = len(search.alignment.past), len(search.alignment.final)
    places = merge_intervals(pending_text, 0)
    if not places or budget.credit <= 0:
        return
    columns = max(final_length - gain, 1)  # about the open ones, which take longer to count
    guess_for_all = columns * GUESS_UNIT // _COLUMNS_PER_SAVING_OF_TEXT
    # Unless there is much of it, new text waits for the next version, so that what is reverted at once costs nothing.
    guess, cells = guess_for_all * max(places - fresh, 0) // past_length, scan_cells(columns, places + _TEXT_OVERHEAD)
    if places * LARGE_CHANGE_DIVISOR >= past_length or is_due(
        budget.text, guess, gain, passes.effort.text_price, cells
    ):
        search.changed_columns.count = 0
        add(search.changed_columns, 0, final_length, final_length)
        saved = sweep_pending_text(passes, pending_text, search.changed_columns)
        if not cold:
            note_pass(budget.text, guess_for_all * (places - merge_intervals(pending_text, 0)) // past_length, saved)


@kernel
def _repair(search: Search, fresh: int, lost: int, cold: bool, is_first: bool) -> None:
    alignment, budget, effort = search.alignment, search.passes.budget, search.passes.effort
    past_length, final_length, reserve = len(alignment.past), len(alignment.final), 0
    if fresh * LARGE_CHANGE_DIVISOR > past_length and not is_first:
        # If a sudden large change lasts, the next version spends the reserve on it.
        allowance = effort.sudden_cells_per_symbol * min(past_length, final_length)
        reserve = max(budget.credit - max(allowance, 4 * effort.exact_cold_cells), 0)
    budget.credit -= reserve
    _take_hints(search, cold or lost >= effort.least_for_rescan)
    close(alignment.answer)
    gain = final_length - cost_of(alignment.costs, alignment.answer.copies, final_length)
    gain = max(gain, min(past_length, final_length) // 8, 1)  # even unrelated text gains that, once it is searched
    _repair_columns(search, lost, gain, cold)
    _repair_text(search, fresh, gain, cold)
    budget.credit += reserve


@kernel
def _add_budget(passes: Passes, plan: Plan, past_length: int) -> None:
    """Choose the effort for a version, and add its allowance to the credit."""
    budget = passes.budget
    effort = passes.effort = plan.opening if budget.spent < budget.opening_cells else plan.steady
    budget.credit = min(budget.credit, effort.most_credit) + effort.cells_per_symbol * past_length


@kernel
def _search(search: Search, recent_past: I32, recent: SearchState, fallback_past: I32, fallback: SearchState) -> None:
    passes, effort, past = search.passes, search.passes.effort, search.alignment.past
    final_length = len(search.alignment.final)
    if len(past) * final_length <= effort.exact_cells:
        sweep_whole(passes)
        return
    earlier, fresh = recent, find_change(search.change, recent_past, past)
    if fresh * TRY_FALLBACK_DIVISOR > len(past) and len(fallback_past):
        from_fallback = find_change(search.change, fallback_past, past)
        if from_fallback < fresh:
            earlier, fresh = fallback, from_fallback
        else:
            find_change(search.change, recent_past, past)
    search.changed_columns.count = search.lost.count = 0
    cold = fresh * START_COLD_DIVISOR > len(past)
    if cold and len(past) * final_length <= min(effort.exact_cold_cells, passes.budget.credit):
        sweep_whole(passes)
        return
    lost = final_length
    if cold:
        add(search.lost, 0, final_length, final_length)
    else:
        lost = _start_warm(search, earlier)
    is_first = len(recent_past) + len(fallback_past) == 0
    if effort.cells_per_symbol:
        _repair(search, fresh, lost, cold, is_first)
    else:
        search.state.pending_text.count = 0
        _repair_nearby(search, lost, is_first)
    if cold and is_repetitive(search.hints.index):
        close(search.alignment.answer)
        try_longest_copies(search.alignment, search.hints.copies, passes.seeds.cells)


@kernel
def solve(search: Search, recent_past: I32, recent: SearchState, fallback_past: I32, fallback: SearchState) -> int:
    """Solve `search.alignment.past`, given two earlier versions. Returns its cost."""
    alignment, costs, copies = search.alignment, search.alignment.costs, search.state.copies
    final_length = len(alignment.final)
    _add_budget(search.passes, search.plan, len(alignment.past))
    clear(alignment.answer)
    search.state.pending_columns.count = search.state.pending_text.count = 0
    inserts_only = cost_of(costs, copies, final_length)
    # A script with a block gains less than the past version's length for each block that it pays for.
    if min(len(alignment.past), final_length) > costs.block:
        _search(search, recent_past, recent, fallback_past, fallback)
    close(alignment.answer)
    cost = cost_of(costs, copies, final_length)
    if cost > inserts_only:
        cost, copies.count = inserts_only, 0
    return cost
