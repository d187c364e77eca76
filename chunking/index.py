"""The index of a text: its chunks, in groups that share a key."""

from ..native import I32, Struct, kernel, workspace
from .chunks import CONTEXT, Chunks, append_chunks, most_chunks, new_chunks
from .table import KeyTable, clear, enter, first_with, new_table


class Index(Struct):
    chunks: Chunks
    group: I32  # for each chunk, the first chunk with the same key
    table: KeyTable
    groups: int = 0


def new_index(length: int) -> Index:
    chunks = new_chunks(length)
    return Index(chunks=chunks, group=workspace(most_chunks(length), I32), table=new_table(chunks.key))


@kernel
def first_chunk_with(index: Index, key: int) -> int:
    return first_with(index.table, key)


@kernel
def build_index(index: Index, text: I32) -> None:
    index.chunks.count = 0
    append_chunks(index.chunks, text, 0, len(text))
    group_chunks(index)


@kernel
def group_chunks(index: Index) -> None:
    chunks = index.chunks
    clear(index.table, chunks.count)
    groups = 0
    for chunk in range(chunks.count):
        index.group[chunk] = first = enter(index.table, chunk)
        groups += first == chunk
    index.groups = groups


@kernel
def is_repetitive(index: Index) -> bool:
    """True of any text that is two periods long or more."""
    return 2 * (index.groups - CONTEXT) <= index.chunks.count
