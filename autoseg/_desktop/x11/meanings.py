"""From keysyms back to the names of keys, and to the text that they type."""

import ctypes
import functools
import unicodedata
from collections.abc import Callable

from ..keysyms import NAMED

_UNICODE = 0x1000000
# From dead_grave on: each as a combining mark, and as it is typed before a space.
_DEAD = dict(
    enumerate(
        zip(
            "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
            "`'^~¯˘˙\"°˝ˇ¸˛",
            strict=True,
        ),
        0xFE50,
    )
)
_KEYPAD = "home left up right down pageup pagedown end clear insert delete"
_NAMES = {keysyms[0]: name for name, keysyms in NAMED.items()}
_NAMES |= dict(enumerate(_KEYPAD.split(), 0xFF95)) | {0xFF8D: "enter"}


def is_modifier(keysym: int) -> bool:
    return 0xFFE1 <= keysym <= 0xFFEE or 0xFE01 <= keysym <= 0xFE13 or keysym in (0xFF7E, 0xFF7F)


@functools.cache
def _to_unicode() -> Callable[[int], int]:
    """libxkbcommon knows the keysyms that are older than Unicode. Every toolkit brings it."""
    try:
        return ctypes.CDLL("libxkbcommon.so.0").xkb_keysym_to_utf32
    except OSError:
        return lambda keysym: keysym if keysym < 0x100 else max(keysym - _UNICODE, 0)


def _character(keysym: int) -> str:
    code = _to_unicode()(keysym)
    return chr(code) if code <= 0x10FFFF and unicodedata.category(chr(code)) != "Cc" else ""


def name_of(keysym: int) -> str:
    """As `press` takes it. Shortcuts go by the Latin letter of a key, so others have no name."""
    return _NAMES.get(keysym) or (_character(keysym) if keysym < 0x100 else "")


class Composer:
    """Joins a dead key's accent to the next letter."""

    def __init__(self) -> None:
        self._waiting: tuple[str, str] | None = None

    def add(self, keysym: int) -> str | None:
        """What a key types; `None` if that is left to the next one."""
        waiting, self._waiting = self._waiting, None
        if waiting is None:
            self._waiting = _DEAD.get(keysym)
            return None if self._waiting else _character(keysym)
        mark, alone = waiting
        if (letter := _character(keysym)) == " " or keysym in _DEAD:
            return alone
        joined = unicodedata.normalize("NFC", letter + mark)
        return letter and (joined if len(joined) == 1 else alone + letter)
