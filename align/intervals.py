"""A set of half-open intervals, of columns or of places in a past version."""

from ..native import I64, Struct, kernel, workspace
from ..native.vector import memmove

# A full set makes room by joining intervals this close. Every use tolerates a set that is a little too large.
_CROWDED_JOIN = 32
_LEAST_ROOM = 64


class IntervalSet(Struct):
    """In any order while being added to; sorted and disjoint after `merge_intervals`."""

    packed: I64  # start << 32 | end, which sorts by start
    count: int = 0


@kernel
def most_intervals(length: int) -> int:
    return 2 * (length // _CROWDED_JOIN) + _LEAST_ROOM


def new_intervals(length: int) -> IntervalSet:
    """Room for any number of additions within 0 to `length`."""
    return IntervalSet(packed=workspace(most_intervals(length), I64))


@kernel
def start_of(intervals: IntervalSet, k: int) -> int:
    return intervals.packed[k] >> 32


@kernel
def end_of(intervals: IntervalSet, k: int) -> int:
    return intervals.packed[k] & 0xFFFFFFFF


@kernel
def sort(values: I64, count: int) -> None:
    """Shell sort: no workspace, and quick on the nearly sorted lists that come here."""
    step = 1
    while step < count // 3:
        step = 3 * step + 1
    while step:
        for k in range(step, count):
            value, at = values[k], k
            while at >= step and values[at - step] > value:
                values[at] = values[at - step]
                at -= step
            values[at] = value
        step //= 3


@kernel
def merge_intervals(intervals: IntervalSet, join: int) -> int:
    """Sort, and merge intervals that lie within `join` of each other. Returns the total length."""
    sort(intervals.packed, intervals.count)
    kept = total = k = 0
    while k < intervals.count:
        start, end = start_of(intervals, k), end_of(intervals, k)
        while k < intervals.count and start_of(intervals, k) <= end + join:
            end = max(end, end_of(intervals, k))
            k += 1
        intervals.packed[kept] = start << 32 | end
        kept += 1
        total += end - start
    intervals.count = kept
    return total


@kernel
def add(intervals: IntervalSet, start: int, end: int, limit: int) -> None:
    """Add the part of the interval that lies within 0 to `limit`."""
    start, end = max(start, 0), min(end, limit)
    if start >= end:
        return
    last = intervals.count - 1
    if intervals.count and start_of(intervals, last) <= start <= end_of(intervals, last):
        intervals.packed[last] = start_of(intervals, last) << 32 | max(end, end_of(intervals, last))
        return
    if intervals.count >= most_intervals(limit):  # not the real room, which depends on what a thread has solved before
        merge_intervals(intervals, _CROWDED_JOIN)
    intervals.packed[intervals.count] = start << 32 | end
    intervals.count += 1


@kernel
def add_all(intervals: IntervalSet, others: IntervalSet, limit: int) -> None:
    for k in range(others.count):
        add(intervals, start_of(others, k), end_of(others, k), limit)


@kernel
def _first_ending_after(intervals: IntervalSet, start: int) -> int:
    low, high = 0, intervals.count
    while low < high:
        middle = (low + high) >> 1
        if end_of(intervals, middle) <= start:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def overlaps(intervals: IntervalSet, start: int, end: int) -> bool:
    """Whether merged intervals share anything with this one."""
    k = _first_ending_after(intervals, start)
    return k < intervals.count and start_of(intervals, k) < end


@kernel
def covers(intervals: IntervalSet, start: int, end: int) -> bool:
    """Whether merged intervals hold all of this one."""
    k = _first_ending_after(intervals, start)
    return k < intervals.count and start_of(intervals, k) <= start and end <= end_of(intervals, k)


@kernel
def assign(intervals: IntervalSet, others: IntervalSet) -> None:
    memmove(intervals.packed, 0, others.packed, 0, others.count)
    intervals.count = others.count
