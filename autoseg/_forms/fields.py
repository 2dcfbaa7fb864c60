"""The input box, spin box or drop-down that belongs to a label."""

from collections.abc import Callable

import numpy as np

from .._base.geometry import Region
from .._imaging.blobs import find_blobs
from .._imaging.pixels import chroma, farthest
from .._reading.finding import Found
from .._reading.masks import Mask
from .._reading.networks import Pixels
from .._reading.page import Page
from .edges import (
    CLEAR,
    FAINT,
    SEAM,
    box_from,
    cut,
    extent,
    inked_columns,
    rules,
    side_goes_on,
    steps,
)
from .marks import COLOURED, WIDEST, switch_state

# In capitals:
_ORNAMENT = 1.7  # a star or an icon right after a label is no wider, and no farther from it
_BELOW, _ALIGNED = 2.4, 2.0  # a field below its label: the gap, and between their left ends
_CLOSE, _SAME_ROW = 4.0, 12.0  # a label beside a field: surely its own, and possibly
ONE_LINE = 5.5  # no field of one line is higher
_RING = 2.1  # no focus ring around a label is higher
_NARROWEST = 2.3  # a field, so that a check box is none
_MARGIN, _PADDING = 0.7, 1.2  # before a button's caption at the least, and a value at the most
_ARROW, _END = (0.35, 1.6), 3.6  # an arrow's width; the part of a field that holds its buttons

WHITE, SAME_FILL = 253, 7  # levels
_NOISE = 3  # compression leaves ripples beside an edge, this many times weaker
_NEARER = 0.75  # a unit after one field, and before the next, belongs to the clearly nearer
_FLAT = 1.25  # an arrow's least width over its height


def field_of(page: Page, label: Found) -> Region | None:
    """The inside of its frame."""
    pixels, box, close = page.pixels, label.box, _CLOSE * label.capital
    ground, has_colon = page.ground_behind(box), label.text.endswith(":")

    def shared(field: Region | None) -> Region | None:
        """What lies beyond the label's window, button or cell is not its own."""
        if not field or (has_colon and 0 <= field.left - box.right <= close):
            return field
        is_beyond = ground and not ground.contains(field.center)
        is_sure = has_colon or 0 <= field.left - box.right <= _SAME_ROW * label.capital
        is_row = not is_sure and side_goes_on(pixels, field.left, field)
        return None if is_beyond or is_row else field

    after = shared(_after(pixels, label))
    if after and _has_nearer_label(page, after, label):
        after = None
    before = shared(_before(pixels, label)) if label.text[0].islower() and not has_colon else None
    if before and (not after or box.left - before.right < _NEARER * (after.left - box.right)):
        return before
    if after and (has_colon or not _is_headed(page, after, label)):
        return after
    below = shared(_below(pixels, label))
    return below if below and not _is_preceded(page, below, label) else None


