"""Write a window's copies, and the bytes between them, as its three sections."""

from array import array
from functools import cache

from ...chunking.copies import Copies, column_end
from ...native import I32, I64, U8, Struct, entry_point, kernel, workspace
from ...native.vector import memmove
from ..blocks import COLUMN, COPY_FIELDS, LENGTH, POSITION
from .codes import (
    ADD,
    COPY,
    INSTRUCTION_BITS,
    NOTHING,
    RUN,
    SAME_MODE,
    SAME_SLOTS,
    SHORTEST_COPY,
    SIZE_BITS,
    Caches,
    Section,
    code_table,
    instruction,
    nearest,
    new_caches,
    number_size,
    put_byte,
    put_number,
    reset_caches,
    update_caches,
)
from .texts import RUN_SOURCE, Texts, address_at

_NO_OPCODE = -1


class Encoding(Struct):
    opcodes: I32  # by first and second instruction
    caches: Caches
    data: Section
    instructions: Section
    addresses: Section
    unpaired: int = NOTHING  # the last instruction, if a second could still share its opcode
    low: int = 0  # the part of the texts' segment that the copies use
    high: int = 0


@cache
def _opcodes() -> I32:
    opcodes, table = array("i", [_NO_OPCODE]) * (1 << 2 * INSTRUCTION_BITS), code_table()
    for opcode in range(256):
        opcodes[table[2 * opcode] << INSTRUCTION_BITS | table[2 * opcode + 1]] = opcode
    return opcodes


def new_encoding(block_size: int) -> Encoding:
    # The worst is an address of five bytes for each copy of four.
    data, instructions, addresses = (Section(content=workspace(2 * block_size, U8)) for _ in range(3))
    return Encoding(opcodes=_opcodes(), caches=new_caches(), data=data, instructions=instructions, addresses=addresses)


@kernel
def _put_instruction(encoding: Encoding, kind: int, size: int) -> None:
    opcodes, section = encoding.opcodes, encoding.instructions
    sized = instruction(kind, size if size < 1 << SIZE_BITS else 0)
    paired = opcodes[encoding.unpaired << INSTRUCTION_BITS | sized]
    if paired != _NO_OPCODE:
        section.content[section.at - 1], encoding.unpaired = paired, NOTHING
    elif size < 1 << SIZE_BITS and opcodes[sized << INSTRUCTION_BITS] != _NO_OPCODE:
        put_byte(section, opcodes[sized << INSTRUCTION_BITS])
        encoding.unpaired = sized
    else:
        put_byte(section, opcodes[instruction(kind, 0) << INSTRUCTION_BITS])
        put_number(section, size)
        encoding.unpaired = NOTHING


@kernel
def _put_add(encoding: Encoding, data: U8, start: int, end: int) -> None:
    if start < end:
        memmove(encoding.data.content, encoding.data.at, data, start, end - start)
        encoding.data.at += end - start
        _put_instruction(encoding, ADD, end - start)


@kernel
def _put_copy(encoding: Encoding, address: int, here: int, size: int) -> None:
    caches = encoding.caches
    mode, number = nearest(caches.near, 0, address, here)
    # On a tie the same cache loses, since it pairs with fewer sizes.
    if number_size(number) > 1 and caches.same[address % SAME_SLOTS] == address:
        mode = SAME_MODE + address % SAME_SLOTS // 256
        put_byte(encoding.addresses, address % 256)
    else:
        put_number(encoding.addresses, number)
    update_caches(caches, address)
    _put_instruction(encoding, COPY + mode, size)


@kernel
def _narrow_segment(encoding: Encoding, texts: Texts, copies: Copies) -> None:
    low, high = address_at(texts, texts.start[0]), 0
    for k in range(copies.count):
        if copies.source_start[k] >= texts.end[0]:
            address = address_at(texts, copies.source_start[k])
            low, high = min(low, address), max(high, address + copies.length[k])
    encoding.low, encoding.high = min(low, high), high


@kernel
def _begin(encoding: Encoding) -> None:
    encoding.data.at = encoding.instructions.at = encoding.addresses.at = 0
    encoding.unpaired = NOTHING
    reset_caches(encoding.caches)


@entry_point
def encode_located(encoding: Encoding, data: U8, copies: I64, segment_start: int, segment_size: int) -> int:
    """For the copies of a CopiedStretch."""
    _begin(encoding)
    done = 0
    for k in range(0, len(copies), COPY_FIELDS):
        column, length = copies[k + COLUMN], copies[k + LENGTH]
        if length >= SHORTEST_COPY:
            _put_add(encoding, data, done, column)
            _put_copy(encoding, copies[k + POSITION] - segment_start, segment_size + column, length)
            done = column + length
    _put_add(encoding, data, done, len(data))
    return 0


@entry_point
def encode(encoding: Encoding, texts: Texts, copies: Copies) -> int:
    _begin(encoding)
    _narrow_segment(encoding, texts, copies)
    done, window_shift = texts.start[0], encoding.high - encoding.low - texts.start[0]
    for k in range(copies.count):
        column, source_start, length = copies.column[k], copies.source_start[k], copies.length[k]
        _put_add(encoding, texts.data, done, column)
        if source_start == RUN_SOURCE:
            put_byte(encoding.data, texts.data[column])
            _put_instruction(encoding, RUN, length)
        else:
            address = (
                source_start + window_shift if source_start < column else address_at(texts, source_start) - encoding.low
            )
            _put_copy(encoding, address, column + window_shift, length)
        done = column_end(copies, k)
    _put_add(encoding, texts.data, done, texts.end[0])
    return 0
