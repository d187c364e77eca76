"""The lines of a patch, as they arrive."""

import io
from collections import deque
from collections.abc import Iterator

from ..errors import HistoryError, too_large
from ..io.inputs import BUFFER_SIZE
from .patch_text import COLOUR


class DamagedPatchError(HistoryError):
    """A file's part of a patch is cut short, or is not as its header says."""


def line_batches(chunks: Iterator[bytes], name: str, limit: int) -> Iterator[list[bytes]]:
    """The lines that each chunk completes, with their ends. A line that fits a buffer is never too long."""
    partial, size, count = list[bytes](), 0, 0
    for chunk in chunks:
        if end := chunk.rfind(b"\n") + 1:
            yield (lines := io.BytesIO(b"".join([*partial, chunk[:end]])).readlines())
            partial, size, count = [], 0, count + len(lines)
        partial.append(chunk[end:])
        if (size := size + len(chunk) - end) > max(limit, BUFFER_SIZE):
            raise too_large(f"line {count + 1:,} of {name}", limit)
    if size:
        yield [b"".join(partial)]


class PatchLines:
    """The lines of an input, each with its line end, and a look at those that come next."""

    def __init__(self, batches: Iterator[list[bytes]], name: str) -> None:
        self._batches, self.name, self.number = batches, name, 0
        self.waiting: deque[bytes] = deque()
        self.taken: list[bytes] = []  # since it was last emptied

    def peek(self, ahead: int = 0) -> bytes:
        """Empty at the end."""
        while len(self.waiting) <= ahead:
            if (batch := next(self._batches, None)) is None:
                return b""
            self.waiting += batch
        return self.waiting[ahead]

    def take(self) -> bytes:
        if line := self.peek():
            self.taken.append(self.waiting.popleft())
            self.number += 1
        return line

    def header(self, ahead: int = 0) -> bytes:
        """A line without its colours and its end."""
        return COLOUR.sub(b"", self.peek(ahead)).removesuffix(b"\n").removesuffix(b"\r")

    def fault(self, cause: str) -> DamagedPatchError:
        how = "damaged" if self.peek().endswith(b"\n") else "cut short"
        return DamagedPatchError(f"{self.name}: the patch is {how} at line {self.number + 1:,}: {cause}")
