"""The names of keys. The canonical ones are PyAutoGUI's."""

import difflib
import re
import sys
import unicodedata

_SHIFTS = "shift shiftleft shiftright ctrl ctrlleft ctrlright alt altleft altright fn"
_SYSTEM_KEYS = "win winleft winright command option optionleft optionright"
_OTHERS = """
    accept add apps backspace browserback browserfavorites browserforward browserhome
    browserrefresh browsersearch browserstop capslock clear convert decimal delete divide down end
    enter esc execute final hangul hanja help home insert junja kana kanji launchapp1 launchapp2
    launchmail launchmediaselect left modechange multiply nexttrack nonconvert numlock pagedown
    pageup pause playpause prevtrack print printscreen right scrolllock select separator sleep
    space stop subtract tab up volumedown volumemute volumeup yen
"""

MODIFIERS = frozenset(f"{_SHIFTS} {_SYSTEM_KEYS}".split())
NAMES = MODIFIERS.union(
    _OTHERS.split(), (f"f{n}" for n in range(1, 25)), (f"num{n}" for n in range(10))
)

CONTROL_CHARACTERS = {"\n": "enter", "\r": "enter", "\t": "tab", "\b": "backspace", "\x1b": "esc"}

_SIDED = {"shift": "shift", "ctrl": "ctrl", "control": "ctrl", "alt": "alt", "option": "option"}
_SIDED |= dict.fromkeys(("win", "super", "meta", "cmd", "command"), "win")
_SPELLINGS = {
    "ctrl": "control ctl",
    "win": "super meta windows",
    "command": "cmd",
    "option": "opt",
    "altright": "altgr",
    "enter": "return",
    "esc": "escape",
    "delete": "del",
    "insert": "ins",
    "backspace": "bksp",
    "space": "spacebar",
    "pageup": "pgup prior",
    "pagedown": "pgdn pgdown",
    "printscreen": "prtsc prtscr prntscrn",
    "capslock": "caps",
    "pause": "break",
    "apps": "menu contextmenu",
    "hangul": "hanguel",
    "volumemute": "mute",
    "+": "plus",
    "-": "minus",
    "=": "equal equals",
    ",": "comma",
    ".": "period",
    "/": "slash",
    "\\": "backslash",
    ";": "semicolon",
    **{way: f"arrow{way} {way}arrow" for way in ("left", "right", "up", "down")},
    **{f"num{n}": f"numpad{n} kp{n}" for n in range(10)},
}
_ALIASES = {alias: name for name, aliases in _SPELLINGS.items() for alias in aliases.split()} | {
    alias: name + side
    for word, name in _SIDED.items()
    for side in ("left", "right")
    for alias in (word + side, side + word, word + side[0], side[0] + word)
}
# One name for each physical key, so that it can be pressed by one name and released by another.
_SAME_KEYS = {"shiftleft": "shift", "ctrlleft": "ctrl"} | (
    dict.fromkeys(("win", "winleft", "winright"), "command")
    | dict.fromkeys(("altleft", "option", "optionleft"), "alt")
    | {"altright": "optionright"}
    if sys.platform == "darwin"
    else dict.fromkeys(("winleft", "command"), "win")
    | dict.fromkeys(("altleft", "option", "optionleft"), "alt")
    | {"optionright": "altright"}
)


def canonical(key: object) -> str:
    """One printable character, or a member of `NAMES`."""
    if not isinstance(key, str):
        raise TypeError(f'a key is a string such as "enter" or "a", not {type(key).__name__}')
    if len(key) == 1 and is_printable(key):
        return "space" if key == " " else key
    name = CONTROL_CHARACTERS.get(key) or re.sub(r"[ _-]", "", key.lower())
    name = _ALIASES.get(name, name)
    if name in NAMES or name in _SPELLINGS:
        return _SAME_KEYS.get(name, name)
    raise ValueError(_unknown(key, name))


def _unknown(key: str, name: str) -> str:
    """Quotes only what resembles a key's name: anything else may be a password."""
    known = sorted(NAMES | _ALIASES.keys())
    parts = [part.strip() for part in key.lower().split("+")]
    if len(parts) > 1 and parts[0] in known and all(len(p) == 1 or p in known for p in parts):
        return f"there is no key {key!r}. Did you mean hotkey({', '.join(map(repr, parts))})?"
    advice = "A key is one character or a name such as 'enter', 'ctrl' or 'f5'; `write` types text."
    if not re.fullmatch(r"[a-z]{0,20}|(f|num)\d{1,3}", name):
        return f"there is no key with this name of {len(key)} characters. {advice}"
    if close := difflib.get_close_matches(name, known, 1):
        meant = _ALIASES.get(close[0], close[0])
        advice = f"Did you mean {meant!r}?"
    return f"there is no key {key!r}. {advice}"


def unshifted(key: str) -> str:
    """The key that bears a letter, whichever case it was named in."""
    return key.lower() if len(key.lower()) == 1 else key


def is_printable(character: str) -> bool:
    """Whether it is text: neither a control character nor half of a surrogate pair."""
    return unicodedata.category(character) not in ("Cc", "Cs")


def pieces(text: object, longest: int) -> list[str]:
    """Text as printable runs of at most `longest` characters, and single control characters."""
    if not isinstance(text, str):
        raise TypeError(f"the text to write must be a string, not {type(text).__name__}")
    for index, character in enumerate(text):
        if not is_printable(character) and character not in CONTROL_CHARACTERS:
            raise ValueError(
                f"the text has a control character or a lone surrogate at index {index}, which no "
                "key types. Remove it, or use `hotkey`. Nothing was typed."
            )
    controls = "".join(CONTROL_CHARACTERS)
    return re.findall(f"[{controls}]|[^{controls}]{{1,{longest}}}", text.replace("\r\n", "\n"))
