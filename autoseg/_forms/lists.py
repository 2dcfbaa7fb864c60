"""Where a picture has lists, and how far one has scrolled."""

from typing import NamedTuple

import numpy as np

from .._base.geometry import Point, Region, bounding
from .._imaging.pixels import farthest
from .._reading.finding import Found
from .._reading.masks import Mask, Numbers, spans
from .._reading.networks import Pixels
from .._reading.page import Page
from .edges import CLEAR, FAINT, SEAM, rules
from .greying import plate_of

_FEWEST_ROWS = 3
_WORD = 1.2  # capitals: anything narrower may be an icon
_FARTHEST_ROW, _INDENT = 8.0, 5.0  # capitals: to the next row, and to one of a tree's branches
# Pixels. Rows are compared in pieces, since a scroll bar does not move with them.
_STRIP, _WORDS_APART = 160, 12
_FEWEST_VOTES = 6  # pieces: about one line of text


class Listing(NamedTuple):
    box: Region
    """Around its labels."""
    rows: list[Region]

    @property
    def middle(self) -> Region:
        return self.rows[len(self.rows) // 2]

    @property
    def handle(self) -> Point:
        """Just before a label, where no spin box can pass under the pointer and take the wheel."""
        return Point(self.box.left - SEAM, self.middle.center.y)


def lists_of(page: Page) -> list[Listing]:
    """The columns of labels that stand close below each other, the longest first."""
    chains: list[list[Region]] = []
    words = (each for each in page.plain if each.box.width >= _WORD * each.capital)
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
    longest: dict[Region, Listing] = {}  # of each ground, whose other columns scroll with it
    for each in sorted(found, key=lambda each: -len(each.rows)):
        if not _is_form(page, each):
            longest.setdefault(page.ground_behind(each.middle) or each.box, each)
    return list(longest.values())


def _is_form(page: Page, listing: Listing) -> bool:
    """Whether its labels are the values of fields, which the wheel would change."""
    row = listing.middle
    return plate_of(page.pixels, Found(row, "", 0, row.height)) is not None


def list_under(before: Pixels, after: Pixels, field: Region) -> Region | None:
    """The list that has opened below or above a drop-down: its far end is a rule that is new."""
    strip = Region(field.left + field.width // 4, 0, max(field.width // 2, 1), len(after))
    old, reach = np.array([-len(after), *rules(before, strip, FAINT)]), field.grow(0, field.height)
    new = [y for y in rules(after, strip, FAINT) if abs(old - y).min() > 2 * SEAM]
    if all(reach.top < y < reach.bottom for y in new):
        return None
    top, bottom = min(*new, field.bottom), max(*new, field.top)
    return Region(field.left, top, field.width, bottom - top).grow(field.height, 0)


class Shift(NamedTuple):
    pixels: int
    """How far the content has moved up."""
    view: Region
    """What has moved: no more than the list shows."""


def shift_between(before: Pixels, after: Pixels) -> Shift | None:
    """Each piece of a row that is unique in both pictures votes for the way that it has gone."""
    runs = spans((before != after).any(0).any(1), _WORDS_APART)
    strips = [(x, min(x + _STRIP, end)) for start, end in runs for x in range(start, end, _STRIP)]
    votes = [np.zeros((4, 0), np.int64)]
    for left, right in strips:
        (old, starts), (new, ends) = (_unique(x[:, left:right]) for x in (before, after))
        _, one, other = np.intersect1d(old, new, assume_unique=True, return_indices=True)
        sides = (np.full(len(one), side) for side in (left, right))
        votes.append(np.stack([starts[one], ends[other], *sides]))
    starts, ends, lefts, rights = np.hstack(votes)
    ways, counts = np.unique((starts - ends)[starts != ends], return_counts=True)
    if not len(ways) or counts.max() < _FEWEST_VOTES:
        return None
    way = int(ways[counts.argmax()])
    own = starts - ends == way
    rows, left = np.concatenate([starts[own], ends[own]]), int(lefts[own].min())
    width, top = int(rights[own].max()) - left, int(rows.min())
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
