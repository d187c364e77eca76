"""Choose a window's copies and runs by what they cost in the encoding.

This is a shortest path over the columns. Step i holds the cheapest known way to encode the i bytes from `start`,
with the near cache that it leaves. A path is settled, and the search starts afresh, where no copy reaches further,
at a copy that is long enough to take unseen, and at the horizon. The same cache is that of the settled copies.
"""

from bdiff.chunking.copies import Copies, append, new_copies
from bdiff.delta.codes import (
    LONGEST_PAIRED_ADD,
    LONGEST_PAIRED_COPY,
    LONGEST_SHORT_ADD,
    LONGEST_SHORT_COPY,
    NEAR_SLOTS,
    SHORTEST_COPY,
    number_size,
)
from bdiff.delta.finder import (
    LARGEST_ADDRESS_SIZE,
    NO_DIAGONAL,
    Finder,
    begin_window,
    find,
    next_anchor_column,
    note_chosen,
)
from bdiff.delta.grams import word_at
from bdiff.delta.texts import RUN_ORIGIN, address_at, agreement, append_grown, covered_to
from bdiff.native import I32, I64, Record, entry, kernel, workspace

_HORIZON = 1 << 10
_UNREACHED = 1 << 30
# In bytes that nothing matches, such as compressed ones, the search skips one column for each 2 ** this of them.
_PATIENCE_BITS = 5
_LONGEST_SKIP = 30


class Parser(Record):
    finder: Finder
    copies: Copies  # the result. What they leave out is added
    # For each step:
    cost: I32
    length: I32  # of the copy that ends there, or 0 for an added byte
    origin: I32
    added: I32  # bytes since the last copy
    diagonal: I32
    near: I64  # the latest address first
    trail: I32  # the ends of a path's copies, backwards
    reached: int = 0  # the last step that has a cost


