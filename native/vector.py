"""Operations that kernels get as single instructions, or a few.

The bodies here are their definitions. `lower_vector` gives each one as portable LLVM, which becomes
whatever vector instructions the processor has, or scalar code where it has none. The operators &, |, ^, ~ and -
work on vectors and half vectors as numpy has them, so - wraps.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from .buffers import I32, U8, Buffer

if TYPE_CHECKING:
    import numpy as np
else:

    class _Numpy:
        """Imported only when a definition is run as Python."""

        def __getattr__(self, name):
            return getattr(import_module("numpy"), name)

    np = _Numpy()

LANES = 64
HALF_LANES = 32
SYMBOL_LANES = 16

Vector: TypeAlias = "np.ndarray[Any, np.dtype[np.uint8]]"
Array = TypeVar("Array", bound=Buffer)


def splat(value: int) -> Vector:
    return np.full(LANES, value % 256, np.uint8)


def load(array: U8, at: int) -> Vector:
    return array[at : at + LANES].copy()


def fills_one_register() -> bool:
    """Whether a vector does. Where it takes several, a loop with many vectors is faster on half vectors."""
    return True


def low_half(a: Vector) -> Vector:
    """A half vector. `store`, the next two, and the operations that work on each lane alone take those as well."""
    return a[:HALF_LANES]


def splat_like(a: Vector, value: int) -> Vector:
    return np.full(len(a), value % 256, np.uint8)


def load_like(a: Vector, array: U8, at: int) -> Vector:
    return array[at : at + len(a)].copy()


def store(array: U8, at: int, vector: Vector) -> None:
    array[at : at + len(vector)] = vector


def store_wide(symbols: I32, at: int, vector: Vector) -> None:
    symbols[at : at + LANES] = vector


def larger(a: Vector, b: Vector) -> Vector:
    return np.maximum(a, b)


def settled(a: Vector) -> Vector:
    """The compiler may not regroup the operations that gave `a` with those that take it."""
    return a


def plus(a: Vector, b: Vector) -> Vector:
    """Wraps past 255."""
    return a + b


def minus(a: Vector, b: Vector) -> Vector:
    """Stops at 0."""
    return np.maximum(a, b) - b


def count_bits(a: Vector) -> Vector:
    """In each lane."""
    return np.unpackbits(a).reshape(-1, 8).sum(axis=1, dtype=np.uint8)


def signed_above(a: Vector, b: Vector) -> Vector:
    """255 in the lanes where `a` is the greater as a signed byte, and 0 in the others."""
    return np.where(a.view(np.int8) > b.view(np.int8), np.uint8(255), np.uint8(0))


def where_equal(a: Vector, b: Vector, then: Vector, otherwise: Vector) -> Vector:
    return np.where(a == b, then, otherwise)


def where_symbol(symbols: I32, at: int, symbol: int, then: Vector) -> Vector:
    """`then` in the lanes where symbols[at + lane] is `symbol`, and 0 in the others."""
    return np.where(symbols[at : at + LANES] == symbol, then, np.uint8(0))


def shift_up(a: Vector) -> Vector:
    """Each lane takes the value of the one below it, and lane 0 takes 0."""
    return np.concatenate([np.zeros(1, np.uint8), a[:-1]])


def shift_down(a: Vector, above: Vector) -> Vector:
    """Each lane takes the value of the one above it, and the last takes lane 0 of `above`."""
    return np.concatenate([a[1:], above[:1]])


def spread_down(a: Vector) -> Vector:
    """Each lane takes the best of itself and the lanes above, less 1 for each lane between."""
    lanes = np.arange(LANES)
    return (np.maximum.accumulate((a - lanes)[::-1])[::-1] + lanes).astype(np.uint8)


def spread_up(a: Vector, cost: int, highest: int) -> Vector:
    """Each lane takes the best of itself and the lanes below, less `cost` for each. None may be above `highest`."""
    lanes = np.arange(LANES) * cost
    return (np.maximum.accumulate(a + lanes) - lanes).astype(np.uint8)


def xor_lanes(a: Vector, bits: int) -> Vector:
    """Each lane takes the value of the one whose number differs in `bits`. With a constant, it is one shuffle."""
    return a[np.arange(LANES) ^ bits]


def largest(a: Vector) -> int:
    return int(a.max())


def any_above(a: Vector, b: Vector) -> bool:
    return bool((a > b).any())


def first_equal(a: Vector, b: Vector) -> int:
    """The lowest lane where the two agree, or LANES."""
    return int(np.append(a == b, True).argmax())


def equal_head(a: I32, i: int, b: I32, j: int) -> int:
    """How many of the SYMBOL_LANES symbols from a[i] and b[j] agree before the first that does not."""
    return int(np.append(a[i : i + SYMBOL_LANES] != b[j : j + SYMBOL_LANES], True).argmax())


def equal_tail(a: I32, i: int, b: I32, j: int) -> int:
    """The same, going backwards from just before a[i] and b[j]."""
    return int(np.append((a[i - SYMBOL_LANES : i] != b[j - SYMBOL_LANES : j])[::-1], True).argmax())


def subarray(array: Array, start: int, count: int) -> Array:
    return array[start : start + count]


def memmove(target: Array, to: int, source: Array, start: int, count: int) -> None:
    """Copy between arrays of one type. The two ranges may overlap."""
    target[to : to + count] = source[start : start + count]


def prefetch(array: Buffer, at: int) -> None:
    """Start to bring array[at] into the processor's cache. Any index is harmless."""
