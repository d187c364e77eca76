"""Solve one past version: exactly if it is small, and otherwise from an earlier answer if one fits."""

from ..chunking.index import is_repetitive
from ..native import I32, Struct, kernel, workspace
from ..native.vector import subarray
from .answer import clear, close, cost_of
from .budget import Budget
from .carry import SearchState, carry_answer, carry_intervals, find_change
from .effort import Plan
from .hints import new_hints
from .improve import LONGEST_SWEEP, Alignment, new_alignment
from .intervals import add, assign, end_of, merge_intervals, start_of
from .passes import Passes, new_passes, sweep_whole
from .periodic import try_longest_copies
from .problem import ProblemData
from .repair import Repair, new_repair, repair_nearby, repair_widely

# How a version starts. Each rule applies when more than 1/N of the version is new.
# The fallback version is tried as a start. If larger, most versions are matched twice; if smaller, the repair of a
# partial blanking starts from the blanked text.
TRY_FALLBACK_DIVISOR = 8
# No earlier answer is used. If larger, useful answers are thrown away; if smaller, useless ones are carried over.
START_COLD_DIVISOR = 2


class Search(Struct):
    plan: Plan
    alignment: Alignment
    passes: Passes
    repair: Repair
    state: SearchState  # that of `repair`
    borders: I32  # for `periodic`


def new_search(problem: ProblemData, past_length: int, final_length: int, budget: Budget, carries: bool) -> Search:
    """A workspace for versions of up to these lengths. It can go on to another problem, by `set_problem`.

    It needs less room unless it `carries` an answer over from an earlier version.
    """
    longest_sweep = max(past_length, final_length) if problem.plan.is_exact else LONGEST_SWEEP
    alignment = new_alignment(problem.costs, problem.alphabet, past_length, final_length, longest_sweep)
    passes = new_passes(problem.plan.opening, alignment, problem.evidence, budget, past_length, final_length)
    hints = new_hints(problem.index, past_length, final_length, carries)
    repair, borders = new_repair(passes, hints, past_length, final_length, carries), workspace(past_length + 1, I32)
    return Search(
        plan=problem.plan, alignment=alignment, passes=passes, repair=repair, state=repair.state, borders=borders
    )


@kernel
def set_problem(search: Search, problem: ProblemData) -> None:
    alignment, sweep = search.alignment, search.alignment.trace.sweep
    search.plan, search.repair.hints.index, sweep.window.alphabet = problem.plan, problem.index, problem.alphabet
    search.passes.evidence = problem.evidence
    alignment.costs = sweep.costs = problem.costs
    alignment.final = subarray(problem.symbols, 0, problem.length)


@kernel
def open_budget(search: Search, position: int) -> None:
    """For a batch that starts after so many characters of the history."""
    plan, budget = search.plan, search.passes.budget
    budget.credit, budget.opening_cells = plan.steady.most_credit, 0 if position else plan.opening_cells
    budget.spent = budget.searched = 0


@kernel
def _start_warm(search: Search, earlier: SearchState) -> int:
    """Take over the earlier answer, and return how many columns lose their source."""
    alignment, state, change = search.alignment, search.state, search.repair.change
    assign(state.pending_columns, earlier.pending_columns)
    state.stake = earlier.stake
    carry_intervals(change.kept, earlier.pending_text, state.pending_text, len(alignment.past))
    merge_intervals(change.fresh, search.passes.effort.least_pending_text)
    for k in range(change.fresh.count):
        if end_of(change.fresh, k) - start_of(change.fresh, k) >= search.passes.effort.least_pending_text:
            add(state.pending_text, start_of(change.fresh, k), end_of(change.fresh, k), len(alignment.past))
    near, final_length = alignment.costs.block, len(alignment.final)
    return carry_answer(
        change.kept, earlier.copies, state.copies, search.repair.changed_columns, search.repair.lost, near, final_length
    )


@kernel
def _add_budget(passes: Passes, plan: Plan, past_length: int) -> None:
    """Choose the effort for a version, and add its allowance to the credit."""
    budget = passes.budget
    effort = passes.effort = plan.opening if budget.spent < budget.opening_cells else plan.steady
    longer = max(past_length, len(passes.alignment.final))
    budget.credit = min(budget.credit, effort.most_credit) + effort.cells_per_symbol * longer


@kernel
def _is_small(past_length: int, final_length: int, cells: int) -> bool:
    return past_length * final_length <= cells and max(past_length, final_length) <= LONGEST_SWEEP


@kernel
def _search(search: Search, recent_past: I32, recent: SearchState, fallback_past: I32, fallback: SearchState) -> None:
    repair, passes, effort, past = search.repair, search.passes, search.passes.effort, search.alignment.past
    final_length = len(search.alignment.final)
    if search.plan.is_exact or _is_small(len(past), final_length, effort.exact_cells):
        sweep_whole(passes)
        return
    earlier, fresh = recent, find_change(repair.change, recent_past, past)
    if fresh * TRY_FALLBACK_DIVISOR > len(past) and len(fallback_past):
        from_fallback = find_change(repair.change, fallback_past, past)
        if from_fallback < fresh:
            earlier, fresh = fallback, from_fallback
        else:
            find_change(repair.change, recent_past, past)
    repair.changed_columns.count = repair.lost.count = 0
    cold = fresh * START_COLD_DIVISOR > len(past)
    if cold and _is_small(len(past), final_length, min(effort.exact_cold_cells, passes.budget.credit)):
        sweep_whole(passes)
        return
    lost = final_length
    if cold:
        add(repair.lost, 0, final_length, final_length)
    else:
        lost = _start_warm(search, earlier)
    if effort.cells_per_symbol:
        repair_widely(repair, lost, cold)
    else:
        repair_nearby(repair, lost, len(recent_past) + len(fallback_past) == 0)
    if cold and is_repetitive(repair.hints.index):
        close(search.alignment.answer)
        try_longest_copies(search.alignment, repair.hints.copies, search.borders)


@kernel
def solve(search: Search, recent_past: I32, recent: SearchState, fallback_past: I32, fallback: SearchState) -> int:
    """Solve `search.alignment.past`, given two earlier versions. Returns its cost."""
    alignment, costs, copies = search.alignment, search.alignment.costs, search.state.copies
    final_length = len(alignment.final)
    _add_budget(search.passes, search.plan, len(alignment.past))
    clear(alignment.answer)
    search.state.pending_columns.count = search.state.pending_text.count = search.state.stake = 0
    inserts_only = cost_of(costs, copies, final_length)
    # A script with a block gains less than the past version's length for each block that it pays for.
    if min(len(alignment.past), final_length) > costs.block:
        _search(search, recent_past, recent, fallback_past, fallback)
    close(alignment.answer)
    cost = cost_of(costs, copies, final_length)
    if cost > inserts_only:
        cost, copies.count = inserts_only, 0
    return cost
