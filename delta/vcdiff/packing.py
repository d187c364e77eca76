"""Compress a window's sections with LZMA, so that xdelta3 reads them.

To xdelta3 each kind of section is one xz stream that goes on from window to window and never ends. Python cannot flush
such a stream. So each section is made as raw LZMA2, which starts by resetting the decoder, less its end mark. The
first of each kind has the headers of an xz stream and its block before it.
"""

import lzma
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from .container import encoded_number

_DICTIONARY_BITS = 23
# How many bits of the byte before predict a byte. A short section tries them all, and a long one takes the first.
_CONTEXT_BITS, _SHORT_SECTION = (3, 1, 0), 1 << 16


def _with_crc(data: bytes) -> bytes:
    return data + zlib.crc32(data).to_bytes(4, "little")


# A stream with no checks. Then a block of 12 header bytes, with one filter, whose one property is its dictionary.
_HEADERS = (
    b"\xfd7zXZ\0"
    + _with_crc(b"\0\0")
    + _with_crc(bytes([2, 0, lzma.FILTER_LZMA2, 1, 2 * _DICTIONARY_BITS - 24, 0, 0, 0]))
)


def _packed(section: bytes) -> bytes:
    dictionary = min(max(len(section), 1 << 12), 1 << _DICTIONARY_BITS)
    options = {"id": lzma.FILTER_LZMA2, "preset": 9, "dict_size": dictionary, "pb": 0}
    tried = _CONTEXT_BITS if len(section) < _SHORT_SECTION else _CONTEXT_BITS[:1]
    chunks = min((lzma.compress(section, lzma.FORMAT_RAW, filters=[options | {"lc": bits}]) for bits in tried), key=len)
    return chunks[:-1]


def packed_sections(sections: Sequence[bytes], begun: int) -> tuple[list[bytes], int]:
    """Each is packed if that makes it shorter, and a bit says so. `begun` has the bits of all earlier windows."""
    with ThreadPoolExecutor(len(sections)) as threads:
        packs = list(threads.map(_packed, sections))
    results, bits = [], 0
    for kind, (section, pack) in enumerate(zip(sections, packs, strict=True)):
        pack = encoded_number(len(section)) + _HEADERS * (not begun >> kind & 1) + pack
        results.append(pack if len(pack) < len(section) else section)
        bits |= (len(pack) < len(section)) << kind
    return results, bits
