"""Which key types which character in the active macOS keyboard layout.

Text Input Sources kills a process that calls it off the main thread, and reports a switch of
layout only to one that runs an event loop. So this file runs as a script, in a process of its
own, and imports only the standard library.
"""

import ctypes
import json
import subprocess
import sys
import threading
from ctypes import POINTER, c_int32, c_uint8, c_uint16, c_uint32, c_ulong, c_void_p, pointer
from typing import Any, TypeAlias

COMMAND, SHIFT, OPTION = 1, 2, 8  # Carbon's modifier bits, as `UCKeyTranslate` takes them
Layout: TypeAlias = dict[int, dict[str, int]]
"""For each set of modifiers, the key code of each character."""

_LAYERS = (0, SHIFT, OPTION, SHIFT | OPTION, COMMAND, COMMAND | SHIFT)
_KEY_CODES = (*range(0x33), 0x5D, 0x5E)  # the main block and two JIS keys; not the number pad
_KEY_DOWN, _NO_DEAD_KEYS = 0, 1
_CARBON = "/System/Library/Frameworks/Carbon.framework/Carbon"


def read_layout() -> Layout:
    """The active layout, from any thread. Raises `OSError` if it cannot be read."""
    if getattr(sys, "frozen", False):  # there is no interpreter to start
        if threading.current_thread() is not threading.main_thread():
            raise OSError("a frozen program can read it only on its main thread")
        return _translate_keys()
    try:
        result = subprocess.run(
            [sys.executable, "-I", "-S", __file__],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=20,
        )
        if result.returncode:
            raise OSError(result.stderr.strip().rpartition("\n")[2] or "its reader crashed")
        return {int(modifiers): keys for modifiers, keys in json.loads(result.stdout).items()}
    except (subprocess.TimeoutExpired, ValueError) as error:
        raise OSError(str(error)) from error


def _translate_keys() -> Layout:
    carbon = ctypes.CDLL(_CARBON)

    def declared(name: str, result: Any, *arguments: Any) -> Any:
        function = getattr(carbon, name)
        function.restype, function.argtypes = result, arguments
        return function

    translate = declared(
        "UCKeyTranslate",
        c_int32,
        *(c_void_p, c_uint16, c_uint16, c_uint32, c_uint32, c_uint32),
        *(POINTER(c_uint32), c_ulong, POINTER(c_ulong), POINTER(c_uint16)),
    )
    keyboard = declared("LMGetKbdType", c_uint8)()
    # Under an input method, such as Pinyin, this is the layout beneath it.
    source = declared("TISCopyCurrentKeyboardLayoutInputSource", c_void_p)()
    if not source:
        raise OSError("this session has no keyboard layout")
    try:
        data = declared("TISGetInputSourceProperty", c_void_p, c_void_p, c_void_p)(
            source, c_void_p.in_dll(carbon, "kTISPropertyUnicodeKeyLayoutData")
        )
        if not data:
            raise OSError("the layout has no Unicode table")
        table = declared("CFDataGetBytePtr", c_void_p, c_void_p)(data)
        layout: Layout = {modifiers: {} for modifiers in _LAYERS}
        units, length = (c_uint16 * 4)(), c_ulong()
        for modifiers, keys in layout.items():
            for code in _KEY_CODES:
                key = table, code, _KEY_DOWN, modifiers, keyboard, _NO_DEAD_KEYS
                failed = translate(*key, pointer(c_uint32()), len(units), pointer(length), units)
                if not failed and length.value == 1:
                    keys.setdefault(chr(units[0]), code)
        return layout
    finally:
        declared("CFRelease", None, c_void_p)(source)


if __name__ == "__main__":
    print(json.dumps(_translate_keys()))
