"""From a key's name or character to the key code and flags of a macOS event."""

import importlib
from collections.abc import Mapping
from typing import NamedTuple

from ..._base.errors import DisplayError
from .key_layout import COMMAND, OPTION, SHIFT, Layout, read_layout

_SHIFT, _CONTROL, _OPTION, _COMMAND = 0x20000, 0x40000, 0x80000, 0x100000
_NUMBER_PAD, _FUNCTION = 0x200000, 0x800000
MODIFIER_FLAGS = {  # by key code; the low bits tell the left key from the right
    0x38: _SHIFT | 0x2,
    0x3C: _SHIFT | 0x4,
    0x3B: _CONTROL | 0x1,
    0x3E: _CONTROL | 0x2000,
    0x3A: _OPTION | 0x20,
    0x3D: _OPTION | 0x40,
    0x37: _COMMAND | 0x8,
    0x36: _COMMAND | 0x10,
    0x3F: _FUNCTION,
}
_LAYER_KEYS = {SHIFT: 0x38, OPTION: 0x3A}
_PAD_KEYS = {
    **{f"num{digit}": code for digit, code in enumerate((*range(0x52, 0x5A), 0x5B, 0x5C))},
    "decimal": 0x41,
    "multiply": 0x43,
    "add": 0x45,
    "divide": 0x4B,
    "subtract": 0x4E,
}
_MORE_KEYS = {  # that PyAutoGUI's table lacks
    "altright": 0x3D,
    "win": 0x37,
    "winleft": 0x37,
    "winright": 0x36,
    "clear": 0x47,
    "apps": 0x6E,
    **_PAD_KEYS,
}
_ARROWS = ("left", "right", "up", "down")
_FUNCTION_KEYS = (
    *("home", "end", "pageup", "pagedown", "delete", "help", *_ARROWS),
    *(f"f{number}" for number in range(1, 21)),
)
_US_SHIFTED = '~!@#$%^&*()_+{}|:"<>?'


class Key(NamedTuple):
    code: int
    flags: int = 0
    """Those that a keyboard sets for this key. The system's shortcuts do not fire without them."""
    modifiers: tuple[int, ...] = ()
    """The codes of the keys that must be down with it."""


class KeyMap:
    """Named keys, which never move, and characters, which follow the active layout."""

    def __init__(self, us_codes: Mapping[str, int | None]) -> None:
        self._preferences = importlib.import_module("CoreFoundation")
        self._us = {name: code for name, code in us_codes.items() if code is not None} | _MORE_KEYS
        del self._us["capslock"]  # a posted event does not toggle it
        self._padded = {self._us[name] for name in (*_PAD_KEYS, *_ARROWS)}
        self._functions = {self._us[name] for name in _FUNCTION_KEYS}
        self._layouts: dict[str | None, Layout] = {}

    def has(self, name: str) -> bool:
        return len(name) == 1 or name in self._us

    def find(self, name: str, held_flags: int) -> Key | None:
        """The key to press while these modifiers are down; `None` if the layout has none."""
        if len(name) > 1 or name in "\t\n\r\b ":
            code = self._us[name]
            flags = _NUMBER_PAD * (code in self._padded) | _FUNCTION * (code in self._functions)
            return Key(code, flags)
        layout = self._layout()
        layers = [0, SHIFT, OPTION, SHIFT | OPTION]
        if held_flags & _COMMAND:  # it makes Russian Latin, and "Dvorak - QWERTY ⌘" QWERTY
            layers = [COMMAND, COMMAND | SHIFT, *layers]
        if name.isascii() and name.isalpha():  # one that Option types would be another shortcut
            layers = [layer for layer in layers if not layer & OPTION]
        if name.isascii() and name.isdigit() and is_shortcut(held_flags):
            # French digits need Shift, which would make ⌘3 the shortcut for a screenshot.
            layers = [layer for layer in layers if not layer & (SHIFT | OPTION)]
        for layer in layers:
            if name in layout[layer]:
                modifiers = tuple(code for bit, code in _LAYER_KEYS.items() if layer & bit)
                return Key(layout[layer][name], modifiers=modifiers)
        if name in self._us and (name.isalpha() or is_shortcut(held_flags)):
            # Shortcuts and games keep their US places under a layout that has no Latin letters.
            shifted = name.isupper() or name in _US_SHIFTED
            return Key(self._us[name], modifiers=(_LAYER_KEYS[SHIFT],) if shifted else ())
        return None

    def _layout(self) -> Layout:
        # Reading a layout starts a process. Its name is cheap, and any thread may ask for it.
        self._preferences.CFPreferencesAppSynchronize("com.apple.HIToolbox")
        name = self._preferences.CFPreferencesCopyAppValue(
            "AppleCurrentKeyboardLayoutInputSourceID", "com.apple.HIToolbox"
        )
        if name not in self._layouts:
            try:
                self._layouts[name] = read_layout()
            except OSError as error:
                raise DisplayError(
                    f"cannot read the keyboard layout: {error}. `write` and named keys such as "
                    "'enter' work without it."
                ) from error
        return self._layouts[name]


def is_shortcut(held_flags: int) -> bool:
    return bool(held_flags & (_COMMAND | _CONTROL | _OPTION))


def changes_text(held_flags: int) -> bool:
    return is_shortcut(held_flags) or bool(held_flags & _SHIFT)
