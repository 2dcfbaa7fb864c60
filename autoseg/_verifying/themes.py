"""Whether two drawings of one label show a control in the same state, whatever the theme or font.

A state changes one control, and a theme all of them. Where the pixels cannot tell which it was,
the answer is no.
"""

from typing import NamedTuple

import numpy as np
from PIL import Image

from .._base.geometry import Region, bounding, shifted
from .._base.picture import Picture
from .._imaging.blobs import find_blobs
from .._imaging.filters import dilate, opening
from .._imaging.pixels import Levels, chroma, correlation, grey_of
from . import tolerances

_FAINTEST_MARK, _FAINTEST_LINE, _FAINTEST_FRINGE = 14, 8, 4  # levels
_PAGE_REACH, _SLACK = 80, 6  # pixels
_STRONGEST = 40  # one pixel in so many shows the colour of the ink
_UNBROKEN = 0.95  # of the label's width, for a line above or below it
_FRAME_SIDES, _LABEL_HEIGHTS = (3.2, 2.1), (9, 11)  # longer edges, in such heights, are no mark's
_SMALLEST_MARK, _SMALLEST_MARK_ABOVE, _SLIMMEST_MARK = 6, 10, 3  # pixels; height over width
_RIM, _MARK_SAMPLES = 1 / 4.5, (6, 6)  # of a box, on each side; of what is left
_EMPTY_FILL = 1.5  # ticks by which an empty box may differ from the fill around it
_WIDEST_BOX = 1.4  # over its height; more is a switch


