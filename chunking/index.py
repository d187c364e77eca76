"""The index of a text: its chunks, grouped into kinds that share a key."""

from bdiff.chunking.chunks import Chunks, cut, new_chunks
from bdiff.chunking.table import KeyTable, clear, enter, first_with, new_table
from bdiff.native import I32, Record, entry, kernel, workspace


class Index(Record):
    chunks: Chunks
    kind: I32  # for each chunk, the first chunk with the same key
    table: KeyTable


def new_index(length: int) -> Index:
    chunks = new_chunks(length)
    return Index(chunks=chunks, kind=workspace(length + 1, I32), table=new_table(chunks.key))


@kernel
def kind_of(index: Index, key: int) -> int:
    return first_with(index.table, key)


@kernel
def build_index(index: Index, text: I32, begin: int, end: int) -> None:
    chunks = index.chunks
    chunks.count = 0
    cut(chunks, text, begin, end)
    clear(index.table, chunks.count)
    for chunk in range(chunks.count):
        index.kind[chunk] = enter(index.table, chunk)


@entry
def _index_all(index: Index, text: I32) -> int:
    build_index(index, text, 0, len(text))
    return 0


def index_of(text: I32) -> Index:
    index = new_index(len(text))
    _index_all(index, text)
    return index
