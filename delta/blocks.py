"""What the formats share: buffers that are filled from a stream, and a stretch of NEW with its copies from OLD."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..native import I64

# The fields of a copy in `CopiedStretch.copies`.
COLUMN, POSITION, LENGTH, COPY_FIELDS = range(4)


class CopiedStretch(NamedTuple):
    """It is valid only until the next one is asked for. What the copies leave out must be in the patch."""

    data: memoryview
    copies: I64  # for each in turn: its place in `data`, its place in OLD, and its length


class BufferFiller:
    """However a pipe cuts the input, the buffers hold the same, and so the output is the same."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks, self._rest = iter(chunks), memoryview(b"")

    @property
    def has_ended(self) -> bool:
        while not self._rest and (chunk := next(self._chunks, None)) is not None:
            self._rest = memoryview(chunk)
        return not self._rest

    def fill(self, buffer: memoryview) -> int:
        """Returns how much of it, which is all unless the input has ended."""
        filled = 0
        while filled < len(buffer) and not self.has_ended:
            size = min(len(self._rest), len(buffer) - filled)
            buffer[filled : filled + size], self._rest, filled = self._rest[:size], self._rest[size:], filled + size
        return filled

    def lengths(self, buffer: memoryview) -> Iterator[int]:
        """Fill it again and again, and once even for an empty input."""
        yield self.fill(buffer)
        while not self.has_ended:
            yield self.fill(buffer)
