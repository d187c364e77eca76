"""Hints: the matcher's copies, and what they tell the search.

A long hint that beats the answer goes straight into it. Short ones mark columns to sweep when several in a
row suggest that a block could pay there, and their sources join those columns' windows. Short hints also show how much
new text has in common with the final version. What they would save together, if blocks were free, is its *stake*.
"""

from ..chunking.chunks import CONTEXT, append_chunks, most_chunks
from ..chunking.copies import Copies, append, column_end, first_ending_after, new_copies, source_end
from ..chunking.index import Index
from ..chunking.matcher import Hits, choose_copies, link_hits, new_hits
from ..chunking.prefixes import common_ends
from ..native import I32, Struct, kernel, workspace
from ..native.vector import subarray
from .answer import close, gap_before
from .costs import Costs
from .improve import Alignment, try_copy
from .intervals import IntervalSet, add, covers, end_of, merge_intervals, new_intervals, overlaps, start_of

SHORTEST_HINT = CONTEXT
# Hints this close in both versions are taken for parts of one block. If lower, an edited passage falls apart into
# hints too short to get a sweep. If higher, chance matches add up, and get sweeps that gain nothing.
CHAIN_GAP = 64
# What a hint adds to the stake besides its worth. Even where the answer has as long a copy, the text around it may
# join two blocks. That is how a new row of a table saves most.
_STAKE_OF_A_HINT = 4


class Hints(Struct):
    index: Index  # of the final version
    fresh_hits: Hits
    all_hits: Hits
    copies: Copies
    worth: I32  # of each copy: how much less the answer gains in its columns
    chains: IntervalSet  # the columns where short hints are worth a narrow sweep


def new_hints(index: Index, past_length: int, final_length: int, carries: bool) -> Hints:
    """Unless an answer is carried over, all the columns are lost, and fresh text is not matched apart."""
    all_hits = new_hits(final_length, past_length)
    fresh_hits = new_hits(final_length, past_length) if carries else all_hits
    room = most_chunks(final_length) + 2  # a hint for each chunk, and the two ends
    return Hints(
        index=index,
        fresh_hits=fresh_hits,
        all_hits=all_hits,
        copies=new_copies(room),
        worth=workspace(room, I32),
        chains=new_intervals(final_length),
    )


@kernel
def find_hints(hints: Hints, alignment: Alignment, fresh: IntervalSet, lost: IntervalSet) -> None:
    """Match the `lost` columns, which must be merged, with all the past version, and the rest with its `fresh` text."""
    past, final, block = alignment.past, alignment.final, alignment.costs.block
    index, copies, fresh_hits, all_hits = hints.index, hints.copies, hints.fresh_hits, hints.all_hits
    fresh_hits.chunks.count = all_hits.chunks.count = copies.count = prefix = suffix = column = 0
    merge_intervals(fresh, 2 * CONTEXT)
    if not covers(lost, 0, len(final)):
        for k in range(fresh.count):
            start, end = max(start_of(fresh, k) - CONTEXT, 0), min(end_of(fresh, k) + CONTEXT, len(past))
            append_chunks(fresh_hits.chunks, past, start, end)
        link_hits(fresh_hits, index)
    if lost.count:
        append_chunks(all_hits.chunks, past, 0, len(past))
        link_hits(all_hits, index)
        # In periodic text, chunks cannot tell which period is the right one. The two ends can.
        prefix, suffix = common_ends(final, past)
    if suffix < SHORTEST_HINT:
        suffix = 0
    target = subarray(final, 0, len(final) - suffix)
    append(copies, 0, 0, prefix)
    for k in range(lost.count):
        choose_copies(copies, index, target, column, start_of(lost, k), fresh_hits, past, SHORTEST_HINT, block)
        column = end_of(lost, k)
        choose_copies(copies, index, target, start_of(lost, k), column, all_hits, past, SHORTEST_HINT, block)
    choose_copies(copies, index, target, column, len(target), fresh_hits, past, SHORTEST_HINT, block)
    append(copies, len(target), len(past) - suffix, suffix)


@kernel
def _weigh_hints(hints: Hints, costs: Costs, answer: Copies) -> None:
    columns, lengths, k = answer.column, answer.length, 0
    for n in range(hints.copies.count):
        begin, end = hints.copies.column[n], column_end(hints.copies, n)
        k = first = first_ending_after(answer, max(k - 1, 0), answer.count, begin)
        gain = 0
        while k < answer.count and columns[k] < end:
            gain += min(columns[k] + lengths[k], end) - max(columns[k], begin)
            if k > first:
                gain -= gap_before(costs, answer, k)
            k += 1
        hints.worth[n] = end - begin - gain


@kernel
def take_hints(
    hints: Hints, alignment: Alignment, fresh: IntervalSet, long: int, sixteenths: int, changed_columns: IntervalSet
) -> int:
    """Put hints of length `long` or more into the answer if they pay, and their columns into `changed_columns`.

    Others from `fresh` text make `chains` where they would save so many `sixteenths` of B. Returns their stake.
    """
    copies = hints.copies
    close(alignment.answer)
    _weigh_hints(hints, alignment.costs, alignment.answer.copies)
    hints.chains.count = chain_start = chain_worth = stake = 0
    for k in range(copies.count):
        column, end = copies.column[k], column_end(copies, k)
        source_start, worth = copies.source_start[k], hints.worth[k]
        if k == 0 or max(column - column_end(copies, k - 1), abs(source_start - source_end(copies, k - 1))) > CHAIN_GAP:
            chain_start, chain_worth = column, 0
        if worth >= 0 and end - column >= long and try_copy(alignment, column, source_start, end - column):
            add(changed_columns, chain_start, end, len(alignment.final))
        elif overlaps(fresh, source_start, source_end(copies, k)):
            stake += max(worth, 0) + _STAKE_OF_A_HINT
            chain_worth += max(worth, 0)
            if worth > 0 and 16 * chain_worth >= sixteenths * alignment.costs.block:
                add(hints.chains, chain_start, end, len(alignment.final))
    return stake
