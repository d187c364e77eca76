"""Hints: the matcher's copies, and what they tell the search.

A long hint that beats the answer goes straight into it. Short ones mark columns to sweep when several in a
row suggest that a block could pay there, and their sources join those columns' windows.
"""

from ..chunking.chunks import CONTEXT, append_chunks
from ..chunking.copies import Copies, append, column_end, first_ending_after, new_copies, source_end
from ..chunking.index import Index
from ..chunking.matcher import Hits, choose_copies, link_hits, new_hits
from ..chunking.prefixes import common_ends
from ..native import Struct, kernel
from .answer import gain_from, overlay, seek
from .improve import Alignment
from .intervals import IntervalSet, add, end_of, merge_intervals, overlaps, start_of

SHORTEST_HINT = CONTEXT
# Hints this close in both versions are taken for parts of one block. If lower, an edited passage falls apart into
# hints too short to get a sweep. If higher, chance matches add up, and get sweeps that gain nothing.
CHAIN_GAP = 64


class Hints(Struct):
    index: Index  # of the final version
    hits: Hits
    copies: Copies


def new_hints(index: Index, past_length: int, final_length: int) -> Hints:
    return Hints(index=index, hits=new_hits(final_length, past_length), copies=new_copies(final_length + 1))


@kernel
def find_hints(hints: Hints, alignment: Alignment, fresh: IntervalSet, everywhere: bool) -> None:
    """Match the `fresh` text of the past version, or all of it, with the final one."""
    past, final, chunks, copies = alignment.past, alignment.final, hints.hits.chunks, hints.copies
    chunks.count = copies.count = prefix = suffix = 0
    merge_intervals(fresh, 2 * CONTEXT)
    if everywhere:
        append_chunks(chunks, past, 0, len(past))
        # In periodic text, chunks cannot tell which period is the right one. The two ends can.
        prefix, suffix = common_ends(final, past)
    else:
        for k in range(fresh.count):
            append_chunks(
                chunks, past, max(start_of(fresh, k) - CONTEXT, 0), min(end_of(fresh, k) + CONTEXT, len(past))
            )
    link_hits(hints.hits, hints.index)
    if suffix < SHORTEST_HINT:
        suffix = 0
    append(copies, 0, 0, prefix)
    choose_copies(
        copies, hints.index, final, len(final) - suffix, hints.hits, past, SHORTEST_HINT, alignment.costs.block
    )
    append(copies, len(final) - suffix, len(past) - suffix, suffix)


@kernel
def _gain_over_answer(alignment: Alignment, begin: int, end: int) -> int:
    """How much less the answer gains within these columns than one copy of them would."""
    copies = alignment.answer.copies
    seek(alignment.answer, end)
    k = first_ending_after(copies, 0, copies.count, begin)
    if k == copies.count:
        return end - begin
    column = max(copies.column[k], begin)
    return (
        end - begin - gain_from(alignment.costs, copies, k, column, copies.source_start[k] + column - copies.column[k])
    )


@kernel
def take_hints(
    hints: Copies, alignment: Alignment, fresh: IntervalSet, long: int, sixteenths: int, changed_columns: IntervalSet
) -> None:
    """Put hints of length `long` or more into the answer, and the columns worth a sweep into `changed_columns`.

    Those are the columns of a chain of hints that would save so many `sixteenths` of B.
    """
    chain_start = chain_worth = 0
    for k in range(hints.count):
        column, end, source_start = hints.column[k], column_end(hints, k), hints.source_start[k]
        if k == 0 or max(column - column_end(hints, k - 1), abs(source_start - source_end(hints, k - 1))) > CHAIN_GAP:
            chain_start, chain_worth = column, 0
        worth = _gain_over_answer(alignment, column, end)
        if worth > 0 and end - column >= long:
            overlay(alignment.answer, column, source_start, end - column)
            add(changed_columns, chain_start, end, len(alignment.final))
        elif worth > 0 and overlaps(fresh, source_start, source_end(hints, k)):
            chain_worth += worth
            if 16 * chain_worth >= sixteenths * alignment.costs.block:
                add(changed_columns, chain_start, end, len(alignment.final))
