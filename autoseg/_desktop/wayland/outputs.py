"""Monitors. A compositor lays them out in logical units, and autoseg in the pixels they show."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..._base.errors import DisplayError
from ..._base.geometry import Point, Region
from . import opcodes as op
from .wire import Wire, unpack


class Monitor(NamedTuple):
    handle: int
    logical: Region
    region: Region
    """In pixels."""
    transform: int = 0

    @property
    def scale(self) -> float:
        return self.region.width / self.logical.width

    def to_logical(self, point: Point) -> tuple[float, float]:
        """From the monitor's own corner: a spot that rounds to that pixel either way."""
        x, y = point.x - self.region.left + 0.4, point.y - self.region.top + 0.4
        return x / self.scale, y * self.logical.height / self.region.height

    def to_pixel(self, x: float, y: float) -> Point:
        """From logical units, counted from the monitor's own corner."""
        left, top, width, height = self.region
        x, y = x * self.scale, y * height / self.logical.height
        return Point(
            left + min(max(math.floor(x), 0), width - 1),
            top + min(max(math.floor(y), 0), height - 1),
        )


def arranged(monitors: Iterable[Monitor]) -> list[Monitor]:
    """Give each its place. Whatever their scales, neighbours stay neighbours and none overlap."""
    placed = sorted(monitors, key=lambda monitor: monitor.logical)
    most = max((monitor.scale for monitor in placed), default=1)
    for axis, name in enumerate(("left", "top")):
        done: list[Monitor] = []
        for monitor in sorted(placed, key=lambda each: each.logical[axis]):
            start = monitor.logical[axis]
            before = [
                (gap, other.region[axis] + other.region[axis + 2])
                for other in done
                if (gap := start - other.logical[axis] - other.logical[axis + 2]) >= 0
            ]
            gaps, ends = zip(*before or [(start, 0)], strict=True)
            region = monitor.region._replace(**{name: max(ends) + round(min(gaps) * most)})
            done.append(monitor._replace(region=region))
        placed = done
    return placed


def laid_out(sizes: Sequence[Sequence[int]], outputs: Sequence[Monitor]) -> list[Region]:
    """Logical places for streams that come without one, as they do from KDE before 6.6.

    Each takes that of the next output of its size, or else goes to the right of all others.
    """
    free, places = [output.logical for output in outputs], list[Region]()
    for width, height in sizes:
        if place := next((each for each in free if each[2:] == (width, height)), None):
            free.remove(place)
        right = max((each.right for each in (*free, *places)), default=0)
        places.append(place or Region(right, 0, width, height))
    return places


def showing(monitors: Sequence[Monitor], point: Point) -> Monitor:
    """The monitor that shows a point, or else the nearest."""
    if not monitors:
        raise DisplayError("no monitor is active: wake the display, or connect one")

    def distance(monitor: Monitor) -> int:
        place = monitor.region
        return max(
            place.left - point.x,
            point.x + 1 - place.right,
            place.top - point.y,
            point.y + 1 - place.bottom,
        )

    return min(monitors, key=distance)


class Outputs:
    """Follows the compositor's outputs. A monitor's `handle` is its `wl_output`."""

    def __init__(self, wire: Wire) -> None:
        self._wire, self._manager = wire, wire.bind("zxdg_output_manager_v1", 2)
        self._facts: dict[int, dict[str, list[int]]] = {}
        self._monitors: list[Monitor] = []
        self._is_stale = True

    def current(self) -> list[Monitor]:
        """The same list while nothing changes."""
        wire = self._wire
        with wire.lock:
            wire.dispatch()
            while self._is_stale or self._facts.keys() != set(wire.offers("wl_output")):
                self._facts = {
                    name: self._facts.get(name) or self._follow(name)
                    for name in wire.offers("wl_output")
                }
                self._is_stale = False
                wire.sync()
                whole = [
                    f for f in self._facts.values() if len(f) == 5 and all(f["size"] + f["mode"])
                ]
                if (monitors := arranged(map(_monitor, whole))) != self._monitors:
                    self._monitors = monitors
            return self._monitors

    def _follow(self, name: int) -> dict[str, list[int]]:
        facts: dict[str, list[int]] = {}
        output = self._wire.bind("wl_output", 2, functools.partial(self._on_output, facts), name)
        self._wire.create(
            self._manager,
            op.XdgOutputManager.GET_XDG_OUTPUT,
            ...,
            output,
            handler=functools.partial(self._on_logical, facts),
        )
        facts["handle"] = [output]
        return facts

    def _on_output(self, facts: dict[str, list[int]], event: int, data: bytes) -> None:
        self._is_stale = True
        if event == op.Output.ON_GEOMETRY:
            facts["transform"] = unpack("iiiiissi", data)[-1:]
        elif event == op.Output.ON_MODE and unpack("u", data)[0] & 1:  # the current mode
            facts["mode"] = unpack("uii", data)[1:]

    def _on_logical(self, facts: dict[str, list[int]], event: int, data: bytes) -> None:
        self._is_stale = True
        if event == op.XdgOutput.ON_LOGICAL_POSITION:
            facts["position"] = unpack("ii", data)
        elif event == op.XdgOutput.ON_LOGICAL_SIZE:
            facts["size"] = unpack("ii", data)


def _monitor(facts: dict[str, list[int]]) -> Monitor:
    (transform,), (width, height) = facts["transform"], facts["mode"]
    pixels = Region(0, 0, height, width) if transform & 1 else Region(0, 0, width, height)
    return Monitor(
        facts["handle"][0], Region(*facts["position"], *facts["size"]), pixels, transform
    )
