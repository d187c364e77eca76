"""The operations of `words`, as LLVM that names no processor."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from . import words
from .lower_data import WORD, BufferType, element_pointer
from .lower_vector import BYTE, HALF, HALF_WORD, INT, U8, broadcast, call_intrinsic, lowers
from .vector import HALF_LANES

_BYTES = ir.VectorType(BYTE, HALF_LANES)


def _in_native_order(builder: Any, value: Any) -> Any:
    if not builder.module.data_layout.startswith("E"):
        return value
    return call_intrinsic(builder, f"llvm.bswap.v{value.type.count}{value.type.element}", value.type, value)


def _by_width(builder: Any, bits: Any, emit: Callable[..., Any], *vectors: Any) -> Any:
    """`emit` gets the type of a vector of words, and the vectors as such. A constant `bits` leaves one branch."""
    result = cgutils.alloca_once(builder, _BYTES)
    with builder.if_else(builder.icmp_signed("==", bits, WORD(64))) as branches:
        for branch, word in zip(branches, (WORD, HALF_WORD), strict=True):
            with branch:
                kind = ir.VectorType(word, 8 * HALF_LANES // word.width)
                value = emit(kind, *(_in_native_order(builder, builder.bitcast(vector, kind)) for vector in vectors))
                builder.store(builder.bitcast(_in_native_order(builder, value), _BYTES), result)
    return builder.load(result)


@lowers(words.splat_word, HALF(INT, INT))
def _splat_word(context: Any, builder: Any, value: Any, bits: Any) -> Any:
    return _by_width(builder, bits, lambda kind: broadcast(builder, value, kind))


@lowers(words.gather_words, HALF(U8, BufferType(64), INT, INT))
def _gather_words(context: Any, builder: Any, data: Any, starts: Any, offset: Any, bits: Any) -> Any:
    def gather(kind: Any) -> Any:
        result = ir.Constant(kind, None)
        for k in range(kind.count):
            at = builder.add(builder.load(element_pointer(context, builder, starts, WORD(k), WORD(1))), offset)
            pointer = element_pointer(context, builder, data, at, WORD(kind.element.width // 8))
            word = builder.load(builder.bitcast(pointer, kind.element.as_pointer()), align=1)
            result = builder.insert_element(result, word, HALF_WORD(k))
        return _in_native_order(builder, result)

    return _by_width(builder, bits, gather)


@lowers(words.plus_words, HALF(HALF, HALF, INT))
def _plus_words(context: Any, builder: Any, a: Any, b: Any, bits: Any) -> Any:
    return _by_width(builder, bits, lambda kind, a, b: builder.add(a, b), a, b)


@lowers(words.rotate_words, HALF(HALF, INT, INT))
def _rotate_words(context: Any, builder: Any, a: Any, count: Any, bits: Any) -> Any:
    def rotate(kind: Any, a: Any) -> Any:
        name = f"llvm.fshl.v{kind.count}{kind.element}"
        return call_intrinsic(builder, name, kind, a, a, broadcast(builder, count, kind))

    return _by_width(builder, bits, rotate, a)
