"""The lines of a patch, as they arrive."""

from collections import deque

from ..errors import HistoryError, too_large
from ..io.inputs import Input
from .patch_text import COLOUR


class PatchLines:
    """The lines of an input, each with its line end, and a look at those that come next."""

    def __init__(self, source: Input, limit: int) -> None:
        self.name, self.number = source.name, 0
        self.waiting: deque[bytes] = deque()
        self.taken: list[bytes] = []  # since it was last emptied
        self._chunks, self._limit = source.chunks(), limit
        self._partial: list[bytes] = []

    def peek(self, ahead: int = 0) -> bytes:
        """Empty at the end."""
        while len(self.waiting) <= ahead:
            if (chunk := next(self._chunks, None)) is None:
                if not (last := b"".join(self._partial)):
                    return b""
                self.waiting.append(last)
                self._partial = []
            elif b"\n" in chunk:
                *ended, rest = b"".join([*self._partial, chunk]).split(b"\n")
                self.waiting.extend(line + b"\n" for line in ended)
                self._partial = [rest]
            else:
                self._partial.append(chunk)
                if sum(map(len, self._partial)) > self._limit:
                    raise too_large(f"line {self.number + len(self.waiting) + 1:,} of {self.name}", self._limit)
        return self.waiting[ahead]

    def take(self) -> bytes:
        if line := self.peek():
            self.taken.append(self.waiting.popleft())
            self.number += 1
        return line

    def header(self, ahead: int = 0) -> bytes:
        """A line without its colours and its end."""
        return COLOUR.sub(b"", self.peek(ahead)).removesuffix(b"\n").removesuffix(b"\r")

    def starts_file(self) -> bool:
        return self.header().startswith(b"--- ") and self.header(1).startswith(b"+++ ")


class DamagedPatchError(HistoryError):
    """A file's part of a patch is cut short, or is not as its header says."""
