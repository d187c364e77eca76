"""Solve one past version: start from an earlier answer if one fits, then choose which passes to run."""

from bdiff.align.answer import clear, close, cost_of
from bdiff.align.carry import Edit, Progress, carry_answer, carry_spans, find_edit, new_edit
from bdiff.align.costs import Costs
from bdiff.align.effort import EARLY_CHARACTERS, Plan
from bdiff.align.hints import Hints, find_hints, new_hints, take_hints
from bdiff.align.improve import Alignment, new_alignment
from bdiff.align.passes import (
    Budget,
    Passes,
    affords_whole,
    long_copy,
    new_passes,
    sweep_nearby,
    sweep_owed,
    sweep_unseen,
    sweep_whole,
)
from bdiff.align.spans import Spans, add, add_all, assign, end_of, new_spans, start_of, tidy
from bdiff.align.window import Alphabet
from bdiff.chunking.index import Index
from bdiff.native import I32, Record, kernel

# Parts of the past version, as divisors of its length. With this much fresh text:
TRY_SPARE = 8  # the spare version may be a better start than the previous one
START_COLD = 2  # an earlier answer is no help
SEE_AT_ONCE = 6  # every open column is swept against it now

# Lost columns this close are one loss.
LOST_JOIN = 32


class Search(Record):
    plan: Plan
    alignment: Alignment
    passes: Passes
    hints: Hints
    edit: Edit
    progress: Progress  # of the version in hand; its copies are the answer's
    touched: Spans  # columns due a narrow sweep
    lost: Spans  # columns whose source is gone


def new_search(
    costs: Costs, plan: Plan, final: I32, alphabet: Alphabet, index: Index, past_length: int, budget: Budget
) -> Search:
    """A workspace for past versions of up to `past_length` symbols."""
    alignment = new_alignment(costs, alphabet, final, past_length)
    return Search(
        plan=plan,
        alignment=alignment,
        passes=new_passes(plan.early, alignment, past_length, budget),
        hints=new_hints(index, past_length, len(final)),
        edit=new_edit(past_length),
        progress=Progress(copies=alignment.answer.copies, unseen=new_spans(past_length), owed=new_spans(len(final))),
        touched=new_spans(len(final)),
        lost=new_spans(len(final)),
    )


@kernel
def _start_warm(search: Search, earlier: Progress) -> int:
    """Take over the earlier answer, and return how many columns lose their source."""
    alignment, progress, edit = search.alignment, search.progress, search.edit
    assign(progress.owed, earlier.owed)
    carry_spans(edit.kept, earlier.unseen, progress.unseen, len(alignment.past))
    tidy(edit.fresh, search.passes.effort.least_unseen)
    for k in range(edit.fresh.count):
        if end_of(edit.fresh, k) - start_of(edit.fresh, k) >= search.passes.effort.least_unseen:
            add(progress.unseen, start_of(edit.fresh, k), end_of(edit.fresh, k), len(alignment.past))
    near, final_length = alignment.costs.block, len(alignment.final)
    return carry_answer(edit.kept, earlier.copies, progress.copies, search.touched, search.lost, near, final_length)


@kernel
def _owe_lost(search: Search) -> None:
    lost, final_length = search.lost, len(search.alignment.final)
    margin = search.passes.effort.owed_margin_blocks * search.alignment.costs.block
    tidy(lost, LOST_JOIN)
    for k in range(lost.count):
        start, end = start_of(lost, k), end_of(lost, k)
        if end - start >= search.passes.effort.least_owed:
            add(search.progress.owed, start - margin, end + margin, final_length)
        else:
            add(search.touched, start, end, final_length)


@kernel
def _take_hints(search: Search, everywhere: bool) -> None:
    passes, alignment = search.passes, search.alignment
    find_hints(search.hints, alignment, search.edit.fresh, everywhere)
    long = long_copy(passes, passes.effort.closed_length)
    take_hints(search.hints.copies, alignment, search.edit.fresh, long, search.touched)


@kernel
def _repair_nearby(search: Search, lost: int, is_first: bool) -> None:
    """With no budget, the columns that are owed get a narrow sweep, unless their loss is sudden and may not last."""
    passes, owed, final_length = search.passes, search.progress.owed, len(search.alignment.final)
    waits = not is_first and lost >= max(passes.effort.sudden_loss, tidy(owed, 0) + 1)
    _take_hints(search, lost >= min(passes.effort.least_for_rescan, final_length) or owed.count > 0)
    add_all(owed, search.lost, final_length)
    if not waits:
        add_all(search.touched, owed, final_length)
        owed.count = 0
        sweep_nearby(passes, search.touched, search.hints.copies)


