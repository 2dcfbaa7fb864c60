"""`Snapshot`: one still frame, to search and to read as often as need be."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .. import _files
from .._base import images
from .._base.forks import cached_property
from .._base.geometry import Region, RegionLike, Size, as_region, coordinates
from .._base.images import ImageLike
from .._base.options import SEARCH_OPTIONS, SearchOptions, checked
from .._base.picture import Picture
from .._desktop.seat import Shot
from .._explaining.examiner import explain
from .._explaining.explanation import Explanation
from .._matching.history import remembering
from .._reading import finding
from .._search.finder import Finder, check_selection
from .._search.frame import Frame
from .._search.plans import MAX_OVERLAP
from .._search.wanted import Item, listed, wanted
from .._targets.any_of import TargetLike
from .._targets.match import Match, best_of
from .._targets.text import Model, Text, characters, reader_of, recogniser
from .evidence import attach
from .observer import Observer, Search, best, every


class Snapshot:
    """One still frame. Its calls look as those of `Screen` do, and share their work on the frame.

    An array is not copied, so leave it unchanged for as long as the snapshot is in use.
    A snapshot is also an image, wherever one is wanted.
    """

    _defaults: Mapping[str, Any] = {}

    def __init__(self, image: ImageLike) -> None:
        self._picture = images.decode(image).picture
        self._region = self._picture.bounds

    @cached_property
    def _frame(self) -> Frame:
        return Frame(self._picture, self._region, remembering(self._picture))

    @cached_property
    def _finder(self) -> Finder:
        return Finder()

    @property
    def array(self) -> NDArray[np.uint8]:
        """The pixels as (height, width, 3) in RGB. It is a view, and cannot be written to.

        On a dense display it has several pixels for each unit of `region`.
        """
        view = self._picture.rgb().view()
        view.flags.writeable = False
        return view

    @property
    def __array_interface__(self) -> dict[str, Any]:
        return self.array.__array_interface__

    @property
    def region(self) -> Region:
        """The part of the desktop that it shows, or for an image all of that."""
        return self._region

    def size(self) -> Size:
        """That of `region`."""
        return Size(*self._region[2:])

    def find(self, template: TargetLike, **options: Unpack[SearchOptions]) -> Match | None:
        """The best match, or `None`."""
        return self.find_each([template], **options)[0]

    def find_each(
        self, templates: Iterable[TargetLike], **options: Unpack[SearchOptions]
    ) -> list[Match | None]:
        """For each template, its best match or `None`."""
        found = self._search(self._wanted(listed(templates), options), best)
        return [matches[0] if matches else None for matches in found]

    def find_any(
        self, templates: Iterable[TargetLike], **options: Unpack[SearchOptions]
    ) -> Match | None:
        """The best match of any template, or `None`."""
        return best_of(self.find_each(templates, **options))

    def find_all(
        self,
        template: TargetLike,
        *,
        limit: int | None = None,
        max_overlap: float = MAX_OVERLAP,
        **options: Unpack[SearchOptions],
    ) -> list[Match]:
        """One match for each copy of the template, best first."""
        search = every(*check_selection(limit, max_overlap))
        return self._search(self._wanted([template], {"unique": False, **options}), search)[0]

    def explain(self, template: TargetLike, **options: Unpack[SearchOptions]) -> Explanation:
        """Say why the template matches or not."""
        (item,) = self._wanted([template], options)
        # The explanation keeps the pixels, which the caller may go on to change.
        picture = Picture(self._picture.array.copy(), self._picture.bgr)
        frame = self._frame._replace(picture=picture, search=remembering(picture))
        return explain(frame, item, self._finder.pictures.default_scales)

    def read_text(
        self,
        region: RegionLike | Match | None = None,
        *,
        model: Model | None = None,
        alphabet: str | None = None,
    ) -> str:
        """The text in a region, as `Screen.read_text` gives it."""
        area, letters = self._area(region), characters(alphabet)
        return self._finder.reader.read(self._frame, area, reader_of(model, letters), letters)

    def read_table(
        self,
        region: RegionLike | Match | Text | None = None,
        *,
        model: str | os.PathLike[str] | None = None,
    ) -> list[list[str]]:
        """The table in a region or under a heading, as `Screen.read_table` gives it."""
        area, name = self._area(None if isinstance(region, Text) else region), recogniser(model)
        finding.prepare(name)
        if isinstance(region, Text):
            if not (heading := self.find(region)):
                raise ValueError(self.explain(region).reason)
            area = self._finder.reader.table_under(self._frame, None, heading)
        return self._finder.reader.table(self._frame, area, name)

    def pixel(self, x: int, y: int) -> tuple[int, int, int]:
        """The (red, green, blue) at a point."""
        left, top = coordinates((x, y), 2, "a point is two numbers")
        red, green, blue = self._part(Region(left, top, 1, 1)).rgb()[0, 0].tolist()
        return red, green, blue

    def screenshot(
        self, path: str | os.PathLike[str] | None = None, region: RegionLike | None = None
    ) -> Image.Image:
        """An RGB picture of `region`, or of the whole frame; also saved to `path`."""
        area = self._area(region) or self._region
        image = self._part(area).image().resize(area[2:], Image.Resampling.BOX)
        if path is not None:
            _files.save(os.path.expanduser(path), image)
        return image

    def _part(self, region: Region) -> Picture:
        area = self._frame.area(self._area(region))
        assert area is not None
        return self._picture.crop(area)

    def _area(self, region: RegionLike | Match | None) -> Region | None:
        if region is None:
            return None
        if (area := as_region(region) & self._region) is None:
            place = f" at {self._region[:2]}" if any(self._region[:2]) else ""
            size = f"{self._region.width}×{self._region.height}{place}"
            raise ValueError(f"{as_region(region)} lies outside the image, which is {size}")
        return area

    def _wanted(self, templates: Sequence[TargetLike], options: Mapping[str, Any]) -> list[Item]:
        call = checked(options, SEARCH_OPTIONS)
        refuse_window(call.get("window"))
        self._area(call.get("region"))
        return wanted(templates, call, self._defaults)

    def _search(self, items: Sequence[Item], search: Search) -> list[list[Match]]:
        return search(self._finder, self._frame, items)

    def __repr__(self) -> str:
        return f"<Snapshot of {self._region}>"


class _OfScreen(Snapshot):
    """It has the screen's options and places, and a click on one of its matches is checked."""

    def __init__(self, observer: Observer, shot: Shot) -> None:
        self._picture, self._region = shot
        self._finder, connection = observer.finder, observer.connection
        self._time, self._history = connection.clock.now(), connection.controller.history
        self._defaults = {k: v for k, v in observer.options.items() if k != "region"}
        self._make_frame: Callable[[], Frame] = observer.frame_later(shot)

    @cached_property
    def _frame(self) -> Frame:
        return self._make_frame()

    def _search(self, items: Sequence[Item], search: Search) -> list[list[Match]]:
        found = super()._search(items, search)
        for item, matches in zip(items, found, strict=True):
            if matches:
                placed = item.within(item.settings.region or self._region)
                attach(matches, placed, self._finder, self._frame, self._time, self._history)
        return found


def snapshot_of(observer: Observer, region: RegionLike | None, window: object) -> Snapshot:
    shot = observer.picture(observer.settings(region=region, window=window).where)
    return _OfScreen(observer, shot)


def refuse_window(window: object) -> None:
    if window is not None:
        raise ValueError("an image has no windows: use `region` instead of `window`")
