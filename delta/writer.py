"""Make the patch from OLD to NEW, window by window."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from tempfile import SpooledTemporaryFile

from bdiff.delta.container import file_header, window_header
from bdiff.delta.encode import encode, new_encoding
from bdiff.delta.excerpt import Excerpt, Frame, Sizes
from bdiff.delta.finder import Effort, new_finder
from bdiff.delta.guard import Digest
from bdiff.delta.parse import new_parser, parse
from bdiff.delta.stretches import OldIndex
from bdiff.stream.inputs import BUFFER_SIZE, Stored

# Up to this many bytes in OLD and NEW together, the thorough search takes about a second at worst.
SMALL_PAIR = 1 << 20


def _effort(size: int) -> Effort:
    if size <= SMALL_PAIR:
        return Effort(depth=128, long_enough=128, tail=1 << 14, thorough=True)
    return Effort(depth=4, long_enough=48, tail=64, thorough=False)


def _block_lengths(chunks: Iterable[bytes], block: memoryview) -> Iterator[int]:
    """Fill `block` again and again. An empty NEW has one block, since xdelta3 refuses a patch with no window."""
    filled = 0
    for chunk in chunks:
        rest = memoryview(chunk)
        while rest:
            if filled == len(block):
                yield filled
                filled = 0
            size = min(len(rest), len(block) - filled)
            block[filled : filled + size], rest, filled = rest[:size], rest[size:], filled + size
    yield filled


class _Encoder:
    def __init__(self, excerpt: Excerpt, effort: Effort, block_size: int) -> None:
        self._excerpt, self._encoding = excerpt, new_encoding(block_size)
        self._parser = new_parser(new_finder(excerpt.texts, effort, block_size), block_size)

    def window(self, frame: Frame) -> bytes:
        encoding, columns = self._encoding, frame.columns
        parse(self._parser, frame.guesses)
        encode(encoding, self._excerpt.texts, self._parser.copies)
        sections = [part.content[: part.at] for part in (encoding.data, encoding.instructions, encoding.addresses)]
        segment = frame.segment[encoding.low : encoding.high]
        checksum = zlib.adler32(self._excerpt.data[columns.start : columns.stop])
        return b"".join([window_header(segment, len(columns), list(map(len, sections)), checksum), *sections])


def patch_parts(old: Stored, new: Iterable[bytes], advance: Callable[[int], None], sizes: Sizes) -> Iterator[bytes]:
    """The header needs all of NEW, which may be a pipe, so the windows wait in a temporary file."""
    index, excerpt, digest = OldIndex(old, sizes.block, advance), Excerpt(old, sizes), Digest()
    encoder = None
    with SpooledTemporaryFile(sizes.block) as windows:
        for length in _block_lengths(new, excerpt.data[: sizes.block]):
            encoder = encoder or _Encoder(excerpt, _effort(old.size + length), sizes.block)
            block = excerpt.data[:length]
            digest.update(block)
            for frame in excerpt.frames(length, index.stretches(block)):
                windows.write(encoder.window(frame))
            advance(length)
        yield file_header(digest.guard())
        windows.seek(0)
        yield from iter(lambda: windows.read(BUFFER_SIZE), b"")
