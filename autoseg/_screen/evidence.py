"""What a match looked like when it was found, so that a click can tell whether it is still so."""

import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._base.geometry import Region, bounding
from .._base.picture import Picture
from .._desktop.seat import History, Shot
from .._search.finder import Finder
from .._search.frame import Frame
from .._search.wanted import Item
from .._targets.match import Match
from .shots import part_of

_MOST_COPIED = 8  # more matches than this share their frame, since copying would slow the look


@dataclass(slots=True)
class Evidence:
    item: Item
    """With the area that was searched as its region."""
    anchors: Sequence[Region]
    shot: Shot
    """It shows at least the match and its anchors."""
    whole: Callable[[], Shot | None]
    """The look's frame, for as long as the screen keeps that anyway."""
    time: float
    history: History
    used: set[Region] = field(default_factory=set)
    """The matches that the script has clicked."""


def attach(
    matches: Sequence[Match],
    item: Item,
    finder: Finder,
    frame: Frame,
    time: float,
    history: History,
) -> None:
    anchors = [anchor.place for anchor in finder.anchors(frame, item)]
    shot = Shot(frame.picture, frame.region)
    pixels, bgr, region = weakref.ref(shot.picture.array), shot.picture.bgr, shot.region

    def whole() -> Shot | None:
        return None if (array := pixels()) is None else Shot(Picture(array, bgr), region)

    shared = Evidence(item, anchors, shot, whole, time, history)
    for match in matches:
        evidence: Any = shared
        box = len(matches) <= _MOST_COPIED and bounding([match.region, *anchors]) & region
        if box and (part := part_of(shot, box)):
            own = Shot(Picture(part.array.copy(), bgr), box)
            evidence = Evidence(item, anchors, own, whole, time, history)
        object.__setattr__(match, "_evidence", evidence)


def evidence_of(match: Match) -> Evidence | None:
    """`None` for one that was found in an image, unpickled, or made by the caller."""
    return getattr(match, "_evidence", None)
