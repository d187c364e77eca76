"""Passes of `improve` over the open columns, charged to a budget of cells.

A column is open unless it lies inside a long copy. There are three kinds of pass: in narrow windows, which
costs a bounded number of cells a column and always runs; against the whole past version; and against the
part of it that is new. The last two do as much as the budget allows, and leave the rest on their list.
"""

from bdiff.align.answer import close, seek
from bdiff.align.effort import Effort
from bdiff.align.improve import Alignment, improve, want_sources
from bdiff.align.spans import Spans, add, add_all, end_of, new_spans, start_of, tidy
from bdiff.chunking.copies import Copies, column_end, first_at_least, first_ending_after, origin_end
from bdiff.native import Record, kernel

COLUMN_OVERHEAD = 2048  # what starting a column costs, in cells
OPEN_ENDS = 8  # columns that stay open at each end of a long copy
# A window holds the present sources of its columns, so long ranges go in pieces to keep it narrow.
PIECE_COLUMNS = 8192
PIECE_SOURCES = 3072
PIECE_OVERLAP = 256
# With a narrower share of the unseen text than this, a pass would be mostly overhead. It waits instead.
LEAST_UNSEEN_SHARE = 4096
# A block must be several times its cost in length to pay in unrelated text, so margins scale with that cost.
UNSEEN_MARGIN_BLOCKS = 5


class Budget(Record):
    credit: int = 0  # in cells
    position: int = 0  # how many characters of the history came before the version in hand


class Passes(Record):
    effort: Effort
    alignment: Alignment
    open: Spans  # the columns of the pass in hand
    shared: Spans  # what every window of that pass includes
    budget: Budget


def new_passes(effort: Effort, alignment: Alignment, past_length: int, budget: Budget) -> Passes:
    columns, shared = new_spans(len(alignment.final)), new_spans(past_length)
    return Passes(effort=effort, alignment=alignment, open=columns, shared=shared, budget=budget)


@kernel
def long_copy(passes: Passes, closed_length: int) -> int:
    return closed_length + passes.alignment.costs.block + 2 * passes.alignment.costs.run


@kernel
def _find_open(passes: Passes, columns: Spans, margin: int, closed_length: int) -> int:
    """Set `open` to the open columns within `margin` of `columns`, and count them."""
    copies, final_length = passes.alignment.answer.copies, len(passes.alignment.final)
    long = long_copy(passes, closed_length)
    close(passes.alignment.answer)
    tidy(columns, 2 * margin)
    passes.open.count = 0
    for n in range(columns.count):
        start, end = start_of(columns, n) - margin, end_of(columns, n) + margin
        k = first_ending_after(copies, 0, copies.count, start)
        while k < copies.count and copies.column[k] < end:
            if copies.length[k] >= long:
                add(passes.open, start, min(copies.column[k] + OPEN_ENDS, end), final_length)
                start = max(start, column_end(copies, k) - OPEN_ENDS)
            k += 1
        add(passes.open, start, end, final_length)
    return tidy(passes.open, 0)


@kernel
def _improve(passes: Passes, begin: int, end: int, margin: int, reach: int) -> None:
    improve(passes.alignment, begin, end, margin, reach)
    passes.budget.credit -= (end - begin) * (passes.alignment.trace.sweep.window.size + COLUMN_OVERHEAD)


@kernel
def _filled_at(copies: Copies, k: int, last: int, begin: int, stop: int, spacing: int) -> int:
    """The column, up to `stop`, by which the sources of the copies from k to `last` fill a window."""
    room, left_at = PIECE_SOURCES, 0
    while k < last and copies.column[k] < stop:
        room -= min(abs(copies.origin[k] - left_at), spacing)
        if copies.length[k] >= room:
            return min(stop, max(copies.column[k] + room, begin + 2 * PIECE_OVERLAP))
        room, left_at = room - copies.length[k], origin_end(copies, k)
        k += 1
    return stop


