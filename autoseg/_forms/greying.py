"""Whether a label is greyed out.

Headings, hints and inactive tabs are as pale as a disabled label is. So a pale label counts as
disabled only if it is seen to belong to a control: a button, a check box, a field or a menu.
"""

import itertools
import math
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from .._base.geometry import Region
from .._imaging.pixels import chroma, farthest
from .._reading.finding import Found, text_of
from .._reading.masks import Numbers
from .._reading.networks import Pixels
from .._reading.page import Page
from .check_boxes import check_box_of
from .edges import FAINT, SEAM, box_from, cut, extent, inked_columns, side_goes_on
from .fields import SAME_FILL, WHITE, field_of, fills, has_arrow, has_paper
from .marks import COLOURED

Window: TypeAlias = Callable[[], Region | None]
"""Asks for the place of the window around a label, with whose other labels it is compared."""
Tone: TypeAlias = Literal["full", "middling", "pale", "faint"]

# Shares of the most contrast that a ground allows. Themes draw text at 0.65 or more, and disabled
# text at 0.55 or less. A whole window that has lost the focus may be pale, but is never faint.
_FULL, _PALE, _FAINT = 0.62, 0.57, 0.3
# Levels:
_ON_COLOUR = 165  # a coloured button fades as a whole, and leaves its caption less
_SPECKS = 3  # pixels of a label that may be stronger than its ink
_COMPANY = 20  # labels around a pale one, of which one must be drawn in full
# In capitals:
_WORD = 2.5  # the least width of a label that is surely no icon
_INDENT, _MENU_WIDTH = (0.6, 8.0), (7.0, 60.0)  # of a menu's items, and of the menu
_PITCH, _MENU_END = (1.85, 4.6), 2.4  # from one item to the next; from the last to the menu's end
_FARTHEST_SIDE = 30.0  # of a button, from its caption


class _Ink(NamedTuple):
    ground: Numbers
    contrast: int

    @property
    def tone(self) -> Tone:
        share = self.contrast / max(self.ground.max(), 255 - self.ground.min())
        if share >= _FULL and (chroma(self.ground[None]) < COLOURED or self.contrast >= _ON_COLOUR):
            return "full"
        return "faint" if share < _FAINT else "pale" if share < _PALE else "middling"


