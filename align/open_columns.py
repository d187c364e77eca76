"""Which columns a pass may change: all but the insides of copies that no other block is likely to beat.

A block that took a copy's place would have to match nearly all its columns, so the past version would need that text
twice. In prose a few dozen symbols rule that out, but in a table or in code, whole lines recur. The final version
shows which is which. A column's *evidence* is 1 if the final version has its chunk once, and less the more often it
has it.
"""

from ..chunking.copies import Copies, column_end, first_at_least, first_ending_after
from ..chunking.index import Index
from ..native import I32, I64, Struct, kernel, workspace
from .answer import starts_block
from .costs import Costs
from .intervals import IntervalSet, add, end_of, merge_intervals, start_of

# So many columns stay open at each end of a closed copy. With fewer, the border between two blocks cannot shift to its
# best place. More only add columns.
OPEN_ENDS = 8

EVIDENCE_UNIT, EVIDENCE_STEP = 256, 8
# What a column counts for however often its text recurs. If lower, long copies of code are swept again for nothing.
_LEAST_EVIDENCE = EVIDENCE_UNIT // 4


class Evidence(Struct):
    before: I64  # the sum for all the columns before each multiple of EVIDENCE_STEP, in EVIDENCE_UNITs


def new_evidence(final_length: int) -> Evidence:
    return Evidence(before=workspace(final_length // EVIDENCE_STEP + 2, I64))


@kernel
def weigh_evidence(evidence: Evidence, index: Index, final_length: int, counts: I32) -> None:
    """Each step has the evidence of its first chunk. `counts` is room for a number for each chunk."""
    before, groups, starts, chunks = evidence.before, index.group, index.chunks.start, index.chunks.count
    for chunk in range(chunks):
        counts[chunk] = 0
        counts[groups[chunk]] += 1
    before[0] = chunk = 0
    for step in range(final_length // EVIDENCE_STEP + 1):
        while chunk < chunks and starts[chunk] < step * EVIDENCE_STEP:
            chunk += 1
        count = counts[groups[chunk]] if chunk < chunks else 1
        before[step + 1] = before[step] + EVIDENCE_STEP * (_LEAST_EVIDENCE + (EVIDENCE_UNIT - _LEAST_EVIDENCE) // count)


@kernel
def _evidence_before(evidence: Evidence, column: int) -> int:
    step, rest = column // EVIDENCE_STEP, column % EVIDENCE_STEP
    return evidence.before[step] + (evidence.before[step + 1] - evidence.before[step]) * rest // EVIDENCE_STEP


@kernel
def _is_closed(costs: Costs, evidence: Evidence, copies: Copies, k: int, long: int, lone: int) -> bool:
    own = _evidence_before(evidence, column_end(copies, k)) - _evidence_before(evidence, copies.column[k])
    is_lone = starts_block(costs, copies, k) and starts_block(costs, copies, k + 1)
    return own >= (lone if is_lone else long) * EVIDENCE_UNIT


@kernel
def find_open(
    result: IntervalSet,
    costs: Costs,
    evidence: Evidence,
    copies: Copies,
    columns: IntervalSet,
    margin: int,
    long: int,
    lone: int,
    limit: int,
) -> int:
    """Set `result` to the open columns within `margin` of `columns` and below `limit`, and count them.

    A copy is closed if it has the evidence `long`. One that is a block by itself needs `lone`, since a block that takes
    in its neighbours saves 2B.
    """
    merge_intervals(columns, 2 * margin)
    result.count = 0
    lengths = copies.length
    for n in range(columns.count):
        start, end = start_of(columns, n) - margin, end_of(columns, n) + margin
        first = first_ending_after(copies, 0, copies.count, start)
        for k in range(first, first_at_least(copies.column, first, copies.count, end)):
            if lengths[k] >= long and _is_closed(costs, evidence, copies, k, long, lone):
                add(result, start, min(copies.column[k] + OPEN_ENDS, end), limit)
                start = max(start, column_end(copies, k) - OPEN_ENDS)
        add(result, start, end, limit)
    return merge_intervals(result, 0)
