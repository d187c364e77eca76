"""Leads: places where a new block seems to beat the answer. Only the text around them is swept.

A search for leads goes through a range of columns in groups, and offers the best gain that it has after each. It may
start a block from its own best gain so far, or from the answer's. So it finds only blocks that are better than the
answer up to their end. Most of those would still lose more by cutting into the answer's next block, so a lead is
*confirmed* only if it pays for that as well.
"""

from ..chunking.copies import Copies, column_end, first_ending_after, new_copies
from ..native import I32, Struct, kernel, workspace
from .answer import gap_before
from .costs import Costs
from .intervals import most_intervals

GROUP = 8  # columns


class Leads(Struct):
    """All gains count from the start of the range in hand."""

    copies: Copies  # of length 1, each with the last column of its group and about the place where its block ends
    reached: I32  # for each group, the best gain of the answer up to its end
    needed: I32  # and the gain there with which the rest of the answer could follow at no loss
    top: int = 0  # the best gain so far
    saved: int = 0  # by the confirmed leads
    confirmed: int = 0  # how many of the copies are
    slack: int = 0  # how much a lead may fall short, since its gain is an estimate
    span: int = 0  # a confirmed lead may depend on those so many columns before it


def new_leads(final_length: int) -> Leads:
    """There is at most one for each group, and each range of columns may end with a part of one."""
    reached, needed = (workspace(final_length // GROUP + 2, I32) for _ in range(2))
    return Leads(
        copies=new_copies(final_length // GROUP + most_intervals(final_length)), reached=reached, needed=needed
    )


@kernel
def clear_leads(leads: Leads, slack: int, span: int) -> None:
    leads.copies.count, leads.confirmed, leads.slack, leads.span = 0, 0, slack, span


@kernel
def start_range(leads: Leads, costs: Costs, answer: Copies, begin: int, end: int, sixteenths: int) -> int:
    """Returns what the answer gains in it. For the leads, its gains count only for so many sixteenths."""
    reached, needed, groups = leads.reached, leads.needed, (end - begin + GROUP - 1) // GROUP
    leads.top = leads.saved = gain = best = group = 0
    k = first_ending_after(answer, 0, answer.count, begin)
    while group < groups and k < answer.count:
        start, stop = max(answer.column[k], begin) - begin, column_end(answer, k) - begin
        gain -= gap_before(costs, answer, k) if answer.column[k] >= begin else 0
        if group:
            needed[group - 1] = min(needed[group - 1], gain + costs.block)
        while group < groups and (group + 1) * GROUP < stop:
            matched = max((group + 1) * GROUP - start, 0)
            reached[group], needed[group] = max(best, gain + matched), gain + matched + costs.block
            group += 1
        gain += min(stop, max(end - begin, start)) - start
        best, k = max(best, gain), k + 1
    for rest in range(group, groups):
        reached[rest] = needed[rest] = best
    least = needed[groups - 1]
    for k in range(groups - 1, -1, -1):
        least = min(least, needed[k])
        reached[k], needed[k] = reached[k] * sixteenths >> 4, least * sixteenths >> 4
    return gain


@kernel
def is_lead(leads: Leads, group: int, gain: int) -> bool:
    return gain > max(leads.top, leads.reached[group] + leads.saved)


@kernel
def add_lead(leads: Leads, group: int, column: int, place: int, gain: int) -> None:
    copies, count = leads.copies, leads.copies.count
    copies.column[count], copies.source_start[count], copies.length[count] = column, place, 1
    copies.count, leads.top = count + 1, gain
    if gain + leads.slack > leads.needed[group] + leads.saved:
        kept, leads.saved = leads.confirmed, max(leads.saved, gain - leads.needed[group])
        for k in range(leads.confirmed, copies.count):
            copies.column[kept], copies.source_start[kept] = copies.column[k], copies.source_start[k]
            kept += copies.column[k] >= column - leads.span
        copies.count = leads.confirmed = kept


@kernel
def end_group(leads: Leads, group: int) -> None:
    leads.top = max(leads.top, leads.reached[group] + leads.saved)


@kernel
def end_range(leads: Leads) -> None:
    leads.copies.count = leads.confirmed
