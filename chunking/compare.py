"""How far two texts agree from a pair of places."""

from bdiff.native import I32, kernel
from bdiff.native.vector import SYMBOL_LANES, equal_head, equal_tail


@kernel
def agree_forward(a: I32, i: int, b: I32, j: int, limit: int) -> int:
    """The length of the common prefix of a[i:] and b[j:], up to `limit`, which both must hold."""
    length = 0
    while length + SYMBOL_LANES <= limit:
        equal = equal_head(a, i + length, b, j + length)
        if equal < SYMBOL_LANES:
            return length + equal
        length += SYMBOL_LANES
    while length < limit and a[i + length] == b[j + length]:
        length += 1
    return length


@kernel
def agree_backward(a: I32, i: int, b: I32, j: int, limit: int) -> int:
    """The length of the common suffix of a[:i] and b[:j], up to `limit`, which both must hold."""
    length = 0
    while length + SYMBOL_LANES <= limit:
        equal = equal_tail(a, i - length, b, j - length)
        if equal < SYMBOL_LANES:
            return length + equal
        length += SYMBOL_LANES
    while length < limit and a[i - length - 1] == b[j - length - 1]:
        length += 1
    return length


@kernel
def common_ends(a: I32, b: I32) -> tuple[int, int]:
    """The lengths of the common prefix, and of the common suffix of what that leaves."""
    shorter = min(len(a), len(b))
    prefix = agree_forward(a, 0, b, 0, shorter)
    return prefix, agree_backward(a, len(a), b, len(b), shorter - prefix)
