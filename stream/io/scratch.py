"""Bytes that are kept for later, in flat memory."""

from contextlib import ExitStack
from typing import NamedTuple

from .inputs import Spool, Stored

# Bytes go to a temporary file past this size. If lower, most small pages pay for making one.
HELD_BYTES = 1 << 20


class Scratch:
    """Bytes that are only added to. The latest are in memory, and the others in a temporary file."""

    def __init__(self, resources: ExitStack | None) -> None:
        """With no `resources`, all are in memory."""
        self._resources, self._held = resources, bytearray()
        self._spool: Spool | None = None
        self._stored: Stored | None = None
        self.size = 0

    def append(self, data: bytes | memoryview) -> int:
        """Returns where they start."""
        start = self.size
        self.size += len(data)
        if self._resources is None or len(self._held) + len(data) <= HELD_BYTES:
            self._held += data
        else:
            self._spool = self._spool or Spool(self._resources)
            self._stored, self._held = self._spool.append([memoryview(self._held), data]), bytearray()
        return start

    def read(self, start: int, end: int) -> bytes:
        written = self.size - len(self._held)
        held = bytes(self._held[max(start - written, 0) : max(end - written, 0)])
        return held if self._stored is None or start >= written else self._stored.read(start, min(end, written)) + held


class ScratchSpan(NamedTuple):
    start: int
    end: int
