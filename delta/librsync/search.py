"""Find a signature's blocks in NEW, as rsync does: take the first place where one is, and go on after it.

A *candidate* is a place whose weak sum some block has, and a *miss* is a candidate whose strong sum none has. Strong
sums come several at a time, so the search guesses that the next candidates will turn out as the last one did, and
hashes those that would then follow. It drops what comes after a wrong guess, so the result is that of the plain search.

A miss costs as much as a block, and input can be made to miss at every place. Two rules keep the time linear. Text
that repeats an earlier miss is not hashed again, which covers zeros and short periods. And once misses have used up
their allowance, candidates are passed over until it has grown again.
"""

import ctypes
from collections.abc import Callable, Iterable, Iterator

from ...chunking.table import NONE
from ...native import I64, U8, Struct, entry_point, kernel, workspace
from ..blocks import COLUMN, COPY_FIELDS, LENGTH, POSITION, BufferFiller, CopiedStretch
from .block_index import BlockIndex, filter_bit, first_block_with, has_sums, has_weak_sum, new_index, weak_sum_of
from .signature import SignatureKind
from .strong_sums import MOST_LANES, StrongSums, hash_blocks
from .weak_sums import WeakSums, rolled, weak_sum, with_byte_before

# So much of NEW is searched at a time, or so many blocks if that is less.
STRETCH_SIZE, _MOST_BLOCKS = 4 << 20, 1 << 17
# rdiff cuts new bytes into commands of this size. Cutting them only at its multiples is never the longer.
LITERAL_STEP = 1 << 15
# Misses may hash so many bytes, and so many more for each byte of NEW. If lower, rollsum's many honest misses on large
# texts would cost some matches. If higher, hard input is slower.
_FIRST_ALLOWANCE, _ALLOWANCE_RATE = 1 << 28, 64
# The tables of misses have 2 ** this slots. With fewer, the places of a long period would push each other out.
_MISS_BITS = 20
_MULTIPLIER = 0x5851F42D4C957F2D
_UNKNOWN = -1


class _PastMisses(Struct):
    """Their weak sums, and where one has missed twice, their *fingerprints*: a rolling hash of 64 bits."""

    weak_sums: I64  # by a hash of each, plus 1
    fingerprints: I64  # two slots for each hash
    block_power: int  # of the multiplier
    hashed: int = 0  # bytes
    fingerprint: int = 0  # the latest, and its place in the buffer
    place: int = _UNKNOWN


class _BlockSearch(Struct):
    index: BlockIndex
    weak: WeakSums
    strong: StrongSums
    misses: _PastMisses
    lane_sums: I64  # the weak one of each lane's candidate
    lane_fingerprints: I64
    copies: I64
    candidate_fingerprint: int = 0  # of the latest one
    used: int = 0  # of `copies`
    done: int = 0  # bytes of NEW before the buffer
    at: int = 0  # the next place to try
    guesses_hit: int = 1
    copied_to: int = 0  # the end of the last copy in the buffer
    following: int = NONE  # the block that would lengthen that copy
    first_block: int = NONE  # the first that equals the last one found
    first_run: int = 0  # how many blocks before that one were also found as the first, and in a row


@kernel
def _has_allowance(search: _BlockSearch, at: int) -> bool:
    return search.misses.hashed <= _FIRST_ALLOWANCE + _ALLOWANCE_RATE * (search.done + at)


@kernel
def _slot_of(fingerprint: int) -> int:
    return fingerprint * _MULTIPLIER >> 64 - _MISS_BITS & (1 << _MISS_BITS) - 2


@kernel
def _fingerprint(search: _BlockSearch, data: U8, at: int, weak: int) -> int:
    """0 if no block with this weak sum has missed."""
    misses, size = search.misses, search.weak.size
    if misses.weak_sums[filter_bit(weak, 32 - _MISS_BITS)] != weak + 1:
        return 0
    fingerprint = misses.fingerprint
    if max(at - size, 0) <= misses.place <= at:
        for place in range(misses.place, at):
            fingerprint = fingerprint * _MULTIPLIER + data[place + size] - misses.block_power * data[place]
    else:
        fingerprint = 0
        for place in range(at, at + size):
            fingerprint = fingerprint * _MULTIPLIER + data[place]
        misses.hashed += size
    misses.fingerprint, misses.place = fingerprint, at
    return 2 * fingerprint + 1


