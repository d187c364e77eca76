"""The index of a text: its chunks, grouped into kinds that share a key."""

from bdiff.chunking.chunks import Chunks, cut, new_chunks
from bdiff.native import I32, Record, entry, kernel, workspace

NONE = -1
# Crafted keys could chain every chunk into one probe sequence. Past this many probes a key counts as absent.
MAX_PROBES = 32


class Index(Record):
    chunks: Chunks
    kind: I32  # for each chunk, the first chunk with the same key
    slots: I32  # an open-addressed table of those first chunks
    mask: int = 0


def new_index(length: int) -> Index:
    slots = workspace(4 * length + 4, I32)
    return Index(chunks=new_chunks(length), kind=workspace(length + 1, I32), slots=slots)


@kernel
def _slot_of(index: Index, key: int) -> int:
    """The slot that holds `key`, or the free one where it belongs, or NONE."""
    slots, keys = index.slots, index.chunks.key
    slot = key ^ key >> 21
    for _ in range(MAX_PROBES):
        slot = (slot + 1) & index.mask
        if slots[slot] == NONE or keys[slots[slot]] == key:
            return slot
    return NONE


@kernel
def kind_of(index: Index, key: int) -> int:
    slot = _slot_of(index, key)
    return NONE if slot == NONE else index.slots[slot]


@kernel
def build_index(index: Index, text: I32, begin: int, end: int) -> None:
    chunks, slots = index.chunks, index.slots
    chunks.count = 0
    cut(chunks, text, begin, end)
    size = 1
    while size < 2 * chunks.count:
        size *= 2
    index.mask = size - 1
    for slot in range(size):
        slots[slot] = NONE
    for chunk in range(chunks.count):
        slot = _slot_of(index, chunks.key[chunk])
        if slot != NONE and slots[slot] == NONE:
            slots[slot] = chunk
        index.kind[chunk] = chunk if slot == NONE else slots[slot]


@entry
def _index_all(index: Index, text: I32) -> int:
    build_index(index, text, 0, len(text))
    return 0


def index_of(text: I32) -> Index:
    index = new_index(len(text))
    _index_all(index, text)
    return index
