"""Where the monitors are."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .._base.errors import DisplayError
from .._base.geometry import Region, bounding, shifted


class Layout:
    """The monitors at one moment: the primary first, then from left to right and top to bottom.

    `bounds` is the rectangle around them, and `gaps` are the parts of it that none shows.
    `profiles` are their ICC profiles, on a system whose frames are not in sRGB.
    """

    __slots__ = ("bounds", "gaps", "monitors", "profiles")

    def __init__(
        self,
        monitors: Iterable[Region],
        primary: Region | None = None,
        profiles: Iterable[bytes] = (),
    ) -> None:
        self.profiles = tuple(dict.fromkeys(profiles))
        # Mirrored monitors are one place.
        self.monitors = sorted(set(monitors), key=lambda monitor: (monitor != primary, monitor))
        if not self.monitors:
            raise DisplayError("no monitor is active: wake the display, or connect one")
        self.bounds = bounding(self.monitors)
        self.gaps = [self.bounds]
        for monitor in self.monitors:
            self.gaps = [part for gap in self.gaps for part in without(gap, monitor)]

    def clip(self, region: Region) -> Region | None:
        """The part of a region within the bounds, or `None` if no monitor shows any of it."""
        if self.gaps and not any(monitor & region for monitor in self.monitors):
            return None
        return self.bounds & region

    def __str__(self) -> str:
        return " and ".join(map(str, self.monitors))


def without(whole: Region, hole: Region) -> Iterator[Region]:
    cut = whole & hole
    if cut is None:
        yield whole
        return
    around = (
        Region(whole.left, whole.top, whole.width, cut.top - whole.top),
        Region(whole.left, cut.bottom, whole.width, whole.bottom - cut.bottom),
        Region(whole.left, cut.top, cut.left - whole.left, cut.height),
        Region(cut.right, cut.top, whole.right - cut.right, cut.height),
    )
    yield from (part for part in around if part.width and part.height)


def view_of(pixels: NDArray[np.uint8], whole: Region, part: Region) -> NDArray[np.uint8]:
    """The pixels of `part`, in a frame of `whole` at any density."""
    density, part = pixels.shape[1] / whole.width, shifted(part, -whole.left, -whole.top)
    left, top, right, bottom = (round(n * density) for n in (*part[:2], part.right, part.bottom))
    return pixels[top:bottom, left:right]
