"""What the action layer needs from an operating system."""

import contextlib
import functools
import importlib
import sys
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from .._base.errors import DisplayError
from .._base.geometry import Point

Button: TypeAlias = Literal["left", "middle", "right", "back", "forward"]


class KeysDown(NamedTuple):
    """Whether any modifier, and any other key, is down, by whoever's hand."""

    modifiers: bool = False
    others: bool = False


class Backend(Protocol):
    """Single input events, sent at once. Callers validate, pace, and hold the lock.

    A key is one character, or the canonical name of a key in `keys.py`, which is PyAutoGUI's own
    name for it. Every failure to reach the display is a `DisplayError`. A system overrides
    the methods that have a body where it can do better.
    """

    def position(self) -> Point:
        """Where the pointer is."""

    def move(self, point: Point) -> None:
        """Put the pointer there. While a button is down, programs must see a drag."""

    def move_by(self, dx: int, dy: int) -> None:
        """Move as a mouse does, so that a game that keeps the pointer centred gets the distance."""
        x, y = self.position()
        self.move(Point(x + dx, y + dy))

    def button(self, button: Button, down: bool, count: int = 1) -> None:
        """Press or release where the pointer is. `count` is 2 for a double click's second."""

    def scroll(self, dx: int, dy: int) -> None:
        """Turn the wheel by whole notches; positive is right and up."""

    def check_key(self, key: str) -> None:
        """Raise `ValueError` if this system cannot press the key."""

    def key(self, key: str, down: bool) -> None:
        """Press or release a key, so that it works in a hotkey under any layout."""

    def write(self, text: str) -> None:
        """Type exactly this printable text, whatever the layout and Caps Lock."""

    def check_text(self, text: str) -> None:
        """Raise `DisplayError` if the focused program would not get this text as it is."""
        return

    def writing(self, text: str) -> contextlib.AbstractContextManager[object]:
        """A block that writes this printable text in parts, so that they can share their set-up."""
        return contextlib.nullcontext()

    def keys_down(self) -> KeysDown:
        """Those that would change what is typed."""
        return KeysDown()

    def catch_up(self, patience: float) -> bool:
        """Wait for programs to handle the events so far. False if it is no use asking."""
        return False

    def is_busy_at(self, point: Point) -> bool:
        """Whether the program that shows this point is known to have work left to do."""
        return False

    def copies(self) -> int | None:
        """A number that changes whenever the clipboard does; `None` if that cannot be told."""
        return None

    def clipboard(self) -> str:
        """Its text; empty if it holds none."""
        raise DisplayError("this screen has no clipboard that can be read")

    def close(self) -> None:
        """Undo any change to the system's state. Never raises."""
        return


def pyperclip_text() -> str:
    """For Windows and macOS. PyAutoGUI installs that package."""
    try:
        return str(importlib.import_module("pyperclip").paste() or "")
    except (ImportError, RuntimeError) as error:
        raise DisplayError(f"cannot read the clipboard: {error}") from error


def import_pyautogui() -> Any:
    """For its tables of named keys."""
    try:
        stand_in = sys.modules.get("pyautogui")
        if stand_in is not None and stand_in is sys.modules.get("autoseg.compat"):
            return _behind(stand_in)
        import pyautogui
    except (Exception, SystemExit) as error:
        raise DisplayError(f"cannot send input: PyAutoGUI did not load: {error}") from error
    return pyautogui


@functools.cache
def _behind(stand_in: Any) -> Any:
    """The real PyAutoGUI, where a project has given its name to `autoseg.compat`."""
    del sys.modules["pyautogui"]
    try:
        import pyautogui
    finally:
        sys.modules["pyautogui"] = stand_in
    return pyautogui