@kernel
def _repeats_a_miss(search: _BlockSearch, data: U8, at: int, weak: int) -> bool:
    fingerprint, known = _fingerprint(search, data, at, weak), search.misses.fingerprints
    slot = _slot_of(fingerprint)
    search.candidate_fingerprint = fingerprint
    return fingerprint != 0 and (known[slot] == fingerprint) | (known[slot + 1] == fingerprint)


@kernel
def _note_miss(misses: _PastMisses, weak: int, fingerprint: int) -> None:
    misses.weak_sums[filter_bit(weak, 32 - _MISS_BITS)], slot = weak + 1, _slot_of(fingerprint)
    if fingerprint and misses.fingerprints[slot] != fingerprint:
        misses.fingerprints[slot], misses.fingerprints[slot + 1] = fingerprint, misses.fingerprints[slot]


@kernel
def _rolled_on(sums: WeakSums, data: U8, at: int, weak: int) -> int:
    return rolled(sums.is_rollsum, sums.size, sums.block_power, weak, data[at], data[at + sums.size])


@kernel
def _next_candidate(search: _BlockSearch, data: U8, at: int, weak: int, last: int) -> tuple[int, int]:
    """With its weak sum. If there is none up to `last`, the place is after that."""
    bits, shift = search.index.filter, search.index.filter_shift
    is_rollsum, size, power = search.weak.is_rollsum, search.weak.size, search.weak.block_power
    while at <= last:
        bit = filter_bit(weak, shift)
        if bits[bit >> 3] >> (bit & 7) & 1 and has_weak_sum(search.index, weak):  # noqa: SIM102
            if _has_allowance(search, at) and not _repeats_a_miss(search, data, at, weak):
                break
        weak = rolled(is_rollsum, size, power, weak, data[at], data[at + size])
        at += 1
    return at, weak


@kernel
def _fill_lanes(search: _BlockSearch, data: U8, at: int, weak: int, last: int) -> int:
    """With this candidate and those that follow it if the guess holds. Returns how many."""
    size, count = search.weak.size, 0
    if not search.guesses_hit:
        last = min(last, at + size)  # a wrong guess wastes the rolling
    while at <= last:
        search.strong.starts[count], search.lane_sums[count] = at, weak
        search.lane_fingerprints[count], search.candidate_fingerprint = search.candidate_fingerprint, 0
        count += 1
        if count == search.strong.lanes or (search.guesses_hit and at + size > last):
            break
        if search.guesses_hit:
            at += size
            weak = weak_sum(search.weak, data, at, size)
            if not has_weak_sum(search.index, weak):
                break
        else:
            at, weak = _next_candidate(search, data, at + 1, _rolled_on(search.weak, data, at, weak), last)
    return count


@kernel
def _add_copy(search: _BlockSearch, at: int, length: int, block: int, weak: int, lane: int) -> None:
    """`block` is the first with these sums. An equal one that lengthens the last copy is better."""
    copies, size, is_adjacent = search.copies, search.weak.size, at == search.copied_to
    search.first_run = search.first_run + 1 if is_adjacent and block == search.first_block + 1 else 0
    search.first_block, search.copied_to = block, at + length
    goes_on = is_adjacent and has_sums(search.index, search.following, weak, search.strong, lane)
    block = search.following if goes_on else block
    search.following, last = block + 1, search.used - COPY_FIELDS
    if goes_on and last >= 0:
        copies[last + LENGTH] += length
        return
    # The new copy takes over the blocks that it can, and so starts where rdiff's would. That address is no longer.
    taken = min(search.first_run * size, copies[last + LENGTH] - size) if last >= 0 else 0
    if taken:
        copies[last + LENGTH] -= taken
    copies[search.used + COLUMN], copies[search.used + POSITION] = at - taken, block * size - taken
    copies[search.used + LENGTH] = length + taken
    search.used += COPY_FIELDS


