"""What the user does, as a system reports it."""

from dataclasses import dataclass
from typing import Literal, Protocol

from .._base.geometry import Point, Region


@dataclass(frozen=True, slots=True)
class Input:
    """One thing that the user did.

    `name` is the button that went "down" or "up", the way of one notch of a "scroll", or the "key"
    that was pressed, as the calls name it; it is empty for a key that they have no name for.
    """

    kind: Literal["down", "up", "scroll", "key"]
    name: str
    position: Point
    time: float
    """On the clock of `time.monotonic`."""
    modifiers: tuple[str, ...] = ()
    """Those of "ctrl", "alt", "shift" and "win" that were held."""
    text: str = ""
    """What a key typed."""
    window: Region | None = None
    """The top-level window under the pointer, or for a key the one with the focus."""


class Inputs(Protocol):
    """One system's way to listen."""

    def get(self, timeout: float | None) -> Input | None: ...

    def close(self) -> None: ...