class Labelled(NamedTuple):
    """The box of a label's ink in a picture."""

    picture: Picture
    box: Region

    def pixels(self, box: Region) -> Levels:
        return self.picture.crop(box & self.picture.bounds or self.box).rgb().astype(np.float32)

    @property
    def fill(self) -> Levels:
        around = self.pixels(self.box.grow(1))
        rim = np.concatenate([around[0], around[-1], around[:, 0], around[:, -1]])
        colour: Levels = np.median(rim, axis=0)
        return colour

    @property
    def ink(self) -> Levels:
        """How far the strongest pixels are from the fill."""
        off = (self.pixels(self.box) - self.fill).reshape(-1, 3)
        order = np.argsort(abs(grey_of(off)))
        colour: Levels = off[order[-max(len(order) // _STRONGEST, 2) :]].mean(0)
        return colour

    @property
    def strength(self) -> float:
        """The ink's contrast, as a share of the most that the fill allows."""
        fill = float(grey_of(self.fill))
        return abs(float(grey_of(self.ink))) / max(fill, 255 - fill)


def same_control(own: Labelled, seen: Labelled) -> Region | None:
    """The part of `seen` that shows what the template `own` does, if it is in the same state."""
    left, top = own.box[:2]
    right, bottom = own.picture.width - own.box.right, own.picture.height - own.box.bottom
    box, (lowest, tallest) = seen.box, tolerances.LABEL_HEIGHTS
    place = Region(
        box.left - left, box.top - top, box.width + left + right, box.height + top + bottom
    )
    is_like = (
        seen.picture.bounds.contains(place)
        and lowest <= box.height / own.box.height <= tallest
        and _is_as_strong(own, seen)
        and _keeps_frame(own, seen, place)
    )
    if not is_like:
        return None
    keeps_colours = bool(abs(seen.fill - own.fill).max() <= tolerances.SAME_FILL)
    if not (_is_redrawn(own, seen) if keeps_colours else _is_other_theme(own, seen, place)):
        return None
    return place if _keeps_marks(own, seen, place, keeps_colours) else None


def _is_redrawn(own: Labelled, seen: Labelled) -> bool:
    """With the same letters to the pixel, whatever else changed was no matter of fonts."""
    if chroma(seen.ink) - chroma(own.ink) > tolerances.SAME_HUE and not _has_fringes(seen):
        return False
    if chroma(seen.ink - own.ink) > tolerances.SAME_HUE and not (
        _has_fringes(own) or _has_fringes(seen)
    ):
        return False
    if own.box[2:] != seen.box[2:]:
        return True
    mine, theirs = (grey_of(each.pixels(each.box)).ravel() for each in (own, seen))
    return correlation(mine, theirs) < tolerances.SAME_LETTERS


def _has_fringes(label: Labelled) -> bool:
    """Subpixel smoothing colours the strokes, but not their sum."""
    return bool(chroma((label.pixels(label.box) - label.fill).mean((0, 1))) < _FAINTEST_FRINGE)


def _is_other_theme(own: Labelled, seen: Labelled, place: Region) -> bool:
    """Light for dark, or dark for light, in the control and in the page around it."""
    if grey_of(own.ink) * grey_of(seen.ink) > 0:
        return False
    around = seen.pixels(place.grow(_PAGE_REACH)).reshape(-1, 3)
    # What lies outside a window is no part of the page, so the commonest colours both count.
    greys = grey_of(around)
    like_now, like_before = (
        np.mean(abs(greys - grey_of(each.fill)) <= reach)
        for each, reach in ((seen, tolerances.NEAR_THE_PAGE), (own, tolerances.SAME_FILL))
    )
    corners = own.picture.rgb()[[0, 0, -1, -1], [0, -1, 0, -1]]
    return bool(
        max(chroma(own.fill), chroma(seen.fill)) <= tolerances.NEUTRAL_FILL
        and abs(grey_of(seen.fill - own.fill)) >= tolerances.OTHER_THEME
        and like_now >= tolerances.PAGE_SHARE > 2 * like_before
        and abs(grey_of(corners - seen.fill)).min() > tolerances.NEAR_THE_PAGE / 2
    )


def _lines(label: Labelled, area: Region) -> tuple[bool, bool]:
    """Whether a line as long as the label runs above it, and one below it."""
    box = label.box
    part = Region(box.left, area.top, box.width, area.height) & label.picture.bounds or box
    pixels = label.pixels(part)
    rows = (abs(pixels[2:] - pixels[:-2]).max(2) >= _FAINTEST_LINE).mean(1) > _UNBROKEN
    top = box.top - part.top
    return bool(rows[: max(top - 2, 0)].any()), bool(rows[top + box.height :].any())


def _keeps_frame(own: Labelled, seen: Labelled, place: Region) -> bool:
    """A heading or a menu item is not the button of the same name."""
    return not all(_lines(own, own.picture.bounds)) or all(_lines(seen, place.grow(0, _SLACK)))


def _marks(label: Labelled, area: Region) -> dict[str, Region]:
    """On each side of the label, the nearest thing that is no frame: a check box, or an icon."""
    area = area & label.picture.bounds or label.box
    grey, box = grey_of(label.pixels(area)), shifted(label.box, -area.left, -area.top)
    edges = np.zeros(grey.shape, np.bool_)
    height = min(max(box.height, _LABEL_HEIGHTS[0]), _LABEL_HEIGHTS[1])
    for turned, marked, longest in zip((grey, grey.T), (edges, edges.T), _FRAME_SIDES, strict=True):
        steps = abs(np.diff(turned, axis=0, prepend=turned[:1])) >= _FAINTEST_MARK
        marked |= steps & ~opening(steps, round(longest * height), 1)
    edges[max(box.top - 2, 0) : box.bottom + 2, max(box.left - 2, 0) : box.right + 2] = False
    sides: dict[str, list[Region]] = {}
    for left, top, right, bottom, _ in find_blobs(dilate(edges, 1)).boxes.tolist():
        rows, columns = np.nonzero(edges[top:bottom, left:right])
        mark = Region(
            left + int(columns.min()),
            top + int(rows.min()),
            int(np.ptp(columns)),
            int(np.ptp(rows)),
        )
        is_beside = mark.top < box.center.y < mark.bottom
        smallest = _SMALLEST_MARK if is_beside else _SMALLEST_MARK_ABOVE
        if min(mark[2:]) >= smallest and mark.height < _SLIMMEST_MARK * mark.width:
            before = mark.left < box.left if is_beside else mark.top < box.top
            sides.setdefault(f"{is_beside} {before}", []).append(mark)
    return {side: shifted(bounding(marks), area.left, area.top) for side, marks in sides.items()}


def _keeps_marks(own: Labelled, seen: Labelled, place: Region, keeps_colours: bool) -> bool:
    mine = _marks(own, own.picture.bounds)
    theirs = _marks(seen, place.grow(_SLACK, _SLACK // 2) if mine else place)
    return mine.keys() == theirs.keys() and all(
        _is_as_strong(Labelled(own.picture, mine[side]), Labelled(seen.picture, theirs[side]))
        and _shows_the_same(own, mine[side], seen, theirs[side], keeps_colours)
        for side in mine
    )


def _is_as_strong(own: Labelled, seen: Labelled) -> bool:
    """Disabling pales a label, or on a web page only its box."""
    return (
        tolerances.INK_CONTRAST * own.strength
        <= seen.strength
        <= own.strength / tolerances.INK_CONTRAST
    )


def _shows_the_same(
    own: Labelled, mine: Region, seen: Labelled, theirs: Region, keeps_colours: bool
) -> bool:
    """Both are empty boxes, or both hold the same shape."""
    insides = [
        label.pixels(mark.grow(-round(_RIM * mark.width), -round(_RIM * mark.height)))
        for label, mark in ((own, mine), (seen, theirs))
    ]
    greys = list(map(grey_of, insides))
    if abs(np.subtract(*(chroma(each.mean((0, 1))) for each in insides))) > tolerances.SAME_HUE / 2:
        return False
    are_empty = [
        np.ptp(grey) < tolerances.TICK
        and abs(inside.mean((0, 1)) - label.fill).max() < _EMPTY_FILL * tolerances.TICK
        for grey, inside, label in zip(greys, insides, (own, seen), strict=True)
    ]
    if any(are_empty) or min(map(np.ptp, greys)) < tolerances.TICK:
        # In an unknown theme, nothing tells whether an empty box is disabled.
        return all(are_empty) and keeps_colours
    small = (
        Image.fromarray(grey).resize(_MARK_SAMPLES, Image.Resampling.BILINEAR) for grey in greys
    )
    likeness = float(np.corrcoef([np.asarray(each).ravel() for each in small])[0, 1])
    if keeps_colours:
        shift = abs(insides[0].mean((0, 1)) - insides[1].mean((0, 1))).max()
        return bool(likeness >= tolerances.SAME_MARK and shift <= tolerances.TICK / 2)
    # A switch that is thrown looks like its own negative.
    return abs(likeness) >= tolerances.SAME_MARK_IN_THEME and mine.width < _WIDEST_BOX * mine.height
