"""Taking one look at the screen."""

import functools
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from PIL import Image

from .._base.geometry import Region, RegionLike, bounding
from .._base.options import WAIT_OPTIONS, Settings, checked
from .._desktop.desktop import Desktop
from .._matching.history import Snapshot
from .._search.finder import MAX_OVERLAP, Finder
from .._search.frame import Frame
from .._search.wanted import Wanted, wanted
from .._targets.match import Match
from .._targets.template import TemplateLike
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

    @functools.cached_property
    def _finder(self) -> Finder:
        return Finder(self.desktop.capture.template_scales)

    def settings(self, **call: Any) -> Settings:
        """Those of a call that has no template."""
        return Settings(**self.options | checked(call, WAIT_OPTIONS))

    def wanted(self, templates: Iterable[TemplateLike], call: Mapping[str, Any]) -> list[Wanted]:
        if isinstance(templates, str | bytes | os.PathLike) or not isinstance(templates, Iterable):
            raise TypeError(f"expected a list of templates, not one {type(templates).__name__}")
        if getattr(templates, "ndim", 4) < 4 or hasattr(templates, "read"):
            raise TypeError("expected a list of templates, not one image")
        self.desktop.check_usable()
        return [wanted(template, call, self.options) for template in templates]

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

    def _look(self, items: Sequence[Wanted]) -> tuple[Frame | None, list[Wanted | None]]:
        """One frame around all the items' areas, and each item with its area as its region."""
        areas = {
            region: self.desktop.area(region) for region in {item.settings.region for item in items}
        }
        placed = [
            Wanted(template, settings._replace(region=area))
            if (area := areas[settings.region])
            else None
            for template, settings in items
        ]
        if not any(placed):
            note_look(None, items)
            return None, placed
        region = bounding(area for area in areas.values() if area)
        snapshot = self._snapshot(region)
        frame = Frame(snapshot.picture, region, snapshot.search)
        note_look(frame, items)
        return frame, placed

    def best(self, items: Sequence[Wanted]) -> tuple[Frame | None, list[Match | None]]:
        def once() -> tuple[Frame | None, list[Match | None]]:
            frame, placed = self._look(items)
            found = iter(self._finder.best(frame, [i for i in placed if i]) if frame else ())
            return frame, [next(found) if item else None for item in placed]

        return self._reaction.look(once, lambda matches: [match for match in matches if match])

    def every(
        self, item: Wanted, limit: int | None = None, max_overlap: float = MAX_OVERLAP
    ) -> list[Match]:
        def once() -> tuple[Frame | None, list[Match]]:
            frame, (placed,) = self._look([item])
            found = frame and placed and self._finder.every(frame, placed, limit, max_overlap)
            return frame, found or []

        return self._reaction.look(once, list)[1]

    def every_now(self, items: Sequence[Wanted]) -> list[list[Match]]:
        """The copies of each, without waiting for any reaction."""
        frame, placed = self._look(items)
        return [
            self._finder.every(frame, item, None, MAX_OVERLAP) if frame and item else []
            for item in placed
        ]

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


def best_of(matches: Iterable[Match | None]) -> Match | None:
    """The highest score; among equals the top-most, then the left-most."""
    found = (match for match in matches if match is not None)
    return min(found, key=lambda match: (-match.score, match.top, match.left), default=None)