@kernel
def _repair(search: Search, fresh: int, lost: int, cold: bool) -> None:
    alignment, passes, progress = search.alignment, search.passes, search.progress
    past_length, final_length = len(alignment.past), len(alignment.final)
    _take_hints(search, cold or lost >= passes.effort.least_for_rescan)
    waits = not cold and lost >= max(passes.effort.sudden_loss, tidy(progress.owed, 0))
    _owe_lost(search)
    if waits or not affords_whole(passes, progress.owed):
        add_all(search.touched, search.lost, final_length)
        if cold:
            # A share of the past for every column gains more than the whole of it for a few.
            progress.owed.count = 0
            add(progress.unseen, 0, past_length, past_length)
    sweep_nearby(passes, search.touched, search.hints.copies)
    if passes.budget.credit > 0 and not waits:
        sweep_owed(passes, progress.owed)
    unseen = tidy(progress.unseen, 0)
    # Short of that, new text waits a version, so that what is reverted at once costs nothing.
    due = unseen * SEE_AT_ONCE >= past_length or (unseen - fresh) * passes.effort.unseen_part >= past_length
    if due and passes.budget.credit > 0:
        search.touched.count = 0
        add(search.touched, 0, final_length, final_length)
        sweep_unseen(passes, progress.unseen, search.touched)


@kernel
def _allow(passes: Passes, plan: Plan, past_length: int) -> None:
    """Choose the effort for a version, and add its share to the budget."""
    budget = passes.budget
    early = max(min(EARLY_CHARACTERS - budget.position, past_length), 0)
    passes.effort = plan.early if early else plan.later
    share = plan.early.cells_per_symbol * early + plan.later.cells_per_symbol * (past_length - early)
    budget.credit = min(budget.credit, passes.effort.opening_cells) + share


@kernel
def _search(search: Search, recent_past: I32, recent: Progress, spare_past: I32, spare: Progress) -> None:
    passes, effort, past = search.passes, search.passes.effort, search.alignment.past
    final_length = len(search.alignment.final)
    if len(past) * final_length <= effort.exact_cells:
        sweep_whole(passes, 0, final_length)
        return
    earlier, fresh = recent, find_edit(search.edit, recent_past, past)
    if fresh * TRY_SPARE > len(past) and len(spare_past):
        from_spare = find_edit(search.edit, spare_past, past)
        if from_spare < fresh:
            earlier, fresh = spare, from_spare
        else:
            find_edit(search.edit, recent_past, past)
    search.touched.count = search.lost.count = 0
    cold = fresh * START_COLD > len(past)
    if cold and len(past) * final_length <= min(effort.exact_cold_cells, passes.budget.credit):
        sweep_whole(passes, 0, final_length)
        return
    lost = final_length
    if cold:
        add(search.lost, 0, final_length, final_length)
    else:
        lost = _start_warm(search, earlier)
    if not search.plan.early.cells_per_symbol:
        search.progress.unseen.count = 0
        _repair_nearby(search, lost, len(recent_past) + len(spare_past) == 0)
        return
    reserve = 0
    if fresh * SEE_AT_ONCE > len(past) and len(recent_past) + len(spare_past):
        # A sudden large change is most often vandalism. If it lasts, the next version spends the reserve on it.
        own_share = max(effort.cells_per_symbol * min(len(past), final_length), effort.exact_cold_cells)
        reserve = max(passes.budget.credit - own_share, 0)
    passes.budget.credit -= reserve
    _repair(search, fresh, lost, cold)
    passes.budget.credit += reserve


@kernel
def solve(search: Search, recent_past: I32, recent: Progress, spare_past: I32, spare: Progress) -> int:
    """Solve `search.alignment.past`, given two earlier versions. Returns its cost."""
    alignment, costs, copies = search.alignment, search.alignment.costs, search.progress.copies
    final_length = len(alignment.final)
    _allow(search.passes, search.plan, len(alignment.past))
    clear(alignment.answer)
    search.progress.owed.count = search.progress.unseen.count = alignment.trace.sweep.window.size = 0
    inserts_only = cost_of(costs, copies, final_length)
    # A script with a block gains less than the past version's length for each block that it pays for.
    if min(len(alignment.past), final_length) > costs.block:
        _search(search, recent_past, recent, spare_past, spare)
    close(alignment.answer)
    cost = cost_of(costs, copies, final_length)
    if cost > inserts_only:
        cost, copies.count = inserts_only, 0
    return cost
