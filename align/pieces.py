"""Cut a long range of columns into pieces. A window holds the sources of all its columns, so work grows as a square."""

from ..chunking.copies import Copies, column_end, first_at_least, first_ending_after, source_end
from ..native import Struct, kernel
from ..native.vector import LANES
from .answer import seek, starts_block
from .improve import Alignment, want_sources
from .intervals import IntervalSet, add_all, merge_intervals
from .sweep import KEPT_CELLS

PIECE_COLUMNS = 8192  # at most
# A piece whose cells cannot all be kept needs the slow `trace`, so it is cut shorter, but not below this. With fewer
# columns, the overlap would cost more than that saves.
_LEAST_CUT_COLUMNS = 1200
# The next piece starts so many columns before the end of a block, so that the border after it can shift either way.
_BEFORE_BORDER = 32


class WindowRule(Struct):
    """What goes into the window of each piece, besides the answer's sources."""

    hints: Copies
    places: IntervalSet  # text that every window gets
    margin: int = 0  # places around each source
    hint_margin: int = 0  # and around that of each hint
    reach: int = 0  # places beside the sources of the piece's two neighbours
    room: int = 0  # the places that the sources may fill, and those of the hints too


@kernel
def want_others(alignment: Alignment, rule: WindowRule, begin: int, end: int) -> None:
    """Add to the next window what `improve` does not add by itself."""
    want_sources(alignment, rule.hints, begin, end, rule.hint_margin)
    add_all(alignment.trace.sweep.window.wanted, rule.places, len(alignment.past))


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
def _cells(alignment: Alignment, rule: WindowRule, begin: int, end: int) -> int:
    """At least those of a sweep of these columns."""
    wanted, padding = alignment.trace.sweep.window.wanted, alignment.costs.block + 1
    seek(alignment.answer, end)
    want_others(alignment, rule, begin, end)
    want_sources(alignment, alignment.answer.copies, begin, end, rule.margin)
    places = merge_intervals(wanted, padding)
    places, wanted.count = places + padding * (wanted.count + 2) + 2 * (rule.reach + LANES), 0
    return places * (end - begin + 3)


@kernel
def piece_end(alignment: Alignment, rule: WindowRule, begin: int, end: int, overlap: int) -> int:
    answer, copies, hints, block = alignment.answer, alignment.answer.copies, rule.hints, alignment.costs.block
    seek(answer, begin)
    earliest, stop = begin + 2 * overlap, min(begin + PIECE_COLUMNS, end)
    stop = _filled_at(copies, answer.tail, len(copies.column), earliest, stop, 2 * rule.margin + block, rule.room)
    # Hints grow denser with the length of the text, so they too must be bounded for the work to stay linear.
    first = first_at_least(hints.column, 0, hints.count, begin)
    stop = _filled_at(hints, first, hints.count, earliest, stop, 2 * rule.hint_margin + block, rule.room)
    if end - stop < overlap:
        stop = end
    least = max(_LEAST_CUT_COLUMNS, 4 * overlap)
    can_be_kept = not alignment.costs.run
    while can_be_kept and 4 * (stop - begin) > 5 * least and _cells(alignment, rule, begin, stop) > KEPT_CELLS:
        stop = begin + max((stop - begin) * 3 // 4, least)
    return stop


@kernel
def next_start(alignment: Alignment, begin: int, stop: int, overlap: int) -> int:
    """Where to go on after a piece that has just been swept: before the block that its end may have cut short."""
    copies, latest = alignment.answer.copies, stop - overlap // 2
    earliest = max((begin + stop) // 2, stop - 3 * overlap)
    k = min(first_ending_after(copies, 0, copies.count, latest), copies.count - 1)
    while k > 0 and copies.column[k] > earliest and not starts_block(alignment.costs, copies, k):
        k -= 1
    return min(max(column_end(copies, k - 1) - _BEFORE_BORDER if k > 0 else 0, earliest), latest)
