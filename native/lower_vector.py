"""The operations of `vector`, as LLVM that names no processor."""

import operator
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import models, register_model

from . import vector
from .lower_data import WORD, BufferType, element_pointer
from .vector import HALF_LANES, LANES, SYMBOL_LANES

BYTE, HALF_WORD = ir.IntType(8), ir.IntType(32)
BYTES = ir.VectorType(BYTE, LANES)
SYMBOLS = ir.VectorType(HALF_WORD, SYMBOL_LANES)
WIDE_SYMBOLS = ir.VectorType(HALF_WORD, LANES)
NO_LANES = ir.Constant(BYTES, None)

Emitter = Callable[..., Any]


# `compiler` defines this function for each processor.
FILLS_ONE_REGISTER = "bdiff_fills_one_register"


class VectorType(types.Type):
    def __init__(self, lanes: int) -> None:
        super().__init__(f"vector of {lanes}")
        self.lanes = lanes


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: VectorType) -> None:
        super().__init__(manager, kind, ir.VectorType(BYTE, kind.lanes))


VECTOR, HALF = VECTORS = VectorType(LANES), VectorType(HALF_LANES)
INT, U8, I32 = types.int64, BufferType(8), BufferType(32)
BUFFERS = U8, I32, BufferType(64)


def lowers(function: Callable[..., Any], *signatures: Any) -> Callable[[Emitter], None]:
    def register(emit: Emitter) -> None:
        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            result = emit(context, builder, *arguments)
            return context.get_dummy_value() if result is None else result

        infer_global(function)(type(function.__name__, (ConcreteTemplate,), {"cases": list(signatures)}))
        for signature in signatures:
            lower_builtin(function, *signature.args)(lower)

    return register


def call_intrinsic(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _maximum(builder: Any, a: Any, b: Any) -> Any:
    return call_intrinsic(builder, f"llvm.umax.v{a.type.count}i8", a.type, a, b)


def _saturating_difference(builder: Any, a: Any, b: Any) -> Any:
    return call_intrinsic(builder, f"llvm.usub.sat.v{a.type.count}i8", a.type, a, b)


def _pointer(context: Any, builder: Any, buffer: Any, at: Any, kind: Any) -> Any:
    return builder.bitcast(element_pointer(context, builder, buffer, at, WORD(kind.count)), kind.as_pointer())


def _bits(builder: Any, flags: Any) -> Any:
    """One bit a lane, lane 0 lowest. A bit cast puts lane 0 highest on a big-endian processor."""
    bits = builder.bitcast(flags, ir.IntType(flags.type.count))
    return builder.bitreverse(bits) if builder.module.data_layout.startswith("E") else bits


def _differing(context: Any, builder: Any, a: Any, i: Any, b: Any, j: Any) -> Any:
    left = builder.load(_pointer(context, builder, a, i, SYMBOLS), align=4)
    right = builder.load(_pointer(context, builder, b, j, SYMBOLS), align=4)
    return _bits(builder, builder.icmp_unsigned("!=", left, right))


def _shuffle(builder: Any, a: Any, b: Any, order: Iterable[int]) -> Any:
    lanes = list(order)
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(HALF_WORD, len(lanes)), lanes))


def broadcast(builder: Any, value: Any, kind: Any) -> Any:
    first = builder.insert_element(ir.Constant(kind, None), builder.trunc(value, kind.element), HALF_WORD(0))
    return _shuffle(builder, first, first, [0] * kind.count)


@lowers(vector.splat, VECTOR(INT))
def _splat(context: Any, builder: Any, value: Any) -> Any:
    return broadcast(builder, value, BYTES)


@lowers(vector.load, VECTOR(U8, INT))
def _load(context: Any, builder: Any, buffer: Any, at: Any) -> Any:
    return builder.load(_pointer(context, builder, buffer, at, BYTES), align=1)


@lowers(vector.fills_one_register, types.boolean())
def _fills_one_register(context: Any, builder: Any) -> Any:
    return call_intrinsic(builder, FILLS_ONE_REGISTER, ir.IntType(1))


@lowers(vector.low_half, HALF(VECTOR))
def _low_half(context: Any, builder: Any, a: Any) -> Any:
    return _shuffle(builder, a, a, range(HALF_LANES))


