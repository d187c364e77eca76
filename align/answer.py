"""An answer: the copies from a past version that a script matches, kept so that editing in order is cheap.

It is a gap buffer. The copies before the cursor are `copies[:count]`, and those after it fill the same
arrays from `tail` to the end.
"""

from ..chunking.copies import (
    Copies,
    append,
    column_end,
    first_at_least,
    new_copies,
    source_end,
)
from ..native import Struct, kernel
from ..native.vector import memmove
from .costs import NO_SOURCE, Costs, gap_cost, inner_gap_cost, stays_in_block


class Answer(Struct):
    copies: Copies
    tail: int


def new_answer(final_length: int) -> Answer:
    return Answer(copies=new_copies(final_length + 1), tail=final_length + 1)


@kernel
def clear(answer: Answer) -> None:
    answer.copies.count, answer.tail = 0, len(answer.copies.column)


@kernel
def has_tail(answer: Answer) -> bool:
    return answer.tail < len(answer.copies.column)


@kernel
def _shift(copies: Copies, to: int, start: int, count: int) -> None:
    memmove(copies.column, to, copies.column, start, count)
    memmove(copies.source_start, to, copies.source_start, start, count)
    memmove(copies.length, to, copies.length, start, count)


@kernel
def seek(answer: Answer, column: int) -> None:
    """Put the cursor before `column`, splitting a copy that spans it. The next seek joins it again."""
    copies = answer.copies
    if has_tail(answer):
        append(copies, copies.column[answer.tail], copies.source_start[answer.tail], copies.length[answer.tail])
        answer.tail += 1
    back = copies.count - first_at_least(copies.column, 0, copies.count, column)
    copies.count -= back
    answer.tail -= back
    _shift(copies, answer.tail, copies.count, back)
    forward = first_at_least(copies.column, answer.tail, len(copies.column), column) - answer.tail
    _shift(copies, copies.count, answer.tail, forward)
    copies.count += forward
    answer.tail += forward
    last = copies.count - 1
    if copies.count and column_end(copies, last) > column:
        rest = column_end(copies, last) - column
        answer.tail -= 1
        copies.column[answer.tail] = column
        copies.source_start[answer.tail] = source_end(copies, last) - rest
        copies.length[answer.tail] = rest
        copies.length[last] -= rest


@kernel
def close(answer: Answer) -> None:
    """Put the cursor at the end, which makes `copies` the whole answer."""
    seek(answer, len(answer.copies.column))


@kernel
def starts_block(costs: Costs, copies: Copies, k: int) -> bool:
    """Whether a new block starts between copy k and the one before it. There is no such place at either end."""
    if k == 0 or k == copies.count:
        return False
    inserts, deletes = copies.column[k] - column_end(copies, k - 1), copies.source_start[k] - source_end(copies, k - 1)
    return not stays_in_block(costs.block, costs.run, inserts, deletes)


@kernel
def gap_before(costs: Costs, copies: Copies, k: int) -> int:
    """What it costs to get to copy k from the one before it, apart from 1 for each insert. For the first, a block."""
    if k == 0:
        return costs.block
    inserts, deletes = copies.column[k] - column_end(copies, k - 1), copies.source_start[k] - source_end(copies, k - 1)
    return inner_gap_cost(costs.block, costs.run, inserts, deletes)


@kernel
def gain_from(costs: Costs, copies: Copies, first: int, column: int, previous_end: int) -> int:
    """The gain of the copies from number `first` on, after a match that ends at `column` and `previous_end`.

    A part of the first copy before `column` does not count. Nor does what follows the last copy.
    """
    if first >= copies.count:
        return 0
    columns, source_starts, lengths, block, run = (
        copies.column,
        copies.source_start,
        copies.length,
        costs.block,
        costs.run,
    )
    skipped = max(column - columns[first], 0)
    gain = (
        lengths[first]
        - skipped
        - gap_cost(costs, columns[first] + skipped - column, previous_end, source_starts[first] + skipped)
    )
    for k in range(first + 1, copies.count):
        inserts, deletes = (
            columns[k] - columns[k - 1] - lengths[k - 1],
            source_starts[k] - source_starts[k - 1] - lengths[k - 1],
        )
        gain += lengths[k] - inner_gap_cost(block, run, inserts, deletes)
    return gain


@kernel
def cost_of(costs: Costs, copies: Copies, final_length: int) -> int:
    inserts = final_length - (column_end(copies, copies.count - 1) if copies.count else 0)
    ending = gap_cost(costs, inserts, NO_SOURCE, NO_SOURCE)
    return final_length + ending - gain_from(costs, copies, 0, 0, NO_SOURCE)
