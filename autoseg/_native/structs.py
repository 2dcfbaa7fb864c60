"""C structures declared once, by annotation, for ctypes, numpy, numba and mypy alike."""

import ctypes
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    Generic,
    TypeVar,
    get_args,
    get_origin,
)

import numpy as np

LANES = 16
"""The numbers in a vector."""
BYTE_LANES = 64
"""The same for a wide vector of bytes."""

UInt8 = Annotated[int, ctypes.c_uint8]
Int16 = Annotated[int, ctypes.c_int16]
Int32 = Annotated[int, ctypes.c_int32]
Int64 = Annotated[int, ctypes.c_int64]
Float32 = Annotated[float, ctypes.c_float]
Float64 = Annotated[float, ctypes.c_double]

Item = TypeVar("Item")


class Pointer(Generic[Item]):
    """An address. Python only stores it; a kernel indexes it and adds to it, as in C."""

    if TYPE_CHECKING:

        def __getitem__(self, index: int) -> Item: ...
        def __setitem__(self, index: int, value: Item) -> None: ...
        def __add__(self, items: int) -> "Pointer[Item]": ...


_pointer_at, _HEADER_BYTES = ctypes.c_size_t.from_address, object.__basicsize__


def address(memory: Any) -> Pointer[Any]:
    """Point at a numpy or ctypes object, which the caller keeps alive while kernels use it."""
    if isinstance(memory, np.ndarray):
        # numpy's binary interface puts it first in the object. `ctypes.data` is far slower.
        return _pointer_at(id(memory) + _HEADER_BYTES).value  # type: ignore[return-value]
    return ctypes.addressof(memory)  # type: ignore[return-value]


def c_type(annotation: Any) -> Any:
    """The ctypes type that stores a field with this annotation."""
    if get_origin(annotation) is Pointer:
        return ctypes.c_void_p
    return get_args(annotation)[1] if get_origin(annotation) is Annotated else annotation


Struct = TypeVar("Struct", bound=type[ctypes.Structure])


def struct(declaration: Struct) -> Struct:
    """Give a `ctypes.Structure` the fields that its annotations name."""
    declaration._fields_ = [
        (name, c_type(annotation)) for name, annotation in declaration.__annotations__.items()
    ]
    return declaration
