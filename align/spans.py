"""A set of half-open ranges, of columns or of places in a past version."""

from bdiff.native import I64, Record, kernel, workspace
from bdiff.native.vector import move

# A full set makes room by joining spans this close. Every use tolerates a set that is a little too large.
_CROWDED_JOIN = 8


class Spans(Record):
    """In any order while being added to; sorted and disjoint after `tidy`."""

    packed: I64  # start << 32 | end, which sorts by start
    count: int = 0


@kernel
def _room(length: int) -> int:
    return 2 * (length // _CROWDED_JOIN) + 8


def new_spans(length: int) -> Spans:
    """Room for any number of additions within 0 to `length`."""
    return Spans(packed=workspace(_room(length), I64))


@kernel
def start_of(spans: Spans, k: int) -> int:
    return spans.packed[k] >> 32


@kernel
def end_of(spans: Spans, k: int) -> int:
    return spans.packed[k] & 0xFFFFFFFF


@kernel
def _sort(values: I64, count: int) -> None:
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
def tidy(spans: Spans, join: int) -> int:
    """Sort, and merge spans that lie within `join` of each other. Returns the total length."""
    _sort(spans.packed, spans.count)
    kept = total = k = 0
    while k < spans.count:
        start, end = start_of(spans, k), end_of(spans, k)
        while k < spans.count and start_of(spans, k) <= end + join:
            end = max(end, end_of(spans, k))
            k += 1
        spans.packed[kept] = start << 32 | end
        kept += 1
        total += end - start
    spans.count = kept
    return total


@kernel
def add(spans: Spans, start: int, end: int, limit: int) -> None:
    """Add the part of the span that lies within 0 to `limit`."""
    start, end = max(start, 0), min(end, limit)
    if start >= end:
        return
    last = spans.count - 1
    if spans.count and start_of(spans, last) <= start <= end_of(spans, last):
        spans.packed[last] = start_of(spans, last) << 32 | max(end, end_of(spans, last))
        return
    if spans.count >= _room(limit):  # not the real room, which depends on what a thread has solved before
        tidy(spans, _CROWDED_JOIN)
    spans.packed[spans.count] = start << 32 | end
    spans.count += 1


@kernel
def add_all(spans: Spans, others: Spans, limit: int) -> None:
    for k in range(others.count):
        add(spans, start_of(others, k), end_of(others, k), limit)


@kernel
def overlaps(spans: Spans, start: int, end: int) -> bool:
    """Whether tidy spans share anything with the range."""
    low, high = 0, spans.count
    while low < high:
        middle = (low + high) >> 1
        if end_of(spans, middle) <= start:
            low = middle + 1
        else:
            high = middle
    return low < spans.count and start_of(spans, low) < end


@kernel
def assign(spans: Spans, others: Spans) -> None:
    move(spans.packed, 0, others.packed, 0, others.count)
    spans.count = others.count


@kernel
def same(spans: Spans, others: Spans) -> bool:
    k = 0
    while k < min(spans.count, others.count) and spans.packed[k] == others.packed[k]:
        k += 1
    return k == spans.count == others.count
