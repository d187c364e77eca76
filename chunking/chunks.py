"""Cut text into content-defined chunks with a rolling hash.

A place's hash covers the GRAM symbols from it. A chunk starts wherever the hash is no larger than at the
two places on each side, about every fifth symbol, and that hash is the chunk's key. Unlike a fixed bit
pattern, a local minimum occurs in every period of repetitive text, so such text has chunks too. In a run of
one symbol every place is such a minimum, and only every third starts a chunk.
"""

import struct
from array import array
from functools import cache

import mmh3

from ..native import I32, I64, Struct, kernel, workspace

# Together these set the shortest copy that is sure to be found, which is about CONTEXT. Smaller ones find shorter
# copies, but give more chunks and more chance hits to try. `append_chunks` is written out for a RADIUS of 2.
GRAM = 8
RADIUS = 2
CONTEXT = GRAM + 2 * RADIUS  # symbols that decide whether a chunk starts at a place

_SHIFT = 6
_HASH_MASK = (1 << _SHIFT * GRAM) - 1
_VALUE_BITS = 12
_VALUE_MASK = (1 << _VALUE_BITS) - 1


class Chunks(Struct):
    """Chunks in the order of the text."""

    values: I64  # the hash's value for each symbol, folded to _VALUE_BITS
    start: I32
    key: I64
    count: int = 0


@cache
def _symbol_values() -> I64:
    keys = map(struct.Struct("<H").pack, range(_VALUE_MASK + 1))
    hashes = struct.unpack(f"<{2 * (_VALUE_MASK + 1)}q", b"".join(map(mmh3.hash_bytes, keys)))
    return array("q", hashes[::2])  # the first half of each 128-bit hash. The rolling hash ignores its top bits


@kernel
def most_chunks(length: int) -> int:
    return length // (RADIUS + 1) + 1


def new_chunks(length: int) -> Chunks:
    """Room for a text of `length` symbols."""
    room = most_chunks(length)
    return Chunks(values=_symbol_values(), start=workspace(room, I32), key=workspace(room, I64))


@kernel
def append_chunks(chunks: Chunks, text: I32, begin: int, end: int) -> None:
    """Append the chunks whose whole context lies in text[begin:end]."""
    values, start, key, count = chunks.values, chunks.start, chunks.key, chunks.count
    older = old = middle = new = newer = 0
    earliest = begin + CONTEXT - 1
    for i in range(begin, end):
        symbol = text[i]
        older, old, middle, new = old, middle, new, newer
        newer = ((newer << _SHIFT) + values[(symbol ^ symbol >> _VALUE_BITS) & _VALUE_MASK]) & _HASH_MASK
        # Always write and seldom count: a branch here would be mispredicted at every chunk.
        start[count] = i + 1 - GRAM - RADIUS
        key[count] = middle
        starts = (middle <= min(min(older, old), min(new, newer))) & (i >= earliest)
        count, earliest = count + starts, i + RADIUS + 1 if starts else earliest
    chunks.count = count
