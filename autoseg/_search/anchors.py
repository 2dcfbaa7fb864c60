"""Whether a place lies on some side of an anchor, and how near."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._base.geometry import Region


class Anchor(NamedTuple):
    side: str
    """The name of its option."""
    place: Region

    def admits(self, box: Region) -> bool:
        """Margins may overlap, so a centre counts: it lies beyond the edge, and in the row."""
        if self.side == "near":
            return box != self.place
        mine, theirs = self.place, box
        if self.side in ("above", "below"):
            mine, theirs = (Region(r.top, r.left, r.height, r.width) for r in (mine, theirs))
        shared = min(mine.bottom, theirs.bottom) - max(mine.top, theirs.top)
        middle = theirs.left + theirs.width / 2
        is_beyond = (
            middle <= mine.left if self.side in ("left_of", "above") else middle >= mine.right
        )
        return is_beyond and 2 * shared >= min(mine.height, theirs.height)

    def reach(self, margin: int) -> Region | None:
        """Where a match of up to this size can lie; `None` for anywhere."""
        return None if self.side == "near" else getattr(self.place, self.side)().grow(margin)

    def distance(self, box: Region) -> tuple[float, float]:
        """Between their edges, and between their centres."""
        place = self.place
        x = max(place.left - box.right, box.left - place.right, 0)
        y = max(place.top - box.bottom, box.top - place.bottom, 0)
        return math.hypot(x, y), math.dist(place.center, box.center)


def distance(anchors: Sequence[Anchor], box: Region) -> list[float]:
    return list(map(sum, zip(*(anchor.distance(box) for anchor in anchors), strict=True)))
