"""Choose a window's copies and runs by what they cost in the encoding.

This is a shortest path over the columns. Step i holds the cheapest known way to encode the i bytes from `start`,
with the near cache that it leaves. A path is committed, and the search starts afresh, where no copy reaches further,
at a copy that is too long to be worth weighing, and at the horizon. The same cache is that of the committed copies.
"""

from ...chunking.copies import Copies, append, new_copies
from ...chunking.prefixes import common_byte_prefix
from ...native import I32, I64, Struct, entry_point, kernel, workspace
from .codes import (
    LONGEST_PAIRED_ADD,
    LONGEST_PAIRED_COPY,
    LONGEST_SHORT_ADD,
    LONGEST_SHORT_COPY,
    NEAR_SLOTS,
    SHORTEST_COPY,
    number_size,
)
from .finder import (
    LARGEST_ADDRESS_SIZE,
    NO_DIAGONAL,
    MatchFinder,
    begin_window,
    find,
    next_anchor_column,
    note_chosen,
)
from .grams import word_at
from .texts import RUN_SOURCE, address_at, append_grown, covered_to

# A path is committed after at most so many bytes. If lower, more choices are made without seeing what follows.
_HORIZON = 1 << 10
# In bytes that nothing matches, such as compressed ones, the search skips one column for each 2 ** _SKIP_SHIFT of
# them, up to _LONGEST_SKIP. Skipping sooner or further misses short copies, and skipping less is slow on such data.
_SKIP_SHIFT, _LONGEST_SKIP = 5, 30

_UNREACHED = 1 << 30


class OptimalParser(Struct):
    finder: MatchFinder
    copies: Copies  # the result. What they leave out is added
    # For each step:
    cost: I32
    length: I32  # of the copy that ends there, or 0 for an added byte
    source_start: I32
    added: I32  # bytes since the last copy
    diagonal: I32
    near: I64  # the latest address first
    trail: I32  # the ends of a path's copies, backwards
    copy_penalty: int = 0  # what a copy costs beyond its bytes
    reached: int = 0  # the last step that has a cost


