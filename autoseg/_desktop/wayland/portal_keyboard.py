"""Typing through the portal, which drops without a word any symbol that the layout lacks."""

import contextlib
import itertools
from collections.abc import Callable, Iterator

from ..._base.errors import DisplayError
from ..._base.paths import warn
from ..keys import MODIFIERS, is_printable
from . import opcodes as op
from . import paste
from .keymap import Keymap, Stroke, us_keymap
from .wire import Wire, linux, unpack

_LEFT_SHIFT = 42


class PortalKeyboard:
    """It can read the user's layouts, but not which of them is active."""

    def __init__(self, wire: Wire, notify: Callable[..., None], is_gnome: bool) -> None:
        self._wire, self._notify, self._is_gnome = wire, notify, is_gnome
        self._map: Keymap | None = None
        self._is_listening = False
        self._held: dict[str, tuple[str, int]] = {}
        self._seat = wire.bind("wl_seat", handler=self._on_seat)

    def _on_seat(self, event: int, data: bytes) -> None:
        devices = unpack("u", data)[0] if event == op.Seat.ON_CAPABILITIES else 0
        if devices & op.Seat.HAS_KEYBOARD and not self._is_listening:
            self._is_listening = True
            self._wire.create(self._seat, op.Seat.GET_KEYBOARD, ..., handler=self._on_keyboard)

    def _on_keyboard(self, event: int, data: bytes) -> None:
        if event == op.Keyboard.ON_KEYMAP:
            with open(self._wire.descriptors.popleft(), "rb") as file:
                self._map = Keymap(linux.pread(file.fileno(), unpack("uu", data)[1], 0))

    def wake(self) -> None:
        with self._down("KeyboardKeycode", _LEFT_SHIFT):
            pass

    def is_announced(self) -> bool:
        """Wait until the desktop has told its programs of a keyboard."""
        return self._wire.wait(lambda: self._map, 2)

    def _strokes(self, key: str) -> list[Stroke | None]:
        if not self.is_announced():
            self.wake()  # which raises if input is not allowed
            raise DisplayError("cannot type: the desktop does not tell its keyboard layout.")
        assert self._map is not None
        return self._map.strokes(key)

    @contextlib.contextmanager
    def _down(self, event: str, number: int) -> Iterator[None]:
        try:
            self._notify(event, "iu", number, 1)
            yield
        finally:
            self._notify(event, "iu", number, 0)

    def _event(self, key: str) -> tuple[str, int] | None:
        """By its symbol if every layout has it, and else by its place on a US keyboard."""
        strokes, usual = self._strokes(key), us_keymap().strokes(key)[0]
        if (first := strokes[0]) and all(strokes):
            is_plain = len(key) > 1 and not first.modifiers
            return ("KeyboardKeycode", first.code) if is_plain else ("KeyboardKeysym", first.keysym)
        return ("KeyboardKeycode", usual.code) if usual and not usual.modifiers else None

    def check_key(self, key: str) -> None:
        if len(key) > 1 and self._event(key) is None:
            raise ValueError(f"this desktop's keyboard layout has no {key!r} key")

    def key(self, key: str, down: bool) -> None:
        event = self._event(key) if down else self._held.pop(key, None)
        if event:
            if down:
                self._held[key] = event
            self._notify(event[0], "iu", event[1], int(down))
        elif down and MODIFIERS.isdisjoint(self._held):
            self.check_text(key)
            self.write(key)
        elif down:
            raise DisplayError(f"the keyboard layout has no {key!r} key to make a shortcut with.")

    def _other_way(self) -> Callable[[str], None] | None:
        if paste.is_possible(self._wire):
            return self._paste
        has_digits = all(all(self._strokes(each)) for each in "u0123456789abcdef")
        return self._enter_codes if self._is_gnome and has_digits else None

    def check_text(self, text: str) -> None:
        doubtful = [
            each for each in set(text) if is_printable(each) and not all(self._strokes(each))
        ]
        if doubtful and self._other_way() is None:
            if not all(any(self._strokes(each)) for each in doubtful):
                raise DisplayError(
                    "the keyboard layout lacks a character of the text, and this desktop has no "
                    "other way to type it. Nothing was typed. Switch to a layout that has it."
                )
            warn("some of the text arrives only if the keyboard layout that has it is active")

    def write(self, text: str) -> None:
        for is_sure, group in itertools.groupby(text, lambda each: all(self._strokes(each))):
            run = "".join(group)
            other_way = None if is_sure else self._other_way()
            (other_way or self._type)(run)

    def _type(self, text: str) -> None:
        for character in text:
            with self._down("KeyboardKeysym", next(filter(None, self._strokes(character))).keysym):
                pass

    def _chord(self, *keys: str) -> None:
        with contextlib.ExitStack() as held:
            for event in filter(None, map(self._event, keys)):
                held.enter_context(self._down(*event))

    def _enter_codes(self, text: str) -> None:
        """As GTK and IBus take any character."""
        for character in text:
            self._chord("ctrl", "shift", "u")
            self._type(f"{ord(character):x} ")

    def _paste(self, text: str) -> None:
        paste.paste(self._wire, self._seat, text, lambda: self._chord("ctrl", "v"))
