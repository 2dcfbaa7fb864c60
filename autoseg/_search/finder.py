"""From targets of any kind to matches in one frame. Images and screens share this."""

import numbers
from collections.abc import Sequence
from typing import Any, NamedTuple

from .._base.options import share
from .._targets.match import AmbiguousMatchError, Match
from .._targets.target import Target
from .anchors import Anchor, distance
from .frame import Frame
from .pictures import PictureFinder
from .plans import MAX_OVERLAP
from .sprites import SpriteFinder
from .texts import Reader
from .wanted import Item, Wanted


def check_selection(limit: Any, max_overlap: Any) -> tuple[int | None, float]:
    """Validate the arguments of `find_all` and `locate_all`."""
    if limit is not None:
        if isinstance(limit, bool) or not isinstance(limit, numbers.Integral):
            raise TypeError(f"limit must be an int or None, not {limit!r}")
        if limit < 0:
            raise ValueError(f"limit must be 0 or more, not {limit}")
    return None if limit is None else int(limit), share("max_overlap", max_overlap)


class Request(NamedTuple):
    """What a target is asked to find."""

    frame: Frame
    item: Item
    anchors: tuple[Anchor, ...]
    """The item's, as they were found in the frame."""
    most: int | None
    """How many matches are enough; `None` asks for all."""
    max_overlap: float


class Finder:
    """`default_scales` are tried for a picture when the caller names none."""

    def __init__(self, default_scales: Sequence[float] = (1.0,)) -> None:
        self.pictures, self.reader = PictureFinder(default_scales), Reader()
        self.sprites = SpriteFinder(self.pictures)

    def best(self, frame: Frame, items: Sequence[Item]) -> list[Match | None]:
        """The best match of each. Items of one kind are searched together, and can share work."""
        found: dict[int, Match | None] = {}
        kinds: dict[type[Target], dict[int, Item]] = {}
        for index, item in enumerate(items):
            if item.needs_every_match:
                found[index] = self.first(frame, item)
            else:
                kinds.setdefault(type(item.template), {})[index] = item
        for kind, alike in kinds.items():
            matches = kind._best_of_each(self, frame, list(alike.values()))
            found.update(zip(alike, matches, strict=True))
        return [found[index] for index in range(len(items))]

    def first(self, frame: Frame, item: Item) -> Match | None:
        return next(iter(self.every(frame, item, 1, MAX_OVERLAP)), None)

    def every(self, frame: Frame, item: Item, limit: int | None, max_overlap: float) -> list[Match]:
        """One match for each object, best or nearest first. With `unique`, a second is an error."""
        anchors = self.anchors(frame, item)
        if len(anchors) < len(item.anchors):
            return []
        most = None if item.needs_every_match else limit
        matches = item.template._matches(self, Request(frame, item, anchors, most, max_overlap))
        if anchors:
            matches = [m for m in matches if all(anchor.admits(m.region) for anchor in anchors)]
            matches.sort(key=lambda match: distance(anchors, match.region))
        if item.settings.unique and len(matches) > 1:
            raise AmbiguousMatchError(matches)
        return matches[:limit]

    def matches_of_each(self, request: Request, members: Sequence[Item]) -> list[list[Match]]:
        """What a request gives for each member of its target. Those of one kind share work."""
        found: dict[int, list[Match]] = {}
        kinds: dict[type[Target], dict[int, Request]] = {}
        for index, member in enumerate(members):
            if member.anchors:
                found[index] = self.every(request.frame, member, request.most, request.max_overlap)
            else:
                kinds.setdefault(type(member.template), {})[index] = request._replace(item=member)
        for kind, alike in kinds.items():
            found.update(zip(alike, kind._matches_of_each(self, list(alike.values())), strict=True))
        return [found[index] for index in range(len(members))]

    def anchors(self, frame: Frame, item: Item) -> tuple[Anchor, ...]:
        """The item's, up to the first that is missing."""
        found = []
        for side, anchor in item.anchors:
            if isinstance(anchor, Wanted):
                inner = anchor.inside(item)
                unique = inner and inner._replace(settings=inner.settings._replace(unique=True))
                if not (unique and (match := self.first(frame, unique))):
                    break
                anchor = unique.template._as_anchor(self, frame, unique, side, match.region)
            found.append(Anchor(side, anchor))
        return tuple(found)