def new_parser(finder: Finder, block_size: int) -> Parser:
    steps = _HORIZON + finder.effort.long_enough + 1
    cost, length, origin, added, diagonal, trail = (workspace(steps, I32) for _ in range(6))
    return Parser(
        finder=finder,
        copies=new_copies(block_size // SHORTEST_COPY + 1),
        cost=cost,
        length=length,
        origin=origin,
        added=added,
        diagonal=diagonal,
        near=workspace(NEAR_SLOTS * steps, I64),
        trail=trail,
    )


@kernel
def _add_cost(count: int) -> int:
    return count + (count > 0) + (number_size(count) if count > LONGEST_SHORT_ADD else 0)


@kernel
def _reach(parser: Parser, step: int) -> None:
    while parser.reached < step:
        parser.reached += 1
        parser.cost[parser.reached] = _UNREACHED


@kernel
def _try_copy(parser: Parser, step: int, origin: int, shortest: int, longest: int, address_size: int) -> None:
    """A run's byte of data counts as its address."""
    _reach(parser, step + longest)
    costs, is_copy = parser.cost, origin != RUN_ORIGIN
    base, pairs = costs[step] + 1 + address_size, is_copy and 0 < parser.added[step] <= LONGEST_PAIRED_ADD
    for length in range(shortest, longest + 1):
        cost = base - (pairs and length <= LONGEST_PAIRED_COPY)
        if length > LONGEST_SHORT_COPY or not is_copy:
            cost += number_size(length)
        if cost < costs[step + length]:
            costs[step + length], parser.length[step + length], parser.origin[step + length] = cost, length, origin


@kernel
def _try_adding(parser: Parser, step: int) -> None:
    """It wins a tie, since the next byte then needs no opcode."""
    _reach(parser, step + 1)
    cost = parser.cost[step] + _add_cost(parser.added[step] + 1) - _add_cost(parser.added[step])
    if cost <= parser.cost[step + 1]:
        parser.cost[step + 1], parser.length[step + 1] = cost, 0


@kernel
def _arrive(parser: Parser, start: int, step: int) -> None:
    """The way to this step is now final. Work out the state that it leaves."""
    length, origin, near = parser.length[step], parser.origin[step], parser.near
    before = step - max(length, 1)
    parser.added[step] = 0 if length else parser.added[before] + 1
    copied = int(length > 0 and origin != RUN_ORIGIN)
    parser.diagonal[step] = origin - start - before if copied else parser.diagonal[before]
    if copied:
        near[NEAR_SLOTS * step] = address_at(parser.finder.texts, origin)
    for slot in range(copied, NEAR_SLOTS):
        near[NEAR_SLOTS * step + slot] = near[NEAR_SLOTS * before + slot - copied]


@kernel
def _settle(parser: Parser, start: int, step: int) -> None:
    count = 0
    while step:
        parser.trail[count] = step
        count += parser.length[step] > 0
        step -= max(parser.length[step], 1)
    for k in range(count - 1, -1, -1):
        end = parser.trail[k]
        append(parser.copies, start + end - parser.length[end], parser.origin[end], parser.length[end])
        note_chosen(parser.finder, parser.origin[end])


@kernel
def _take_long(parser: Parser, start: int, step: int, run: int) -> int:
    """Take the long copy or run found at this step. Returns its end."""
    finder = parser.finder
    origin, length = finder.origin[LARGEST_ADDRESS_SIZE], finder.length[LARGEST_ADDRESS_SIZE]
    for size in range(LARGEST_ADDRESS_SIZE - 1, 0, -1):
        if finder.length[size] == length:
            origin = finder.origin[size]
    # A copy that runs some way into it may be the cheaper way to get there.
    joined, end = step, start + step + max(run, length)
    for later in range(step + 1, min(parser.reached, end - start - SHORTEST_COPY) + 1):
        if parser.cost[later] < parser.cost[joined]:
            joined = later
    _settle(parser, start, joined)
    column = start + joined
    if run >= length:
        append_grown(finder.texts, parser.copies, column, RUN_ORIGIN, end - column)
        parser.diagonal[0] = parser.diagonal[step]
    else:
        origin += joined - step
        note_chosen(finder, origin - append_grown(finder.texts, parser.copies, column, origin, end - column))
        parser.diagonal[0] = origin - column
    return end


@kernel
def _run_at(parser: Parser, column: int) -> int:
    data = parser.finder.texts.data
    if word_at(data, column) != data[column] * 0x01010101:
        return 0
    return 1 + agreement(data, column, column + 1, parser.finder.texts.end[0] - column - 1)


@kernel
def _advance(parser: Parser, start: int) -> int:
    """Settle a path from `start`, and return where to go on."""
    finder, caches = parser.finder, parser.finder.caches
    parser.cost[0] = parser.reached = step = 0
    parser.added[0] = start - covered_to(finder.texts, parser.copies)
    for slot in range(NEAR_SLOTS):
        parser.near[slot] = caches.near[(caches.slot + NEAR_SLOTS - 1 - slot) % NEAR_SLOTS]
    while step == 0 or step < min(parser.reached, _HORIZON):
        column = start + step
        # Inside a copy the next column costs no more to reach, and what could start here can start there.
        if finder.effort.thorough or step == 0 or parser.cost[step + 1] > parser.cost[step]:
            find(finder, column, parser.diagonal[step], parser.near, NEAR_SLOTS * step)
            run = _run_at(parser, column)
            if max(run, finder.length[LARGEST_ADDRESS_SIZE]) >= finder.effort.long_enough:
                return _take_long(parser, start, step, run)
            for size in range(1, LARGEST_ADDRESS_SIZE + 1):
                if finder.length[size] > finder.length[size - 1]:
                    _try_copy(parser, step, finder.origin[size], finder.length[size - 1] + 1, finder.length[size], size)
            if run >= SHORTEST_COPY:
                _try_copy(parser, step, RUN_ORIGIN, SHORTEST_COPY, run, 1)
        _try_adding(parser, step)
        step += 1
        _arrive(parser, start, step)
    _settle(parser, start, step)
    parser.diagonal[0] = parser.diagonal[step]
    skip = 0 if finder.effort.thorough else min(parser.added[step] >> _PATIENCE_BITS, _LONGEST_SKIP)
    return max(start + step, min(start + step + skip, next_anchor_column(finder)))


@entry
def parse(parser: Parser, guesses: Copies) -> int:
    texts = parser.finder.texts
    begin_window(parser.finder, guesses)
    parser.copies.count, parser.diagonal[0] = 0, NO_DIAGONAL
    column = texts.start[0]
    while column < texts.end[0]:
        column = _advance(parser, column)
    return 0
