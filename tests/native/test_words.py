"""Each operation on words, compiled, against its definition run as plain Python."""

import numpy as np
import pytest

from bdiff.native import I64, U8, entry_point
from bdiff.native import words as w
from bdiff.native.vector import store


@entry_point
def every_operation(data: U8, starts: I64, bits: int, count: int, vectors: U8) -> int:
    a, b = w.gather_words(data, starts, 3, bits), w.splat_word(-123456789123 * count, bits)
    store(vectors, 0, w.plus_words(a, b, bits))
    store(vectors, 32, w.rotate_words(a, count, bits))
    store(vectors, 64, a ^ b)
    store(vectors, 96, a & b)
    return 0


@pytest.mark.parametrize("bits", [32, 64])
def test_compiled_operations_match_their_definitions(bits):
    pick = np.random.default_rng(bits)
    for count in range(1, bits):
        data, starts = pick.integers(0, 256, 100, np.uint8), pick.integers(0, 89, 8)
        compiled, plain = np.zeros((2, 128), np.uint8)
        every_operation(data, starts, bits, count, compiled)
        every_operation.function(data, starts, bits, count, plain)
        assert compiled.tolist() == plain.tolist()
