"""Key maps, read by libxkbcommon, which every Wayland desktop has."""

import ctypes
import functools
from collections.abc import Iterable
from ctypes import c_char_p, c_int, c_uint32, c_void_p
from typing import Any, NamedTuple

from ..._base.errors import DisplayError
from ..keysyms import keysyms_of

_EVDEV_OFFSET, _DOWN, _DEPRESSED = 8, 1, 1
_FUNCTIONS: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "context_new": (c_void_p, c_int),
    "context_unref": (None, c_void_p),
    "keymap_new_from_string": (c_void_p, c_void_p, c_char_p, c_int, c_int),
    "keymap_unref": (None, c_void_p),
    "keymap_num_layouts": (c_uint32, c_void_p),
    "state_new": (c_void_p, c_void_p),
    "state_unref": (None, c_void_p),
    "state_update_mask": (c_int, c_void_p, *[c_uint32] * 6),
    "state_update_key": (c_int, c_void_p, c_uint32, c_int),
    "state_serialize_mods": (c_uint32, c_void_p, c_int),
    "state_key_get_one_sym": (c_uint32, c_void_p, c_uint32),
    "keysym_to_utf32": (c_uint32, c_uint32),
}
SHIFT, CAPS_LOCK, NUM_LOCK, LEVEL_3 = 1, 2, 16, 128  # masks, as every usual key map has them
US_KEYMAP = """xkb_keymap {{
    xkb_keycodes {{ include "evdev" }};
    xkb_types {{ include "complete" }};
    xkb_compat {{ include "complete" }};
    xkb_symbols {{ include "pc+us+inet(evdev)" {} }};
}};"""


class Stroke(NamedTuple):
    code: int
    """The kernel's."""
    modifiers: int
    keysym: int


@functools.cache
def _xkb() -> dict[str, Any]:
    try:
        library = ctypes.CDLL("libxkbcommon.so.0")
    except OSError as error:
        raise DisplayError(f"cannot type: libxkbcommon is not installed ({error}).") from error
    functions = {name: getattr(library, f"xkb_{name}") for name in _FUNCTIONS}
    for name, (result, *arguments) in _FUNCTIONS.items():
        functions[name].restype, functions[name].argtypes = result, arguments
    return functions


class Keymap:
    """For each of its layouts, the simplest stroke for each keysym and each character."""

    def __init__(self, text: bytes) -> None:
        xkb = _xkb()
        context = xkb["context_new"](0)
        keymap = context and xkb["keymap_new_from_string"](context, text, 1, 0)
        xkb["context_unref"](context)
        if not keymap:
            raise DisplayError(
                "cannot type: libxkbcommon cannot read the key map. Install xkb-data."
            )
        layouts = range(xkb["keymap_num_layouts"](keymap))
        self._layouts = [dict(_strokes(keymap, layout)) for layout in layouts]
        self.masks = {code - _EVDEV_OFFSET: _mask(keymap, code) for code in range(9, 256)}
        """The modifiers that each key holds."""
        xkb["keymap_unref"](keymap)

    def strokes(self, key: str) -> list[Stroke | None]:
        """For a character or a named key: its stroke in each layout."""
        names: list[int | str] = [key] if len(key) == 1 else list(keysyms_of(key))
        return [next(filter(None, map(layout.get, names)), None) for layout in self._layouts]


def _strokes(keymap: int, layout: int) -> Iterable[tuple[int | str, Stroke]]:
    """The best come last: the main keys before the number pad's, and few modifiers before more."""
    xkb = _xkb()
    state, found = xkb["state_new"](keymap), []
    for rank, modifiers in enumerate((0, SHIFT, LEVEL_3, NUM_LOCK)):
        xkb["state_update_mask"](state, modifiers, 0, 0, 0, 0, layout)
        for code in range(9, 256):
            if keysym := xkb["state_key_get_one_sym"](state, code):
                found.append((code > 65, rank, Stroke(code - _EVDEV_OFFSET, modifiers, keysym)))
    xkb["state_unref"](state)
    for *_, stroke in sorted(found, reverse=True):
        yield stroke.keysym, stroke
        if stroke.keysym >> 8 != 0xFF:
            yield chr(xkb["keysym_to_utf32"](stroke.keysym)), stroke


def _mask(keymap: int, code: int) -> int:
    xkb = _xkb()
    state = xkb["state_new"](keymap)
    xkb["state_update_key"](state, code, _DOWN)
    mask: int = xkb["state_serialize_mods"](state, _DEPRESSED)
    xkb["state_unref"](state)
    return mask


@functools.cache
def us_keymap() -> Keymap:
    return Keymap(US_KEYMAP.format("").encode())
