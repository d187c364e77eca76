"""Narrow passes of `improve` over the open columns. They cost a bounded number of cells a column, and always run."""

from ..chunking.copies import Copies, column_end, first_ending_after, new_copies, source_end
from ..native import Struct, kernel
from .answer import close, starts_block
from .budget import Budget, sweep_cells
from .effort import Effort
from .improve import Alignment, improve
from .intervals import IntervalSet, add, covers, end_of, new_intervals, start_of
from .open_columns import Evidence, find_open
from .pieces import WindowRule, next_start, piece_end, want_others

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
    rule: WindowRule  # of the pass in hand; outside a wide pass, it has no places
    no_hints: Copies


def new_passes(
    effort: Effort, alignment: Alignment, evidence: Evidence, budget: Budget, past_length: int, final_length: int
) -> Passes:
    no_hints = new_copies(0)
    return Passes(
        effort=effort,
        alignment=alignment,
        evidence=evidence,
        budget=budget,
        open=new_intervals(final_length),
        growing=new_intervals(final_length),
        rule=WindowRule(hints=no_hints, places=new_intervals(past_length)),
        no_hints=no_hints,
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
    """Sweep the pass in hand by a rule with these values. `grow_blocks` should follow."""
    alignment, rule, overlap = passes.alignment, passes.rule, passes.effort.piece_overlap
    rule.hints, rule.margin, rule.hint_margin, rule.reach, rule.room = hints, margin, hint_margin, reach, room
    for n in range(passes.open.count):
        begin, end = start_of(passes.open, n), end_of(passes.open, n)
        while not alignment.trace.sweep.cancelled:
            stop = piece_end(alignment, rule, begin, end, overlap)
            want_others(alignment, rule, begin, stop)
            if _improve(passes, begin, stop, margin, reach):
                _note_growing(passes, begin)
            if stop == end:
                break
            begin = next_start(alignment, begin, stop, overlap)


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