@kernel
def _find_last_block(search: _BlockSearch, data: U8, end: int) -> None:
    """It may be short, and the signature does not say how long it is. So try each length at the end of NEW."""
    index, block, weak, power, longest = search.index, search.index.count - 1, 1, 1, 0
    wanted = weak_sum_of(index, block)
    for size in range(1, end - search.at + 1):
        weak, power = with_byte_before(search.weak, weak, power, size - 1, data[end - size])
        if weak == wanted and _has_allowance(search, end):
            search.strong.starts[0] = end - size
            hash_blocks(search.strong, data, 1, size)
            search.misses.hashed += search.strong.lanes * size
            longest = size if has_sums(index, block, weak, search.strong, 0) else longest
    if longest:
        search.strong.starts[0] = end - longest
        hash_blocks(search.strong, data, 1, longest)
        _add_copy(search, end - longest, longest, block, wanted, 0)


@entry_point
def _search(search: _BlockSearch, data: U8, end: int, is_last: int) -> int:
    """Search data[:end]. `data` goes on for one byte more."""
    size, starts = search.weak.size, search.strong.starts
    at, last, weak = search.at, end - size, _UNKNOWN
    while at <= last:
        if weak == _UNKNOWN:
            weak = weak_sum(search.weak, data, at, size)
        at, weak = _next_candidate(search, data, at, weak, last)
        if at > last:
            break
        count = _fill_lanes(search, data, at, weak, last)
        hash_blocks(search.strong, data, count, size)
        has_missed = False
        for lane in range(count):
            at, weak = starts[lane], search.lane_sums[lane]
            block = first_block_with(search.index, weak, search.strong, lane)
            if block != NONE:
                _add_copy(search, at, size, block, weak, lane)
                at, weak = at + size, _UNKNOWN
            else:
                _note_miss(search.misses, weak, search.lane_fingerprints[lane])
                has_missed = True
                at, weak = at + 1, _rolled_on(search.weak, data, at, weak)
            if (block != NONE) != search.guesses_hit:
                search.guesses_hit = 1 - search.guesses_hit
                break
        search.misses.hashed += has_missed * search.strong.lanes * size
    search.at = at
    if is_last and search.index.count:
        _find_last_block(search, data, end)
    return 0


def copied_stretches(
    kind: SignatureKind, records: bytearray, new: Iterable[bytes], advance: Callable[[int], None]
) -> Iterator[CopiedStretch]:
    capacity = min(STRETCH_SIZE, _MOST_BLOCKS * kind.block_size) + 2 * kind.block_size + LITERAL_STEP
    buffer, filler, (weak, strong) = workspace(capacity + 1, U8), BufferFiller(new), kind.sums()
    search = _BlockSearch(
        index=new_index(kind, records),
        weak=weak,
        strong=strong,
        misses=_PastMisses(
            weak_sums=workspace(1 << _MISS_BITS, I64),
            fingerprints=workspace(1 << _MISS_BITS, I64),
            block_power=ctypes.c_int64(pow(_MULTIPLIER, kind.block_size, 1 << 64)).value,
        ),
        lane_sums=workspace(MOST_LANES, I64),
        lane_fingerprints=workspace(MOST_LANES, I64),
        copies=workspace(COPY_FIELDS * (capacity // kind.block_size + 1), I64),
    )
    kept, is_last = 0, False
    while not is_last:
        end = kept + filler.fill(buffer[kept:capacity])
        is_last = filler.has_ended
        _search(search, buffer, end, is_last)
        size = end if is_last else search.at - (search.at - max(search.copied_to, 0)) % LITERAL_STEP
        yield CopiedStretch(buffer[:size], search.copies[: search.used])
        advance(size)
        kept = end - size
        buffer[:kept] = buffer[size:end]
        search.done, search.at, search.copied_to = (
            search.done + size,
            search.at - size,
            max(search.copied_to - size, -1),
        )
        search.used, search.misses.place = 0, _UNKNOWN
