"""Cut a block of NEW into windows, and bring into memory the parts of OLD that each one resembles."""

import itertools
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...chunking.copies import Copies
from ...chunking.prefixes import common_length
from ...native import I32, I64, U8, workspace
from ...stream.io.inputs import Stored
from .chunk_matches import ChunkMatch
from .texts import ROW, Texts

# Beside a chunk match, OLD is read for as far as the gap to the next one, and if there is room this many times as
# far. If lower, text that moved a little way is added and not copied. If higher, more is read to no purpose.
_MARGIN = 16
# How far before a chunk match its window may start. If lower, equal bytes before it fall into the wrong window.
_LONGEST_LEAD = 1 << 16


class Sizes(NamedTuple):
    block: int = 8 << 20  # xdelta3 refuses a window over 16 MiB
    source_buffer: int = 32 << 20  # at least four blocks
    segment: int = (1 << 31) - (32 << 20)  # so that every address fits in 31 bits


class TargetWindow(NamedTuple):
    """A window whose texts are in place."""

    columns: range
    segment: range  # of OLD, spanning the pieces
    candidates: Copies


def _padded(size: int) -> int:
    return -(-size // ROW) * ROW + ROW


def _merged(spans: Sequence[range]) -> list[range]:
    pieces: list[range] = []
    for span in sorted(filter(None, spans), key=lambda span: span.start):
        if pieces and span.start <= pieces[-1].stop:
            pieces[-1] = range(pieces[-1].start, max(pieces[-1].stop, span.stop))
        else:
            pieces.append(span)
    return pieces


class SourceBuffer:
    def __init__(self, old: Stored, sizes: Sizes) -> None:
        self._old, self._sizes = old, sizes
        self._first = _padded(sizes.block)
        size = self._first + _padded(sizes.source_buffer) + ROW
        self.data, rows = workspace(size, U8), size // ROW
        start, end, piece_of = (workspace(rows, I32) for _ in range(3))
        self.texts = Texts(data=self.data, piece_of=piece_of, start=start, end=end, shift=workspace(rows, I64))
        self._loaded: list[range] = []

    def windows(self, length: int, chunk_matches: list[ChunkMatch]) -> Iterator[TargetWindow]:
        """The windows of the block in data[:length]: one, unless its matches lie too far apart or need too much."""
        if self._old.size <= min(self._sizes.source_buffer, self._sizes.segment):
            yield self._window(range(length), chunk_matches, [range(self._old.size)])
            return
        spans = self._spans(length, chunk_matches)
        first = begin = needed = high = 0
        low = self._old.size
        for k, span in enumerate(spans):
            needed, low, high = needed + _padded(len(span)), min(low, span.start), max(high, span.stop)
            if k > first and (needed > self._sizes.source_buffer or high - low > self._sizes.segment):
                end = chunk_matches[k].column - self._lead(chunk_matches[k - 1], chunk_matches[k])
                if end > begin:
                    yield self._window(range(begin, end), chunk_matches[first:k], spans[first:k])
                first, begin, needed, low, high = k, end, _padded(len(span)), span.start, span.stop
        yield self._window(range(begin, length), chunk_matches[first:], spans[first:])

    def _spans(self, length: int, chunk_matches: list[ChunkMatch]) -> list[range]:
        """What to read of OLD for each chunk match. None is longer than three blocks."""
        gaps = [after.column - one.column - one.length for one, after in itertools.pairwise(chunk_matches)]
        gaps = [0, *gaps, length - chunk_matches[-1].column - chunk_matches[-1].length]
        times = 1 + min(_MARGIN, self._sizes.block / max(sum(gaps), 1))
        reach = [int(gap * times) for gap in gaps]
        return [
            range(max(position - reach[k], 0), min(position + size + reach[k + 1], self._old.size))
            for k, (_, position, size) in enumerate(chunk_matches)
        ]

    def _lead(self, before: ChunkMatch, chunk_match: ChunkMatch) -> int:
        """How long NEW has been equal to OLD when the chunk match starts, which is where its window should start."""
        size = min(chunk_match.column - before.column - before.length, chunk_match.position, _LONGEST_LEAD)
        end = self._old.start + chunk_match.position
        old, new = self._old.read(end - size, end), bytes(self.data[chunk_match.column - size : chunk_match.column])
        return common_length(old, size, new, size, size, forward=False)

    def _load(self, pieces: list[range]) -> None:
        texts, at = self.texts, self._first
        for number, piece in enumerate(pieces, 1):
            self._old.read_into(self.data[at : at + len(piece)], self._old.start + piece.start)
            texts.start[number], texts.end[number] = at, at + len(piece)
            texts.shift[number] = piece.start - pieces[0].start - at
            rows = _padded(len(piece)) // ROW
            texts.piece_of[at // ROW : at // ROW + rows] = array("i", [number]) * rows
            at += rows * ROW
        texts.pieces, self._loaded = len(pieces) + 1, pieces

    def _window(self, columns: range, chunk_matches: list[ChunkMatch], spans: list[range]) -> TargetWindow:
        if (pieces := _merged(spans)) != self._loaded:
            self._load(pieces)
        texts, positions = self.texts, [piece.start for piece in pieces]
        segment = range(pieces[0].start, pieces[-1].stop) if pieces else range(0)
        texts.start[0], texts.end[0], texts.shift[0] = columns.start, columns.stop, len(segment) - columns.start
        column, source_start, length = array("i"), array("i"), array("i")
        for chunk_match in chunk_matches:
            number = bisect_right(positions, chunk_match.position)
            if number and chunk_match.position in pieces[number - 1]:
                column.append(chunk_match.column)
                source_start.append(chunk_match.position - segment.start - texts.shift[number])
                length.append(chunk_match.length)
        return TargetWindow(
            columns, segment, Copies(column=column, source_start=source_start, length=length, count=len(column))
        )
