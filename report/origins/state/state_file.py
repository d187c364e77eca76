"""The container of a saved state: a mark, a format version, a checksum, and compressed sections.

docs/growing.md has the format.
"""

import struct
from collections.abc import Iterator, Sequence

import xxhash

from ....errors import BadInputError
from ....stream.io.zstandard import zstd

FORMAT_VERSION = 1
_MARK = b"bdiff state\n"
_VERSION, _LENGTH = struct.Struct("<I"), struct.Struct("<Q")
_CHECKSUM_SIZE = 16
_LEVEL = 1  # a higher one saves a few percent, and takes longer than all the rest of an update


class StateError(BadInputError):
    """A saved state cannot be read, or does not go with what it is given."""


def damaged(name: str) -> StateError:
    return StateError(f"{name} is a damaged state; remove it, and make it again from the whole history")


def file_of(sections: Sequence[bytes | memoryview]) -> bytes:
    parts = (part for section in sections for part in (_LENGTH.pack(memoryview(section).nbytes), section))
    body = zstd.compress(b"".join(parts), _LEVEL)
    return _MARK + _VERSION.pack(FORMAT_VERSION) + xxhash.xxh3_128_digest(body) + body


def header_of(data: bytes) -> bytes:
    """It ends with the checksum, so it tells one state from another."""
    return data[: len(_MARK) + _VERSION.size + _CHECKSUM_SIZE]


def read_file(name: str) -> bytes:
    """Anything but a state is refused before much of it is read."""
    with open(name, "rb") as file:
        if (start := file.read(len(_MARK))) != _MARK:
            raise damaged(name) if _MARK.startswith(start) else StateError(f"{name} is not a state that bdiff saved")
        return start + file.read()


def sections_in(data: bytes, name: str) -> Iterator[memoryview]:
    at = len(_MARK) + _VERSION.size
    if len(data) < at + _CHECKSUM_SIZE:
        raise damaged(name)
    if (version := _VERSION.unpack_from(data, len(_MARK))[0]) > FORMAT_VERSION:
        raise StateError(f"{name} is a state of format {version}, which needs a newer bdiff")
    packed = memoryview(data)[at + _CHECKSUM_SIZE :]
    if version < 1 or xxhash.xxh3_128_digest(packed) != data[at : at + _CHECKSUM_SIZE]:
        raise damaged(name)
    try:
        body = memoryview(zstd.decompress(packed))
    except zstd.ZstdError:
        raise damaged(name) from None
    while body:
        end = _LENGTH.size + int.from_bytes(body[: _LENGTH.size], "little")
        if end > len(body):
            raise damaged(name)
        yield body[_LENGTH.size : end]
        body = body[end:]
