"""The part of the desktop that a screen searches: all of it, one monitor or one window."""

import numbers

from .._base.errors import Trouble
from .._base.geometry import Region, RegionLike, as_region
from .capture import Capture
from .layout import Layout
from .titles import Title, TitledWindow

_MOST_REGIONS = 1024


class Scope:
    """A monitor or a region that never existed is a mistake. One that has gone shows nothing."""

    def __init__(self, monitor: int | RegionLike | None, window: Title | None) -> None:
        self.window = None if window is None else TitledWindow(window)
        self._monitor: int | Region | None = None
        if isinstance(monitor, tuple | list):
            self._monitor = as_region(monitor)
        elif isinstance(monitor, numbers.Integral) and not isinstance(monitor, bool):
            self._monitor = int(monitor)
        elif monitor is not None:
            raise TypeError(
                f"monitor must be an index into monitors(), or one of its regions, not {monitor!r}"
            )
        # For each region that has been on the desktop: the last layout, and its area there.
        self._areas: dict[Region | None, tuple[Layout, Region | None]] = {}
        self._had_monitor = False

    def area(self, capture: Capture, region: Region | None) -> Region | None:
        """The part of the desktop that a call with this region covers; `None` if nothing shows."""
        layout, known = capture.layout(), self._areas.get(region)
        if known and known[0] is layout:
            area = known[1]
        else:
            if (area := self._clip(layout, region)) is None:
                area = self._clip(layout := capture.layout(fresh=True), region)
            if area is None and not known and self._has_monitor(layout):
                raise ValueError(self._outside(layout, region))
            if len(self._areas) >= _MOST_REGIONS:
                self._areas.clear()
            self._areas[region] = layout, area
        if self.window is None or area is None:
            return area
        window = self.window.find(capture.windows())
        shown = area & window.region if window and window.region else None
        return shown and layout.clip(shown)

    def _clip(self, layout: Layout, region: Region | None) -> Region | None:
        if self._monitor is None:
            return layout.bounds if region is None else layout.clip(region)
        monitor = self._chosen(layout)
        return monitor & region if monitor and region else monitor

    def _has_monitor(self, layout: Layout) -> bool:
        return self._monitor is None or self._chosen(layout) is not None

    def _chosen(self, layout: Layout) -> Region | None:
        monitors = layout.monitors
        if isinstance(self._monitor, Region) and self._monitor in monitors:
            self._monitor = monitors.index(self._monitor)  # to outlast a change of resolution
        if isinstance(self._monitor, int) and -len(monitors) <= self._monitor < len(monitors):
            self._had_monitor = True
            return monitors[self._monitor]
        if self._had_monitor:
            return None
        raise ValueError(self._no_monitor(layout))

    def _no_monitor(self, layout: Layout) -> str:
        choices = ", ".join(f"{index} is {place}" for index, place in enumerate(layout.monitors))
        return f"there is no monitor {self._monitor}: {choices}"

    def _outside(self, layout: Layout, region: Region | None) -> str:
        if self._monitor is None:
            return f"{region} lies outside the desktop, which is {layout}"
        return (
            f"{region} lies outside monitor {self._monitor}, which is {self._chosen(layout)}. "
            "Regions are in desktop coordinates."
        )

    def why_nothing_shows(self, capture: Capture, region: Region | None) -> Trouble:
        """For a message, when `area` is `None`."""
        layout = capture.layout()
        if not self._has_monitor(layout):
            return Trouble(self._no_monitor(layout))
        if self.window is None or (limit := self._clip(layout, region)) is None:
            return Trouble(self._outside(layout, region))
        window = self.window.find(windows := capture.windows())
        if window is None:
            return Trouble(self.window.why_missing(windows))
        name = f"the window {window.title!r}"
        if window.region is None:
            return Trouble(f"{name} is minimised or on another workspace", ("bring to front",))
        where = f"outside {limit}, which is in desktop coordinates"
        off = layout.clip(window.region) is None
        return Trouble(f"{name} is at {window.region}, {'off the desktop' if off else where}")
