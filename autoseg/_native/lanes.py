"""Sixteen numbers at a time: a numba type that is an LLVM vector.

Code written with it is vector code by construction, on any processor: LLVM maps the lanes onto
one AVX-512 register, two of AVX2 or four of NEON. Integer lanes wrap around and, unlike numba's
scalars, are never widened. A scalar operand takes the type of the lanes beside it.
"""

import operator
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import models, register_model

from .language import inline, instruction
from .structs import BYTE_LANES, LANES

Lanes: TypeAlias = Any

_INT32 = ir.IntType(32)


class LanesType(types.Type):  # type: ignore[misc]
    """The numba type of several values of one scalar type."""

    def __init__(self, item: Any, count: int = LANES) -> None:
        self.item, self.count = item, count
        super().__init__(f"Lanes[{item}, {count}]")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        item = manager[lanes.item].get_value_type()
        super().__init__(manager, lanes, ir.VectorType(item, lanes.count))


def _shuffle(builder: Any, first: Any, second: Any, order: Any) -> Any:
    indices = ir.Constant(ir.VectorType(_INT32, len(order)), list(order))
    return builder.shuffle_vector(first, second, indices)


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, lanes: LanesType) -> Any:
    if isinstance(given, LanesType):
        return value
    empty = context.get_value_type(lanes)(ir.Undefined)
    first = builder.insert_element(
        empty, context.cast(builder, value, given, lanes.item), _INT32(0)
    )
    return _shuffle(builder, first, empty, [0] * lanes.count)


def _common(left: Any, right: Any) -> LanesType | None:
    lanes = {side for side in (left, right) if isinstance(side, LanesType)}
    return lanes.pop() if len(lanes) == 1 else None


def _operands(context: Any, builder: Any, given: Any, values: Any) -> tuple[Any, list[Any]]:
    lanes = _common(*given)
    assert lanes is not None
    pairs = zip(values, given, strict=True)
    return lanes.item, [_as_lanes(context, builder, value, kind, lanes) for value, kind in pairs]


def _overload(operations: tuple[Any, ...], result: Any, emit: Any) -> None:
    for operation in operations:
        for operands in (
            (LanesType, LanesType),
            (LanesType, types.Number),
            (types.Number, LanesType),
        ):
            instruction(result, operation=operation, operands=operands)(emit)


def _arithmetic(operations: tuple[Any, ...], for_integers: str, for_floats: str = "") -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item, (left, right) = _operands(context, builder, signature.args, values)
        if not isinstance(item, types.Float):
            return getattr(builder, for_integers)(left, right)
        # Scores are float64 and must not depend on whether the processor fuses multiply and add.
        flags = ["contract"] if item == types.float32 else []
        return getattr(builder, for_floats)(left, right, flags=flags)

    _overload(operations, _common, emit)