def _after(pixels: Pixels, label: Found) -> Region | None:
    box, capital = label.box, label.capital
    y = box.center.y
    strip = Region(box.right + 1, y - capital // 3, pixels.shape[1], 2 * capital // 3)
    for least in CLEAR, FAINT:
        for start, end in inked_columns(pixels, strip, least, SEAM):
            if found := box_from(pixels, start, y, capital):
                return found if _is_field(pixels, found, capital) else None
            if start - box.right > _ORNAMENT * capital or end - start > _ORNAMENT * capital:
                break
    return None


def _before(pixels: Pixels, label: Found) -> Region | None:
    """Its frame's outline is the same in a mirror, though its content is not."""
    box, capital, width = label.box, label.capital, pixels.shape[1]
    strip = Region(width - box.left + 1, box.center.y, round(_CLOSE * capital), 1)
    for start, _ in inked_columns(pixels[:, ::-1], strip, FAINT, SEAM)[:1]:
        if found := box_from(pixels[:, ::-1], start, box.center.y, capital):
            found = found._replace(left=width - found.right)
            return found if _is_field(pixels, found, capital) else None
    return None


def _below(pixels: Pixels, label: Found) -> Region | None:
    box, capital = label.box, label.capital
    probe = box.center.x - capital // 2 if box.width > _ALIGNED * capital else box.left + capital
    strip = Region(probe, box.bottom, capital, round(_BELOW * capital))
    for top in rules(pixels, strip, FAINT)[:1]:
        left, y = extent(pixels, probe + capital // 2, top)[0], top + round(1.2 * capital)
        near = Region(left - capital, y, 2 * capital, 1)
        for start, _ in inked_columns(pixels, near, FAINT, SEAM):
            found = box_from(pixels, start, y, capital)
            if found and found.top >= top:
                is_aligned = abs(found.left - box.left) <= _ALIGNED * capital
                is_own = is_aligned or abs(found.center.x - box.center.x) <= capital // 2
                return found if is_own and _is_field(pixels, found, capital) else None
    return None


def _is_field(pixels: Pixels, box: Region, capital: int) -> bool:
    """And no button, switch, list or group of other controls."""
    if box.width < max(min(box.height, ONE_LINE * capital), _NARROWEST * capital):
        return False
    if box.height > ONE_LINE * capital:
        return _is_text_area(pixels, box, capital)
    if box.width <= WIDEST * box.height and switch_state(cut(pixels, box)) is not None:
        return False
    line = Region(box.left, box.center.y - capital // 2, box.width, capital)
    line = line.grow(-capital // 3 - SEAM, 0)
    noise = int(steps(cut(pixels, line), 1).max(initial=0)) // _NOISE
    ink = inked_columns(pixels, line, max(2 * CLEAR, noise), capital)
    if not ink or has_arrow(pixels, box, capital):
        return True
    before, after = ink[0][0] - box.left, box.right - ink[-1][1]
    is_centred = len(ink) == 1 and abs(before - after) <= capital
    margin = (_PADDING if has_paper(pixels, box) else _MARGIN) * capital  # a value may fill it
    is_centred &= before >= margin or box.width <= box.height + capital // 2
    if max(before, after) <= capital:
        fill = np.median(cut(pixels, box), (0, 1))
        is_tight = max(before, after) < _MARGIN * capital and box.height < _RING * capital
        if chroma(fill) >= COLOURED or (is_tight and fill.min() < WHITE):
            return False  # a label that is selected, or has the focus
    is_at_an_end = (
        before <= _END * capital or len(ink) == 1 or ink[0][0] >= buttons_from(box, capital)
    )
    return is_at_an_end and not is_centred


def fills(pixels: Pixels, box: Region) -> tuple[int, int]:
    """The brightness within a frame, and before it."""
    before = cut(pixels, Region(box.left - 3 * SEAM, box.top, SEAM, box.height))
    inside = int(np.median(cut(pixels, box), (0, 1)).mean())
    return inside, int(np.median(before)) if before.size else inside


def has_paper(pixels: Pixels, box: Region) -> bool:
    """Whether it has the fill of a field that can be written in."""
    inside, outside = fills(pixels, box)
    return inside >= WHITE or (outside < 255 // 2 and inside < outside - SAME_FILL)


def buttons_from(box: Region, capital: int) -> int:
    """The column from which those of a spin box may lie."""
    return max(box.right - 2 * box.height - 2 * capital, box.left + 2 * capital)


def _is_text_area(pixels: Pixels, box: Region, capital: int) -> bool:
    """No line crosses it. It has a fill of its own, or is white without a group's padding."""
    inner = box.grow(-capital // 2)
    inside, outside = fills(pixels, box)
    half = inner._replace(width=inner.width // 2)
    ink = inked_columns(pixels, half, CLEAR, 0)
    is_padded = bool(ink) and ink[0][0] - box.left > _MARGIN * capital
    is_paper = abs(inside - outside) > FAINT or (inside >= WHITE and not is_padded)
    return is_paper and not rules(pixels, half, FAINT)


def _neighbour(page: Page, area: Region, label: Found, is_near: Callable[[Region], bool]) -> bool:
    boxes = (each.box for each in page.plain if not each.box & label.box)
    return any(box & area and is_near(box) for box in boxes)


def _has_nearer_label(page: Page, field: Region, label: Found) -> bool:
    """One that stands a little higher or lower, so that a look along this one's row passed it."""
    widest = _ORNAMENT * label.capital
    rows = range(field.top, min(field.bottom, field.top + round(ONE_LINE * label.capital)))
    boxes = (each.box for each in page.plain if each.box.width > widest)
    return any(
        label.box.right < x.left and x.right <= field.left and x.center.y in rows for x in boxes
    )


def _is_headed(page: Page, field: Region, label: Found) -> bool:
    """Whether a field far from this label has one of its own above it."""
    capital = label.capital

    def is_heading(box: Region) -> bool:
        between = Region(box.left, box.bottom, box.width, field.top - box.bottom - 2 * SEAM)
        is_aligned = abs(box.left - field.left) <= capital
        return is_aligned and box.bottom <= field.top and not rules(page.pixels, between, FAINT)

    is_far = field.left - label.box.right > _CLOSE * capital
    is_alone = not _below(page.pixels, label)
    above = field.above(round(_BELOW * capital))
    return is_far and not is_alone and _neighbour(page, above, label, is_heading)


def _is_preceded(page: Page, field: Region, label: Found) -> bool:
    """Whether a field below this label has one of its own before it."""
    capital = label.capital
    row = Region(field.left, field.top, 1, min(field.height, round(ONE_LINE * capital)))

    def is_its_label(box: Region) -> bool:
        found = _after(page.pixels, Found(box, "", 0, capital))
        return bool(box.right <= field.left and found and found & field)

    return _neighbour(page, row.left_of(round(_SAME_ROW * capital)), label, is_its_label)


def has_arrow(pixels: Pixels, box: Region, capital: int) -> bool:
    """Whether it ends in an arrow that points down, and not in the two of a spin box."""
    width = min(round(_END * capital), box.width)
    levels = cut(pixels, Region(box.right - width, box.top, width, box.height).grow(-1))
    if not levels.size:
        return False
    away = farthest(levels - np.median(levels, 1)[:, None])
    pointing = set[int]()
    for least in {max(away.max() // 2, CLEAR), 2 * CLEAR}:
        blobs = find_blobs(away > least)
        for index, (left, top, right, bottom, _) in enumerate(blobs.boxes.tolist()):
            is_sized = _ARROW[0] * capital <= right - left <= _ARROW[1] * capital
            if is_sized and 2 <= bottom - top <= (right - left) / _FLAT:
                own = blobs.labels()[top:bottom, left:right] == index
                pointing |= {way for way in (1, -1) if _narrows(own[::way])}
    return pointing == {1}


def _narrows(own: Mask) -> bool:
    """From its whole width at the top to a tip in the middle."""
    width, upper = own.shape[1], np.flatnonzero(own[: max(len(own) // 2, 1)].any(0))
    tip = np.flatnonzero(own[-1])
    is_centred = abs(tip[0] + tip[-1] + 1 - width) <= 1 + width // 8
    return bool(np.ptp(upper) + 1 == width and np.ptp(tip) + 1 <= width / 2 and is_centred)
