"""Carry the answer for one past version over to a similar one."""

from ..chunking.chunks import GRAM
from ..chunking.copies import (
    Copies,
    append,
    column_end,
    first_ending_after,
    new_copies,
    source_end,
)
from ..chunking.matcher import Matcher, new_matcher
from ..chunking.prefixes import common_ends
from ..chunking.unchanged import match_versions
from ..native import I32, Struct, kernel
from ..native.vector import memmove, subarray
from .intervals import IntervalSet, add, assign, end_of, merge_intervals, new_intervals, start_of

# Text counts as kept from one version to the next in pieces of at least this length. If lower, stock phrases of new
# text pass for kept and are never swept. If higher, the text between two close edits is searched afresh.
SHORTEST_KEPT = 20
# How much longer a copy from elsewhere must be to beat one that goes on in order. If lower, repeated text is paired
# out of order, which splits blocks. If higher, a short move is missed.
_JUMP_COST = 32


class SearchState(Struct):
    """The answer for a past version, and the wide sweeps that are still to be done for it."""

    copies: Copies
    pending_text: IntervalSet  # of the past: text that the open columns have not been swept against
    pending_columns: IntervalSet  # of columns: those that have not been swept against the whole past
    stake: int = 0  # of the pending text, as `hints` has it


class VersionChange(Struct):
    """How an earlier version became the present one."""

    kept: Copies  # `column` is a place in the earlier version, and `source_start` is where that text is now
    used: IntervalSet
    fresh: IntervalSet  # text of the present version that is new, and a place beside each deletion
    matcher: Matcher


def new_search_state(past_length: int, final_length: int) -> SearchState:
    return SearchState(
        copies=new_copies(final_length + 1),
        pending_text=new_intervals(past_length),
        pending_columns=new_intervals(final_length),
    )


def new_version_change(past_length: int) -> VersionChange:
    return VersionChange(
        kept=new_copies(past_length // GRAM + 3),
        used=new_intervals(past_length),
        fresh=new_intervals(past_length),
        matcher=new_matcher(past_length),
    )


@kernel
def copy_search_state(target: SearchState, source: SearchState) -> None:
    count = target.copies.count = source.copies.count
    memmove(target.copies.column, 0, source.copies.column, 0, count)
    memmove(target.copies.source_start, 0, source.copies.source_start, 0, count)
    memmove(target.copies.length, 0, source.copies.length, 0, count)
    target.stake = source.stake
    assign(target.pending_text, source.pending_text)
    assign(target.pending_columns, source.pending_columns)


@kernel
def find_change(change: VersionChange, earlier: I32, past: I32) -> int:
    """Fill in `kept` and `fresh`, and return how much of `past` is fresh."""
    kept = change.kept
    prefix, suffix = common_ends(earlier, past)
    kept.count = 0
    append(kept, 0, 0, prefix)
    if min(len(earlier), len(past)) - prefix - suffix >= SHORTEST_KEPT:
        match_versions(change.matcher, kept, earlier, past, prefix, suffix, SHORTEST_KEPT, _JUMP_COST)
    append(kept, len(earlier) - suffix, len(past) - suffix, suffix)

    used, fresh = change.used, change.fresh
    used.count = fresh.count = place = 0
    for k in range(kept.count):
        add(used, kept.source_start[k], source_end(kept, k), len(past))
        if k:
            add(fresh, kept.source_start[k], kept.source_start[k] + 1, len(past))
    merge_intervals(used, 0)
    for k in range(used.count):
        add(fresh, place, start_of(used, k), len(past))
        place = end_of(used, k)
    add(fresh, place, len(past), len(past))
    return merge_intervals(fresh, 0)


@kernel
def carry_intervals(kept: Copies, earlier: IntervalSet, intervals: IntervalSet, past_length: int) -> None:
    for n in range(earlier.count):
        start, end = start_of(earlier, n), end_of(earlier, n)
        k = first_ending_after(kept, 0, kept.count, start)
        while k < kept.count and kept.column[k] < end:
            shift = kept.source_start[k] - kept.column[k]
            add(intervals, max(start, kept.column[k]) + shift, min(end, column_end(kept, k)) + shift, past_length)
            k += 1


@kernel
def _carry_untouched(old: Copies, n: int, copies: Copies, low: int, high: int, shift: int) -> int:
    """Append the copies from number n on while their sources lie from `low` to `high`, and return the next number.

    Nearly all of an answer goes this way, so it is a tight loop and three moves of memory.
    """
    sources, lengths, last, stop = old.source_start, old.length, old.count, n
    if n == last or column_end(old, n - 1) == old.column[n]:  # the first may have to be joined to the one before it
        return n
    shifted = subarray(copies.source_start, copies.count, len(copies.source_start) - copies.count)
    while stop < last and sources[stop] >= low and sources[stop] + lengths[stop] <= high:
        shifted[stop - n] = sources[stop] + shift
        stop += 1
    memmove(copies.column, copies.count, old.column, n, stop - n)
    memmove(copies.length, copies.count, lengths, n, stop - n)
    copies.count += stop - n
    return stop


@kernel
def carry_answer(
    kept: Copies,
    old: Copies,
    copies: Copies,
    changed_columns: IntervalSet,
    lost: IntervalSet,
    near: int,
    final_length: int,
) -> int:
    """Append the `old` answer's copies, as far as their text is kept, and return how many columns are not.

    Those go into `lost`. The columns whose source lies within `near` of an edit go into `changed_columns`.
    """
    lost_columns = 0
    start = end = shift = 0  # the kept piece last used; the next copy is most often in it too
    n = 0
    while n < old.count:
        column, place, stop = old.column[n], old.source_start[n], source_end(old, n)
        while place < stop:
            if not start <= place < end:
                k = first_ending_after(kept, 0, kept.count, place)
                if k == kept.count or kept.column[k] > place:
                    length = (stop if k == kept.count else min(stop, kept.column[k])) - place
                    add(lost, column, column + length, final_length)
                    column, place, lost_columns = column + length, place + length, lost_columns + length
                    continue
                start, end, shift = kept.column[k], column_end(kept, k), kept.source_start[k] - kept.column[k]
            length = min(stop, end) - place
            append(copies, column, place + shift, length)
            if place - start < near and (start or shift):
                add(changed_columns, column, column + 1, final_length)
            column, place = column + length, place + length
            if end - place < near:
                add(changed_columns, column - 1, column, final_length)
        n = _carry_untouched(old, n + 1, copies, start + near, end - near, shift)
    return lost_columns