@kernel
def _piece_end(alignment: Alignment, hints: Copies, begin: int, end: int, margin: int) -> int:
    answer, copies, spacing = alignment.answer, alignment.answer.copies, 2 * margin + alignment.costs.block
    seek(answer, begin)
    stop = _filled_at(copies, answer.tail, len(copies.column), begin, min(begin + PIECE_COLUMNS, end), spacing)
    if margin:
        # Hints grow denser with the length of the text, so they too must be bounded for the work to stay linear.
        stop = _filled_at(hints, first_at_least(hints.column, 0, hints.count, begin), hints.count, begin, stop, spacing)
    return end if end - stop < PIECE_OVERLAP else stop


@kernel
def _sweep_pieces(passes: Passes, hints: Copies, margin: int, reach: int) -> None:
    alignment = passes.alignment
    for n in range(passes.open.count):
        stop, end = start_of(passes.open, n) + PIECE_OVERLAP, end_of(passes.open, n)
        while not alignment.trace.sweep.cancelled:
            begin = stop - PIECE_OVERLAP
            stop = _piece_end(alignment, hints, begin, end, margin)
            add_all(alignment.trace.sweep.window.wanted, passes.shared, len(alignment.past))
            if margin:
                want_sources(alignment, hints, begin, stop, margin)
            _improve(passes, begin, stop, margin, reach)
            if stop == end:
                break


@kernel
def sweep_nearby(passes: Passes, columns: Spans, hints: Copies) -> None:
    """Improve `columns` around their present sources, their neighbours' and their hints'."""
    effort = passes.effort
    _find_open(passes, columns, effort.column_margin, effort.closed_length_nearby)
    passes.shared.count = 0
    _sweep_pieces(passes, hints, effort.source_margin, effort.reach)


@kernel
def sweep_whole(passes: Passes, begin: int, end: int) -> None:
    _improve(passes, begin, end, 0, len(passes.alignment.past))


@kernel
def affords_whole(passes: Passes, columns: Spans) -> bool:
    if passes.budget.credit <= 0:
        return False
    count = _find_open(passes, columns, 0, passes.effort.closed_length)
    return count * (len(passes.alignment.past) + COLUMN_OVERHEAD) <= passes.budget.credit


@kernel
def sweep_owed(passes: Passes, owed: Spans) -> None:
    """Improve the `owed` columns against the whole past version."""
    alignment = passes.alignment
    _find_open(passes, owed, 0, passes.effort.closed_length)
    owed.count = 0
    for n in range(passes.open.count):
        begin, end = start_of(passes.open, n), end_of(passes.open, n)
        stop = min(end, begin + passes.budget.credit // (len(alignment.past) + COLUMN_OVERHEAD))
        if stop == end or stop - begin >= PIECE_COLUMNS:
            sweep_whole(passes, begin, stop)
            begin = end if stop == end else stop - PIECE_OVERLAP
        add(owed, begin, end, len(alignment.final))


@kernel
def sweep_unseen(passes: Passes, unseen: Spans, every_column: Spans) -> None:
    """Improve every open column against the `unseen` text of the past version."""
    alignment, past_length = passes.alignment, len(passes.alignment.past)
    margin = UNSEEN_MARGIN_BLOCKS * alignment.costs.block
    columns = _find_open(passes, every_column, 0, passes.effort.closed_length)
    room = passes.budget.credit // max(columns, 1) - COLUMN_OVERHEAD - 2 * margin
    if room < min(tidy(unseen, 2 * margin), LEAST_UNSEEN_SHARE):
        return
    count = unseen.count
    passes.shared.count = unseen.count = 0
    for k in range(count):
        start, end = start_of(unseen, k), end_of(unseen, k)
        taken = max(min(end - start, room), 0)
        if taken:
            add(passes.shared, start - margin, start + taken + margin, past_length)
            room -= taken + 2 * margin
        add(unseen, start + taken, end, past_length)
    _sweep_pieces(passes, alignment.answer.copies, 0, 0)
