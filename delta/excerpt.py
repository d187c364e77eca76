"""Cut a block of NEW into windows, and bring into memory the parts of OLD that each one resembles."""

import itertools
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bdiff.chunking.copies import Copies
from bdiff.delta.stretches import Stretch
from bdiff.delta.texts import ROW, Texts
from bdiff.native import I32, I64, U8, workspace
from bdiff.stream.inputs import Stored

# Beside a stretch, OLD is read for as far as the gap to the next one, and if there is room this many times as far.
_MARGIN = 16
_LONGEST_LEAD = 1 << 16


class Sizes(NamedTuple):
    block: int = 8 << 20  # xdelta3 refuses a window over 16 MiB
    excerpt: int = 32 << 20  # at least four blocks
    segment: int = (1 << 31) - (32 << 20)  # so that every address fits in 31 bits


class Frame(NamedTuple):
    """A window whose texts are in place."""

    columns: range
    segment: range  # of OLD, spanning the pieces
    guesses: Copies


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


class Excerpt:
    def __init__(self, old: Stored, sizes: Sizes) -> None:
        self._old, self._sizes = old, sizes
        self._first = _padded(sizes.block)
        size = self._first + _padded(sizes.excerpt) + ROW
        self.data, rows = workspace(size, U8), size // ROW
        start, end, piece_of = (workspace(rows, I32) for _ in range(3))
        self.texts = Texts(data=self.data, piece_of=piece_of, start=start, end=end, shift=workspace(rows, I64))
        self._loaded: list[range] = []

    def frames(self, length: int, stretches: list[Stretch]) -> Iterator[Frame]:
        """The windows of the block in data[:length]: one, unless its stretches lie too far apart or need too much."""
        if self._old.size <= min(self._sizes.excerpt, self._sizes.segment):
            yield self._frame(range(length), stretches, [range(self._old.size)])
            return
        spans = self._spans(length, stretches)
        first = begin = needed = high = 0
        low = self._old.size
        for k, span in enumerate(spans):
            needed, low, high = needed + _padded(len(span)), min(low, span.start), max(high, span.stop)
            if k > first and (needed > self._sizes.excerpt or high - low > self._sizes.segment):
                end = stretches[k].column - self._lead(stretches[k - 1], stretches[k])
                if end > begin:
                    yield self._frame(range(begin, end), stretches[first:k], spans[first:k])
                first, begin, needed, low, high = k, end, _padded(len(span)), span.start, span.stop
        yield self._frame(range(begin, length), stretches[first:], spans[first:])

    def _spans(self, length: int, stretches: list[Stretch]) -> list[range]:
        """What to read of OLD for each stretch. None is longer than three blocks."""
        gaps = [after.column - one.column - one.length for one, after in itertools.pairwise(stretches)]
        gaps = [0, *gaps, length - stretches[-1].column - stretches[-1].length]
        times = 1 + min(_MARGIN, self._sizes.block / max(sum(gaps), 1))
        reach = [int(gap * times) for gap in gaps]
        return [
            range(max(position - reach[k], 0), min(position + size + reach[k + 1], self._old.size))
            for k, (_, position, size) in enumerate(stretches)
        ]

    def _lead(self, before: Stretch, stretch: Stretch) -> int:
        """How long NEW has been equal to OLD when the stretch starts, which is where its window should start."""
        size = min(stretch.column - before.column - before.length, stretch.position, _LONGEST_LEAD)
        end = self._old.start + stretch.position
        sides = self._old.read(end - size, end), self.data[stretch.column - size : stretch.column]
        differing = int.from_bytes(sides[0], "little") ^ int.from_bytes(sides[1], "little")
        return size - (differing.bit_length() + 7) // 8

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

    def _frame(self, columns: range, stretches: list[Stretch], spans: list[range]) -> Frame:
        if (pieces := _merged(spans)) != self._loaded:
            self._load(pieces)
        texts, positions = self.texts, [piece.start for piece in pieces]
        segment = range(pieces[0].start, pieces[-1].stop) if pieces else range(0)
        texts.start[0], texts.end[0], texts.shift[0] = columns.start, columns.stop, len(segment) - columns.start
        column, origin, length = array("i"), array("i"), array("i")
        for stretch in stretches:
            number = bisect_right(positions, stretch.position)
            if number and stretch.position in pieces[number - 1]:
                column.append(stretch.column)
                origin.append(stretch.position - segment.start - texts.shift[number])
                length.append(stretch.length)
        return Frame(columns, segment, Copies(column=column, origin=origin, length=length, count=len(column)))
