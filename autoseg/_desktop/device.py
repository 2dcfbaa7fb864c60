"""`Device`: pixels and input that a user supplies."""

from .._base.clock import Clock
from .._base.errors import DisplayError
from .._base.images import ImageLike


class Device:
    """The base class of a screen of your own, which is given as `Screen(device=...)`.

    Only `grab` is required. A call that needs a method which the subclass lacks raises
    `DisplayError`. Places are pixels of the grabbed image. Input is sent by one thread at a time,
    and so is `grab`, but a grab may come while another thread sends input.
    """

    # The devices of this package can do better than what every device gets.
    _clock: Clock = Clock()
    _still: object = None
    """An array that nobody will write to. If `grab` returns this one, it need not be copied."""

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


def lacking(device: Device, method: str) -> DisplayError:
    return DisplayError(
        f"the device {type(device).__name__} has no `{method}` method, which this call needs"
    )