@lowers(vector.splat_like, *(kind(kind, INT) for kind in VECTORS))
def _splat_like(context: Any, builder: Any, a: Any, value: Any) -> Any:
    return broadcast(builder, value, a.type)


@lowers(vector.load_like, *(kind(kind, U8, INT) for kind in VECTORS))
def _load_like(context: Any, builder: Any, a: Any, buffer: Any, at: Any) -> Any:
    return builder.load(_pointer(context, builder, buffer, at, a.type), align=1)


@lowers(vector.store, *(types.none(U8, INT, kind) for kind in VECTORS))
def _store(context: Any, builder: Any, buffer: Any, at: Any, value: Any) -> None:
    builder.store(value, _pointer(context, builder, buffer, at, value.type), align=1)


@lowers(vector.store_wide, types.none(I32, INT, VECTOR))
def _store_wide(context: Any, builder: Any, buffer: Any, at: Any, value: Any) -> None:
    builder.store(builder.zext(value, WIDE_SYMBOLS), _pointer(context, builder, buffer, at, WIDE_SYMBOLS), align=4)


@lowers(vector.larger, *(kind(kind, kind) for kind in VECTORS))
def _larger(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return _maximum(builder, a, b)


@lowers(vector.settled, VECTOR(VECTOR))
def _settled(context: Any, builder: Any, a: Any) -> Any:
    floats = ir.VectorType(ir.FloatType(), LANES // 4)  # LLVM has this fence only for those
    fenced = call_intrinsic(builder, f"llvm.arithmetic.fence.v{floats.count}f32", floats, builder.bitcast(a, floats))
    return builder.bitcast(fenced, BYTES)


@lowers(vector.plus, *(kind(kind, kind) for kind in VECTORS))
def _plus(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.add(a, b)


@lowers(vector.minus, *(kind(kind, kind) for kind in VECTORS))
def _minus(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return _saturating_difference(builder, a, b)


def _lower_operator(function: Callable[..., Any], instruction: str) -> None:
    signatures = (kind(kind, kind) for kind in VECTORS)
    lowers(function, *signatures)(lambda context, builder, a, b: getattr(builder, instruction)(a, b))


_lower_operator(operator.and_, "and_")
_lower_operator(operator.or_, "or_")
_lower_operator(operator.xor, "xor")
_lower_operator(operator.sub, "sub")


@lowers(operator.invert, *(kind(kind) for kind in VECTORS))
def _invert(context: Any, builder: Any, a: Any) -> Any:
    return builder.xor(a, ir.Constant(a.type, [255] * a.type.count))


@lowers(vector.count_bits, *(kind(kind) for kind in VECTORS))
def _count_bits(context: Any, builder: Any, a: Any) -> Any:
    return call_intrinsic(builder, f"llvm.ctpop.v{a.type.count}i8", a.type, a)


@lowers(vector.signed_above, *(kind(kind, kind) for kind in VECTORS))
def _signed_above(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.sext(builder.icmp_signed(">", a, b), a.type)


@lowers(vector.where_equal, *(kind(kind, kind, kind, kind) for kind in VECTORS))
def _where_equal(context: Any, builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.icmp_unsigned("==", a, b), then, otherwise)


@lowers(vector.where_symbol, VECTOR(I32, INT, INT, VECTOR))
def _where_symbol(context: Any, builder: Any, buffer: Any, at: Any, symbol: Any, then: Any) -> Any:
    symbols = builder.load(_pointer(context, builder, buffer, at, WIDE_SYMBOLS), align=4)
    equal = builder.icmp_unsigned("==", symbols, broadcast(builder, symbol, WIDE_SYMBOLS))
    return builder.select(equal, then, NO_LANES)


@lowers(vector.shift_up, VECTOR(VECTOR))
def _shift_up(context: Any, builder: Any, a: Any) -> Any:
    return _shuffle(builder, NO_LANES, a, range(LANES - 1, 2 * LANES - 1))


@lowers(vector.shift_down, VECTOR(VECTOR, VECTOR))
def _shift_down(context: Any, builder: Any, a: Any, above: Any) -> Any:
    return _shuffle(builder, a, above, range(1, LANES + 1))


@lowers(vector.spread_down, VECTOR(VECTOR))
def _spread_down(context: Any, builder: Any, a: Any) -> Any:
    for distance in (1 << step for step in range(LANES.bit_length() - 1)):
        shifted = _shuffle(builder, a, NO_LANES, range(distance, LANES + distance))
        lowered = _saturating_difference(builder, shifted, ir.Constant(BYTES, [distance] * LANES))
        a = _maximum(builder, a, lowered)
    return a


@lowers(vector.spread_up, VECTOR(VECTOR, INT, INT))
def _spread_up(context: Any, builder: Any, a: Any, cost: Any, highest: Any) -> Any:
    result = cgutils.alloca_once_value(builder, a)
    with ExitStack() as nested:
        for distance in (1 << step for step in range(LANES.bit_length() - 1)):
            whole_cost = builder.mul(cost, WORD(distance))
            nested.enter_context(builder.if_then(builder.icmp_signed("<", whole_cost, highest)))
            shifted = _shuffle(builder, NO_LANES, a, range(LANES - distance, 2 * LANES - distance))
            a = _maximum(builder, a, _saturating_difference(builder, shifted, broadcast(builder, whole_cost, BYTES)))
            builder.store(a, result)
    return builder.load(result)


@lowers(vector.xor_lanes, VECTOR(VECTOR, INT))
def _crossed(context: Any, builder: Any, a: Any, bits: Any) -> Any:
    for bit in (1 << step for step in range(LANES.bit_length() - 1)):
        wanted = builder.icmp_unsigned("!=", builder.and_(bits, WORD(bit)), WORD(0))
        a = builder.select(wanted, _shuffle(builder, a, a, (lane ^ bit for lane in range(LANES))), a)
    return a


@lowers(vector.largest, INT(VECTOR))
def _largest(context: Any, builder: Any, a: Any) -> Any:
    return builder.zext(call_intrinsic(builder, f"llvm.vector.reduce.umax.v{LANES}i8", BYTE, a), WORD)


@lowers(vector.any_above, types.boolean(VECTOR, VECTOR))
def _any_above(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.icmp_unsigned("!=", _bits(builder, builder.icmp_unsigned(">", a, b)), WORD(0))


@lowers(vector.first_equal, INT(VECTOR, VECTOR))
def _first_equal(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.cttz(_bits(builder, builder.icmp_unsigned("==", a, b)), cgutils.false_bit)


@lowers(vector.equal_head, INT(I32, INT, I32, INT))
def _equal_head(context: Any, builder: Any, a: Any, i: Any, b: Any, j: Any) -> Any:
    return builder.zext(builder.cttz(_differing(context, builder, a, i, b, j), cgutils.false_bit), WORD)


@lowers(vector.equal_tail, INT(I32, INT, I32, INT))
def _equal_tail(context: Any, builder: Any, a: Any, i: Any, b: Any, j: Any) -> Any:
    back = WORD(SYMBOL_LANES)
    differing = _differing(context, builder, a, builder.sub(i, back), b, builder.sub(j, back))
    return builder.zext(builder.ctlz(differing, cgutils.false_bit), WORD)


@lowers(vector.subarray, *(kind(kind, INT, INT) for kind in BUFFERS))
def _subarray(context: Any, builder: Any, buffer: Any, start: Any, count: Any) -> Any:
    moved = builder.insert_value(buffer, element_pointer(context, builder, buffer, start, count), 0)
    return builder.insert_value(moved, count, 1)


@lowers(vector.memmove, *(types.none(kind, INT, kind, INT, INT) for kind in BUFFERS))
def _memmove(context: Any, builder: Any, target: Any, to: Any, source: Any, start: Any, count: Any) -> None:
    into = element_pointer(context, builder, target, to, count)
    out_of = element_pointer(context, builder, source, start, count)
    cgutils.raw_memmove(builder, into, out_of, count, target.type.elements[0].pointee.width // 8)


@lowers(vector.prefetch, types.none(U8, INT), types.none(I32, INT))
def _prefetch(context: Any, builder: Any, buffer: Any, at: Any) -> None:
    address = builder.bitcast(builder.gep(builder.extract_value(buffer, 0), [at]), BYTE.as_pointer())
    for_reading, in_every_level, as_data = HALF_WORD(0), HALF_WORD(3), HALF_WORD(1)
    call_intrinsic(builder, "llvm.prefetch.p0", ir.VoidType(), address, for_reading, in_every_level, as_data)
