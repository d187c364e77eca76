"""A batch's XML on its way from the task that cut it to the one that solves it, packed, in the output folder."""

import itertools
import struct
from collections.abc import Iterator
from typing import IO

from bdiff.stream.pages import Piece
from bdiff.stream.zstandard import zstd

_HEAD = struct.Struct("<qqq")  # line, page and size


def packer(file: IO[bytes]) -> zstd.ZstdFile:
    options: dict[int, int] = {zstd.CompressionParameter.checksum_flag: 1}
    return zstd.ZstdFile(file, "w", options=options)


def put_piece(packed: zstd.ZstdFile, piece: Piece) -> None:
    packed.write(_HEAD.pack(piece.line, piece.page, len(piece.data)) + piece.data)


def _pieces(file: IO[bytes]) -> Iterator[Piece]:
    try:
        with zstd.ZstdFile(file) as packed:
            while head := packed.read(_HEAD.size):
                line, page, size = _HEAD.unpack(head)
                yield Piece(line, page, packed.read(size))
    except (zstd.ZstdError, EOFError, struct.error):
        raise OSError(None, "it is damaged; delete it and run again", file.name) from None


def staged_pages(file: IO[bytes]) -> Iterator[tuple[int, Iterator[Piece]]]:
    """Each page's line, and its pieces."""
    for (line, _), pieces in itertools.groupby(_pieces(file), lambda piece: piece[:2]):
        yield line, pieces
