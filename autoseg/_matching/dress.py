"""Whether a window differs from the template only in dress: a ring, a line, a caret, a tint.

Both are drawn alike here, pixel for pixel, so what they share cancels and any letter or tick that
changed stands out alone. Every changed pixel must belong to a long thin line or to a ring.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .content import Content, Levels, chroma, grey_of, ink_of
from .shapes import Mask, blobs, closed, grown, opened, shrunk

_SHARE_OF_CONTRAST, _LEAST_CHANGE, _MOST_CHANGE = 0.27, 14, 54  # grey levels
_CHANGE_OF_HUE, _SLIGHTEST, _NEUTRAL, _DARK = 90, 4, 30, 100


def least_change(content: Content) -> float:
    """The grey levels from which a difference is more than a tint."""
    return min(max(_SHARE_OF_CONTRAST * content.contrast, _LEAST_CHANGE), _MOST_CHANGE)


def changes(own: NDArray[Any], seen: NDArray[Any], content: Content) -> tuple[Mask, Mask]:
    """The pixels that differ clearly, and those that differ enough to continue a line."""
    difference = seen.astype(np.float32) - own
    least = least_change(content)
    amount = np.maximum(abs(grey_of(difference)) / least, chroma(difference) / _CHANGE_OF_HUE)
    return amount > 1, amount > 0.6


def dress_among(changed: Mask, touched: Mask, own: Levels, content: Content) -> Mask:
    """The pixels that lines and rings account for."""
    height = content.height
    ink = ink_of(own, content.sign, height) > 0.4 * content.contrast
    thickest = max(3, height // 4)
    thin = _thin(changed, thickest)
    touched = changed | touched & _thin(touched, thickest + 1)
    body = closed(closed(ink, height // 2, 1), 1, height // 2)
    across = _lines(changed, touched, max(round(1.6 * height), 14))
    # A line through the letters strikes them out, and one within an icon is part of it.
    across &= ((across & body).sum(1) <= 0.45 * across.sum(1))[:, None]
    down = _lines(changed.T, touched.T, max(height + 2, 12)).T
    lines = across | down
    if (changed & ~(lines & thin)).any():
        lines |= _rest_of_lines(changed, across, height) | _corners(across, down, body, height)
        outlines = grown(own, 1) - shrunk(own, 1) > 8
        for candidates in touched, changed, touched & ~across, touched & ~grown(across, 2, height):
            lines |= _rings(candidates, outlines, height)
    dress: Mask = lines & thin
    return dress


def _thin(mask: Mask, most: int) -> Mask:
    thin: Mask = ~opened(np.pad(mask, 1), most + 1, most + 1)[1:-1, 1:-1]
    return thin


def _lines(changed: Mask, touched: Mask, length: int) -> Mask:
    """Runs of `length` along rows, solid or dotted."""
    ends = (0, 0), (length, length)  # nothing goes on beyond the border
    solid, dotted = (
        opened(each, length, 1)[:, length:-length]
        for each in (np.pad(touched, ends), closed(np.pad(changed, ends), 3, 1))
    )
    lines: Mask = solid | dotted
    return lines


def _rest_of_lines(changed: Mask, across: Mask, height: int) -> Mask:
    """An underline breaks off around each descender."""
    rest: Mask = grown(across, 3 * height, 0) & opened(changed, 2, 1)
    rest &= ~opened(changed & ~across, 1, max(3, height // 4))
    return rest


def _corners(across: Mask, down: Mask, body: Mask, height: int) -> Mask:
    """The bends between two lines, and the ends of a pair of them."""
    radius = round(0.7 * height)
    bends: Mask = grown(across, radius) & grown(down, radius) | grown(across | down, 1)
    bends &= ~grown(body, 1)
    bends |= grown(across, 1) & grown(down, 1)
    return bends


def _rings(changed: Mask, outlines: Mask, height: int) -> Mask:
    """Thin outlines of any shape that follow or surround something that was there."""
    found = blobs(closed(changed, 2, 2))
    labels, rings = found.labels(), np.zeros_like(changed)
    for index, (left, top, right, bottom, area) in enumerate(found.boxes.tolist()):
        width, tall = right - left, bottom - top
        place = np.s_[top:bottom, left:right]
        if min(width, tall) < max(0.55 * height, 10) or not outlines[place].any():
            continue
        own = labels[place] == index
        hull = _between(own) & _between(own.T).T
        inside = opened(np.pad(hull, 1), *[2 * max(3, height // 4) + 1] * 2)
        inside = ~grown(~inside, max(3, height // 4))[1:-1, 1:-1]
        is_whole = hull.mean() >= 0.7 and (hull & ~own).sum() >= 0.25 * hull.sum()
        if is_whole and area >= 1.3 * (width + tall):
            rings[place] |= own & ~inside
    return rings


def _between(mask: Mask) -> Mask:
    """From the first set pixel of each row to its last."""
    return np.logical_or.accumulate(mask, 1) & np.logical_or.accumulate(mask[:, ::-1], 1)[:, ::-1]


def fades(own: Levels, seen: Levels, changed: Mask, content: Content) -> bool:
    """Whether the outline of a check box or a radio button has paled, as when it is disabled."""
    own_ink, seen_ink = (ink_of(grey, content.sign, content.height) for grey in (own, seen))
    found = blobs(own_ink > 0.3 * content.contrast)
    labels = found.labels()
    for index, (left, top, right, bottom, _) in enumerate(found.boxes.tolist()):
        place = np.s_[top:bottom, left:right]
        if min(right - left, bottom - top) >= 0.8 * content.height and changed[place].any():
            outline = labels[place] == index
            if grown(seen_ink[place], 1)[outline].mean() < 0.6 * own_ink[place][outline].mean():
                return True
    return False


def only_a_box_pales(own: NDArray[Any], seen: NDArray[Any], touched: Mask) -> bool:
    """Whether all that differs is a square or round box, or its outline, and nearer its background.

    Where all else is the same, even a slight fading is no accident. Hover would add colour.
    """
    mine, shown = grey_of(own), grey_of(seen)
    behind = np.median(mine)
    before, now, is_duller = abs(mine - behind), abs(shown - behind), chroma(seen) <= chroma(own)
    is_dark = behind < _DARK
    for differing, nearer in (
        (touched, now < 0.75 * before),
        # On a dark page, hover lightens a box and disabling darkens it, by however little.
        (abs(shown - mine) > _SLIGHTEST, (shown < mine) & (chroma(own) < _NEUTRAL) & is_dark),
    ):
        paled = differing & nearer & is_duller
        if paled.sum() >= max(0.9 * differing.sum(), 20):
            tall, wide = np.ptp(np.argwhere(paled), axis=0) + 1
            if 0.8 <= wide / tall <= 1.25 and paled.sum() >= wide + tall:
                return True
    return False
