"""The file's header and each window's, written and read. docs/delta.md lays them out."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from ...stream.io.inputs import Input, Stored
from ..errors import PatchError, corrupt, truncated, unsupported
from ..formats import VCDIFF_MAGIC
from .codes import LARGEST_NUMBER
from .guard import Guard, guard_in, is_damaged_guard
from .xdelta_header import xdelta_header_in

MAX_WINDOW = 64 << 20
MAX_SECTIONS = 2 * MAX_WINDOW  # all three of a window, packed or not
MAX_APPLICATION_HEADER = 1 << 20

_HAS_COMPRESSOR, _HAS_CODE_TABLE, _HAS_APPLICATION_HEADER = 1, 2, 4
_FROM_SOURCE, _FROM_TARGET, _HAS_CHECKSUM = 1, 2, 4
_LZMA = 2
_OTHER_COMPRESSORS = {1: "DJW", 16: "FGK"}
_LONGEST_NUMBER = 10
# As `window_header` starts one. The group is the size of its rest.
_OUR_WINDOW = re.compile(rb"(?=(?:\x04|\x05NN)(N)N[\0-\7])".replace(b"N", rb"[\x80-\xff]{0,9}[\0-\x7f]"))


def encoded_number(number: int) -> bytes:
    digits = [number & 0x7F]
    while number := number >> 7:
        digits.append(number & 0x7F | 0x80)
    return bytes(reversed(digits))


def _ends_with_a_window(header: bytes) -> bool:
    """With a wrong size, our header swallows windows and passes for another tool's, which switches the guard off."""
    return any(found[1] == encoded_number(len(header) - found.end(1)) for found in _OUR_WINDOW.finditer(header))


def file_header(guard: Guard | None, is_compressed: bool) -> bytes:
    indicator = _HAS_COMPRESSOR * is_compressed | _HAS_APPLICATION_HEADER * (guard is not None)
    application = b"" if guard is None else encoded_number(len(guard.header)) + guard.header
    return VCDIFF_MAGIC + bytes([0, indicator]) + bytes([_LZMA]) * is_compressed + application


def window_header(segment: range, size: int, packed: int, section_sizes: Sequence[int], checksum: int | None) -> bytes:
    source = encoded_number(len(segment)) + encoded_number(segment.start) if segment else b""
    rest = encoded_number(size) + bytes([packed]) + b"".join(map(encoded_number, section_sizes))
    rest += b"" if checksum is None else checksum.to_bytes(4)
    indicator = _HAS_CHECKSUM * (checksum is not None) | _FROM_SOURCE * bool(segment)
    return bytes([indicator]) + source + encoded_number(len(rest) + sum(section_sizes)) + rest


class WindowHeader(NamedTuple):
    label: str
    segment_start: int
    segment_size: int
    from_target: bool
    size: int
    packed: int  # a bit for each section
    start: int  # of the sections in the patch
    section_sizes: tuple[int, ...]
    checksum: int | None


class Fields:
    """Reads one part of a patch, such as a window's header, field by field."""

    def __init__(self, stored: Stored, at: int, name: str, part: str) -> None:
        self._stored, self._name, self._part = stored, name, part
        self.at = at

    def skip(self, size: int) -> None:
        if self.at + size > self._stored.end:
            raise truncated(self._name, f"it ends inside {self._part}")
        self.at += size

    def take(self, size: int) -> bytes:
        self.skip(size)
        return self._stored.read(self.at - size, self.at)

    def flags(self) -> int:
        (flags,) = self.take(1)
        if flags >= 8:
            raise corrupt(self._name, f"{self._part} has unknown flags")
        return flags

    def number(self) -> int:
        number = 0
        for _ in range(_LONGEST_NUMBER):
            (byte,) = self.take(1)
            number = number << 7 | byte & 0x7F
            if byte < 0x80 and number <= LARGEST_NUMBER:
                return number
            if byte < 0x80:
                break
        raise corrupt(self._name, f"{self._part} has a number that is too large")

    def check_limit(self, size: int, limit: int, what: str) -> None:
        if size > limit:
            declared = f"{self._part} declares {size:,} bytes of {what}"
            raise PatchError(f"{self._name}: {declared}, past the limit of {limit >> 20} MiB")


class Patch:
    """A patch whose header has been read. A piped one is stored, so that its windows can be gone through twice."""

    def __init__(self, source: Input, resources: ExitStack) -> None:
        self.stored, self.name = stored, name = source.store(resources), source.name
        fields = Fields(stored, stored.start + len(VCDIFF_MAGIC), name, "its header")
        if (version := fields.take(1)) != b"\0":
            raise unsupported(name, "open-vcdiff's SDCH format" if version == b"S" else f"VCDIFF version {version[0]}")
        flags = fields.flags()
        self._has_compressor = bool(flags & _HAS_COMPRESSOR)
        if self._has_compressor and (compressor := fields.take(1)[0]) != _LZMA:
            called = _OTHER_COMPRESSORS.get(compressor, f"number {compressor}")
            raise unsupported(name, f"the secondary compressor {called}", "make it with -S lzma or -S none")
        if flags & _HAS_CODE_TABLE:
            raise unsupported(name, "a custom code table")
        size = fields.number() if flags & _HAS_APPLICATION_HEADER else 0
        fields.check_limit(size, MAX_APPLICATION_HEADER, "application data")
        header = fields.take(size)
        if _ends_with_a_window(header):
            raise corrupt(name, "the size of its application header is damaged")
        if is_damaged_guard(header):
            raise corrupt(name, "the length and digest in its header are damaged")
        self.xdelta_header = xdelta_header_in(header)
        if self.xdelta_header.was_unpacked:
            raise unsupported(name, "xdelta3's unpacking of compressed files", "make it with -D")
        self.guard = guard_in(header)
        self._first_window = fields.at

    def windows(self) -> Iterator[WindowHeader]:
        at, number = self._first_window, 1
        if at == self.stored.end:
            raise truncated(self.name, "it ends before its first window")
        while at < self.stored.end:
            window = self._window(at, f"window {number}")
            yield window
            at, number = window.start + sum(window.section_sizes), number + 1

    def _window(self, at: int, label: str) -> WindowHeader:
        fields = Fields(self.stored, at, self.name, label)
        flags = fields.flags()
        if flags & _FROM_SOURCE and flags & _FROM_TARGET:
            raise corrupt(self.name, f"{label} has both VCD_SOURCE and VCD_TARGET set")
        segment_size, position = (fields.number(), fields.number()) if flags & (_FROM_SOURCE | _FROM_TARGET) else (0, 0)
        end = fields.number() + fields.at
        size = fields.number()
        fields.check_limit(size, MAX_WINDOW, "output")
        if (packed := fields.flags()) and not self._has_compressor:
            raise corrupt(self.name, f"{label} is compressed, but the header names no compressor")
        sizes = fields.number(), fields.number(), fields.number()
        fields.check_limit(sum(sizes), MAX_SECTIONS, "sections")
        checksum = int.from_bytes(fields.take(4)) if flags & _HAS_CHECKSUM else None
        start = fields.at
        if start + sum(sizes) != end:
            raise corrupt(self.name, f"the lengths in {label} do not add up")
        fields.skip(sum(sizes))
        return WindowHeader(
            label, position, segment_size, bool(flags & _FROM_TARGET), size, packed, start, sizes, checksum
        )
