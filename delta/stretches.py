"""Index all of OLD by coarse chunks, and find the stretches of a block of NEW whose chunks it has."""

from collections.abc import Callable
from typing import NamedTuple

from bdiff.chunking.coarse import CoarseChunks, feed, new_coarse_chunks, restart
from bdiff.chunking.table import NONE, KeyTable, clear, enter, first_with, new_table
from bdiff.native import I64, U8, Record, entry, kernel, workspace
from bdiff.stream.inputs import Stored

LEAST_MEAN_BITS = 5
# Chunks grow with OLD so that there are about this many at most, and never over twice as many.
_CHUNK_COUNT_BITS = 22
# The table knows only a key's first place. After an edit, the chunks just ahead are tried before it.
_LOOKAHEAD = 16


class Stretch(NamedTuple):
    """Judged by keys alone, so not yet known to be equal."""

    column: int
    position: int  # in OLD
    length: int


class _Search(Record):
    old: CoarseChunks
    table: KeyTable
    new: CoarseChunks
    found: I64  # the fields of each stretch in turn
    expected: int = 0  # the chunk of OLD after the last one that matched


@entry
def _take_in(search: _Search, data: U8, is_last: int) -> int:
    feed(search.old, data)
    if is_last:
        clear(search.table, search.old.count)
        for chunk in range(search.old.count):
            enter(search.table, chunk)
    return 0


@kernel
def _twin_of(search: _Search, key: int) -> int:
    for chunk in range(search.expected, min(search.expected + _LOOKAHEAD, search.old.count)):
        if search.old.key[chunk] == key:
            return chunk
    return first_with(search.table, key)


@entry
def _find(search: _Search, block: U8) -> int:
    new, found, used = search.new, search.found, 0
    restart(new)
    feed(new, block)
    for chunk in range(new.count):
        twin = _twin_of(search, new.key[chunk])
        if twin == NONE:
            continue
        search.expected = twin + 1
        column, position = new.edge[chunk], search.old.edge[twin]
        length = min(new.edge[chunk + 1] - column, search.old.edge[twin + 1] - position)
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
        self._search = _Search(old=chunks, table=new_table(chunks.key), new=new, found=found)
        for data in old.chunks():
            _take_in(self._search, memoryview(data), False)
            advance(len(data))
        _take_in(self._search, memoryview(b""), True)
        self._size = old.size
        self._next_position = 0

    def stretches(self, block: memoryview) -> list[Stretch]:
        """For each block in turn. The first is an empty guess: that NEW goes on as the last block left off."""
        fields = self._search.found[: _find(self._search, block)].tolist()
        found = [Stretch(0, self._next_position, 0), *map(Stretch, fields[0::3], fields[1::3], fields[2::3])]
        self._next_position = min(found[-1].position + len(block) - found[-1].column, self._size)
        return found
