"""Parse JSON of any size as a stream.

Python's parser gets only a *skeleton* of the input. In it, each long string, and each array or object with many
members, is a *reference*: a string that starts with a NUL and says where in a scratch file the real value is. No text
is decoded here, and memory holds about `_PIECE_SIZE` bytes for each level of nesting.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import HistoryError, too_large
from ..io.inputs import Input
from ..io.scratch import Scratch, ScratchSpan
from .fields import MAX_RECORD_SIZE

MAX_DEPTH = 64
# The skeleton of a container is put away in pieces of about this size. Smaller ones cost more calls of the parser.
_PIECE_SIZE = 1 << 17
# A longer string becomes a reference. If lower, the times and comments of a record are read back from the scratch file.
_SHORT = 200

_PLAIN_STRING = rb'"[^"\\\0-\x1f]{0,%d}+"' % _SHORT
# What can go to the skeleton as it is.
_RUN = re.compile(rb'(?:[^"\[\]{}]++|%b)*+' % _PLAIN_STRING)
_RUN_TO_COMMA = re.compile(rb'(?:[^"\[\]{},]++|%b)*+' % _PLAIN_STRING)
# A quote, unless just one backslash comes before it.
_LIKELY_END = re.compile(rb'"(?<![^\\]\\")')
_REFERENCE = re.compile(r'"\\u0000[sc] [0-9]+ [0-9]+ ([0-9]+) ([0-9]+)"')
_BLANKS = re.compile("[ \t\r\n\ufeff]*+")  # a byte-order mark comes between files that were joined
_QUOTE, _BACKSLASH, _COMMA = b'"\\,'
CONTAINER_REFERENCE = "\0c"  # how one starts, once it is parsed
_DECODER = json.JSONDecoder()


class InputPosition(NamedTuple):
    line: int
    offset: int  # in bytes


class _Piece(NamedTuple):
    """Some members of a container, between its brackets."""

    span: ScratchSpan
    position: InputPosition


class _Container:
    """One that is still open."""

    __slots__ = "brackets", "pieces", "position", "start"

    def __init__(self, brackets: bytes, start: int, position: InputPosition) -> None:
        self.brackets, self.start, self.position = brackets, start, position  # the last two are of its latest piece
        self.pieces: list[_Piece] = []


class LargeContainer:
    """An array or an object, whose members are parsed a piece at a time."""

    def __init__(self, scanner: "JsonScanner", is_object: bool, pieces: list[_Piece]) -> None:
        self._scanner, self.is_object, self._pieces = scanner, is_object, pieces
        self.size = sum(piece.span.end - piece.span.start for piece in pieces)

    def parts(self) -> Iterator[Any]:
        """A list or a dict for each piece."""
        return map(self._scanner.parse_piece, self._pieces)


def _decoded(skeleton: bytes | bytearray) -> str:
    return skeleton.decode(errors="surrogateescape")


class JsonScanner:
    def __init__(self, source: Input, scratch: Scratch, max_text_size: int, line: int) -> None:
        self._name, self._chunks, self._scratch = source.name, source.chunks(), scratch
        self._max_text_size = max_text_size
        self._data, self._offset, self._line = b"", 0, line  # `_offset` is that of `_data`
        self._skeleton, self._open = bytearray(), list[_Container]()
        self._position = InputPosition(line, 0)  # of the skeleton
        self._large: list[LargeContainer] = []

    def values(self) -> Iterator[tuple[int, Any]]:
        """Each value at the top, with the line that it starts on."""
        skeleton, opened, data, at = self._skeleton, self._open, b"", 0
        while True:
            held = len(skeleton) - (opened[-1].start if opened else 0)
            if held > MAX_RECORD_SIZE:
                raise self._refusal(f"a record is longer than the limit of {MAX_RECORD_SIZE:,} bytes besides its text")
            if len(data) - at <= _SHORT + 2:
                data, at = self._refilled(at, _SHORT + 3), 0
                if not data:
                    break
            run = (_RUN_TO_COMMA if held > _PIECE_SIZE and opened else _RUN).match(data, at, at + _PIECE_SIZE)
            assert run is not None
            if piece := run[0]:
                skeleton += piece
                self._line += piece.count(b"\n")
                at = run.end()
                if len(data) - at <= _SHORT + 2 and len(data := self._refilled(at, _SHORT + 3)) == (at := 0):
                    break
            if (byte := data[at]) == _QUOTE:
                at = self._string(at)
                data, is_large = self._data, False
            elif byte in b"[{":
                if len(opened) == MAX_DEPTH:
                    raise self._refusal(f"JSON nesting is deeper than the limit of {MAX_DEPTH}")
                position = InputPosition(self._line, self._offset + at)
                opened.append(_Container(b"[]" if byte == ord("[") else b"{}", len(skeleton), position))
                skeleton.append(byte)
                at, is_large = at + 1, False
            elif byte in b"]}":
                at, is_large = at + 1, self._close(byte, at + 1)
            else:
                if byte == _COMMA and opened and len(skeleton) - opened[-1].start > _PIECE_SIZE:
                    self._put_piece_away(opened[-1], at)
                    at += 1
                continue
            # A reference to a container hides line ends, so the count of lines starts afresh after it.
            if not opened and (is_large or len(skeleton) > _PIECE_SIZE):
                yield from self._top_values(at)
        if opened:
            raise self._refusal("it ends inside a record or a list, so it is truncated")
        yield from self._top_values(0)

    def _refilled(self, at: int, size: int) -> bytes:
        """The data from `at`, with so many bytes unless the input ends."""
        data, self._offset = self._data[at:], self._offset + at
        while len(data) < size and (chunk := next(self._chunks, None)) is not None:
            data += chunk
        self._data = data
        return data

    def _refer(self, kind: bytes, start: int, end: int, at: int) -> None:
        self._skeleton += b'"\\u0000%b %d %d %d %d"' % (kind, start, end, self._line, self._offset + at)

    def _string(self, at: int) -> int:
        """Take the string that starts here, and return where it ends."""
        data, search, start = self._data, at + 1, self._scratch.size
        while True:
            found = _LIKELY_END.search(data, search)
            end = escapes = found.start() if found else len(data)
            while escapes > at and data[escapes - 1] == _BACKSLASH:
                escapes -= 1
            if data.find(b"\n", max(search - 1, at), end) >= 0:
                raise self._refusal("broken JSON: a string is not closed on its line")
            if found and (end - escapes) % 2:
                search = end + 1
            elif found:
                break
            else:
                kept = (end - escapes) % 2  # a backslash whose escape goes on in the next chunk
                self._scratch.append(memoryview(data)[at : end - kept])
                if self._scratch.size - start > max(self._max_text_size, MAX_RECORD_SIZE):
                    raise too_large(f"{self._name}, line {self._line}: a text", self._max_text_size)
                data, at, search = self._refilled(end - kept, kept + 1), 0, 0
                if len(data) == kept:
                    raise self._refusal("it ends inside a string, so it is truncated")
        if self._scratch.size == start and end - at <= _SHORT and not data.startswith(b'"\\u0000', at):
            self._skeleton += data[at : end + 1]
        else:
            self._scratch.append(memoryview(data)[at : end + 1])
            self._refer(b"s", start, self._scratch.size, end + 1)
        return end + 1

    def _put_piece_away(self, container: _Container, at: int) -> None:
        """`at` is the comma or the bracket after it."""
        start = self._scratch.append(bytes(self._skeleton[container.start :]) + container.brackets[1:])
        container.pieces.append(_Piece(ScratchSpan(start, self._scratch.size), container.position))
        container.position = InputPosition(self._line, self._offset + at)
        del self._skeleton[container.start + 1 :]

    def _close(self, bracket: int, at: int) -> bool:
        """Returns whether the container was a large one."""
        if not self._open or self._open[-1].brackets[1] != bracket:
            raise self._refusal(f"broken JSON: this {chr(bracket)} closes nothing")
        container = self._open.pop()
        if not container.pieces:
            self._skeleton.append(bracket)
            return False
        self._put_piece_away(container, at - 1)
        del self._skeleton[container.start :]
        self._refer(b"c", len(self._large), 0, at)
        self._large.append(LargeContainer(self, container.brackets == b"{}", container.pieces))
        return True

    def _top_values(self, at: int) -> Iterator[tuple[int, Any]]:
        text, position = _decoded(self._skeleton), self._position
        self._skeleton.clear()
        self._position = InputPosition(self._line, self._offset + at)
        line, counted, end = position.line, 0, 0
        while (blanks := _BLANKS.match(text, end)) and (start := blanks.end()) < len(text):
            line, counted = line + text.count("\n", counted, start), start
            value, end = self._parsed(text, start, position)
            yield line, value

    def parse_piece(self, piece: _Piece) -> Any:
        return self._parsed(_decoded(self._scratch.read(*piece.span)), 0, piece.position)[0]

    def _parsed(self, text: str, start: int, position: InputPosition) -> tuple[Any, int]:
        try:
            return _DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            raise self._syntax_error(error, position) from None
        except ValueError:
            raise HistoryError(f"{self._name}, from line {position.line}: a number has too many digits") from None

    def _syntax_error(self, error: json.JSONDecodeError, position: InputPosition) -> HistoryError:
        since = 0
        for reference in _REFERENCE.finditer(error.doc, 0, error.pos):
            since, position = reference.end(), InputPosition(int(reference[1]), int(reference[2]))
        between = error.doc[since : error.pos]
        line = position.line + between.count("\n")
        byte = position.offset + len(between.encode(errors="surrogateescape")) + 1
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        return HistoryError(f"{self._name}, line {line}: broken JSON: {cause} at byte {byte:,}")

    def _refusal(self, cause: str) -> HistoryError:
        """Or an earlier error, such as the missing bracket that made every later record part of one."""
        position = self._position
        starts = [(container.start, container.position) for container in self._open if container.pieces]
        first, position = starts[-1] if starts else (0, position)
        text, end = _decoded(self._skeleton[first:]).rstrip(), 0
        try:
            while (blanks := _BLANKS.match(text, end)) and blanks.end() < len(text):
                end = _DECODER.raw_decode(text, blanks.end())[1]
        except json.JSONDecodeError as error:
            if error.pos < len(text) - len("false"):  # nearer the end, the value may only be cut short
                return self._syntax_error(error, position)
        except ValueError:
            pass
        return HistoryError(f"{self._name}, line {self._line}: {cause}")

    def resolved(self, value: Any) -> Any:
        """A reference becomes a LargeContainer, or the ScratchSpan of a string with its quotes."""
        if type(value) is not str or not value.startswith("\0"):
            return value
        kind, start, end, _ = value[1:].split(" ", 3)
        return ScratchSpan(int(start), int(end)) if kind == "s" else self._large[int(start)]
