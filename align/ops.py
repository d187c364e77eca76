"""Kernels that write, read and replay the text of a script."""

from bdiff.align.costs import NO_SOURCE, Costs, stays_in_block
from bdiff.chunking.compare import agree_forward
from bdiff.chunking.copies import Copies, column_end, origin_end
from bdiff.native import I32, I64, U8, Record, entry, kernel

M, I, D, ZERO, NINE, DASH, SPACE = b"MID09- "  # noqa: E741

# Two numbers and their separators for a block; a number and a letter for each of three runs.
MAX_BYTES_PER_COPY = 5 * 11
_MAX_DIGITS = 10

VALID, PAST_BLOCKS, PAST_FINAL, MISMATCH, SHORT_OF_BLOCKS, SHORT_OF_FINAL = range(6)


class Replay(Record):
    """Where a replay stopped."""

    op: int = 0
    column: int = 0
    place: int = 0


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
def _write_run(text: U8, at: int, op: int, length: int) -> int:
    if length > 1:
        at = _write_number(text, at, length)
    text[at] = op
    return at + (length > 0)


@kernel
def _starts_block(costs: Costs, copies: Copies, k: int) -> bool:
    if k == 0 or k == copies.count:
        return True
    inserts = copies.column[k] - column_end(copies, k - 1)
    return not stays_in_block(costs, inserts, origin_end(copies, k - 1), copies.origin[k])


@kernel
def write_script(text: U8, costs: Costs, copies: Copies, final_length: int) -> int:
    """Write an answer as a run-length encoded script, and return its length."""
    at = first = 0
    for k in range(1, copies.count + 1):
        if _starts_block(costs, copies, k):
            at = _write_number(text, at, copies.origin[first])
            text[at] = DASH
            at = _write_number(text, at + 1, origin_end(copies, k - 1) - 1)
            text[at] = SPACE
            at, first = at + 1, k
    column, left_at, matches = 0, NO_SOURCE, 0
    for k in range(copies.count):
        inserts = copies.column[k] - column
        deletes = 0 if _starts_block(costs, copies, k) else copies.origin[k] - left_at
        if inserts or deletes:
            at = _write_run(text, at, M, matches)
            at = _write_run(text, at, I, inserts)
            at = _write_run(text, at, D, deletes)
            matches = 0
        matches += copies.length[k]
        column, left_at = column_end(copies, k), origin_end(copies, k)
    return _write_run(text, _write_run(text, at, M, matches), I, final_length - column)


@kernel
def _read_run(ops: U8, at: int) -> tuple[int, int, int]:
    """The op, the length and the end of the run at `at`. The length is 0 if it is malformed."""
    start, length = at, 0
    while at < min(len(ops), start + _MAX_DIGITS) and ZERO <= ops[at] <= NINE:
        length = 10 * length + ops[at] - ZERO
        at += 1
    if at == len(ops) or (ops[at] != M and ops[at] != I and ops[at] != D):
        return 0, 0, at
    return ops[at], 1 if at == start else length, at + 1


@entry
def expand(ops: U8, plain: U8) -> int:
    """Write run-length encoded ops one letter each."""
    at = written = 0
    while at < len(ops):
        op, length, at = _read_run(ops, at)
        for k in range(written, written + length):
            plain[k] = op
        written += length
    return written


@entry
def condense(ops: U8, condensed: U8, totals: I64) -> int:
    """Rewrite ops with one count for each whole run. Returns their length, or ~place if they are malformed.

    `totals` gets the number of ops, of inserts and deletes, and of runs.
    """
    at = written = last = pending = 0
    while at < len(ops):
        op, length, end = _read_run(ops, at)
        at, start = end, at
        if length == 0 or pending + length >= 10**_MAX_DIGITS:
            return ~start
        if op != last:
            written = _write_run(condensed, written, last, pending)
            last, pending = op, 0
            totals[2] += 1
        pending += length
        totals[0] += length
        totals[1] += 0 if op == M else length
    return _write_run(condensed, written, last, pending)


@entry
def replay(ops: U8, blocks: I64, past: I32, final: I32, where: Replay) -> int:
    """Check ops against two versions. `blocks` holds inclusive ranges, end to end, all inside `past`."""
    at = next_block = block_end = 0
    while at < len(ops):
        op, length, at = _read_run(ops, at)
        while length:
            if op != I and where.place == block_end:
                if next_block == len(blocks):
                    return PAST_BLOCKS
                where.place, block_end = blocks[next_block], blocks[next_block + 1] + 1
                next_block += 2
            possible = length if op == I else min(length, block_end - where.place)
            if op != D:
                possible = min(possible, len(final) - where.column)
            if possible == 0:
                return PAST_FINAL
            done = agree_forward(past, where.place, final, where.column, possible) if op == M else possible
            where.op += done
            where.column += 0 if op == D else done
            where.place += 0 if op == I else done
            if done < possible:
                return MISMATCH
            length -= done
    if where.place < block_end or next_block < len(blocks):
        return SHORT_OF_BLOCKS
    return SHORT_OF_FINAL if where.column < len(final) else VALID