def _comparison(operation: Any, symbol: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item, (left, right) = _operands(context, builder, signature.args, values)
        if isinstance(item, types.Float):
            return builder.fcmp_ordered(symbol, left, right)
        return (builder.icmp_signed if item.signed else builder.icmp_unsigned)(symbol, left, right)

    def result(left: Any, right: Any) -> LanesType | None:
        lanes = _common(left, right)
        return lanes and LanesType(types.boolean, lanes.count)

    _overload((operation,), result, emit)


_arithmetic((operator.add, operator.iadd), "add", "fadd")
_arithmetic((operator.sub, operator.isub), "sub", "fsub")
_arithmetic((operator.mul,), "mul", "fmul")
_arithmetic((operator.truediv,), "sdiv", "fdiv")
_arithmetic((operator.and_, operator.iand), "and_")
_arithmetic((operator.or_,), "or_")
_arithmetic((operator.rshift,), "lshr")
_comparison(operator.lt, "<")
_comparison(operator.le, "<=")
_comparison(operator.gt, ">")
_comparison(operator.ge, ">=")
_comparison(operator.ne, "!=")


def _load(builder: Any, pointer: Any, count: int) -> Any:
    vector = ir.VectorType(pointer.type.pointee, count)
    return builder.load(builder.bitcast(pointer, vector.as_pointer()), align=1)


@instruction(lambda pointer: LanesType(pointer.item))
def load(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """The values that start at a pointer, which need not be aligned."""
    return _load(builder, values[0], LANES)


@instruction(lambda _bytes: LanesType(types.uint8, BYTE_LANES))
def load_bytes(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """`BYTE_LANES` UInt8: one register of AVX-512, two of AVX2 or four of NEON."""
    return _load(builder, values[0], BYTE_LANES)


@instruction(lambda _bytes: LanesType(types.int32))
def load_triples(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """`3 * LANES` UInt8, three to a lane. A lane's highest byte repeats its third."""
    # Four pixels from each of four loads, so that no byte has to cross 128 bits.
    loads = [_load(builder, builder.gep(values[0], [_INT32(at)]), 16) for at in (0, 12, 24, 32)]
    halves = [_shuffle(builder, loads[at], loads[at + 1], range(32)) for at in (0, 2)]
    starts = [start + 3 * pixel for start in (0, 16, 32, 52) for pixel in range(4)]
    order = [start + byte for start in starts for byte in (0, 1, 2, 2)]
    spread = _shuffle(builder, halves[0], halves[1], order)
    return builder.bitcast(spread, ir.VectorType(_INT32, LANES))


@instruction(lambda _bytes: LanesType(types.int32))
def load_words(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """`4 * LANES` UInt8, four to a lane."""
    return _load(builder, builder.bitcast(values[0], _INT32.as_pointer()), LANES)


@instruction(lambda _bytes: LanesType(types.int32))
def load_pairs(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """`2 * LANES` UInt8, one in each half of a lane."""
    halves = builder.zext(
        _load(builder, values[0], 2 * LANES), ir.VectorType(ir.IntType(16), 2 * LANES)
    )
    return builder.bitcast(halves, ir.VectorType(_INT32, LANES))


@instruction(lambda pointer, lanes: types.none if pointer.item == lanes.item else None)
def store(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """Write the lanes at a pointer, which need not be aligned."""
    pointer, lanes = values
    builder.store(lanes, builder.bitcast(pointer, lanes.type.as_pointer()), align=1)
    return context.get_dummy_value()


@instruction(lambda kind: LanesType(kind.instance_type))
def zeros(context: Any, _builder: Any, signature: Any, _values: Any) -> Any:
    """Lanes of a numpy scalar type, all zero."""
    return context.get_value_type(signature.return_type)(None)


@instruction(lambda: LanesType(types.int32))
def lane_numbers(_context: Any, _builder: Any, _signature: Any, _values: Any) -> Any:
    """0, 1, 2 and so on."""
    return ir.Constant(ir.VectorType(_INT32, LANES), list(range(LANES)))


@instruction(lambda: LanesType(types.int32))
def lane_bits(_context: Any, _builder: Any, _signature: Any, _values: Any) -> Any:
    """1, 2, 4 and so on."""
    return ir.Constant(ir.VectorType(_INT32, LANES), [1 << lane for lane in range(LANES)])


@instruction(lambda lanes, kind: LanesType(kind.instance_type, lanes.count))
def convert(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The lanes as another numpy scalar type, by the rules of C."""
    old, new = signature.args[0].item, signature.return_type.item
    if isinstance(old, types.Float) != isinstance(new, types.Float):
        name = "fptosi" if isinstance(old, types.Float) else "sitofp" if old.signed else "uitofp"
    elif isinstance(old, types.Float):
        name = "fpext" if new.bitwidth > old.bitwidth else "fptrunc"
    else:
        name = "trunc" if new.bitwidth < old.bitwidth else "sext" if old.signed else "zext"
    return getattr(builder, name)(values[0], context.get_value_type(signature.return_type))


@instruction(lambda _condition, chosen, other: _common(chosen, other))
def where(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Lane by lane, the second argument where the first holds, else the third."""
    _, (chosen, other) = _operands(context, builder, signature.args[1:], values[1:])
    return builder.select(values[0], chosen, other)


@instruction(lambda _condition: types.int64)
def bits(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """One bit for each lane in which a condition holds; the first lane is the lowest bit."""
    packed = builder.bitcast(values[0], ir.IntType(values[0].type.count))
    return builder.zext(packed, ir.IntType(64))


@inline
def minimum(first: Lanes, second: Lanes) -> Lanes:
    return where(first < second, first, second)


@inline
def maximum(first: Lanes, second: Lanes) -> Lanes:
    return where(first > second, first, second)


@inline
def average(first: Lanes, second: Lanes) -> Lanes:
    """Of UInt8 lanes, rounded up. LLVM knows this for one instruction."""
    return convert((convert(first, np.uint16) + convert(second, np.uint16) + 1) >> 1, np.uint8)


def _float_function(llvm_name: str) -> Any:
    @instruction(lambda lanes: lanes)
    def call(_context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = signature.return_type
        suffix = f"v{LANES}f{kind.item.bitwidth}" if isinstance(kind, LanesType) else "f64"
        name = f"llvm.{llvm_name}.{suffix}"
        prototype = ir.FunctionType(values[0].type, [values[0].type])
        return builder.call(get_or_insert_function(builder.module, prototype, name), values)

    return call


# These take float lanes, or one float64.
square_root, rounded, magnitude = map(_float_function, ("sqrt", "rint", "fabs"))


def _reduction(combine: Any) -> Any:
    @instruction(lambda lanes: lanes.item)
    def reduce(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        lanes = values[0]
        while (half := lanes.type.count // 2) > 0:
            low, high = (_shuffle(builder, lanes, lanes, range(i, i + half)) for i in (0, half))
            lanes = combine(builder, low, high)
        return builder.extract_element(lanes, _INT32(0))

    return reduce


def _extreme(symbol: str) -> Any:
    def choose(builder: Any, first: Any, second: Any) -> Any:
        is_integer = isinstance(first.type.element, ir.IntType)
        compare = builder.icmp_unsigned if is_integer else builder.fcmp_ordered
        return builder.select(compare(symbol, first, second), first, second)

    return _reduction(choose)


# The sum of integer lanes, and the extremes of float or unsigned lanes.
total = _reduction(lambda builder, a, b: builder.add(a, b))
least, greatest = _extreme("<"), _extreme(">")


@instruction(lambda lanes: lanes)
def running_total(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """Integer lanes, each replaced by the sum of itself and all before it."""
    lanes, zero = values[0], values[0].type(None)
    size = 1
    while size < LANES:
        # The upper half of each block takes the last lane of the lower half. Most of these moves
        # stay within 128 bits, where they are cheap on every processor.
        order = [lane // size * size - 1 if lane & size else LANES for lane in range(LANES)]
        lanes = builder.add(lanes, _shuffle(builder, lanes, zero, order))
        size *= 2
    return lanes


@instruction(lambda lanes: lanes)
def last_lane(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """The last lane, in every lane."""
    return _shuffle(builder, values[0], values[0], [LANES - 1] * LANES)


@instruction(lambda _pixels, _weights: LanesType(types.int32))
def paired_products(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """Multiply `2 * LANES` UInt8 by as many Int16, given by pointers, and add them in pairs."""
    wide = ir.VectorType(_INT32, 2 * LANES)
    pixels = builder.zext(_load(builder, values[0], 2 * LANES), wide)
    weights = builder.sext(_load(builder, values[1], 2 * LANES), wide)
    return _pairs_added(builder, builder.mul(pixels, weights))


@instruction(lambda lanes: lanes)
def paired_squares(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """For Int32 lanes, the sum of the squares of their two halves."""
    halves = builder.bitcast(values[0], ir.VectorType(ir.IntType(16), 2 * LANES))
    wide = builder.sext(halves, ir.VectorType(_INT32, 2 * LANES))
    return _pairs_added(builder, builder.mul(wide, wide))


def _pairs_added(builder: Any, products: Any) -> Any:
    even, odd = (_shuffle(builder, products, products, range(i, 2 * LANES, 2)) for i in (0, 1))
    return builder.add(even, odd)
