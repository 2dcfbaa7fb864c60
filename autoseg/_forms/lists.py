"""Where a picture has lists, and how far one has scrolled."""

from typing import NamedTuple

import numpy as np

from .._base.geometry import Point, Region, bounding
from .._imaging.pixels import farthest
from .._reading.finding import Found
from .._reading.masks import Mask, Numbers
from .._reading.networks import Pixels
from .._reading.page import Page
from .edges import CLEAR, SEAM
from .greying import plate_of

_FEWEST_ROWS = 3
_FARTHEST_ROW, _INDENT = 5.0, 5.0  # capitals: to the next row, and to one of a tree's branches
_STRIP = 48  # pixels. Rows are compared in pieces, since a scroll bar does not move with them.
_FEWEST_VOTES = 8  # pieces: about one line of text


class Listing(NamedTuple):
    box: Region
    """Around its labels."""
    rows: list[Region]

    @property
    def handle(self) -> Point:
        """Just before a label, where no spin box can pass under the pointer and take the wheel."""
        return Point(self.box.left - SEAM, self.rows[len(self.rows) // 2].center.y)


def lists_of(page: Page) -> list[Listing]:
    """The columns of labels that stand close below each other, the longest first."""
    chains: list[list[Region]] = []
    words = (each for each in page.quiet if each.box.width >= each.capital)
    for label in sorted(words, key=lambda each: each.box.top):
        box, capital = label.box, label.capital
        near = [
            chain
            for chain in chains
            if capital < box.top - chain[-1].top <= _FARTHEST_ROW * capital
            and abs(box.left - chain[-1].left) <= _INDENT * capital
            and box.left < chain[-1].right
        ]
        if near:
            min(near, key=lambda chain: abs(box.left - chain[-1].left)).append(box)
        else:
            chains.append([box])
    found = [Listing(bounding(rows), rows) for rows in chains if len(rows) >= _FEWEST_ROWS]
    return sorted((x for x in found if not _is_form(page, x)), key=lambda x: -len(x.rows))


def _is_form(page: Page, listing: Listing) -> bool:
    """Whether its labels are the values of fields, which the wheel would change."""
    row = listing.rows[len(listing.rows) // 2]
    return plate_of(page.pixels, Found(row, "", 0, row.height)) is not None


class Shift(NamedTuple):
    pixels: int
    """How far the content has moved up."""
    view: Region
    """What has moved: no more than the list shows."""


def shift_between(before: Pixels, after: Pixels) -> Shift | None:
    """Each piece of a row that is unique in both pictures votes for the way that it has gone."""
    votes, strips = [], range(0, before.shape[1], _STRIP)
    for left in strips:
        (old, starts), (new, ends) = (_unique(x[:, left : left + _STRIP]) for x in (before, after))
        _, one, other = np.intersect1d(old, new, assume_unique=True, return_indices=True)
        votes.append(np.stack([starts[one], ends[other], np.full(len(one), left)]))
    starts, ends, lefts = np.hstack(votes)
    ways, counts = np.unique((starts - ends)[starts != ends], return_counts=True)
    if not len(ways) or counts.max() < _FEWEST_VOTES:
        return None
    way = int(ways[counts.argmax()])
    own = starts - ends == way
    rows, left = np.concatenate([starts[own], ends[own]]), int(lefts[own].min())
    width, top = int(lefts[own].max()) + _STRIP - left, int(rows.min())
    return Shift(way, Region(left, top, width, int(rows.max()) + 1 - top))


def _unique(strip: Pixels) -> tuple[Numbers, Numbers]:
    """The hashes of the rows that occur once, and where they are."""
    hashes = np.array([hash(row.tobytes()) for row in np.ascontiguousarray(strip)])
    values, rows, counts = np.unique(hashes, return_index=True, return_counts=True)
    return values[counts == 1], rows[counts == 1]


def outlines(pixels: Pixels) -> Mask:
    """What stays the same under a hover, or the glow at the end of a list."""
    edges: Mask = farthest(np.diff(pixels.astype(np.int16), axis=1)) > 3 * CLEAR
    return edges
