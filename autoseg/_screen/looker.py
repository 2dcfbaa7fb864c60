"""Taking one look at the screen."""

import functools
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from PIL import Image

from .._base.geometry import Region, RegionLike, bounding
from .._base.options import SIDES, WAIT_OPTIONS, Settings, checked
from .._desktop.desktop import Desktop
from .._matching.history import Snapshot
from .._reading import finding
from .._reading.page import CONTEXT
from .._search.finder import Finder
from .._search.frame import Frame
from .._search.learning import learn
from .._search.plans import MAX_OVERLAP
from .._search.wanted import Item, wanted
from .._targets.any_of import TargetLike
from .._targets.match import Match
from .._targets.stored_looks import is_learning
from .._tracing.recorder import note_look
from .reaction import Reaction

_MOST_SNAPSHOTS = 8
_MOST_SNAPSHOT_BYTES = 32 << 20  # beyond the latest


class Looker:
    """Keeps the last frame of each area, so as to search again only where it changed.

    `options` are the screen's own.
    """

    def __init__(self, desktop: Desktop, options: dict[str, Any], reaction: Reaction) -> None:
        self.desktop, self.options, self._reaction = desktop, options, reaction
        self._snapshots: dict[Region, Snapshot] = {}

    def forget(self) -> None:
        """Let go of the frames."""
        self._snapshots = {}
        vars(self).pop("_finder", None)

    @functools.cached_property
    def _finder(self) -> Finder:
        return Finder(self.desktop.capture.template_scales)

    def settings(self, **call: Any) -> Settings:
        """Those of a call that has no template."""
        options = self.options | checked(call, WAIT_OPTIONS)
        return Settings(**{name: value for name, value in options.items() if name not in SIDES})

    def wanted(self, templates: Iterable[TargetLike], call: Mapping[str, Any]) -> list[Item]:
        if isinstance(templates, str | bytes | os.PathLike) or not isinstance(templates, Iterable):
            raise TypeError(f"expected a list of templates, not one {type(templates).__name__}")
        if getattr(templates, "ndim", 4) < 4 or hasattr(templates, "read"):
            raise TypeError("expected a list of templates, not one image")
        self.desktop.check_usable()
        return wanted(list(templates), call, self.options)

    def _snapshot(self, area: Region) -> Snapshot:
        picture = self.desktop.capture.grab(area)
        known = self._snapshots.get(area)
        snapshot = known.followed_by(picture) if known else Snapshot(picture)
        # Replaced whole, never changed, so that threads need no lock.
        kept, spare_bytes = {area: snapshot}, _MOST_SNAPSHOT_BYTES
        for region, other in self._snapshots.items():
            if region != area and len(kept) < _MOST_SNAPSHOTS:
                spare_bytes -= other.picture.array.nbytes
                if spare_bytes >= 0:
                    kept[region] = other
        self._snapshots = kept
        return snapshot

    def _look(self, items: Sequence[Item]) -> tuple[Frame | None, list[Item | None]]:
        """One frame around all the items' areas, and each item with its area as its region."""
        areas = {
            region: self.desktop.area(region) for region in {item.settings.region for item in items}
        }
        placed = [
            item.within(area) if (area := areas[item.settings.region]) else None for item in items
        ]
        if not any(placed):
            note_look(None, items)
            return None, placed
        region = bounding(area for area in areas.values() if area)
        snapshot = self._snapshot(region)
        frame = Frame(snapshot.picture, region, snapshot.search, remembers=True)
        note_look(frame, items)
        return frame, placed

    def best(self, items: Sequence[Item]) -> tuple[Frame | None, list[Match | None]]:
        def once() -> tuple[Frame | None, list[Match | None]]:
            frame, placed = self._look(items)
            found = iter(self._finder.best(frame, [i for i in placed if i]) if frame else ())
            return frame, [next(found) if item else None for item in placed]

        return self._reaction.look(once, lambda matches: [match for match in matches if match])

    def learn(
        self, frame: Frame | None, items: Sequence[Item], matches: Sequence[Match | None]
    ) -> bool:
        """Whether any that was missed has been given a new look."""
        if not is_learning():
            return False
        missed = (item for item, match in zip(items, matches, strict=True) if match is None)
        placed = [i.within(area) for i in missed if (area := self.desktop.area(i.settings.region))]
        return learn(self._finder, frame, placed)

    def every(
        self, item: Item, limit: int | None = None, max_overlap: float = MAX_OVERLAP
    ) -> list[Match]:
        def once() -> tuple[Frame | None, list[Match]]:
            frame, (placed,) = self._look([item])
            found = frame and placed and self._finder.every(frame, placed, limit, max_overlap)
            return frame, found or []

        return self._reaction.look(once, list)[1]

    def every_now(self, items: Sequence[Item]) -> list[list[Match]]:
        """The copies of each, without waiting for any reaction."""
        frame, placed = self._look(items)
        return [
            self._finder.every(frame, item, None, MAX_OVERLAP) if frame and item else []
            for item in placed
        ]

    def read(self, region: RegionLike | None, model: str, alphabet: str | None = None) -> str:
        """The text there, once the program has reacted to the last click or hotkey."""
        finding.prepare(model, alphabet or "")
        self._reaction.await_redraw()
        area = self.desktop.shown(self.settings(region=region).region)

        def once() -> tuple[Frame, None]:
            seen = self.desktop.capture.layout().clip(area.grow(CONTEXT)) or area
            snapshot = self._snapshot(seen)
            return Frame(snapshot.picture, seen, snapshot.search, remembers=True), None

        frame, _ = self._reaction.look(once, lambda _: [])
        assert frame is not None
        note_look(frame, ())
        return self._finder.reader.read(frame, area, model, alphabet)

    def screenshot(self, region: RegionLike | None) -> Image.Image:
        picture, area = self.desktop.grab(self.settings(region=region).region)
        image = picture.image()
        return image if image.size == area[2:] else image.resize(area[2:], Image.Resampling.BOX)

    def pixel(self, x: int, y: int) -> tuple[int, int, int]:
        layout = self.desktop.capture.layout()
        spot = layout.clip(Region(x, y, 1, 1))
        if spot is None:
            raise ValueError(f"({x}, {y}) lies outside the desktop, which is {layout}")
        red, green, blue = self.desktop.capture.grab(spot).rgb()[0, 0].tolist()
        return red, green, blue
