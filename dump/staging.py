"""A batch's XML on its way from the task that split it off to the one that solves it, packed, in the output folder."""

import itertools
import struct
from collections.abc import Iterator
from typing import IO

from ..stream.io.zstandard import zstd
from ..stream.mediawiki.pages import PageFragment

_HEAD = struct.Struct("<qqq")  # line, page and size


def packer(file: IO[bytes]) -> zstd.ZstdFile:
    options: dict[int, int] = {zstd.CompressionParameter.checksum_flag: 1}
    return zstd.ZstdFile(file, "w", options=options)


def put_fragment(packed: zstd.ZstdFile, fragment: PageFragment) -> None:
    packed.write(_HEAD.pack(fragment.line, fragment.page, len(fragment.data)) + fragment.data)


def _fragments(file: IO[bytes]) -> Iterator[PageFragment]:
    try:
        with zstd.ZstdFile(file) as packed:
            while head := packed.read(_HEAD.size):
                line, page, size = _HEAD.unpack(head)
                yield PageFragment(line, page, packed.read(size))
    except (zstd.ZstdError, EOFError, struct.error):
        raise OSError(None, "it is damaged; delete it and run again", file.name) from None


def staged_pages(file: IO[bytes]) -> Iterator[tuple[int, int, Iterator[PageFragment]]]:
    """Each page's line and number, and its fragments."""
    for (line, number), fragments in itertools.groupby(
        _fragments(file), lambda fragment: (fragment.line, fragment.page)
    ):
        yield line, number, fragments
