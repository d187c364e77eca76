"""Write an answer as the text of a script.

An answer has thousands of copies a few symbols long, so the loops avoid branches that depend on those lengths.
They write more than they keep.
"""

from ..chunking.copies import Copies
from ..native import U8, kernel
from ..native.vector import LANES, splat, store
from .costs import MAX_S, Costs, stays_in_block

M, I, D, ZERO, DASH, SPACE = b"MID0- "  # noqa: E741

_MAX_BYTES_PER_BLOCK = 2 * 11  # two numbers and their separators


@kernel
def longest_script(final_length: int, block_cost: int) -> int:
    """The room to write in, for an answer that costs no more than inserts alone.

    Its matches then pay for all its blocks and deletes, and no run is longer with a count than without.
    """
    most_cost = final_length + MAX_S
    return _MAX_BYTES_PER_BLOCK * (most_cost // block_cost) + final_length + most_cost + 2 * LANES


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
def _write_blocks(text: U8, at: int, costs: Costs, copies: Copies) -> int:
    first, count, block, run = 0, copies.count, costs.block, costs.run
    column, source_start, length = copies.column, copies.source_start, copies.length
    for k in range(1, count + 1):
        previous_end = source_start[k - 1] + length[k - 1]
        if k == count or not stays_in_block(
            block, run, column[k] - column[k - 1] - length[k - 1], source_start[k] - previous_end
        ):
            at = _write_number(text, at, source_start[first])
            text[at] = DASH
            at = _write_number(text, at + 1, previous_end - 1)
            text[at] = SPACE
            at, first = at + 1, k
    return at


@kernel
def write_script(text: U8, at: int, costs: Costs, copies: Copies, final_length: int, plain: bool) -> int:
    """Write from `at`, with a letter for each op or with counts, and return the end."""
    at = _write_blocks(text, at, costs, copies)
    block, run, columns, source_starts, lengths = (
        costs.block,
        costs.run,
        copies.column,
        copies.source_start,
        copies.length,
    )
    column, previous_end, matches = 0, source_starts[0], 0
    for k in range(copies.count):
        inserts, skipped, length = columns[k] - column, source_starts[k] - previous_end, lengths[k]
        deletes = skipped * stays_in_block(block, run, inserts, skipped)
        column, previous_end = column + inserts + length, previous_end + skipped + length
        if plain:
            at = _write_letters(text, _write_letters(text, _write_letters(text, at, I, inserts), D, deletes), M, length)
        elif inserts | deletes:
            at = write_run(text, _write_inserts(text, write_run(text, at, M, matches), inserts), D, deletes)
            matches = length
        else:
            matches += length
    if plain:
        return _write_letters(text, at, I, final_length - column)
    return write_run(text, write_run(text, at, M, matches), I, final_length - column)
