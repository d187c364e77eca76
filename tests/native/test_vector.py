"""Each operation, compiled, against its definition run as plain Python."""

import numpy as np
import pytest

from bdiff.native import I32, I64, U8, Struct, entry_point
from bdiff.native import vector as v
from bdiff.native.target import CHECK_BOUNDS


@entry_point
def every_operation(data: U8, symbols: I32, others: I32, vectors: U8, wide: I32, numbers: I64) -> int:
    a, b = v.load(data, 1), v.load(data, 70)
    v.store(vectors, 0, v.larger(v.settled(a), b))
    v.store(vectors, 64, v.plus(a, b))
    v.store(vectors, 128, v.minus(a, b))
    v.store(vectors, 192, v.where_equal(a, b, v.splat(7), a))
    v.store(vectors, 256, v.where_symbol(symbols, 3, symbols[9], a))
    v.store(vectors, 320, v.shift_up(a))
    v.store(vectors, 384, v.shift_down(a, b))
    v.store(vectors, 448, v.spread_down(a))
    v.store(v.subarray(vectors, 536, 64), 0, v.xor_lanes(a, data[0] & 63))
    v.store(vectors, 600, v.spread_up(a, 1 + data[0] % 9, 255))
    v.store(vectors, 664, v.spread_up(v.minus(a, v.splat(230)), 1 + data[0] % 40, 25))
    half, other = v.low_half(a), v.load_like(v.low_half(a), data, 70)
    v.store(vectors, 728, v.where_equal(half, other, v.splat_like(half, 7), v.minus(v.plus(half, other), half)))
    v.store(vectors, 760, v.larger(half, other))
    v.store(vectors, 792, v.plus(v.load_like(a, data, 3), v.splat_like(a, 9)))
    v.store(vectors, 856, v.count_bits(a) - ((a & ~b) | (a ^ v.signed_above(a, b))))
    v.store(vectors, 920, v.count_bits(half) - ((half & ~other) | (half ^ v.signed_above(half, other))))
    v.memmove(vectors, 500, vectors, 490, 40)
    v.store_wide(v.subarray(wide, 2, 70), 1, a)
    v.prefetch(data, -1 << 40)
    numbers[0] = v.largest(a)
    numbers[1] = v.any_above(a, b)
    numbers[2] = v.any_above(a, v.larger(a, b))
    numbers[3] = v.first_equal(a, b)
    numbers[4] = v.equal_head(symbols, 5, others, 5)
    numbers[5] = v.equal_tail(symbols, 50, others, 50)
    return 0


@pytest.mark.parametrize("seed", range(40))
def test_compiled_operations_match_their_definitions(seed):
    pick = np.random.default_rng(seed)
    data = (pick.integers(0, pick.choice([3, 256]), 140) * (pick.random(140) < pick.random())).astype(np.uint8)
    symbols = pick.integers(0, 3, 80, np.int32) << 16
    others = (symbols + (pick.random(80) < 0.05)).astype(np.int32)
    results = []
    for run in (every_operation, every_operation.function):
        vectors, numbers = np.zeros(952, np.uint8), np.zeros(6, np.int64)
        wide = np.zeros(72, np.int32)
        run(data, symbols, others, vectors, wide, numbers)
        results.append((vectors.tolist(), wide.tolist(), numbers.tolist()))
    assert results[0] == results[1]


class Inner(Struct):
    values: I32
    total: int = 5


class Outer(Struct):
    data: U8
    inner: Inner


@entry_point
def add_up(outer: Outer, at: int) -> int:
    outer.inner.total += outer.data[at] + outer.inner.values[0]
    return len(outer.data)


def new_outer():
    return Outer(data=np.array([200, 1], np.uint8), inner=Inner(values=np.array([-1000], np.int32)))


def test_records_are_shared_with_kernels():
    outer = new_outer()
    assert add_up(outer, 0) == 2
    assert outer.inner.total == 5 + 200 - 1000


def test_wrong_arguments_never_reach_a_kernel():
    with pytest.raises(TypeError):
        Inner(values=np.zeros(4, np.int64))
    with pytest.raises(TypeError):
        Inner(values=np.zeros(4, np.int32)[::2])
    with pytest.raises(TypeError):
        Inner(values=np.zeros(4, np.float32))
    with pytest.raises(TypeError):
        Inner()
    with pytest.raises(TypeError):
        add_up(new_outer().inner, 0)


@pytest.mark.skipif(not CHECK_BOUNDS, reason="runs in the pass with BDIFF_CHECK_BOUNDS=1")
@pytest.mark.parametrize("at", [-1, 2])
def test_the_checked_build_catches_a_bad_index(at):
    with pytest.raises(IndexError):
        add_up(new_outer(), at)
