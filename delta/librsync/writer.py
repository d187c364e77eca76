"""Write a delta, from the copies that either search found."""

from collections.abc import Iterable, Iterator

from ...native import I64, U8, Struct, entry_point, kernel, workspace
from ...native.vector import memmove
from ..blocks import COLUMN, COPY_FIELDS, LENGTH, POSITION, CopiedStretch
from ..formats import DELTA_MAGIC
from .commands import COPY, END, LITERAL, LONGEST_SHORT_LITERAL, WIDTHS

_LONGEST_COMMANDS = 17 + 9  # a copy's and a literal's


class _CommandWriter(Struct):
    output: U8
    size: int = 0
    position: int = 0  # the last copy waits, since the next may lengthen it
    length: int = 0


@kernel
def _width(number: int) -> int:
    return (number >= 1 << 8) + (number >= 1 << 16) + (number >= 1 << 32)


@kernel
def _put(writer: _CommandWriter, number: int) -> None:
    for k in range((1 << _width(number)) - 1, -1, -1):
        writer.output[writer.size] = number >> 8 * k
        writer.size += 1


@kernel
def _put_copy(writer: _CommandWriter) -> None:
    if writer.length:
        _put(writer, COPY + WIDTHS * _width(writer.position) + _width(writer.length))
        _put(writer, writer.position)
        _put(writer, writer.length)
        writer.length = 0


@kernel
def _put_literal(writer: _CommandWriter, data: U8, start: int, end: int) -> None:
    if start < end:
        _put_copy(writer)
        if end - start > LONGEST_SHORT_LITERAL:
            _put(writer, LITERAL + _width(end - start))
        _put(writer, end - start)
        memmove(writer.output, writer.size, data, start, end - start)
        writer.size += end - start


@entry_point
def _write(writer: _CommandWriter, data: U8, copies: I64, is_last: int) -> int:
    writer.size = done = 0
    for k in range(0, len(copies), COPY_FIELDS):
        _put_literal(writer, data, done, copies[k + COLUMN])
        if writer.position + writer.length != copies[k + POSITION]:
            _put_copy(writer)
            writer.position = copies[k + POSITION]
        writer.length += copies[k + LENGTH]
        done = copies[k + COLUMN] + copies[k + LENGTH]
    _put_literal(writer, data, done, len(data))
    if is_last:
        _put_copy(writer)
        _put(writer, END)
    return writer.size


def delta_parts(stretches: Iterable[CopiedStretch]) -> Iterator[bytes]:
    yield DELTA_MAGIC
    writer = _CommandWriter(output=workspace(_LONGEST_COMMANDS, U8))
    for data, copies in stretches:
        if len(writer.output) < (needed := len(data) + _LONGEST_COMMANDS * (len(copies) // COPY_FIELDS + 1)):
            writer.output = workspace(2 * needed, U8)
        yield bytes(writer.output[: _write(writer, data, copies, False)])
    yield bytes(writer.output[: _write(writer, workspace(0, U8), workspace(0, I64), True)])
