"""A keyboard of our own, with a US layout. Keys that it has no use for carry any other symbol."""

import time

from ..keysyms import keysyms_of
from . import opcodes as op
from .keymap import CAPS_LOCK, NUM_LOCK, SHIFT, US_KEYMAP, Stroke, us_keymap
from .wire import Wire

MANAGER = "zwp_virtual_keyboard_manager_v1"
# Browsers drop a key that no real keyboard has, so these are all real: by name, and their codes.
_SPARE = {"LSGT": 86, "AB11": 89, "AE13": 124, "KPEQ": 117} | {
    f"FK{13 + n}": 183 + n for n in range(12)
}
_PLACES = [(name, level) for level in (0, SHIFT) for name in _SPARE]
_KEY_PAUSE = 0.001  # a compositor drops a program that falls too far behind
_READING_SECONDS = 0.05  # X11 programs look a key up late, under whatever map there is by then


def now() -> int:
    """The time of an event."""
    return int(time.monotonic() * 1000)


class VirtualKeyboard:
    def __init__(self, wire: Wire, seat: int) -> None:
        self._wire, self._id = (
            wire,
            wire.create(wire.bind(MANAGER), op.VirtualKeyboardManager.CREATE, seat, ...),
        )
        self._bound: dict[str, tuple[str, int]] = {}
        self._held: dict[str, int] = {}
        self._locks = 0
        self._upload()

    def _upload(self) -> None:
        symbols = {place: f"{keysyms_of(key)[0]:#x}" for key, place in self._bound.items()}
        keys = "".join(
            f'replace key <{name}> {{ type = "TWO_LEVEL", [ '
            f"{symbols.get((name, 0), 'VoidSymbol')}, "
            f"{symbols.get((name, SHIFT), 'VoidSymbol')} ] }};"
            for name in _SPARE
        )
        text = US_KEYMAP.format(keys).encode() + b"\0"
        self._wire.send_bytes(self._id, op.VirtualKeyboard.KEYMAP, text, 1, len(text))
        self._send_modifiers()

    def _own(self, key: str) -> Stroke | None:
        stroke = us_keymap().strokes(key)[0]
        return None if stroke and stroke.code in _SPARE.values() else stroke

    def _stroke(self, key: str, ahead: str = "") -> Stroke:
        """Binding a symbol also binds as many as fit of those `ahead`."""
        if stroke := self._own(key):
            return stroke
        if key not in self._bound:
            if len(self._bound) == len(_PLACES):
                self._wire.sync()
                time.sleep(_READING_SECONDS)
                self._bound = {
                    each: self._bound[each] for each in self._held if each in self._bound
                }
            free = (place for place in _PLACES if place not in self._bound.values())
            missing = [
                x for x in dict.fromkeys([key, *ahead]) if x not in self._bound and not self._own(x)
            ]
            self._bound |= dict(zip(missing, list(free), strict=False))
            self._upload()
        name, modifiers = self._bound[key]
        return Stroke(_SPARE[name], modifiers, 0)

    def _send_modifiers(self, more: int = 0, *, locks: int | None = None) -> None:
        """A virtual keyboard's keys do not change its modifiers."""
        held = more & ~NUM_LOCK
        for code in self._held.values():
            held |= us_keymap().masks[code] & ~(CAPS_LOCK | NUM_LOCK)
        locked = (self._locks if locks is None else locks) | more & NUM_LOCK
        self._wire.send(self._id, op.VirtualKeyboard.MODIFIERS, held, 0, locked, 0)

    def key(self, key: str, down: bool) -> None:
        if down:
            code, modifiers, _ = self._stroke(key)
            self._send_modifiers(modifiers, locks=0 if len(key) == 1 else None)
            self._held[key] = code
            self._locks ^= us_keymap().masks[code] & (CAPS_LOCK | NUM_LOCK)
        elif (code := self._held.pop(key, 0)) == 0:
            return
        self._wire.send(self._id, op.VirtualKeyboard.KEY, now(), code, int(down))
        self._send_modifiers()

    def write(self, text: str) -> None:
        try:
            for index, character in enumerate(text):
                code, modifiers, _ = self._stroke(character, text[index:])
                self._send_modifiers(modifiers, locks=0)
                try:
                    self._wire.send(self._id, op.VirtualKeyboard.KEY, now(), code, 1)
                finally:
                    self._wire.send(self._id, op.VirtualKeyboard.KEY, now(), code, 0)
                time.sleep(_KEY_PAUSE)
        finally:
            self._send_modifiers()
