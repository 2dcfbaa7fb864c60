"""The numbers that X11 and Wayland give the meanings of keys."""

import contextlib
import functools

SHIFT, LEVEL_3, NUM_LOCK = 0xFFE1, 0xFE03, 0xFF7F
KEYPAD = range(0xFFAA, 0xFFBA)
_CONTROL, _ALT, _SUPER = 0xFFE3, 0xFFE9, 0xFFEB
_UNICODE = 0x1000000


def _run(first: int, names: str) -> dict[str, tuple[int, ...]]:
    return {name: (first + index,) for index, name in enumerate(names.split()) if name != "-"}


# Later keysyms stand in where a layout lacks the first.
NAMED: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("shift", "shiftleft"), (SHIFT,)),
    **dict.fromkeys(("ctrl", "ctrlleft"), (_CONTROL,)),
    **dict.fromkeys(("alt", "altleft"), (_ALT,)),
    **dict.fromkeys(("win", "winleft"), (_SUPER,)),
    "shiftright": (SHIFT + 1, SHIFT),
    "ctrlright": (_CONTROL + 1, _CONTROL),
    "altright": (_ALT + 1, LEVEL_3, _ALT),
    "winright": (_SUPER + 1, _SUPER),
    "space": (0x20,),
    "yen": (0xA5,),
    "esc": (0xFF1B,),
    "capslock": (0xFFE5,),
    "delete": (0xFFFF,),
    "printscreen": (0xFF61,),
    **_run(0xFF08, "backspace tab - clear - enter"),
    **_run(0xFF13, "pause scrolllock"),
    **_run(0xFF21, "kanji nonconvert convert - - - kana"),
    **_run(0xFF31, "hangul - - hanja - - - junja"),
    **_run(0xFF50, "home left up right down pageup pagedown end"),
    **_run(0xFF60, "select print execute insert - - - apps - - help"),
    **_run(0xFF7E, "modechange numlock"),
    **_run(0xFFAA, "multiply add separator subtract decimal divide"),
    **_run(0xFFB0, " ".join(f"num{n}" for n in range(10))),
    **_run(0xFFBE, " ".join(f"f{n}" for n in range(1, 25))),
    **_run(0x1008FF11, "volumedown volumemute volumeup playpause stop prevtrack nexttrack"),
    **_run(0x1008FF18, "browserhome launchmail - browsersearch - launchapp2"),
    **_run(0x1008FF26, "browserback browserforward browserstop browserrefresh"),
    **_run(0x1008FF2F, "sleep browserfavorites - launchmediaselect launchapp1"),
}


@functools.cache
def _legacy_keysyms() -> dict[str, int]:
    """Layouts name many letters by keysyms older than Unicode: a page and a byte of a charset."""
    pages = [(0x100, "iso8859-2", 0xA1), (0x600, "koi8-r", 0xC0), (0xC00, "iso8859-8", 0xE0)]
    table = {"€": 0x20AC, "ё": 0x6A3, "Ё": 0x6B3}
    for page, charset, first in pages:
        for byte in range(first, 0x100):
            with contextlib.suppress(UnicodeDecodeError):
                table[bytes([byte]).decode(charset)] = page + byte
    return table


def keysyms_of(key: str) -> tuple[int, ...]:
    """The keysyms that mean a character or a named key. The first is the one to bind."""
    if len(key) != 1:
        if key not in NAMED:
            raise ValueError(f"Linux has no {key!r} key")
        return NAMED[key]
    if ord(key) < 0x100:
        return (ord(key),)
    legacy = _legacy_keysyms().get(key)
    return (legacy, _UNICODE + ord(key)) if legacy else (_UNICODE + ord(key),)