def _ink(pixels: Pixels, box: Region) -> _Ink:
    colours = cut(pixels, box).reshape(-1, 3)
    ground = colours[np.argsort(colours[:, 1])[len(colours) // 2]]
    return _Ink(ground, int(np.sort(farthest(colours - ground))[-min(_SPECKS, len(colours))]))


def tone_of(pixels: Pixels, label: Region) -> Tone:
    return _ink(pixels, label.grow(SEAM)).tone


def is_enabled(page: Page, label: Found, window: Window) -> bool | None:
    pixels, tone = page.pixels, tone_of(page.pixels, label.box)
    if tone in ("full", "middling"):
        return tone == "full" or None
    if _is_menu_item(page, label):
        return False
    if tone != "faint" and not _stands_out(page, label, window):
        return None
    if control := check_box_of(pixels, label):
        is_vivid = np.median(chroma(cut(pixels, control.box))) >= _ON_COLOUR
        return None if is_vivid else False
    if plate := plate_of(pixels, label):
        before, after = label.box.left - plate.left, plate.right - label.box.right
        is_button = after - before <= label.capital  # where a hint is at the start of a field
        return False if is_button or _is_grey(pixels, plate, label.capital) else None
    ground = page.ground_behind(label.box)
    is_tab = ground and ground.height <= _PITCH[1] * label.capital  # beside others like it
    if not is_tab and (field := field_of(page, label)):
        return False if _is_grey(pixels, field, label.capital) else None
    return False if tone == "faint" and _ink(pixels, label.box).ground.min() < WHITE else None


def field_state(
    page: Page, label: Found, field: Region, content: list[Found], window: Window
) -> tuple[bool | None, str | None]:
    """Whether a field is enabled, and its value. A hint is no value, and may look like one."""
    pixels, value = page.pixels, text_of(content)
    tones = {tone_of(pixels, line.box) for line in content}
    is_pale, is_paper = bool(tones) and tones <= {"pale", "faint"}, has_paper(pixels, field)
    if is_enabled(page, label, window) is False:
        return False, value
    if tone_of(pixels, label.box) in ("pale", "faint") and "full" not in tones:
        return None, None if is_pale else value
    if not is_pale:
        return "full" in tones or is_paper or None, value
    if not _stands_out(page, content[0], window):
        return None, None if is_paper else value
    if _is_grey(pixels, field, label.capital):
        return False, value
    return (True, "") if is_paper else (None, None)


def _stands_out(page: Page, label: Found, window: Window) -> bool:
    """Whether any label near it is not pale."""
    words = (each.box for each in page.plain if each.box.width >= _WORD * each.capital)
    around = window()
    others = [box for box in words if around is None or around.contains(box)]
    others.sort(key=lambda box: math.dist(box.center, label.box.center))
    return any(tone_of(page.pixels, box) == "full" for box in others[:_COMPANY])


def plate_of(pixels: Pixels, label: Found) -> Region | None:
    """The closed frame that it stands in."""
    box, capital = label.box, label.capital
    reach = round(_FARTHEST_SIDE * capital)
    strip = Region(box.left - reach, box.center.y, reach, 1)
    for _, end in inked_columns(pixels, strip, FAINT, 0)[::-1][:4]:  # an icon may come first
        plate = box_from(pixels, end, box.center.y, capital)
        if plate and plate.contains(box.center) and plate.height <= _PITCH[1] * capital:
            return plate if _is_apart(pixels, plate) else None
    return None


def _is_apart(pixels: Pixels, box: Region) -> bool:
    """Whether none of its sides goes on, as one of a tab or of a column's heading does."""
    rows = (y + way * step for y, way in ((box.top, -1), (box.bottom, 1)) for step in range(SEAM))
    ends = [extent(pixels, box.center.x, y) for y in rows if 0 < y < len(pixels)]
    left, right = box.left - 2 * SEAM, box.right + box.height // 2  # beyond a round corner
    is_even = all(left <= start and end <= right for start, end in ends)
    sides = box.left, *range(box.right, box.right + 2 * SEAM)
    return is_even and not any(side_goes_on(pixels, x, box) for x in sides)


def _inside(pixels: Pixels, box: Region) -> _Ink:
    return _ink(pixels, box.grow(-min(box.height // 5, box.width // 5)))


def _is_grey(pixels: Pixels, field: Region, capital: int) -> bool:
    """Whether all in a field is pale, and it has lost its own fill."""
    inside, outside = fills(pixels, field)
    entry = field._replace(width=max(field.width - field.height, field.width // 2))
    if _inside(pixels, entry).tone in ("full", "middling"):
        return False
    is_plain = abs(inside - outside) <= 3 * SAME_FILL and not has_paper(pixels, field)
    is_pale = _inside(pixels, field).tone in ("pale", "faint")
    return is_plain or (is_pale and has_arrow(pixels, field, capital))


def _is_menu_item(page: Page, label: Found) -> bool:
    """Whether it is one of a column of evenly spaced labels that fills a narrow panel."""
    box, capital = label.box, label.capital
    panel = page.ground_behind(box)
    if not panel or not _MENU_WIDTH[0] <= panel.width / capital <= _MENU_WIDTH[1]:
        return False
    if not _INDENT[0] <= (box.left - panel.left) / capital <= _INDENT[1]:
        return False
    column = Region(box.left - capital // 3, 0, capital, len(page.pixels))
    rows = sorted(
        {box.center.y}
        | {
            each.box.center.y
            for each in page.plain
            if each.box & column and each.box.left > panel.left and not each.box & box
        }
    )
    own = rows.index(box.center.y)

    def run(ys: list[int]) -> list[int]:
        steps = itertools.pairwise(ys)
        near = itertools.takewhile(
            lambda pair: abs(pair[1] - pair[0]) <= _PITCH[1] * capital, steps
        )
        return [y for _, y in near]

    above, below = run(rows[own::-1]), run(rows[own:])
    neighbours = [abs(y - box.center.y) for y in above[:1] + below[:1]]
    if not neighbours or min(neighbours) < _PITCH[0] * capital:
        return False
    if panel.height <= _PITCH[1] * capital and not (above and below):
        return False  # a column's heading, and not an item between two separators
    first, last, end = min(above, default=rows[own]), max(below, default=rows[own]), _MENU_END
    return first - panel.top <= end * capital and panel.bottom - last <= end * capital
