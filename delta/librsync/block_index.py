"""Find a signature's blocks by their sums, in constant time however many of them share a weak sum."""

from ...chunking.table import NONE, KeyTable, clear, enter, first_with
from ...native import I32, I64, U8, Struct, entry_point, kernel, workspace
from .signature import WEAK_SIZE, SignatureKind
from .strong_sums import StrongSums, strong_byte

_MIXER = 0x2545F4914F6CDD1D
# The filter has 2 ** this bits for each block, so about one place in so many goes on to the table. With more, it would
# drop out of the processor's cache sooner.
_FILTER_BITS, _LEAST_FILTER_BITS = 5, 16
# The tables are sized for this many times their keys. Were they fuller, a key in a million would not find a slot.
_ROOM = 2


class BlockIndex(Struct):
    records: U8
    sum_size: int
    count: int
    filter: U8  # a bit for each hash of a weak sum
    filter_shift: int
    by_weak: KeyTable
    by_both: KeyTable


@kernel
def _mixed(key: int) -> int:
    key *= _MIXER
    return key ^ key >> 32 & 0xFFFFFFFF


@kernel
def filter_bit(weak: int, shift: int) -> int:
    return (weak * 0x9E3779B1 & 0xFFFFFFFF) >> shift


@kernel
def weak_sum_of(index: BlockIndex, block: int) -> int:
    weak = 0
    for k in range(WEAK_SIZE):
        weak = weak << 8 | index.records[block * (WEAK_SIZE + index.sum_size) + k]
    return weak


@kernel
def _stored_byte(index: BlockIndex, block: int, k: int) -> int:
    return index.records[block * (WEAK_SIZE + index.sum_size) + WEAK_SIZE + k]


@entry_point
def _build(index: BlockIndex) -> int:
    clear(index.by_weak, _ROOM * index.count)
    clear(index.by_both, _ROOM * index.count)
    for block in range(index.count):
        weak = weak_sum_of(index, block)
        bit, key = filter_bit(weak, index.filter_shift), _mixed(weak)
        index.filter[bit >> 3] |= 1 << (bit & 7)
        index.by_weak.keys[block] = key
        for k in range(index.sum_size):
            key = _mixed(key + _stored_byte(index, block, k))
        index.by_both.keys[block] = key
        enter(index.by_weak, block)
        enter(index.by_both, block)
    return 0


def new_index(kind: SignatureKind, records: bytearray) -> BlockIndex:
    count = len(records) // kind.record_size
    bits = min(max(count.bit_length() + _FILTER_BITS, _LEAST_FILTER_BITS), 32)
    by_weak, by_both = (
        KeyTable(keys=workspace(count, I64), slots=workspace(4 * _ROOM * count + 1, I32)) for _ in range(2)
    )
    index = BlockIndex(
        records=memoryview(records),
        sum_size=kind.sum_size,
        count=count,
        filter=workspace(1 << bits - 3, U8),
        filter_shift=32 - bits,
        by_weak=by_weak,
        by_both=by_both,
    )
    _build(index)
    return index


@kernel
def has_weak_sum(index: BlockIndex, weak: int) -> bool:
    return first_with(index.by_weak, _mixed(weak)) != NONE


@kernel
def has_sums(index: BlockIndex, block: int, weak: int, strong: StrongSums, lane: int) -> bool:
    if not 0 <= block < index.count or weak_sum_of(index, block) != weak:
        return False
    differing = 0
    for k in range(index.sum_size):
        differing |= _stored_byte(index, block, k) ^ strong_byte(strong, lane, k)
    return differing == 0


@kernel
def first_block_with(index: BlockIndex, weak: int, strong: StrongSums, lane: int) -> int:
    key = _mixed(weak)
    for k in range(index.sum_size):
        key = _mixed(key + strong_byte(strong, lane, k))
    block = first_with(index.by_both, key)
    return block if has_sums(index, block, weak, strong, lane) else NONE
