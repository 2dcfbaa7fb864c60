"""Input on Windows, through `SendInput`.

PyAutoGUI supplies the table of named keys. Its own calls drop errors, send no scan codes and no
Unicode, scroll by 1/120 of a notch, and know only the layout that was active at its import.
"""

import functools
from collections.abc import Callable
from typing import Any

from ..._base.errors import DisplayError
from ..._base.geometry import Point
from ..backend import Backend, Button, KeysDown, pyperclip_text
from .api import SHIFT, Key, WindowsApi, mouse_input
from .dpi import physical_pixels
from .text import Typist

_MOVE, _VIRTUAL_DESK, _ABSOLUTE = 0x1, 0x4000, 0x8000
_WHEEL, _HORIZONTAL_WHEEL, _NOTCH = 0x800, 0x1000, 120
_BUTTONS = {  # the flags for down and up, and which X button
    "left": (0x2, 0x4, 0),
    "right": (0x8, 0x10, 0),
    "middle": (0x20, 0x40, 0),
    "back": (0x80, 0x100, 1),
    "forward": (0x80, 0x100, 2),
}
_SWAPPED = {"left": "right", "right": "left"}

_CTRL, _ALT, _LEFT_WIN, _RIGHT_WIN = 0x11, 0x12, 0x5B, 0x5C
_MODIFIER_BITS = {SHIFT: 1, _CTRL: 2, _ALT: 4}
# Asked for these, Windows gives the number pad's twin, or a code that no key message carries.
_SCAN_CODES = {
    "pageup": 0xE049,
    "pagedown": 0xE051,
    "end": 0xE04F,
    "home": 0xE047,
    "left": 0xE04B,
    "up": 0xE048,
    "right": 0xE04D,
    "down": 0xE050,
    "insert": 0xE052,
    "delete": 0xE053,
    "printscreen": 0xE037,
    "numlock": 0xE045,
    "pause": 0x45,
}
# Where a US keyboard has its punctuation. Shortcuts stay there under a layout that lacks it.
_US_PUNCTUATION = {
    character: (virtual_key, shift)
    for shift, row in enumerate((";=,-./`[\\]'", ':+<_>?~{|}"'))
    for character, virtual_key in zip(row, (*range(0xBA, 0xC1), *range(0xDB, 0xDF)), strict=True)
}


