"""Write and read a signature: a header, and then a weak and a strong sum for each block of OLD."""

import operator
import struct
from collections.abc import Callable, Iterable, Iterator
from math import isqrt
from typing import NamedTuple

from ...errors import BadInputError
from ...native import U8, entry_point, kernel, workspace
from ...stream.errors import warn
from ...stream.io.inputs import Input
from ..blocks import BufferFiller
from ..errors import PatchError, corrupt, truncated
from ..formats import SIGNATURE_MAGICS, wrong_format
from .strong_sums import BLAKE2_SIZE, MD4_SIZE, MOST_LANES, StrongSums, hash_blocks, new_strong_sums, strong_byte
from .weak_sums import WeakSums, new_weak_sums, weak_sum

WEAK_SIZE = 4
# The search holds a few blocks in memory. rdiff would choose this size for a file of 256 TiB.
MAX_BLOCK_SIZE = 16 << 20
_HEADER = struct.Struct(">4sII")
# rdiff's defaults. The last two are for a pipe, whose size is not known.
_LEAST_DEFAULT_BLOCK, _BLOCK_STEP, _PIPE_BLOCK, _PIPE_SAFE_SUM = 256, 128, 2048, 12
# So much is hashed at a time, which the processor's cache still holds. Large blocks need more to fill the lanes.
_BUFFER_SIZE, _LARGEST_BUFFER = 1 << 20, 2 * MAX_BLOCK_SIZE


class SignatureKind(NamedTuple):
    hash: str
    rollsum: str
    block_size: int
    sum_size: int

    @property
    def record_size(self) -> int:
        return WEAK_SIZE + self.sum_size

    def sums(self) -> tuple[WeakSums, StrongSums]:
        return new_weak_sums(self.rollsum == "rollsum", self.block_size), new_strong_sums(self.hash == "md4")


def _longest_sum(hash: str) -> int:
    return MD4_SIZE if hash == "md4" else BLAKE2_SIZE


def _safe_sum_size(old_size: int | None, block_size: int) -> int:
    """As librsync reckons: enough bits to compare each place of NEW with each block, and 16 more."""
    if old_size is None:
        return _PIPE_SAFE_SUM
    bits = (old_size + (1 << 24)).bit_length() - 1 + (old_size // block_size + 1).bit_length() - 1
    return 2 + (bits + 7) // 8


def chosen_kind(hash: str, rollsum: str, block_size: int, sum_size: int, old_size: int | None) -> SignatureKind:
    """As for rdiff, a size of 0 is the default, and a `sum_size` of -1 is the least that is safe."""
    if (hash, rollsum) not in SIGNATURE_MAGICS:
        raise BadInputError(
            f"hash must be blake2 or md4, and rollsum rabinkarp or rollsum, not {hash!r} and {rollsum!r}"
        )
    if not 0 <= operator.index(block_size) <= MAX_BLOCK_SIZE:
        raise BadInputError(f"the block size must be 1 to {MAX_BLOCK_SIZE:,}, or 0 for the default, not {block_size:,}")
    if not -1 <= operator.index(sum_size) <= _longest_sum(hash):
        raise BadInputError(f"the sum size of {hash} must be from -1 to {_longest_sum(hash)}, not {sum_size}")
    if not block_size:
        root = _PIPE_BLOCK if old_size is None else isqrt(old_size) // _BLOCK_STEP * _BLOCK_STEP
        block_size = min(max(root, _LEAST_DEFAULT_BLOCK), MAX_BLOCK_SIZE)
    safe = _safe_sum_size(old_size, block_size)
    if 0 < sum_size < safe and old_size is not None:
        warn(f"with a sum size of {sum_size}, a wrong block may pass for a right one; {safe} is safe for this file")
    return SignatureKind(hash, rollsum, block_size, safe if sum_size == -1 else sum_size or _longest_sum(hash))


@kernel
def _put_record(records: U8, at: int, weak: int, strong: StrongSums, lane: int, sum_size: int) -> int:
    for k in range(WEAK_SIZE):
        records[at + k] = weak >> 8 * (WEAK_SIZE - 1 - k)
    for k in range(sum_size):
        records[at + WEAK_SIZE + k] = strong_byte(strong, lane, k)
    return at + WEAK_SIZE + sum_size


@entry_point
def _sum_blocks(weak: WeakSums, strong: StrongSums, data: U8, sum_size: int, records: U8) -> int:
    """Returns the size of their records."""
    done = made = 0
    while done < len(data):
        size = min(weak.size, len(data) - done)
        count = min(strong.lanes, (len(data) - done) // size)
        for lane in range(count):
            strong.starts[lane] = done + lane * size
        hash_blocks(strong, data, count, size)
        for lane in range(count):
            made = _put_record(records, made, weak_sum(weak, data, done, size), strong, lane, sum_size)
            done += size
    return made


def signature_parts(old: Iterable[bytes], kind: SignatureKind, advance: Callable[[int], None]) -> Iterator[bytes]:
    yield _HEADER.pack(SIGNATURE_MAGICS[kind.hash, kind.rollsum], kind.block_size, kind.sum_size)
    groups = max(_BUFFER_SIZE // (MOST_LANES * max(kind.block_size, kind.record_size)), 1)
    blocks = min(groups * MOST_LANES, _LARGEST_BUFFER // kind.block_size)
    buffer, records = workspace(blocks * kind.block_size, U8), workspace(blocks * kind.record_size, U8)
    weak, strong = kind.sums()
    for length in BufferFiller(old).lengths(buffer):
        yield bytes(records[: _sum_blocks(weak, strong, buffer[:length], kind.sum_size, records)])
        advance(length)


def read_signature(source: Input) -> tuple[SignatureKind, bytearray]:
    """With the records of its blocks."""
    name, head = source.name, source.peek(_HEADER.size)
    kinds = [kind for kind, magic in SIGNATURE_MAGICS.items() if head and magic.startswith(head[: len(magic)])]
    if not kinds:
        raise wrong_format(source, "a signature")
    if len(head) < _HEADER.size:
        raise truncated(name, "it ends inside its header")
    kind = SignatureKind(*kinds[0], *_HEADER.unpack(head)[1:])
    if not kind.block_size or not 0 < kind.sum_size <= _longest_sum(kind.hash):
        raise corrupt(name, f"it declares blocks of {kind.block_size:,} bytes with sums of {kind.sum_size:,}")
    if kind.block_size > MAX_BLOCK_SIZE:
        raise PatchError(
            f"{name} declares blocks of {kind.block_size:,} bytes, past the limit of {MAX_BLOCK_SIZE >> 20} MiB"
        )
    source.skip(_HEADER.size)
    records = bytearray()
    for chunk in source.chunks():
        records += chunk
    if len(records) % kind.record_size:
        raise truncated(name, f"it ends inside the sums of block {len(records) // kind.record_size + 1:,}")
    return kind, records
