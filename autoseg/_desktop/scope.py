"""The part of the desktop that a screen searches: all of it, a monitor, a window or a program."""

import numbers

from .._base.errors import Trouble
from .._base.geometry import Region, RegionLike, as_region, bounding
from .._base.picture import Picture
from .._base.windows import Title, Window
from .capture import Capture
from .layout import Layout, view_of, without
from .programs import Program
from .seat import Shot
from .titles import TitledWindow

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
        self._titled: dict[Title, TitledWindow] = {}
        self.program: Program | None = None

    def _window(self, title: Title | None) -> TitledWindow | None:
        """A call's own replaces the screen's."""
        if title is not None and title not in self._titled:
            if len(self._titled) >= _MOST_REGIONS:
                self._titled.clear()
            self._titled[title] = TitledWindow(title)
        return self.window if title is None else self._titled[title]

    def _owns(self, window: Window) -> bool:
        return self.program is not None and self.program.owns(window.process)

    def own_windows(self, capture: Capture) -> list[Window]:
        """Those of the program that show, front-most first."""
        return list(filter(self._owns, capture.windows().stacked()))

    def find_window(self, capture: Capture, title: Title | None = None) -> Window | None:
        """The one that has the title, or else the program's front-most."""
        if (titled := self._window(title)) is None:
            return next((each for each in self.own_windows(capture) if not each.is_popup), None)
        own = {each.handle for each in self.own_windows(capture)} if self.program else None
        return titled.find(capture.windows(), own)

    def without_others(self, capture: Capture, shot: Shot) -> Shot:
        """Black wherever it shows anything but the program's windows."""
        if self.program is None:
            return shot
        hidden, unclaimed = [], [shot.region]
        for window in capture.windows().stacked():
            own = window.region if self._owns(window) else None
            for place, is_hidden in (own, False), (window.outline, True):
                if place:
                    hidden += [part for each in unclaimed if is_hidden and (part := each & place)]
                    unclaimed = [part for each in unclaimed for part in without(each, place)]
        if not (hidden := hidden + unclaimed):
            return shot
        pixels = shot.picture.array.copy()
        for place in hidden:
            view_of(pixels, shot.region, place)[:] = 0
        return Shot(Picture(pixels, shot.picture.bgr), shot.region)

    def area(
        self, capture: Capture, region: Region | None, title: Title | None = None
    ) -> Region | None:
        """The part of the desktop that a call with these options covers; `None` if none shows."""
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
        titled = self._window(title)
        if area is None or (titled is None and self.program is None):
            return area
        windows = [self.find_window(capture, title)] if titled else self.own_windows(capture)
        places = [window.region for window in windows if window and window.region]
        shown = area & bounding(places) if places else None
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

    def why_nothing_shows(
        self, capture: Capture, region: Region | None, title: Title | None
    ) -> Trouble:
        """For a message, when `area` is `None`."""
        layout = capture.layout()
        if not self._has_monitor(layout):
            return Trouble(self._no_monitor(layout))
        titled, limit = self._window(title), self._clip(layout, region)
        if limit and self.program and (ending := self.program.ending(even_if_well=True)):
            return Trouble(ending.removesuffix("."))
        if limit and self.program and titled is None:
            return Trouble(f"the program {self.program.name!r} shows no window within {limit}")
        if titled is None or limit is None:
            return Trouble(self._outside(layout, region))
        window = self.find_window(capture, title)
        if window is None:
            return Trouble(titled.why_missing(capture.windows()))
        name = f"the window {window.title!r}"
        if window.region is None:
            return Trouble(f"{name} is minimised or on another workspace", ("bring to front",))
        where = f"outside {limit}, which is in desktop coordinates"
        off = layout.clip(window.region) is None
        return Trouble(f"{name} is at {window.region}, {'off the desktop' if off else where}")