class WindowsBackend(Backend):
    """A `Backend` whose coordinates are physical pixels of the virtual desktop."""

    def __init__(self, pyautogui: Any) -> None:
        self._api = WindowsApi()
        self._typist = Typist(self._api)
        table = pyautogui.platformModule.keyboardMapping
        self._named: dict[str, int] = {
            name: code for name, code in table.items() if len(name) > 1 and code is not None
        }
        self._scan_codes = {table[name]: code for name, code in _SCAN_CODES.items()}
        # What went down must come up, even if the layout or the button setting changes meanwhile.
        self._held_keys: dict[str, Key | None] = {}
        self._held_buttons: dict[str, str] = {}

    def position(self) -> Point:
        with physical_pixels():
            return self._api.cursor()

    def move(self, point: Point) -> None:
        # `SetCursorPos` alone makes no input event, so programs that read raw input miss the drag.
        with physical_pixels():
            desktop = self._api.desktop()
            x = _normalised(point.x - desktop.left, desktop.width)
            y = _normalised(point.y - desktop.top, desktop.height)
            self._api.send(mouse_input(_MOVE | _ABSOLUTE | _VIRTUAL_DESK, x=x, y=y))
            if self._api.cursor() != point:  # how Windows rounds is not documented
                self._api.set_cursor(point)

    def move_by(self, dx: int, dy: int) -> None:
        # Raw input gets the distance as it is. The cursor gets it accelerated, and is put right.
        with physical_pixels():
            x, y = self._api.cursor()
            self._api.send(mouse_input(_MOVE, x=dx, y=dy))
            if self._api.cursor() not in ((x + dx, y + dy), (x, y)):
                self._api.set_cursor(Point(x + dx, y + dy))

    def button(self, button: Button, down: bool, count: int = 1) -> None:
        # Windows counts clicks itself. Its flags name physical buttons, and "left" is the primary.
        physical = _SWAPPED.get(button, button) if self._api.buttons_are_swapped() else button
        if down:
            self._check_pointer_target()
            physical = self._held_buttons.setdefault(button, physical)
        else:
            physical = self._held_buttons.pop(button, physical)
        press, release, which = _BUTTONS[physical]
        self._api.send(mouse_input(press if down else release, data=which))

    def scroll(self, dx: int, dy: int) -> None:
        self._check_pointer_target()
        # One event a notch: many programs take any event for one step, whatever its size.
        for wheel, notches in (_WHEEL, dy), (_HORIZONTAL_WHEEL, dx):
            for _ in range(abs(notches)):
                self._api.send(mouse_input(wheel, data=_NOTCH if notches > 0 else -_NOTCH))

    def check_key(self, key: str) -> None:
        if len(key) != 1 and key not in self._named:
            raise ValueError(f"Windows has no {key!r} key that a program can press")

    def key(self, key: str, down: bool) -> None:
        self.check_key(key)
        if down:
            self._press(key)
            return
        held = self._held_keys.pop(key) if key in self._held_keys else self._keys_for(key)[0]
        if held is not None:
            self._api.send(held.event(down=False))

    def write(self, text: str) -> None:
        self._typist.write(text)

    def clipboard(self) -> str:
        return pyperclip_text()

    def keys_down(self) -> KeysDown:
        return KeysDown(self._in_shortcut() or self._api.is_down(SHIFT))

    def watcher(self, name: str) -> Callable[[], bool]:
        """It tells whether a key is down, by whoever's hand."""
        self.check_key(name)
        if (key := self._keys_for(name)[0]) is None:
            raise DisplayError(f"the active keyboard layout has no {name!r} key to listen for")
        return functools.partial(self._api.is_down, key.virtual_key)

    def _check_pointer_target(self) -> None:
        with physical_pixels():
            self._api.check_reachable(self._api.window_at(self._api.cursor()))

    def _in_shortcut(self) -> bool:
        return any(map(self._api.is_down, (_CTRL, _ALT, _LEFT_WIN, _RIGHT_WIN)))

    def _press(self, name: str) -> None:
        self._api.check_reachable(self._api.foreground_window())
        key, modifiers = self._keys_for(name)
        if key is None and self._in_shortcut():
            raise DisplayError(
                f"the active keyboard layout has no {name!r} key to make a shortcut with; "
                "switch to a layout that has"
            )
        key = self._held_keys.setdefault(name, key)
        if key is None:
            self.write(name)
        else:
            self._api.send(
                *(modifier.event(down=True) for modifier in modifiers),
                key.event(down=True),
                *(modifier.event(down=False) for modifier in reversed(modifiers)),
            )

    def _keys_for(self, name: str) -> tuple[Key | None, list[Key]]:
        """The key in the foreground window's layout, and the modifiers that it still needs."""
        layout = self._api.layout(self._api.foreground_window())
        found = (self._named[name], 0) if name in self._named else self._find(name, layout)
        if found is None:
            return None, []
        virtual_key, bits = found
        needed = [m for m, bit in _MODIFIER_BITS.items() if bits & bit and not self._api.is_down(m)]
        key, *modifiers = (
            Key(code, self._scan_codes.get(code) or self._api.scan_code(code, layout))
            for code in (virtual_key, *needed)
        )
        return key, modifiers

    def _find(self, character: str, layout: int) -> tuple[int, int] | None:
        """As `WindowsApi.key_for`, but with the keys that shortcuts and games expect."""
        found = self._api.key_for(character, layout)
        if character.isascii() and character.isalnum():
            # Every layout has these virtual keys, and shortcuts go by them: Ctrl+C is the same
            # under a Cyrillic layout, and Ctrl+1 takes no Shift under a French one.
            if found is None or self._in_shortcut():
                return ord(character.upper()), int(character.isupper())
        elif found is None and self._in_shortcut():
            return _US_PUNCTUATION.get(character)
        return found


def _normalised(offset: int, extent: int) -> int:
    """The middle of a pixel, on the scale of 0 to 65535 that spans the desktop."""
    return min(max((2 * offset + 1) * 32768 // extent, 0), 65535)
