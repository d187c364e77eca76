"""Rebuild NEW from OLD and a delta, as the delta comes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...native import U8, workspace
from ...stream.io import inputs
from ...stream.io.inputs import Input, Stored
from ..errors import corrupt, past_limit, truncated, wrong_old
from ..formats import DELTA_MAGIC
from .commands import COPY, END, LITERAL, LONGEST_SHORT_LITERAL, WIDTHS

_LONGEST_COMMAND = 17


class _OldRange(NamedTuple):
    start: int
    end: int


class DeltaReader:
    def __init__(self, old: Stored, old_name: str, delta: Input, max_size: int) -> None:
        """A delta in a file is gone through once now, so that any error in it is found before there is output."""
        self._old, self._old_name, self._delta, self._max_size = old, old_name, delta, max_size
        self.size: int | None = None
        if delta.stored is not None:
            parts = self._parts(delta.stored.chunks())
            self.size = sum(part.end - part.start if isinstance(part, _OldRange) else len(part) for part in parts)

    def _parts(self, chunks: Iterable[bytes]) -> Iterator[memoryview | _OldRange]:
        """New bytes, and copies that have been checked."""
        name, rest = self._delta.name, filter(None, chunks)
        data, at, made = b"", len(DELTA_MAGIC), 0
        while True:
            while len(data) - at < _LONGEST_COMMAND and (chunk := next(rest, None)):
                data, at = data[min(at, len(data)) :] + chunk, max(at - len(data), 0)
            if at >= len(data):
                raise truncated(name, "it has no end command")
            command, at, start = data[at], at + 1, None
            if command == END:
                break
            if command >= COPY + WIDTHS * WIDTHS:
                raise corrupt(name, f"it has the unknown command 0x{command:02x}, after {made:,} bytes of output")
            length = command
            if command >= COPY:
                width = 1 << (command - COPY) // WIDTHS
                start, at = int.from_bytes(data[at : at + width]), at + width
            if command > LONGEST_SHORT_LITERAL:
                width = 1 << (command - LITERAL) % WIDTHS
                length, at = int.from_bytes(data[at : at + width]), at + width
            if at > len(data):
                raise truncated(name, "it ends inside a command")
            self._check(start, length, made := made + length)
            if start is not None:
                yield _OldRange(start, start + length)
                continue
            while at + length > len(data):
                yield memoryview(data)[at:]
                data, at, length = next(rest, b""), 0, length - (len(data) - at)
                if not data:
                    raise truncated(name, f"it lacks {length:,} of the bytes that its last command adds")
            yield memoryview(data)[at : at + length]
            at += length
        if at < len(data):
            raise corrupt(name, "more follows its end command")

    def _check(self, start: int | None, length: int, made: int) -> None:
        if not length:
            raise corrupt(self._delta.name, f"it has a command for no bytes, after {made:,} bytes of output")
        if start is not None and start + length > self._old.size:
            evidence = f"it has {self._old.size:,} bytes, and the patch needs at least {start + length:,}"
            raise wrong_old(self._old_name, self._delta.name, evidence)
        if made > self._max_size:
            raise past_limit(self._delta.name, made, self._max_size)

    def output(self) -> Iterator[memoryview]:
        """Each piece is valid only until the next."""
        buffer, filled = workspace(inputs.BUFFER_SIZE, U8), 0
        for part in self._parts(self._delta.chunks()):
            start, end = part if isinstance(part, _OldRange) else (0, len(part))
            while start < end:
                room = buffer[filled : filled + end - start]
                if isinstance(part, _OldRange):
                    self._old.read_into(room, self._old.start + start)
                else:
                    room[:] = part[start : start + len(room)]
                start, filled = start + len(room), (filled + len(room)) % len(buffer)
                if not filled:
                    yield buffer
        yield buffer[:filled]
