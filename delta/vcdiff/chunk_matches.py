"""Index all of OLD by coarse chunks, and find the runs of chunks that a block of NEW shares with it."""

from collections.abc import Callable
from typing import NamedTuple

from ...chunking.coarse import CoarseChunks, feed, new_coarse_chunks, restart
from ...chunking.table import NONE, KeyTable, clear, enter, first_with, new_table
from ...native import I64, U8, Struct, entry_point, kernel, workspace
from ...stream.io.inputs import Stored

# Chunks have a mean size of 2 ** LEAST_MEAN_BITS, and grow with OLD so that there are about 2 ** _CHUNK_COUNT_BITS at
# most. More and smaller chunks find shorter moved blocks, and take more memory.
LEAST_MEAN_BITS = 5
_CHUNK_COUNT_BITS = 22
# The table knows only a key's first place. After an edit, so many chunks just ahead are tried before it. If lower,
# repeated data is copied from far away, in short copies. More cost time for each new chunk.
_LOOKAHEAD = 16


class ChunkMatch(NamedTuple):
    """Judged by keys alone, so not yet known to be equal."""

    column: int
    position: int  # in OLD
    length: int


class _ChunkLookup(Struct):
    old: CoarseChunks
    table: KeyTable
    new: CoarseChunks
    found: I64  # the fields of each match in turn
    expected: int = 0  # the chunk of OLD after the last one that matched


@entry_point
def _index_old(lookup: _ChunkLookup, data: U8, is_last: int) -> int:
    feed(lookup.old, data)
    if is_last:
        clear(lookup.table, lookup.old.count)
        for chunk in range(lookup.old.count):
            enter(lookup.table, chunk)
    return 0


@kernel
def _equal_chunk(lookup: _ChunkLookup, key: int) -> int:
    for chunk in range(lookup.expected, min(lookup.expected + _LOOKAHEAD, lookup.old.count)):
        if lookup.old.key[chunk] == key:
            return chunk
    return first_with(lookup.table, key)


@entry_point
def _find(lookup: _ChunkLookup, block: U8) -> int:
    new, found, used = lookup.new, lookup.found, 0
    restart(new)
    feed(new, block)
    for chunk in range(new.count):
        equal = _equal_chunk(lookup, new.key[chunk])
        if equal == NONE:
            continue
        lookup.expected = equal + 1
        column, position = new.edge[chunk], lookup.old.edge[equal]
        length = min(new.edge[chunk + 1] - column, lookup.old.edge[equal + 1] - position)
        if used and found[used - 3] + found[used - 1] == column and found[used - 2] + found[used - 1] == position:
            found[used - 1] += length
        else:
            found[used], found[used + 1], found[used + 2] = column, position, length
            used += 3
    return used


class OldIndex:
    def __init__(self, old: Stored, block_size: int, advance: Callable[[int], None]) -> None:
        mean_bits = max(LEAST_MEAN_BITS, (old.size - 1).bit_length() - _CHUNK_COUNT_BITS)
        chunks, new = new_coarse_chunks(old.size, mean_bits), new_coarse_chunks(block_size, mean_bits)
        found = workspace(3 * len(new.key), I64)
        self._lookup = _ChunkLookup(old=chunks, table=new_table(chunks.key), new=new, found=found)
        for data in old.chunks():
            _index_old(self._lookup, memoryview(data), False)
            advance(len(data))
        _index_old(self._lookup, memoryview(b""), True)
        self._size = old.size
        self._next_position = 0

    def chunk_matches(self, block: memoryview) -> list[ChunkMatch]:
        """For each block in turn. The first is an empty candidate: that NEW goes on as the last block left off."""
        fields = self._lookup.found[: _find(self._lookup, block)].tolist()
        found = [ChunkMatch(0, self._next_position, 0), *map(ChunkMatch, fields[0::3], fields[1::3], fields[2::3])]
        self._next_position = min(found[-1].position + len(block) - found[-1].column, self._size)
        return found
