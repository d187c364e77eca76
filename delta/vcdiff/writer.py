"""Write a VCDIFF patch, window by window."""

import zlib
from array import array
from collections.abc import Callable, Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

from ...stream.io.inputs import BUFFER_SIZE, Stored
from ..blocks import COLUMN, COPY_FIELDS, LENGTH, POSITION, CopiedStretch
from .container import file_header, window_header
from .encode import Encoding, encode, encode_located, new_encoding
from .guard import Digest
from .matching import loaded_windows
from .parse import parse
from .source_buffer import Sizes

# What a copy costs beyond its bytes in a patch that is then compressed, where new bytes shrink more than addresses
# do. A small pair tries each of the first. A large one tries the second and none, so that it never loses by it.
_SMALL_PENALTIES, _LARGE_PENALTY = (0, 2, 5, 12), 8


class PatchForm(NamedTuple):
    is_guarded: bool = True  # with the guard and the checksums, which RFC 3284 does not know
    is_compressed: bool = False


class _EncodedWindow(NamedTuple):
    data: memoryview  # of NEW
    segment: range
    sections: list[bytes]
    packed: int  # a bit for each section


class _WindowWriter:
    def __init__(self, form: PatchForm, sizes: Sizes) -> None:
        self._form, self._sizes, self._encoding = form, sizes, new_encoding(sizes.block)
        self._begun = 0  # a bit for each kind of section that has been packed

    def _encoded(self, encoding: Encoding, data: memoryview, segment: range) -> _EncodedWindow:
        sections = [
            bytes(part.content[: part.at]) for part in (encoding.data, encoding.instructions, encoding.addresses)
        ]
        if not self._form.is_compressed:
            return _EncodedWindow(data, segment, sections, 0)
        from .packing import packed_sections

        return _EncodedWindow(data, segment, *packed_sections(sections, self._begun))

    def _size(self, window: _EncodedWindow) -> int:
        """With its header, and the byte that the file's header needs for the first window that is packed."""
        sizes = list(map(len, window.sections))
        header = window_header(window.segment, len(window.data), window.packed, sizes, None)
        return len(header) + sum(sizes) + (bool(window.packed) and not self._begun)

    def matched(self, old: Stored, new: Iterable[bytes], advance: Callable[[int], None]) -> Iterator[_EncodedWindow]:
        encoding = self._encoding
        for parser, window, data in loaded_windows(old, new, advance, self._sizes):
            penalties = _SMALL_PENALTIES if parser.finder.effort.thorough else (0, _LARGE_PENALTY)
            tries = []
            for penalty in penalties if self._form.is_compressed else (0,):
                parser.copy_penalty = penalty
                parse(parser, window.candidates)
                encode(encoding, parser.finder.texts, parser.copies)
                tries.append(self._encoded(encoding, data, window.segment[encoding.low : encoding.high]))
            yield min(tries, key=self._size)

    def located(self, stretches: Iterable[CopiedStretch]) -> Iterator[_EncodedWindow]:
        for stretch in stretches:
            for (data, copies), segment in _within_limits(stretch, self._sizes):
                encode_located(self._encoding, data, copies, segment.start, len(segment))
                yield self._encoded(self._encoding, data, segment)

    def parts(self, windows: Iterator[_EncodedWindow]) -> Iterator[bytes]:
        if not self._form.is_guarded:
            yield file_header(None, self._form.is_compressed)
            yield from (self._written(window, None) for window in windows)
            return
        # The guard needs all of NEW, which may be a pipe, so the windows wait in a temporary file.
        digest = Digest()
        with SpooledTemporaryFile(self._sizes.block) as waiting:
            for window in windows:
                digest.update(window.data)
                waiting.write(self._written(window, zlib.adler32(window.data)))
            yield file_header(digest.guard(), bool(self._begun))
            waiting.seek(0)
            yield from iter(lambda: waiting.read(BUFFER_SIZE), b"")

    def _written(self, window: _EncodedWindow, checksum: int | None) -> bytes:
        self._begun |= window.packed
        sizes = list(map(len, window.sections))
        return b"".join(
            [window_header(window.segment, len(window.data), window.packed, sizes, checksum), *window.sections]
        )


def _within_limits(stretch: CopiedStretch, sizes: Sizes) -> Iterator[tuple[CopiedStretch, range]]:
    """Cut it into windows, none too long or with copies too far apart. Each comes with its segment of OLD."""
    data, copies = stretch
    start = k = 0
    while True:
        end, own, segment = min(start + sizes.block, len(data)), array("q"), range(0)
        while k < len(copies) and copies[k + COLUMN] < end:
            column = max(copies[k + COLUMN], start)
            position = copies[k + POSITION] + column - copies[k + COLUMN]
            copy_end = copies[k + COLUMN] + copies[k + LENGTH]
            length = min(copy_end, end) - column
            wider = range(min(position, segment.start if own else position), max(position + length, segment.stop))
            if own and len(wider) > sizes.segment:
                end = column
                break
            own.extend((column - start, position, length))
            segment = wider
            if copy_end > end:
                break
            k += COPY_FIELDS
        yield CopiedStretch(data[start:end], own), segment
        if (start := end) == len(data):
            return


def patch_parts(
    old: Stored,
    new: Iterable[bytes],
    advance: Callable[[int], None],
    sizes: Sizes,
    form: PatchForm,
) -> Iterator[bytes]:
    writer = _WindowWriter(form, sizes)
    return writer.parts(writer.matched(old, new, advance))


def located_patch_parts(stretches: Iterable[CopiedStretch], sizes: Sizes, form: PatchForm) -> Iterator[bytes]:
    """For copies that were found without OLD."""
    writer = _WindowWriter(form, sizes)
    return writer.parts(writer.located(stretches))
