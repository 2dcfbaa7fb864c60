"""Where the pointer is, without the time that importing the Quartz package takes."""

import ctypes
import functools

from ..._base.errors import DisplayError
from ..._base.geometry import Point
from .api import FRAMEWORK


class _CGPoint(ctypes.Structure):
    _fields_ = (("x", ctypes.c_double), ("y", ctypes.c_double))


@functools.cache
def _quartz() -> ctypes.CDLL:
    library = ctypes.CDLL(FRAMEWORK)
    results = {"CGEventCreate": ctypes.c_void_p, "CGEventGetLocation": _CGPoint, "CFRelease": None}
    for name, result in results.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, [ctypes.c_void_p]
    return library


def peek() -> Point:
    quartz = _quartz()
    if not (event := quartz.CGEventCreate(None)):
        raise DisplayError("cannot find the pointer: no user is logged in to the desktop")
    location = quartz.CGEventGetLocation(event)
    quartz.CFRelease(event)
    return Point(int(location.x // 1), int(location.y // 1))
