"""Carry the answer for one past version over to a similar one."""

from bdiff.align.spans import Spans, add, assign, end_of, new_spans, start_of, tidy
from bdiff.chunking.chunks import cut
from bdiff.chunking.compare import common_ends
from bdiff.chunking.copies import (
    Copies,
    append,
    column_end,
    first_ending_after,
    new_copies,
    origin_end,
)
from bdiff.chunking.index import Index, build_index, new_index
from bdiff.chunking.matcher import Hits, cover, link, new_hits
from bdiff.native import I32, Record, kernel
from bdiff.native.vector import move

# Text counts as kept from one version to the next in pieces of at least this length.
SHORTEST_KEPT = 20
_JUMP_COST = 32


class Progress(Record):
    """The answer for a past version, and the searching that it is still due."""

    copies: Copies
    unseen: Spans  # of the past: text that the open columns have not been swept against
    owed: Spans  # of columns: those that have not been swept against the whole past


class Edit(Record):
    """How an earlier version became the present one."""

    kept: Copies  # `column` is a place in the earlier version, and `origin` is where that text is now
    used: Spans
    fresh: Spans  # text of the present version that is new, and a place beside each cut
    index: Index
    hits: Hits


def new_progress(past_length: int, final_length: int) -> Progress:
    return Progress(copies=new_copies(final_length + 1), unseen=new_spans(past_length), owed=new_spans(final_length))


def new_edit(past_length: int) -> Edit:
    return Edit(
        kept=new_copies(past_length + 2),
        used=new_spans(past_length),
        fresh=new_spans(past_length),
        index=new_index(past_length),
        hits=new_hits(past_length, past_length),
    )


@kernel
def copy_progress(target: Progress, source: Progress) -> None:
    count = target.copies.count = source.copies.count
    move(target.copies.column, 0, source.copies.column, 0, count)
    move(target.copies.origin, 0, source.copies.origin, 0, count)
    move(target.copies.length, 0, source.copies.length, 0, count)
    assign(target.unseen, source.unseen)
    assign(target.owed, source.owed)


@kernel
def find_edit(edit: Edit, earlier: I32, past: I32) -> int:
    """Fill in `kept` and `fresh`, and return how much of `past` is fresh."""
    kept = edit.kept
    prefix, suffix = common_ends(earlier, past)
    kept.count = 0
    append(kept, 0, 0, prefix)
    if min(len(earlier), len(past)) - prefix - suffix >= SHORTEST_KEPT:
        build_index(edit.index, earlier, prefix, len(earlier) - suffix)
        edit.hits.chunks.count = 0
        cut(edit.hits.chunks, past, prefix, len(past) - suffix)
        link(edit.hits, edit.index)
        cover(kept, edit.index, earlier, len(earlier) - suffix, edit.hits, past, SHORTEST_KEPT, _JUMP_COST)
    append(kept, len(earlier) - suffix, len(past) - suffix, suffix)

    used, fresh = edit.used, edit.fresh
    used.count = fresh.count = place = 0
    for k in range(kept.count):
        add(used, kept.origin[k], origin_end(kept, k), len(past))
        if k:
            add(fresh, kept.origin[k], kept.origin[k] + 1, len(past))
    tidy(used, 0)
    for k in range(used.count):
        add(fresh, place, start_of(used, k), len(past))
        place = end_of(used, k)
    add(fresh, place, len(past), len(past))
    return tidy(fresh, 0)


@kernel
def carry_spans(kept: Copies, earlier: Spans, spans: Spans, past_length: int) -> None:
    for n in range(earlier.count):
        start, end = start_of(earlier, n), end_of(earlier, n)
        k = first_ending_after(kept, 0, kept.count, start)
        while k < kept.count and kept.column[k] < end:
            shift = kept.origin[k] - kept.column[k]
            add(spans, max(start, kept.column[k]) + shift, min(end, column_end(kept, k)) + shift, past_length)
            k += 1


@kernel
def carry_answer(
    kept: Copies, old: Copies, copies: Copies, touched: Spans, lost: Spans, near: int, final_length: int
) -> int:
    """Append the `old` answer's copies, as far as their text is kept, and return how many columns are not.

    Those go into `lost`. The columns whose source lies within `near` of an edit go into `touched`.
    """
    lost_columns = 0
    start = end = shift = 0  # the kept piece last used; the next copy is most often in it too
    for n in range(old.count):
        column, place, stop = old.column[n], old.origin[n], origin_end(old, n)
        while place < stop:
            if not start <= place < end:
                k = first_ending_after(kept, 0, kept.count, place)
                if k == kept.count or kept.column[k] > place:
                    length = (stop if k == kept.count else min(stop, kept.column[k])) - place
                    add(lost, column, column + length, final_length)
                    column, place, lost_columns = column + length, place + length, lost_columns + length
                    continue
                start, end, shift = kept.column[k], column_end(kept, k), kept.origin[k] - kept.column[k]
            length = min(stop, end) - place
            append(copies, column, place + shift, length)
            if place - start < near and (start or shift):
                add(touched, column, column + 1, final_length)
            column, place = column + length, place + length
            if end - place < near:
                add(touched, column - 1, column, final_length)
    return lost_columns
