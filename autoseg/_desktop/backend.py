"""What the action layer needs from an operating system."""

from contextlib import AbstractContextManager
from typing import Any, Literal, Protocol, TypeAlias

from .._base.errors import DisplayError
from .._base.geometry import Point

Button: TypeAlias = Literal["left", "middle", "right", "back", "forward"]


class Backend(Protocol):
    """Single input events, sent at once. Callers validate, pace, and hold the lock.

    A key is one character, or the canonical name of a key in `keys.py`, which is PyAutoGUI's own
    name for it. Every failure to reach the display is a `DisplayError`.
    """

    def position(self) -> Point:
        """Where the pointer is."""

    def move(self, point: Point) -> None:
        """Put the pointer there. While a button is down, programs must see a drag."""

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

    def writing(self, text: str) -> AbstractContextManager[object]:
        """A block that writes this printable text in parts, so that they can share their set-up."""

    def catch_up(self) -> bool:
        """Wait a while for programs to handle the events so far. False if it is no use asking."""

    def close(self) -> None:
        """Undo any change to the system's state. Never raises."""


def import_pyautogui() -> Any:
    """For its tables of named keys."""
    try:
        import pyautogui
    except (Exception, SystemExit) as error:
        raise DisplayError(f"cannot send input: PyAutoGUI did not load: {error}") from error
    return pyautogui
