"""Typing text on Windows, so that it also arrives whole in the Notepad of Windows 11.

A Unicode event does not carry its character through the queue: Windows keeps only the latest. A
program that falls behind, as Notepad does after each word, reads a run of one repeated letter.
Real keys have no such fault, so every character that the layout has is typed by its key, and only
the others are Unicode events, far apart.
"""

import struct
import time

from .api import KEY_UP, SHIFT, UNICODE, Input, Key, WindowsApi, keyboard_input

_KEY_GAP = 0.01  # seconds; Notepad also stalls on real keys that come less than 5 ms apart
_UNICODE_GAP = 0.06  # at 20 ms Notepad still gets one wrong now and then
# Chinese, Japanese, Korean and Vietnamese, whose input methods would convert keys.
_CONVERTING_LANGUAGES = 0x04, 0x11, 0x12, 0x2A


class Typist:
    """Asks for the layout at each call, since the user may switch it at any time."""

    def __init__(self, api: WindowsApi) -> None:
        self._api = api

    def write(self, text: str) -> None:
        window = self._api.foreground_window()
        self._api.check_reachable(window)
        layout = self._api.own_layout(window)
        use_keys = layout and layout & 0x3FF not in _CONVERTING_LANGUAGES
        for character in text:
            events = self._keys(character, layout) if use_keys else []
            self._api.send(*events or _unicode(character))
            time.sleep(_KEY_GAP if events else _UNICODE_GAP)

    def _keys(self, character: str, layout: int) -> list[Input]:
        """None if it needs AltGr, which programs may take for a shortcut, or a dead key."""
        api = self._api
        virtual_key, modifiers = api.key_for(character, layout) or (0, 0)
        if not virtual_key or modifiers > 1 or api.is_down(SHIFT):
            return []
        key, shift = (Key(code, api.scan_code(code, layout)) for code in (virtual_key, SHIFT))
        stroke = [key.event(down=True), key.event(down=False)]
        if api.typed_by(key, False, layout) == character:
            return stroke
        if api.typed_by(key, True, layout) == character:
            return [shift.event(down=True), *stroke, shift.event(down=False)]
        return []


def _unicode(character: str) -> list[Input]:
    """A character beyond U+FFFF is two UTF-16 units, which must arrive together."""
    units = struct.iter_unpack("<H", character.encode("utf-16-le"))
    return [keyboard_input(0, unit, UNICODE | up) for (unit,) in units for up in (0, KEY_UP)]
