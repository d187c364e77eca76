"""Write an answer as the text of a script.

An answer has thousands of copies a few symbols long, so the loops avoid branches that depend on those lengths.
They write more than they keep. Most blocks were in the last script too, so the ops of their *inside*, between the
first copy and the last, are taken from there.
"""

from ..chunking.copies import Copies, column_end, source_end
from ..native import I64, U8, Struct, kernel, workspace
from ..native.vector import LANES, memmove, splat, store, subarray
from .answer import starts_block
from .costs import MAX_S, Costs, stays_in_block

M, I, D, ZERO, DASH, SPACE = b"MID0- "  # noqa: E741

_MAX_BYTES_PER_BLOCK = 2 * 11  # two numbers and their separators
# A shorter block is as quick to write again. Blocks past the second figure are too, which bounds the memory.
_LEAST_REUSED_COPIES, _MOST_REUSED_BLOCKS = 6, 1 << 16


class WrittenOps(Struct):
    """The ops of a script. It notes which copies each long block has, and where its inside was written."""

    ops: U8
    first: I64
    copies: I64
    start: I64
    size: I64
    count: int = 0


class ScriptWriter(Struct):
    last: WrittenOps
    spare: WrittenOps


def new_script_writer(final_length: int) -> ScriptWriter:
    def new_ops() -> WrittenOps:
        first, copies, start, size = (workspace(_MOST_REUSED_BLOCKS, I64) for _ in range(4))
        return WrittenOps(
            ops=workspace(_most_ops(final_length), U8), first=first, copies=copies, start=start, size=size
        )

    return ScriptWriter(last=new_ops(), spare=new_ops())


@kernel
def _most_ops(final_length: int) -> int:
    return 2 * final_length + MAX_S + 2 * LANES


@kernel
def longest_script(final_length: int, block_cost: int) -> int:
    """The room to write in, for an answer that costs no more than inserts alone.

    Its matches then pay for all its blocks and deletes, and no run is longer with a count than without.
    """
    return _MAX_BYTES_PER_BLOCK * ((final_length + MAX_S) // block_cost) + _most_ops(final_length)


@kernel
def _write_number(text: U8, at: int, number: int) -> int:
    end, rest = at + 1, number
    while rest >= 10:
        end, rest = end + 1, rest // 10
    for digit in range(end - 1, at - 1, -1):
        text[digit] = ZERO + number % 10
        number //= 10
    return end


@kernel
def write_run(text: U8, at: int, op: int, length: int) -> int:
    if length < 10:
        text[at] = ZERO + length
        at += length > 1
    else:
        at = _write_number(text, at, length)
    text[at] = op
    return at + (length > 0)


@kernel
def _write_inserts(text: U8, at: int, length: int) -> int:
    """Unlike other runs, these have two digits about as often as one."""
    if length >= 100:
        return write_run(text, at, I, length)
    tens = length * 205 >> 11
    text[at] = ZERO + tens
    at += tens > 0
    text[at] = ZERO + length - 10 * tens
    at += length > 1
    text[at] = I
    return at + (length > 0)


@kernel
def _write_letters(text: U8, at: int, op: int, length: int) -> int:
    store(text, at, splat(op))
    if length > LANES:
        for more in range(at + LANES, at + length, LANES):
            store(text, more, splat(op))
    return at + length


@kernel
def _write_gap(text: U8, at: int, inserts: int, deletes: int, plain: bool) -> int:
    if plain:
        return _write_letters(text, _write_letters(text, at, I, inserts), D, deletes)
    return write_run(text, _write_inserts(text, at, inserts), D, deletes)


@kernel
def _write_matches(text: U8, at: int, length: int, plain: bool) -> int:
    return _write_letters(text, at, M, length) if plain else write_run(text, at, M, length)


@kernel
def _write_inside(ops: U8, at: int, costs: Costs, copies: Copies, k: int, plain: bool) -> tuple[int, int]:
    """Of a block whose second copy is number k. Returns where that ends, and the number of the copy after the block."""
    block, run, columns, starts, lengths = costs.block, costs.run, copies.column, copies.source_start, copies.length
    count, matches = copies.count, 0
    column, place = column_end(copies, k - 1), source_end(copies, k - 1)
    while k < count:
        inserts, deletes = columns[k] - column, starts[k] - place
        if not stays_in_block(block, run, inserts, deletes):
            break
        at = _write_gap(ops, _write_matches(ops, at, matches, plain), inserts, deletes, plain)
        matches, k = lengths[k], k + 1
        column, place = column + inserts + matches, place + deletes + matches
    return at, k


@kernel
def _is_same_block(costs: Costs, earlier: Copies, first: int, count: int, copies: Copies, k: int) -> bool:
    """Whether the block at copy k is `count` earlier copies from number `first`, wherever its text now lies."""
    if k + count > copies.count or (k + count < copies.count and not starts_block(costs, copies, k + count)):
        return False
    columns, old_columns = subarray(copies.column, k, count), subarray(earlier.column, first, count)
    starts, old_starts = subarray(copies.source_start, k, count), subarray(earlier.source_start, first, count)
    lengths, old_lengths = subarray(copies.length, k, count), subarray(earlier.length, first, count)
    shift, differing = starts[0] - old_starts[0], 0
    for n in range(count):
        differing |= (
            columns[n] ^ old_columns[n] | lengths[n] ^ old_lengths[n] | starts[n] - old_starts[n] - shift
        ) & 0xFFFFFFFF
    return not differing


@kernel
def write_script(
    writer: ScriptWriter,
    text: U8,
    at: int,
    costs: Costs,
    earlier: Copies,
    copies: Copies,
    final_length: int,
    plain: bool,
) -> int:
    """Write from `at`, with a letter for each op or with counts, and return the end. `earlier` is the last answer."""
    old, new = writer.last, writer.spare
    ops, size, column, matches = new.ops, 0, 0, 0
    new.count = k = n = 0
    while k < copies.count:
        first, inserts = k, copies.column[k] - column
        if inserts:
            size, matches = _write_gap(ops, _write_matches(ops, size, matches, plain), inserts, 0, plain), 0
        matches, k = matches + copies.length[k], k + 1
        if k < copies.count and not starts_block(costs, copies, k):
            start = _write_matches(ops, size, matches, plain)
            while n < old.count and earlier.column[old.first[n]] < copies.column[first]:
                n += 1
            if n < old.count and _is_same_block(costs, earlier, old.first[n], old.copies[n], copies, first):
                memmove(ops, start, old.ops, old.start[n], old.size[n])
                size, k = start + old.size[n], first + old.copies[n]
            else:
                size, k = _write_inside(ops, start, costs, copies, k, plain)
            matches = copies.length[k - 1]
            if k - first >= _LEAST_REUSED_COPIES and new.count < _MOST_REUSED_BLOCKS:
                new.first[new.count], new.copies[new.count] = first, k - first
                new.start[new.count], new.size[new.count] = start, size - start
                new.count += 1
        column, at = column_end(copies, k - 1), _write_number(text, at, copies.source_start[first])
        text[at] = DASH
        at = _write_number(text, at + 1, source_end(copies, k - 1) - 1)
        text[at] = SPACE
        at += 1
    size = _write_gap(ops, _write_matches(ops, size, matches, plain), final_length - column, 0, plain)
    memmove(text, at, ops, 0, size)
    writer.last, writer.spare = new, old
    return at + size
