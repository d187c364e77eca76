"""librsync's two strong sums: BLAKE2b with a digest of 32 bytes (RFC 7693), and MD4 (RFC 1320).

Each step of a hash waits for the one before, so one block cannot fill a vector. Several blocks of one length are hashed
at once instead, each in a *lane*: one word of every vector.
"""

from array import array
from math import isqrt

from ...native import I32, I64, U8, Struct, kernel, workspace
from ...native.vector import HALF_LANES, Vector, load_like, memmove, store
from ...native.words import gather_words, plus_words, rotate_words, splat_word

BLAKE2_SIZE, MD4_SIZE = 32, 16
MOST_LANES = 8
_WORDS = 16  # in a chunk of a message, for both
_PADDED = 128  # the most that the end of a message takes with its padding

# The order in which each round of BLAKE2b takes the words. Rounds 10 and 11 repeat the first two.
_BLAKE2_ORDER = """0123456789abcdef ea489fd61c02b753 b8c052fdae367194 7931dcbe265a40f8 905724afe1bc683d
    2c6a0b834d75fe19 c51fed4a0763928b db7ec13950f4862a 6fe9b308c2d714a5 a2847615fb9e3cd0"""
_BLAKE2_ROUNDS = 12
_BLAKE2_PARAMETERS = 0x01010000 | BLAKE2_SIZE
_MD4_ORDER = "0123456789abcdef 048c159d26ae37bf 084c2a6e195d3b7f"
_MD4_START = 0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476
_MD4_ROOT_2, _MD4_ROOT_3 = 0x5A827999, 0x6ED9EBA1


class StrongSums(Struct):
    is_md4: int
    lanes: int
    starts: I64  # of each lane's block. The caller sets them
    initial: I64
    order: I32
    state: U8  # these two hold a vector for each word
    message: U8
    ends: U8  # of each lane's block, padded
    end_starts: I64


def new_strong_sums(is_md4: bool) -> StrongSums:
    fractions = [isqrt(prime << 128) % (1 << 64) for prime in (2, 3, 5, 7, 11, 13, 17, 19)]  # of their square roots
    return StrongSums(
        is_md4=is_md4,
        lanes=MOST_LANES if is_md4 else MOST_LANES // 2,
        starts=workspace(MOST_LANES, I64),
        initial=array("q", array("Q", _MD4_START if is_md4 else fractions).tobytes()),
        order=array("i", [int(digit, 16) for digit in "".join((_MD4_ORDER if is_md4 else _BLAKE2_ORDER).split()) * 2]),
        state=workspace(8 * HALF_LANES, U8),
        message=workspace(_WORDS * HALF_LANES, U8),
        ends=workspace(MOST_LANES * _PADDED, U8),
        end_starts=array("q", range(0, MOST_LANES * _PADDED, _PADDED)),
    )


@kernel
def _word(vectors: U8, k: int) -> Vector:
    return load_like(splat_word(0, 64), vectors, k * HALF_LANES)


@kernel
def _mix(a: Vector, b: Vector, c: Vector, d: Vector, message: U8, order: I32, k: int) -> tuple[Vector, ...]:
    a = plus_words(plus_words(a, _word(message, order[k]), 64), b, 64)
    d = rotate_words(d ^ a, 64 - 32, 64)
    c = plus_words(c, d, 64)
    b = rotate_words(b ^ c, 64 - 24, 64)
    a = plus_words(plus_words(a, _word(message, order[k + 1]), 64), b, 64)
    d = rotate_words(d ^ a, 64 - 16, 64)
    c = plus_words(c, d, 64)
    return a, rotate_words(b ^ c, 64 - 63, 64), c, d


@kernel
def _fold(state: U8, k: int, a: Vector, b: Vector) -> None:
    store(state, k * HALF_LANES, _word(state, k) ^ a ^ b)


@kernel
def _compress_blake2(sums: StrongSums, count: int, is_last: int) -> None:
    """`count` is how many bytes there are up to the end of this chunk. a to d are the rows of the RFC's v."""
    state, message, order, initial = sums.state, sums.message, sums.order, sums.initial
    a0, a1, a2, a3 = _word(state, 0), _word(state, 1), _word(state, 2), _word(state, 3)
    b0, b1, b2, b3 = _word(state, 4), _word(state, 5), _word(state, 6), _word(state, 7)
    c0, c1 = splat_word(initial[0], 64), splat_word(initial[1], 64)
    c2, c3 = splat_word(initial[2], 64), splat_word(initial[3], 64)
    d0, d1 = splat_word(initial[4] ^ count, 64), splat_word(initial[5], 64)
    d2, d3 = splat_word(initial[6] ^ -is_last, 64), splat_word(initial[7], 64)
    for k in range(0, _BLAKE2_ROUNDS * _WORDS, _WORDS):
        a0, b0, c0, d0 = _mix(a0, b0, c0, d0, message, order, k)
        a1, b1, c1, d1 = _mix(a1, b1, c1, d1, message, order, k + 2)
        a2, b2, c2, d2 = _mix(a2, b2, c2, d2, message, order, k + 4)
        a3, b3, c3, d3 = _mix(a3, b3, c3, d3, message, order, k + 6)
        a0, b1, c2, d3 = _mix(a0, b1, c2, d3, message, order, k + 8)
        a1, b2, c3, d0 = _mix(a1, b2, c3, d0, message, order, k + 10)
        a2, b3, c0, d1 = _mix(a2, b3, c0, d1, message, order, k + 12)
        a3, b0, c1, d2 = _mix(a3, b0, c1, d2, message, order, k + 14)
    _fold(state, 0, a0, c0)
    _fold(state, 1, a1, c1)
    _fold(state, 2, a2, c2)
    _fold(state, 3, a3, c3)
    _fold(state, 4, b0, d0)
    _fold(state, 5, b1, d1)
    _fold(state, 6, b2, d2)
    _fold(state, 7, b3, d3)


