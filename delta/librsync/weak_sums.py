"""librsync's two weak sums of a block. Each has 32 bits, and can be rolled on by a byte from its value alone.

Rabin-Karp starts at 1, and multiplies by a constant before it adds each byte. rollsum has in its low half the sum of
the bytes, each plus 31, and in its high half the sum of those sums so far.
"""

from array import array

from ...native import I32, U8, Struct, kernel

_MULTIPLIER, _OFFSET = 0x08104225, 31
_WORD, _HALF = 0xFFFFFFFF, 0xFFFF
# So many bytes are summed as one dot product, which the compiler does in vectors. With more, rollsum's low half would
# carry into its high half.
_STEP = 256


class WeakSums(Struct):
    weights: I32  # of each byte of a step
    is_rollsum: int
    size: int  # of a block
    step_power: int  # of the multiplier
    block_power: int


def new_weak_sums(is_rollsum: bool, size: int) -> WeakSums:
    weights = [
        (later + 1) << 16 | 1 if is_rollsum else pow(_MULTIPLIER, later, 1 << 32) for later in reversed(range(_STEP))
    ]
    return WeakSums(
        weights=array("i", array("I", weights).tobytes()),
        is_rollsum=is_rollsum,
        size=size,
        step_power=pow(_MULTIPLIER, _STEP, 1 << 32),
        block_power=pow(_MULTIPLIER, size, 1 << 32),
    )


@kernel
def _halves(low: int, high: int) -> int:
    return (high & _HALF) << 16 | low & _HALF


@kernel
def weak_sum(sums: WeakSums, data: U8, start: int, size: int) -> int:
    weights, end = sums.weights, start + size
    product, low, high = 1, 0, 0
    while start + _STEP <= end:
        dot = 0
        for k in range(_STEP):
            dot = (dot + data[start + k] * weights[k]) & _WORD
        product = product * sums.step_power + dot
        high += _STEP * low + (dot >> 16)
        low += dot & _HALF
        start += _STEP
    for at in range(start, end):
        product = product * _MULTIPLIER + data[at]
        low += data[at]
        high += low
    if sums.is_rollsum:
        return _halves(low + _OFFSET * size, high + _OFFSET * (size * (size + 1) >> 1))
    return product & _WORD


@kernel
def rolled(is_rollsum: int, size: int, block_power: int, weak: int, leaving: int, entering: int) -> int:
    """It takes the fields of WeakSums, so that a loop can keep them in registers."""
    if is_rollsum:
        low = weak + entering - leaving
        return _halves(low, (weak >> 16) + low - size * (leaving + _OFFSET))
    return (weak * _MULTIPLIER + (entering - block_power * (leaving + _MULTIPLIER - 1))) & _WORD


@kernel
def with_byte_before(sums: WeakSums, weak: int, power: int, size: int, byte: int) -> tuple[int, int]:
    """The sum of a byte and then `size` others, from theirs, and the next `power`. For no bytes, that is 1."""
    if sums.is_rollsum:
        weak *= size > 0
        return _halves(weak + byte + _OFFSET, (weak >> 16) + (size + 1) * (byte + _OFFSET)), 1
    return (weak + power * (byte + _MULTIPLIER - 1)) & _WORD, power * _MULTIPLIER
