"""One desktop from the frames of its monitors, by either route."""

import threading
from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import DisplayError
from ..._base.geometry import Region, shifted
from ..._base.picture import Picture
from ..backend import Backend
from ..layout import Layout
from ..titles import Windows
from .outputs import Monitor

Pixels: TypeAlias = NDArray[np.uint8]
"""(height, width, 4), in BGRX, contiguous and never written to."""

_MOST_KEPT = 4


class Route(Protocol):
    """A process's way to one compositor. Threads may share it."""

    def start(self) -> None:
        """Get ready, asking the user if need be. Later calls do nothing, or raise the same."""

    def monitors(self) -> list[Monitor]:
        """The same list while nothing changes."""

    def frame(self, monitor: Monitor) -> Pixels:
        """The same array while nothing changes, and never one from before the last input."""

    def await_change(self, seconds: float) -> None: ...

    def windows(self) -> Windows: ...

    def backend(self) -> Backend: ...


class _Cut(NamedTuple):
    frames: list[Pixels]
    picture: Picture


class WaylandCapture:
    """A `Capture`."""

    template_scales: Sequence[float] = (1.0,)

    def __init__(self, route: Route) -> None:
        self._route, self._lock, self._closed = route, threading.Lock(), False
        self._known: tuple[list[Monitor], Layout] | None = None
        self._cuts: dict[Region, _Cut] = {}

    def _monitors(self) -> tuple[list[Monitor], Layout]:
        if self._closed:
            raise DisplayError("this Screen is closed; make a new one")
        monitors, known = self._route.monitors(), self._known
        if known is None or known[0] is not monitors:
            known = self._known = monitors, Layout(monitor.region for monitor in monitors)
        return known

    def layout(self, *, fresh: bool = False) -> Layout:
        return self._monitors()[1]

    def grab(self, region: Region) -> Picture:
        with self._lock:
            shown = [monitor for monitor in self._monitors()[0] if monitor.region & region]
            frames, cut = list(map(self._route.frame, shown)), self._cuts.get(region)
            if cut is None or list(map(id, frames)) != list(map(id, cut.frames)):
                if len(self._cuts) >= _MOST_KEPT:
                    self._cuts.clear()
                pixels = _composed(region, shown, frames)
                cut = self._cuts[region] = _Cut(frames, Picture(pixels, bgr=True))
            return cut.picture

    def await_change(self, seconds: float) -> None:
        self._route.await_change(seconds)

    def windows(self) -> Windows:
        return self._route.windows()

    def close(self) -> None:
        self._closed, self._cuts = True, {}


def _composed(region: Region, monitors: list[Monitor], frames: list[Pixels]) -> Pixels:
    pixels = np.zeros((region.height, region.width, 4), np.uint8)
    for monitor, frame in zip(monitors, frames, strict=True):
        # The frame's own size counts: the mode may have changed since the layout was read.
        place = Region(*monitor.region[:2], frame.shape[1], len(frame))
        if place == region:
            return frame
        if part := place & region:
            to, of = (shifted(part, -each.left, -each.top) for each in (region, place))
            pixels[to.top : to.bottom, to.left : to.right] = frame[
                of.top : of.bottom, of.left : of.right
            ]
    return pixels
