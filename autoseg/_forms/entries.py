"""What a field holds, and whether that is what was typed into it."""

import re

import numpy as np

from .._base.geometry import Region, shifted
from .._base.picture import Picture
from .._imaging.blobs import find_blobs
from .._imaging.pixels import farthest
from .._reading import networks, spelling
from .._reading.finding import Found, Reading, text_of
from .._reading.networks import Pixels
from .._reading.page import CONTEXT, Page
from .edges import CLEAR, SEAM, cut, inked_columns, steps
from .fields import ONE_LINE, buttons_from, has_arrow
from .greying import tone_of

_FULL = 3  # capitals: text that comes this close to both ends of a field may go on beyond them
_DOT = 3, 0.6  # the least size of a password's dot in pixels, and its most in heights of the field
_ENOUGH_DOTS = 4
_CUT = 2  # letters that may be misread where a field's edge cuts through its text
_MASKS = f"*•●· {spelling.UNREAD}"
# The signs on a spin box's buttons, or an icon that was read as a letter
_BUTTON_SIGNS = re.compile(f"[-–—−+×xXvV^|÷ {spelling.UNREAD}]+|[^ -~]")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?")


def has_arrived(reading: Reading, typed: str, model: str, *, is_field: bool) -> tuple[bool, str]:
    """With what is read. The page's area is the field, or if not `is_field` a row around it."""
    page, box = reading.page, reading.page.area
    lines = reading.all(model, None)
    if is_field and lines:
        lines = content_of(reading, box, lines[0].capital, model)
    seen = text_of(lines)
    if not typed.strip():
        is_hint = all(tone_of(page.pixels, line.box) != "full" for line in lines)
        return not is_field or is_hint, seen
    is_unreadable = is_field and seen and not seen.strip(_MASKS)
    if is_unreadable or _is_masked(page.pixels, box, len(typed)):
        return True, seen
    if (
        not {spelling.folded(each) for each in typed if not each.isspace()}
        <= networks.load(model).alphabet
    ):
        return bool(lines), seen  # the model cannot read it
    wanted, shown = spelling.rough(typed), spelling.rough(seen)
    if not is_field:
        return wanted in shown, seen
    if _NUMBER.fullmatch(typed.strip()):
        # A spin box adds its unit and its decimals.
        numbers = [float(each.replace(",", ".")) for each in _NUMBER.findall(seen)]
        if numbers == [float(typed.replace(",", "."))] and len(seen) > len(typed.strip()):
            return True, seen
        if len(numbers) == 1 and re.sub(r"[^\d.,]", "", seen).count(".") != typed.count("."):
            return False, seen
    return shown == wanted or (_overflows(lines, box) and _is_part(seen, wanted)), seen


def _overflows(lines: list[Found], box: Region) -> bool:
    return any(line.box.width >= box.width - 2 * _FULL * line.capital for line in lines) or any(
        box.bottom - line.box.bottom <= line.capital for line in lines[1:]
    )


def _is_part(seen: str, wanted: str) -> bool:
    """A field shows the end of what was typed, and a drop-down the start of a long item."""
    shown = spelling.rough(seen.rstrip(".…"))
    if seen.endswith(("...", "…")) and wanted.startswith(shown):
        return True
    end = shown[_CUT:].strip(spelling.UNREAD)
    return bool(end) and len(shown) < len(wanted) + _CUT and wanted.endswith(end)


def _is_masked(pixels: Pixels, box: Region, count: int) -> bool:
    """Whether it holds a row of equal dots or stars, as a password's does."""
    levels = cut(pixels, box)
    away = farthest(levels - np.median(levels, 1)[:, None])
    left, top, right, bottom, _ = find_blobs(away > max(away.max() // 3, CLEAR)).boxes.T
    wide, high = right - left, bottom - top
    is_dot = (abs(wide - high) <= 1) & (high >= _DOT[0]) & (high <= _DOT[1] * box.height)
    if not is_dot.any():
        return False
    row = top[is_dot][0], bottom[is_dot][0]
    in_row = is_dot & (abs(top - row[0]) <= 1) & (abs(bottom - row[1]) <= 1)
    starts = np.sort(left[in_row])
    is_even = len(starts) < 3 or np.ptp(np.diff(starts)) <= 1
    between = (left >= starts[0]) & (left <= starts[-1]) & ~in_row
    fills = starts[-1] - starts[0] >= box.width / 2 and len(starts) >= _ENOUGH_DOTS
    return bool(is_even and not between.any() and (len(starts) == count or fills))


def content_of(reading: Reading, box: Region, capital: int, model: str) -> list[Found]:
    """The lines of text in a field, without the signs on its buttons."""
    pixels = reading.page.pixels
    start = Region(box.left, box.top, SEAM, box.height).grow(0, -min(box.height // 5, SEAM * 2))
    if steps(cut(pixels, start), 0).max(initial=0) > 2 * CLEAR:
        lines = _without_frame(pixels, box, model)
    else:
        lines = reading.all(model, None, box)
    if box.height > ONE_LINE * capital:
        return lines
    last = buttons_from(box, capital)
    return [x for x in lines if x.box.left < last or not _BUTTON_SIGNS.fullmatch(x.text)]


def _without_frame(pixels: Pixels, box: Region, model: str) -> list[Found]:
    """A letter that touches the frame would be taken for a part of it."""
    inside = cut(pixels, box)
    alone = np.empty((box.height + 2 * CONTEXT, box.width + 2 * CONTEXT, 3), np.uint8)
    alone[:] = np.median(inside.reshape(-1, 3), 0)
    alone[CONTEXT:, CONTEXT:][: len(inside), : inside.shape[1]] = inside
    lines = Reading(Page(picture := Picture(alone), picture.bounds)).all(model, None)
    return [x._replace(box=shifted(x.box, box.left - CONTEXT, box.top - CONTEXT)) for x in lines]


def entry_of(pixels: Pixels, box: Region, capital: int, content: list[Found]) -> Region:
    """Without the buttons of a spin box, one of which may lie in its very middle."""
    if box.height > ONE_LINE * capital or has_arrow(pixels, box, capital):
        return box
    start = max([buttons_from(box, capital), *(line.box.right + capital // 2 for line in content)])
    row = Region(start, box.center.y - capital // 2, box.right - start - SEAM, capital)
    for left, _ in inked_columns(pixels, row, CLEAR, SEAM)[:1]:
        return box._replace(width=left - box.left - 1)
    return box
