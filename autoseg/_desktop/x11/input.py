"""Input on X11, through the XTEST extension."""

import contextlib

from ..._base.errors import DisplayError
from ..._base.geometry import Point
from ..backend import Backend, Button, KeysDown
from ..keysyms import keysyms_of
from .clipboard import Copies, read_clipboard
from .focus import BusyPrograms, catch_up_all, focus_is_java
from .keyboard import Keyboard
from .pointer import Pointer
from .server import Server

_BUTTONS = {"left": 1, "middle": 2, "right": 3, "back": 8, "forward": 9}
_WHEEL_UP, _WHEEL_DOWN, _WHEEL_LEFT, _WHEEL_RIGHT = 4, 5, 6, 7


class X11Backend(Backend):
    """On connections of its own."""

    def __init__(self, display: str) -> None:
        try:
            self._server = server = Server(display)
        except DisplayError as error:
            raise DisplayError(f"cannot send input: {error.cause}") from None
        server.required("XTEST", "send input")
        self._pointer, self._keyboard = Pointer(server), Keyboard(server)
        self._programs = BusyPrograms(server)
        self._turning = 0  # the wheel's button, while it may be down
        self._copies: Copies | None = None

    def position(self) -> Point:
        return self._pointer.position()

    def move(self, point: Point) -> None:
        self._pointer.move(point)

    def move_by(self, dx: int, dy: int) -> None:
        self._pointer.move_by(dx, dy)

    def button(self, button: Button, down: bool, count: int = 1) -> None:
        self._pointer.button(_BUTTONS[button], down, follows_at_once=count == 2)

    def scroll(self, dx: int, dy: int) -> None:
        vertical = [_WHEEL_UP if dy > 0 else _WHEEL_DOWN] * abs(dy)
        for button in vertical + [_WHEEL_RIGHT if dx > 0 else _WHEEL_LEFT] * abs(dx):
            self._turning = button
            self._pointer.button(button, True)
            self._pointer.button(button, False)
            self._turning = 0

    def check_key(self, key: str) -> None:
        keysyms_of(key)

    def key(self, key: str, down: bool) -> None:
        self._pointer.settle()
        (self._keyboard.down if down else self._keyboard.up)(key)

    def write(self, text: str) -> None:
        self._pointer.settle()
        self._keyboard.write(text)

    def writing(self, text: str) -> contextlib.AbstractContextManager[object]:
        return self._keyboard.writing(text)

    def check_text(self, text: str) -> None:
        if max(text, default="") > "\uffff" and focus_is_java(self._server):
            raise DisplayError(
                "Java programs take only characters up to U+FFFF from an X11 keyboard, and the "
                "text has one beyond, such as an emoji. Nothing was typed. Put the text on the "
                "clipboard, and paste it."
            )

    def keys_down(self) -> KeysDown:
        if not (bits := self._server.keys_down()):
            return KeysDown()
        modifiers = sum(1 << code for code in self._server.modifier_masks())
        return KeysDown(bool(bits & modifiers), bool(bits & ~modifiers))

    def catch_up(self, patience: float) -> bool:
        self._pointer.settle()
        return catch_up_all(self._server, patience)

    def is_busy_at(self, point: Point) -> bool:
        return self._programs.is_busy_at(point)

    def clipboard(self) -> str:
        return read_clipboard(self._server)

    def copies(self) -> int | None:
        self._copies = self._copies or Copies(self._server.display)
        return self._copies.count()

    def close(self) -> None:
        if self._copies:
            self._copies.close()
        with contextlib.closing(self._server), contextlib.suppress(DisplayError):
            if self._turning:
                self._pointer.button(self._turning, False)
            self._keyboard.close()
