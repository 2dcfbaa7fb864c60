"""The state of the real devices, and the user's hand, on each system and apart from the product."""

import contextlib
import ctypes
import os
import struct
import sys

import pytest

from autoseg._desktop.x11.xcb import Xcb

from .x_servers import run

_QUERY_POINTER, _QUERY_KEYMAP = 38, 44
_WINDOWS_BUTTONS, _WINDOWS_SIDELESS = {1, 2, 4, 5, 6}, {0x10, 0x11, 0x12}


def held():
    """How many keys, and how many of the first five buttons, are down."""
    if sys.platform == "win32":
        down = {key for key in range(255) if ctypes.windll.user32.GetAsyncKeyState(key) & 0x8000}
        return len(down - _WINDOWS_BUTTONS - _WINDOWS_SIDELESS), len(down & _WINDOWS_BUTTONS)
    if sys.platform == "darwin":
        import Quartz

        keys = sum(Quartz.CGEventSourceKeyState(1, key) for key in range(128))
        return keys, sum(Quartz.CGEventSourceButtonState(1, button) for button in range(5))
    with contextlib.closing(Xcb(os.environ["DISPLAY"])) as server:
        keys = server.ask(_QUERY_KEYMAP, 0)[8:40]
        (mask,) = struct.unpack_from("=H", server.ask(_QUERY_POINTER, 0, "I", server.root), 24)
    return int.from_bytes(keys).bit_count(), (mask & 0x1F00).bit_count()


def push(x, y):
    """Move the pointer as the user would."""
    if sys.platform == "win32":
        ctypes.windll.user32.SetCursorPos(x, y)
    elif sys.platform == "darwin":
        import Quartz

        Quartz.CGWarpMouseCursorPosition((x, y))
    else:
        run("xdotool", "mousemove", str(x), str(y))


pointer_stays = pytest.mark.skipif(
    sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"),
    reason="Wine forgets where a program put the pointer once it has rested for a moment",
)
