"""A half vector as little-endian words of 32 or 64 bits, for hashing several messages at once, one in each word.

As in `vector`, the bodies here are the definitions. `bits` and `count` should be constants.
"""

from typing import Any

from .buffers import I64, U8
from .vector import HALF_LANES, Vector


def _words(a: Vector, bits: int) -> Any:
    return a.view(f"<u{bits // 8}")


def splat_word(value: int, bits: int) -> Vector:
    import numpy as np

    return np.full(8 * HALF_LANES // bits, int(value) % (1 << bits), f"<u{bits // 8}").view(np.uint8)


def gather_words(data: U8, starts: I64, offset: int, bits: int) -> Vector:
    """Word k is the one at data[starts[k] + offset]."""
    import numpy as np

    return np.concatenate([data[at + offset : at + offset + bits // 8] for at in starts[: 8 * HALF_LANES // bits]])


def plus_words(a: Vector, b: Vector, bits: int) -> Vector:
    return (_words(a, bits) + _words(b, bits)).view("u1")


def rotate_words(a: Vector, count: int, bits: int) -> Vector:
    """To the left, by 1 to `bits` - 1."""
    return (_words(a, bits) << int(count) | _words(a, bits) >> int(bits - count)).view("u1")