def new_parser(finder: MatchFinder, block_size: int) -> OptimalParser:
    steps = _HORIZON + finder.effort.long_enough + 1
    cost, length, source_start, added, diagonal, trail = (workspace(steps, I32) for _ in range(6))
    return OptimalParser(
        finder=finder,
        copies=new_copies(block_size // SHORTEST_COPY + 1),
        cost=cost,
        length=length,
        source_start=source_start,
        added=added,
        diagonal=diagonal,
        near=workspace(NEAR_SLOTS * steps, I64),
        trail=trail,
    )


@kernel
def _add_cost(count: int) -> int:
    return count + (count > 0) + (number_size(count) if count > LONGEST_SHORT_ADD else 0)


@kernel
def _reach(parser: OptimalParser, step: int) -> None:
    while parser.reached < step:
        parser.reached += 1
        parser.cost[parser.reached] = _UNREACHED


@kernel
def _try_copy(
    parser: OptimalParser, step: int, source_start: int, shortest: int, longest: int, address_size: int
) -> None:
    """A run's byte of data counts as its address."""
    _reach(parser, step + longest)
    costs, is_copy = parser.cost, source_start != RUN_SOURCE
    base, pairs = (
        costs[step] + 1 + address_size + parser.copy_penalty,
        is_copy and 0 < parser.added[step] <= LONGEST_PAIRED_ADD,
    )
    for length in range(shortest, longest + 1):
        cost = base - (pairs and length <= LONGEST_PAIRED_COPY)
        if length > LONGEST_SHORT_COPY or not is_copy:
            cost += number_size(length)
        if cost < costs[step + length]:
            costs[step + length], parser.length[step + length], parser.source_start[step + length] = (
                cost,
                length,
                source_start,
            )


@kernel
def _try_adding(parser: OptimalParser, step: int) -> None:
    """It wins a tie, since the next byte then needs no opcode."""
    _reach(parser, step + 1)
    cost = parser.cost[step] + _add_cost(parser.added[step] + 1) - _add_cost(parser.added[step])
    if cost <= parser.cost[step + 1]:
        parser.cost[step + 1], parser.length[step + 1] = cost, 0


@kernel
def _update_state(parser: OptimalParser, start: int, step: int) -> None:
    """The way to this step is now final. Work out the state that it leaves."""
    length, source_start, near = parser.length[step], parser.source_start[step], parser.near
    before = step - max(length, 1)
    parser.added[step] = 0 if length else parser.added[before] + 1
    copied = int(length > 0 and source_start != RUN_SOURCE)
    parser.diagonal[step] = source_start - start - before if copied else parser.diagonal[before]
    if copied:
        near[NEAR_SLOTS * step] = address_at(parser.finder.texts, source_start)
    for slot in range(copied, NEAR_SLOTS):
        near[NEAR_SLOTS * step + slot] = near[NEAR_SLOTS * before + slot - copied]


@kernel
def _commit_path(parser: OptimalParser, start: int, step: int) -> None:
    count = 0
    while step:
        parser.trail[count] = step
        count += parser.length[step] > 0
        step -= max(parser.length[step], 1)
    for k in range(count - 1, -1, -1):
        end = parser.trail[k]
        append(parser.copies, start + end - parser.length[end], parser.source_start[end], parser.length[end])
        note_chosen(parser.finder, parser.source_start[end])


@kernel
def _take_long(parser: OptimalParser, start: int, step: int, run: int) -> int:
    """Take the long copy or run found at this step. Returns its end."""
    finder = parser.finder
    source_start, length = finder.source_start[LARGEST_ADDRESS_SIZE], finder.length[LARGEST_ADDRESS_SIZE]
    for size in range(LARGEST_ADDRESS_SIZE - 1, 0, -1):
        if finder.length[size] == length:
            source_start = finder.source_start[size]
    # A copy that runs some way into it may be the cheaper way to get there.
    joined, end = step, start + step + max(run, length)
    for later in range(step + 1, min(parser.reached, end - start - SHORTEST_COPY) + 1):
        if parser.cost[later] < parser.cost[joined]:
            joined = later
    _commit_path(parser, start, joined)
    column = start + joined
    if run >= length:
        append_grown(finder.texts, parser.copies, column, RUN_SOURCE, end - column)
        parser.diagonal[0] = parser.diagonal[step]
    else:
        source_start += joined - step
        note_chosen(
            finder, source_start - append_grown(finder.texts, parser.copies, column, source_start, end - column)
        )
        parser.diagonal[0] = source_start - column
    return end


@kernel
def _run_at(parser: OptimalParser, column: int) -> int:
    data = parser.finder.texts.data
    if parser.finder.old_only_cost or word_at(data, column) != data[column] * 0x01010101:
        return 0
    return 1 + common_byte_prefix(data, column, column + 1, parser.finder.texts.end[0] - column - 1)


@kernel
def _advance(parser: OptimalParser, start: int) -> int:
    """Commit a path from `start`, and return where to go on."""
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
                    _try_copy(
                        parser, step, finder.source_start[size], finder.length[size - 1] + 1, finder.length[size], size
                    )
            if run >= SHORTEST_COPY:
                _try_copy(parser, step, RUN_SOURCE, SHORTEST_COPY, run, 1)
        _try_adding(parser, step)
        step += 1
        _update_state(parser, start, step)
    _commit_path(parser, start, step)
    parser.diagonal[0] = parser.diagonal[step]
    skip = 0 if finder.effort.thorough else min(parser.added[step] >> _SKIP_SHIFT, _LONGEST_SKIP)
    return max(start + step, min(start + step + skip, next_anchor_column(finder)))


@entry_point
def parse(parser: OptimalParser, candidates: Copies) -> int:
    texts = parser.finder.texts
    begin_window(parser.finder, candidates)
    parser.copies.count, parser.diagonal[0] = 0, NO_DIAGONAL
    column = texts.start[0]
    while column < texts.end[0]:
        column = _advance(parser, column)
    return 0
