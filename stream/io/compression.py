"""Recognise compressed input by its content, and unpack it as a stream.

The standard library's file readers take a damaged later stream of bzip2 or xz for trailing rubbish and stop
in silence, which would give a shorter history. So the streams are joined here.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Protocol

from ..errors import HistoryError, cut_short, damaged
from . import inputs
from .foreign import foreign_format
from .inputs import Input

MAX_LAYERS = 3

_SIGNATURES = {
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\0",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # a frame, or a skippable one as pzstd starts with
    "7z": rb"7z\xbc\xaf\x27\x1c",
    "zip": rb"PK\x03\x04",
    "tar": rb"(?s).{257}ustar(\x0000|  \0)",
    "lz4": rb"\x04\x22\x4d\x18",
}
# Of all of those but tar's. Most input starts otherwise, and then no pattern need be compiled.
_FIRST_BYTES = b"\x1fB\xfd\x287\x04" + bytes(range(0x50, 0x60))
SIGNATURE_SIZE = 265
_SUFFIX = r"(?i)\.(gz|bz2|xz|zst|zstd|7z)$"
_LARGEST_ZSTD_WINDOW_LOG = 31  # as `zstd --long=31` writes


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int) -> bytes: ...


class _Gzip:
    """zlib, with the interface that the other three share."""

    def __init__(self) -> None:
        import zlib

        self._zlib = zlib.decompressobj(zlib.MAX_WBITS | 16)
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        plain = self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        self.needs_input = len(plain) < max_length
        return plain


def _codec(kind: str) -> tuple[Callable[[], _Decompressor], type[Exception]]:
    """What starts a stream, and what it raises."""
    if kind == "gzip":
        import zlib

        return _Gzip, zlib.error
    if kind == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    if kind == "xz":
        import lzma

        return lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError
    from .zstandard import zstd

    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: _LARGEST_ZSTD_WINDOW_LOG}
    return lambda: zstd.ZstdDecompressor(options=options), zstd.ZstdError


def _streams(source: Input, kind: str) -> Iterator[bytes]:
    start, error_type = _codec(kind)
    stream: _Decompressor | None = None
    for data in source.chunks():
        while data or (stream is not None and not stream.needs_input):
            if stream is None:
                if not (data := data.lstrip(b"\0")):  # padding between streams
                    break
                stream = start()
            try:
                plain = stream.decompress(data, inputs.BUFFER_SIZE)
            except error_type as error:
                raise damaged(source.name, kind, error) from None
            data, stream = (stream.unused_data, None) if stream.eof else (b"", stream)
            yield plain
    if stream is not None:
        raise cut_short(source.name, kind)


def compression_of(head: bytes) -> str | None:
    if head[:1] not in _FIRST_BYTES and b"ustar" not in head:
        return None
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, head)), None)


def without_compression_suffix(name: str) -> str:
    return re.sub(_SUFFIX, "", name)


def unpacked(source: Input, resources: ExitStack) -> tuple[Input, str]:
    """The content, and the file name that it would have if it were not compressed."""
    inner_name = source.name
    for _ in range(MAX_LAYERS + 1):
        kind, inner_name = compression_of(source.peek(SIGNATURE_SIZE)), without_compression_suffix(inner_name)
        if kind is None:
            return source, inner_name
        if kind in ("zip", "tar", "lz4"):
            raise HistoryError(
                foreign_format(source) or f"{source.name} holds {kind} data, which bdiff does not unpack"
            )
        if kind == "7z":
            from .sevenzip import unpack_7z

            source, member = unpack_7z(source, resources)
            inner_name = member if "." in member else inner_name
        else:
            source = source.with_chunks(_streams(source, kind))
    raise HistoryError(f"{source.name} is compressed more than {MAX_LAYERS} times over")
