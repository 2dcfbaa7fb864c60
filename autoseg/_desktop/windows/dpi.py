"""Makes Windows speak in physical pixels on every monitor, to capture and to input alike."""

import contextlib
import ctypes
import functools
from collections.abc import Iterator
from ctypes import c_int, c_void_p
from typing import Any

_PER_MONITOR, _PER_MONITOR_V2 = -3, -4  # DPI_AWARENESS_CONTEXT handles
_PROCESS_PER_MONITOR_DPI_AWARE = 2


def become_dpi_aware() -> None:
    """Set the process's awareness. The first to set it wins, so call this before PyAutoGUI."""
    load = vars(ctypes)["WinDLL"]
    set_context = _function(load, "user32", "SetProcessDpiAwarenessContext", c_int, c_void_p)
    if set_context:
        set_context(_PER_MONITOR_V2)
    elif set_awareness := _function(load, "shcore", "SetProcessDpiAwareness", c_int, c_int):
        set_awareness(_PROCESS_PER_MONITOR_DPI_AWARE)  # before Windows 10 version 1703


@contextlib.contextmanager
def physical_pixels() -> Iterator[None]:
    """Make this thread aware for a block, in case the process had already chosen otherwise."""
    load = vars(ctypes)["WinDLL"]
    set_context = _function(load, "user32", "SetThreadDpiAwarenessContext", c_void_p, c_void_p)
    previous = set_context(_PER_MONITOR) if set_context else None
    try:
        yield
    finally:
        if previous:
            set_context(previous)


@functools.lru_cache(maxsize=8)
def _function(load: Any, library: str, name: str, result: Any, argument: Any) -> Any:
    """`None` if this version of Windows lacks it."""
    try:
        function = getattr(load(library), name)
    except (OSError, AttributeError):
        return None
    function.restype, function.argtypes = result, [argument]
    return function
