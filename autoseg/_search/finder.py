"""From targets of any kind to matches in one frame. Images and screens share this."""

import dataclasses
import itertools
import numbers
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, cast

from .._base.geometry import Region
from .._base.options import share
from .._imaging.patches import patches
from .._targets.color import Color
from .._targets.match import AmbiguousMatchError, Match
from .._targets.template import Template
from .._targets.text import Text
from .anchors import Anchor, distance
from .frame import Frame
from .pictures import PictureFinder
from .pipeline import Search
from .plans import MAX_OVERLAP
from .taken import Taken
from .texts import Reader
from .wanted import Item, Pictured, Wanted


def check_selection(limit: Any, max_overlap: Any) -> tuple[int | None, float]:
    """Validate the arguments of `find_all` and `locate_all`."""
    if limit is not None:
        if isinstance(limit, bool) or not isinstance(limit, numbers.Integral):
            raise TypeError(f"limit must be an int or None, not {limit!r}")
        if limit < 0:
            raise ValueError(f"limit must be 0 or more, not {limit}")
    return None if limit is None else int(limit), share("max_overlap", max_overlap)


def best_of(matches: Iterable[Match | None]) -> Match | None:
    """The highest score; among equals the top-most, then the left-most."""
    return min(filter(None, matches), key=_rank, default=None)


def _rank(match: Match) -> tuple[float, int, int]:
    return -match.score, match.top, match.left


class Finder:
    """`default_scales` are tried for a picture when the caller names none."""

    def __init__(self, default_scales: Sequence[float] = (1.0,)) -> None:
        self.pictures, self.reader = PictureFinder(default_scales), Reader()

    def best(self, frame: Frame, items: Sequence[Item]) -> list[Match | None]:
        """The best match of each. Pictures share their passes over the frame."""
        plain = [cast(Pictured, item) for item in items if _is_plain_picture(item)]
        found = iter(self.pictures.best(frame, plain))
        return [
            next(found) if _is_plain_picture(item) else self._one(frame, item) for item in items
        ]

    def prepared(
        self, frame: Frame, item: Item, limit: int | None, max_overlap: float
    ) -> Search | None:
        """The search for its matches, if that is all there is to it and can be used again."""
        at = self.pictures.scales(cast(Pictured, item)) if _is_plain_picture(item) else ()
        return Search(frame, cast(Pictured, item), at, limit, max_overlap) if len(at) == 1 else None

    def _one(self, frame: Frame, item: Item) -> Match | None:
        if item.members and not item.anchors and not item.settings.unique:
            match = best_of(self.best(frame, list(_members(item))))
            return match and dataclasses.replace(match, template=item.template)
        return next(iter(self.every(frame, item, 1, MAX_OVERLAP)), None)

    def every(self, frame: Frame, item: Item, limit: int | None, max_overlap: float) -> list[Match]:
        """One match for each object, best or nearest first. With `unique`, a second is an error."""
        anchors = self.anchors(frame, item)
        if len(anchors) < len(item.anchors):
            return []
        most = None if item.settings.unique or anchors else limit
        matches = self._unranked(frame, item, anchors, most, max_overlap)
        if anchors:
            matches = [m for m in matches if all(anchor.admits(m.region) for anchor in anchors)]
            matches.sort(key=lambda match: distance(anchors, match.region))
        if item.settings.unique and len(matches) > 1:
            raise AmbiguousMatchError(matches)
        return matches[:limit]

    def anchors(self, frame: Frame, item: Item) -> tuple[Anchor, ...]:
        """The item's, up to the first that is missing."""
        found = []
        for side, anchor in item.anchors:
            if isinstance(anchor, Wanted):
                inner = inside(anchor, item)
                unique = inner and inner._replace(settings=inner.settings._replace(unique=True))
                if not (matches := unique and self.every(frame, unique, 1, MAX_OVERLAP)):
                    break
                anchor = matches[0].region
            found.append(Anchor(side, anchor))
        return tuple(found)

    def _unranked(
        self,
        frame: Frame,
        item: Item,
        anchors: tuple[Anchor, ...],
        most: int | None,
        max_overlap: float,
    ) -> list[Match]:
        """In the order of its kind. Those that the anchors rule out may be left out."""
        target, region = item.template, item.settings.region
        if isinstance(target, Text):
            return self.reader.matches(frame, target, region, anchors, most != 1)
        if isinstance(target, Color):
            return list(itertools.islice(_patches(frame, target, region), most))
        if isinstance(target, Template):
            picture = cast(Pictured, item)
            largest = max(max(look.size) for look in target._looks)
            margin = round(largest * max(self.pictures.scales(picture))) + 8
            for reach in filter(None, (anchor.reach(margin) for anchor in anchors)):
                if (region := reach & (region or frame.region)) is None:
                    return []
            return self.pictures.every(frame, picture.within(region), most, max_overlap)
        found = [
            match
            for member in _members(item)
            for match in (
                self.every(frame, member, most, max_overlap)
                if member.anchors
                else self._unranked(frame, member, anchors, most, max_overlap)
            )
        ]
        taken, kept = Taken(), []
        for match in sorted(found, key=_rank):
            if not taken.overlaps(match.region, max_overlap):
                taken.add(match.region)
                kept.append(dataclasses.replace(match, template=target))
        return kept


def inside(part: Item, whole: Item) -> Item | None:
    """An anchor or a look, kept to the area of the whole search; `None` if it lies outside."""
    own, area = part.settings.region, whole.settings.region
    shared = own & area if own and area else own or area
    return None if own and not shared else part.within(shared)


def _members(item: Item) -> Iterator[Item]:
    return filter(None, (inside(member, item) for member in item.members))


def _is_plain_picture(item: Item) -> bool:
    return isinstance(item.template, Template) and not item.anchors and not item.settings.unique


def _patches(frame: Frame, colour: Color, region: Region | None) -> Iterator[Match]:
    if area := frame.area(region):
        least = colour.min_area * frame.density**2
        boxes = patches(frame.picture.crop(area), colour.color, colour.tolerance, least)[:, :4]
        boxes[:, 2:] -= boxes[:, :2]
        boxes[:, :2] += area[:2]
        if frame.density == 1:  # thousands of patches are no rarity
            boxes[:, :2] += frame.region[:2]
        for box in boxes.tolist():
            left, top, width, height = box if frame.density == 1 else frame.place(*box)
            yield Match(left, top, width, height, 1.0, 1.0, colour)
