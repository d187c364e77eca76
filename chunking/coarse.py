"""Content-defined chunks of a stream of bytes, coarse enough that the index of a huge file fits in memory.

A chunk ends where the rolling hash of the last 32 bytes has its top bits clear, but not before it has half the
mean size, which bounds their number. Zeros and short periods may have no such place, so it also ends at a greatest
size. Its key covers all its bytes, so chunks that share only boilerplate differ.
"""

from array import array
from functools import cache

import mmh3

from ..native import I64, U8, Struct, kernel, workspace

_SHIFT = 2
_GREATEST_TO_LEAST = 32  # other data reaches this size too seldom to matter
_MIXER = 0x2545F4914F6CDD1D


class CoarseChunks(Struct):
    """Chunk k is the bytes from edge[k] to edge[k + 1]."""

    values: I64  # the hash's value for each byte
    edge: I64
    key: I64
    least: int
    mask: int
    count: int = 0
    consumed: int = 0  # bytes so far
    rolling: int = 0
    partial_key: int = 0  # the unfinished chunk's key


@cache
def _byte_values() -> I64:
    return array("q", [mmh3.hash64(bytes([byte]))[0] for byte in range(256)])


def new_coarse_chunks(length: int, mean_bits: int) -> CoarseChunks:
    """Room for `length` bytes, in chunks of about 2 ** mean_bits."""
    least = 1 << mean_bits - 1
    edge, key = workspace(length // least + 1, I64), workspace(length // least, I64)
    return CoarseChunks(values=_byte_values(), edge=edge, key=key, least=least, mask=-1 << 65 - mean_bits)


@kernel
def restart(chunks: CoarseChunks) -> None:
    chunks.count = chunks.consumed = chunks.rolling = chunks.partial_key = 0


@kernel
def feed(chunks: CoarseChunks, data: U8) -> None:
    """Append the chunks that end in `data`, the stream's next bytes."""
    values, mask, rolling, partial_key = chunks.values, chunks.mask, chunks.rolling, chunks.partial_key
    earliest = chunks.edge[chunks.count] + chunks.least - chunks.consumed - 1
    slack = (_GREATEST_TO_LEAST - 1) * chunks.least
    for i in range(len(data)):
        rolling = (rolling << _SHIFT) + values[data[i]]
        partial_key += rolling
        if i >= earliest and (not rolling & mask or i >= earliest + slack):
            end = chunks.consumed + i + 1
            mixed = (partial_key + end - chunks.edge[chunks.count]) * _MIXER
            chunks.key[chunks.count] = mixed ^ mixed >> 32
            chunks.count += 1
            chunks.edge[chunks.count] = end
            earliest, partial_key = i + chunks.least, 0
    chunks.rolling, chunks.partial_key = rolling, partial_key
    chunks.consumed += len(data)
