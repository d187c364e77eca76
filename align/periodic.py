"""Cover a repetitive final version with the longest copies that there are.

In periodic text, a copy could start in any period of the past version, and chunks cannot tell which is best. A sweep
could, but would take quadratic time. So each longest copy is found exactly, by Knuth, Morris and Pratt's search. That
is done from each end, since the few characters that no block covers may be cheaper at either.
"""

from ..chunking.chunks import most_chunks
from ..chunking.copies import Copies, append
from ..native import I32, kernel
from .answer import clear, cost_of
from .improve import Alignment


@kernel
def _longest_copy(past: I32, final: I32, column: int, most: int, step: int, borders: I32) -> tuple[int, int]:
    """The longest copy that goes from `column` in the direction `step`: its length, and its place for that column."""
    borders[0], length = -1, -1
    for k in range(most):
        while length >= 0 and final[column + step * length] != final[column + step * k]:
            length = borders[length]
        length += 1
        borders[k + 1] = length
    longest = best = length = 0
    for k in range(len(past)):
        place = k if step > 0 else len(past) - 1 - k
        while length >= 0 and final[column + step * length] != past[place]:
            length = borders[length]
        length += 1
        if length > longest:
            longest, best = length, place - step * (length - 1)
            if length == most:
                break
    return longest, best


@kernel
def _cover(alignment: Alignment, step: int, copies: Copies, borders: I32) -> bool:
    """Set `copies`, in the order found. It gives up if two in a row are short, which keeps the work linear.

    It also does if they outnumber the chunks, as hints cannot, since it borrows their room.
    """
    past, final, costs = alignment.past, alignment.final, alignment.costs
    left, previous = len(final), len(past)
    copies.count = 0
    while left > max(costs.block - costs.run, 0):
        column = len(final) - left if step > 0 else left - 1
        length, place = _longest_copy(past, final, column, min(left, len(past)), step, borders)
        if length == 0 or 2 * (previous + length) < len(past) or copies.count == most_chunks(len(final)):
            return False
        back, k = 0 if step > 0 else length - 1, copies.count
        copies.column[k], copies.source_start[k], copies.length[k] = column - back, place - back, length
        copies.count, left, previous = k + 1, left - length, length
    return True


@kernel
def try_longest_copies(alignment: Alignment, scratch: Copies, borders: I32) -> None:
    """Take them for the answer, which must be closed, if they cost less. `borders` must be longer than the past."""
    costs, answer, final_length = alignment.costs, alignment.answer, len(alignment.final)
    for step in (1, -1):
        if _cover(alignment, step, scratch, borders):
            for k in range(scratch.count // 2 if step < 0 else 0):
                for values in (scratch.column, scratch.source_start, scratch.length):
                    values[k], values[scratch.count - 1 - k] = values[scratch.count - 1 - k], values[k]
            if cost_of(costs, scratch, final_length) < cost_of(costs, answer.copies, final_length):
                clear(answer)
                for k in range(scratch.count):
                    append(answer.copies, scratch.column[k], scratch.source_start[k], scratch.length[k])