@kernel
def _chosen(x: Vector, y: Vector, z: Vector) -> Vector:
    """The bits of y where x has a 1, and else those of z."""
    return z ^ (x & (y ^ z))


@kernel
def _step(sums: StrongSums, k: int, a: Vector, mixed: Vector, constant: int, count: int) -> Vector:
    a = plus_words(plus_words(a, _word(sums.message, sums.order[k]), 32), splat_word(constant, 32), 32)
    return rotate_words(plus_words(a, mixed, 32), count, 32)


@kernel
def _add_to(state: U8, k: int, a: Vector) -> None:
    store(state, k * HALF_LANES, plus_words(_word(state, k), a, 32))


@kernel
def _compress_md4(sums: StrongSums) -> None:
    state = sums.state
    a, b, c, d = _word(state, 0), _word(state, 1), _word(state, 2), _word(state, 3)
    for k in range(0, _WORDS, 4):
        a = _step(sums, k, a, _chosen(b, c, d), 0, 3)
        d = _step(sums, k + 1, d, _chosen(a, b, c), 0, 7)
        c = _step(sums, k + 2, c, _chosen(d, a, b), 0, 11)
        b = _step(sums, k + 3, b, _chosen(c, d, a), 0, 19)
    for k in range(_WORDS, 2 * _WORDS, 4):  # by majority: where two differ, the third decides
        a = _step(sums, k, a, _chosen(c ^ d, b, c), _MD4_ROOT_2, 3)
        d = _step(sums, k + 1, d, _chosen(b ^ c, a, b), _MD4_ROOT_2, 5)
        c = _step(sums, k + 2, c, _chosen(a ^ b, d, a), _MD4_ROOT_2, 9)
        b = _step(sums, k + 3, b, _chosen(d ^ a, c, d), _MD4_ROOT_2, 13)
    for k in range(2 * _WORDS, 3 * _WORDS, 4):
        a = _step(sums, k, a, b ^ c ^ d, _MD4_ROOT_3, 3)
        d = _step(sums, k + 1, d, a ^ b ^ c, _MD4_ROOT_3, 9)
        c = _step(sums, k + 2, c, d ^ a ^ b, _MD4_ROOT_3, 11)
        b = _step(sums, k + 3, b, c ^ d ^ a, _MD4_ROOT_3, 15)
    _add_to(state, 0, a)
    _add_to(state, 1, b)
    _add_to(state, 2, c)
    _add_to(state, 3, d)


@kernel
def _take_chunk(sums: StrongSums, data: U8, starts: I64, offset: int, count: int, is_last: int) -> None:
    message = sums.message
    if sums.is_md4:
        for k in range(_WORDS):
            store(message, k * HALF_LANES, gather_words(data, starts, offset + 4 * k, 32))
        _compress_md4(sums)
    else:
        for k in range(_WORDS):
            store(message, k * HALF_LANES, gather_words(data, starts, offset + 8 * k, 64))
        _compress_blake2(sums, count, is_last)


@kernel
def hash_blocks(sums: StrongSums, data: U8, count: int, size: int) -> None:
    """Hash the blocks at the first `count` starts. They have at least one byte. `strong_byte` then reads their sums."""
    starts, ends, is_md4 = sums.starts, sums.ends, sums.is_md4
    for lane in range(count, sums.lanes):
        starts[lane] = starts[0]
    for k in range(len(sums.initial)):
        word = sums.initial[k] ^ _BLAKE2_PARAMETERS * (k == 0 and not is_md4)
        store(sums.state, k * HALF_LANES, splat_word(word, 32) if is_md4 else splat_word(word, 64))
    chunk = 64 if is_md4 else 128
    whole = (size - 1 + is_md4) & -chunk  # BLAKE2b treats its last chunk apart, even if that is whole
    for offset in range(0, whole, chunk):
        _take_chunk(sums, data, starts, offset, offset + chunk, 0)
    rest = size - whole
    padded = 64 if is_md4 and rest + 9 <= 64 else _PADDED
    for at in range(len(ends)):
        ends[at] = 0
    for lane in range(count):
        memmove(ends, lane * _PADDED, data, starts[lane] + whole, rest)
        if is_md4:
            ends[lane * _PADDED + rest] = 0x80
            for k in range(8):
                ends[lane * _PADDED + padded - 8 + k] = size * 8 >> 8 * k
    for offset in range(0, padded, chunk):
        _take_chunk(sums, ends, sums.end_starts, offset, size, 1)


@kernel
def strong_byte(sums: StrongSums, lane: int, k: int) -> int:
    shift = 3 - sums.is_md4  # for the bytes of a word
    return sums.state[(k >> shift) * HALF_LANES + (lane << shift) + (k & (1 << shift) - 1)]
