"""Reading the screen. A back end is anything that fits `Capture`."""

from collections.abc import Sequence
from typing import Protocol

from .._base.geometry import Region
from .._base.picture import Picture
from .layout import Layout
from .titles import Windows


class Capture(Protocol):
    """One display's pixels. Threads may share it. Every failure is a `DisplayError`."""

    template_scales: Sequence[float]
    """The scales at which screenshots that users take of this display appear in its frames."""

    def layout(self, *, fresh: bool = False) -> Layout:
        """The monitors, in the pointer's units: the same object while nothing changes.

        It is cheap enough for every look. A device tells of a change only by its next frame, for
        which `fresh` asks.
        """

    def grab(self, region: Region) -> Picture:
        """A region, in a contiguous array of four channels. What no monitor shows is black.

        It may have several pixels for each of the pointer's units. Nobody may write to it: where
        the system tells of changes, it is the last picture again if there has been none.
        """

    def await_change(self, seconds: float) -> None:
        """Sleep until something may have changed, where the system tells; elsewhere not at all."""

    def windows(self) -> Windows:
        """The display's windows: another object once the display has had to be opened again."""

    def close(self) -> None:
        """Let go of the display. Never raises."""
