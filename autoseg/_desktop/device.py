"""`Device`: pixels and input that a user supplies."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.clock import Clock
from .._base.errors import DisplayError
from .._base.geometry import Region
from .._base.images import ImageLike


class Still(NamedTuple):
    """A frame that nobody will write to, so that it need not be copied."""

    pixels: NDArray[np.uint8]
    number: int
    history: tuple[tuple[int, Region], ...] = ()
    """The numbers of the last few before it, oldest first, each with what changed right after."""

    def changes_since(self, number: int) -> list[Region] | None:
        """`None` if they are not known."""
        numbers = [earlier for earlier, _ in self.history] + [self.number]
        return [x for _, x in self.history[numbers.index(number) :]] if number in numbers else None


class Device:
    """The base class of a screen of your own, which is given as `Screen(device=...)`.

    Only `grab` is required. A call that needs a method which the subclass lacks raises
    `DisplayError`. Places are pixels of the grabbed image. Input is sent by one thread at a time,
    and so is `grab`, but a grab may come while another thread sends input.
    """

    # The devices of this package can do better than what every device gets.
    _clock: Clock = Clock()
    _still: Still | None = None
    """It counts only while `grab` returns its very pixels."""

    def grab(self) -> ImageLike:
        """The whole screen as it is now. Its size may change, and its buffer may be reused."""
        raise lacking(self, "grab")

    def move(self, x: int, y: int) -> None:
        """Put the pointer there."""
        raise lacking(self, "move")

    def button(self, name: str, down: bool) -> None:
        """Press or release "left", "middle", "right", "back" or "forward" where the pointer is."""
        raise lacking(self, "button")

    def scroll(self, dx: int, dy: int) -> None:
        """Turn the wheel by whole notches. Positive is right and up."""
        raise lacking(self, "scroll")

    def key(self, name: str, down: bool) -> None:
        """Press or release a key: one character, or a name such as "enter" or "ctrl"."""
        raise lacking(self, "key")

    def write(self, text: str) -> None:
        """Type printable text. Line breaks and tabs go to `key` instead."""
        raise lacking(self, "write")

    def close(self) -> None:
        """Called when the last `Screen` on this device is closed, after all is released."""

    def _await_change(self, seconds: float) -> None:
        """Sleep for at most `seconds`, and for less if the frame may have changed."""

    def _lag(self) -> float:
        """As `Driver.lag`."""
        return 0

    def _check_key(self, key: str) -> None:
        """Raise if it could not be pressed."""

    def _check_text(self, text: str) -> None:
        """Raise if some of it would be lost."""

    def _copies(self) -> int | None:
        """A number that changes whenever the clipboard does, if that can be told."""
        return None

    def _clipboard(self) -> str:
        raise DisplayError("this screen has no clipboard that can be read")


def lacking(device: Device, method: str) -> DisplayError:
    return DisplayError(
        f"the device {type(device).__name__} has no `{method}` method, which this call needs"
    )
