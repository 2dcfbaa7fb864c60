"""What a kernel is written in: numba functions over raw pointers and C structures.

Kernels allocate nothing, raise nothing and never touch a Python object, so their machine code
runs without numba's runtime and without the GIL. Nothing checks an index: each kernel states the
padding that it needs, and its caller provides it.
"""

import ctypes
import functools
import inspect
import operator
from collections.abc import Callable
from typing import Any, Protocol, TypeVar, cast, get_args, get_origin

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import lower_builtin, models, register_model, type_callable

from .structs import Float64, Int64, Pointer, c_type

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy", "_nrt": False, "boundscheck": False}
_INNER = {**OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def argument_types(function: Callable[..., Any]) -> tuple[Any, ...]:
    """The numba types that a function's annotations name."""
    parameters = inspect.signature(function).parameters.values()
    return tuple(numba_type(parameter.annotation) for parameter in parameters)


def kernel(function: Function) -> Function:
    """Compile a function for its annotated types alone: `int` is Int64 and `float` is Float64."""
    return cast("Function", numba.njit(argument_types(function), **_INNER)(function))


def entry(function: Function) -> Function:
    """A kernel that Python calls by its name. It takes structures, and returns an Int64."""
    return kernel(function)


def inline(function: Function) -> Function:
    """Mark a short function that is merged into each caller, with the types that it is given."""
    return cast("Function", numba.njit(forceinline=True, **_INNER)(function))


def instruction(
    result: Callable[..., Any], *, operation: Any = None, operands: tuple[Any, ...] = ()
) -> Callable[[Callable[..., Any]], Any]:
    """Add a primitive: `result` maps argument types to a type, the function emits its LLVM code.

    With `operation` and `operands` it is an overload of a Python operator for those types.
    """

    def register(emit: Callable[..., Any]) -> Any:
        name = operation or emit
        type_callable(name)(lambda _context: result)
        lower_builtin(name, *(operands or [types.VarArg(types.Any)]))(emit)
        return emit

    return register


class PointerType(types.Type):  # type: ignore[misc]
    """The numba type of a `Pointer`. Unlike numba's own, it can point at structures."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Pointer[{item}]")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "Pointer", (self.item,)


@register_model(PointerType)
class _PointerModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, pointer: PointerType) -> None:
        super().__init__(manager, pointer, manager[pointer.item].get_data_type().as_pointer())


class StructType(types.Record):  # type: ignore[misc]
    """A numba record that may hold pointers, which numpy has no type for."""

    @property
    def dtype(self) -> np.dtype[np.void]:
        return np.dtype((np.void, self.size))


register_model(StructType)(models.RecordModel)


@functools.cache
def numba_type(annotation: Any) -> Any:
    """The numba type for an annotation of `structs.py`. A structure is held by reference."""
    if get_origin(annotation) is Pointer:
        return PointerType(numba_type(get_args(annotation)[0]))
    stored = c_type({int: Int64, float: Float64}.get(annotation, annotation))
    if not issubclass(stored, ctypes.Structure):
        return numba.from_dtype(np.dtype(stored))
    fields = [
        (name, {"type": numba_type(field), "offset": getattr(stored, name).offset})
        for name, field in stored.__annotations__.items()
    ]
    return StructType(fields, ctypes.sizeof(stored), aligned=True)


def _indexes(pointer: Any, index: Any) -> bool:
    return isinstance(pointer, PointerType) and isinstance(index, types.Integer)


@instruction(
    lambda pointer, items: pointer if _indexes(pointer, items) else None,
    operation=operator.iadd,
    operands=(PointerType, types.Integer),
)
@instruction(
    lambda pointer, items: pointer if _indexes(pointer, items) else None,
    operation=operator.add,
    operands=(PointerType, types.Integer),
)
def _advance(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    items = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(values[0], [items], inbounds=True)


@instruction(
    lambda pointer, index: pointer.item if _indexes(pointer, index) else None,
    operation=operator.getitem,
    operands=(PointerType, types.Integer),
)
def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    place = _advance(context, builder, signature, values)
    return context.unpack_value(builder, signature.return_type, place)


@instruction(
    lambda pointer, index, _value: types.none if _indexes(pointer, index) else None,
    operation=operator.setitem,
    operands=(PointerType, types.Integer, types.Any),
)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    item = signature.args[0].item
    value = context.cast(builder, values[2], signature.args[2], item)
    context.pack_value(builder, item, value, _advance(context, builder, signature, values))
    return context.get_dummy_value()


@instruction(lambda _pointer, kind: PointerType(kind.instance_type))
def pointer_to(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The same address, as that of another numpy scalar type."""
    return builder.bitcast(values[0], context.get_value_type(signature.return_type))


def _choice(symbol: str) -> Any:
    def common(first: Any, second: Any) -> Any:
        floats = isinstance(first, types.Float) or isinstance(second, types.Float)
        return types.float64 if floats else types.int64

    @instruction(common)
    def choose(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind, given = signature.return_type, zip(values, signature.args, strict=True)
        first, second = (context.cast(builder, value, old, kind) for value, old in given)
        compare = builder.fcmp_ordered if kind == types.float64 else builder.icmp_signed
        return builder.select(compare(symbol, first, second), first, second)

    return choose


Number = TypeVar("Number", int, float)


class _Choice(Protocol):
    def __call__(self, first: Number, second: Number, /) -> Number: ...


# `min` and `max` of two numbers, which compile in a fraction of the time of numba's own.
smaller: _Choice = _choice("<")
larger: _Choice = _choice(">")


def _atomic(operation: str) -> Any:
    @instruction(lambda _pointer, _value: types.int64)
    def update(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = context.cast(builder, values[1], signature.args[1], types.int64)
        return builder.atomic_rmw(operation, values[0], value, "monotonic")

    return update


# Each changes the Int64 at a pointer in one step and returns its earlier value.
atomic_add, atomic_max, atomic_min = _atomic("add"), _atomic("max"), _atomic("min")


@instruction(lambda _pointer: types.int64)
def atomic_read(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """Read an Int64 that other threads may be changing."""
    return builder.load_atomic(values[0], "monotonic", 8)


@instruction(lambda _bits: types.int64)
def lowest_bit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """The index of the lowest set bit of an Int64 that is not zero."""
    return builder.cttz(values[0], ir.IntType(1)(1))


@instruction(lambda _bits: types.int64)
def count_bits(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """How many bits of an Int64 are set."""
    return builder.ctpop(values[0])


@instruction(lambda _pointer: types.none)
def prefetch(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    """Ask for the cache line at a UInt8 pointer. It never faults."""
    number = ir.IntType(32)
    prototype = ir.FunctionType(ir.VoidType(), [values[0].type, number, number, number])
    function = get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
    builder.call(function, [values[0], number(0), number(3), number(1)])  # to read, as data
    return context.get_dummy_value()
