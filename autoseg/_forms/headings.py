"""The column and the table that a heading stands for."""

import numpy as np

from .._base.geometry import Region, bounding
from .._imaging.pixels import chroma, farthest
from .._reading.finding import Found, rows_of
from .._reading.masks import spans
from .._reading.networks import Pixels
from .._reading.page import Page
from .edges import FAINT, SEAM, cut, extent, rules, steps
from .marks import COLOURED
from .tables import Span, dividers

# In capitals:
_FARTHEST_ROW, _RULE = 4.6, 1.8  # from one row to the next; from a heading to the rule below it


def _capital(page: Page, heading: Region) -> int:
    return next((each.capital for each in page.plain if each.box & heading), heading.height)


def table_under(page: Page, heading: Region) -> Region | None:
    """As wide as the rule below its headings, and as high as its frame, or else its rows."""
    capital = _capital(page, heading)
    strip = Region(heading.left, heading.bottom, heading.width, round(_RULE * capital))
    if not (found := rules(page.pixels, strip, FAINT)):
        return None
    y = found[0]  # The round corners of a row of filters may interrupt it, and the frame too.
    ends = (extent(page.pixels, heading.center.x, row, capital) for row in found if row <= y + SEAM)
    left, right = max(ends, key=lambda span: span[1] - span[0])
    beside = cut(page.pixels, Region(left - SEAM - 1, y, 2 * SEAM + 3, len(page.pixels)))
    bottom = y + next(
        (b for a, b in spans((steps(beside, 1) > FAINT).any(1), 2 * SEAM) if a <= SEAM), 0
    )
    if bottom - y < _FARTHEST_ROW * capital:
        for box in sorted((x.box for x in page.plain), key=lambda box: box.top):
            if left <= box.center.x < right and y < box.top <= bottom + _FARTHEST_ROW * capital / 2:
                bottom = max(bottom, box.bottom + capital // 2)
    top = heading.top - capital // 2
    bottom = _status_bar(page.pixels, Region(left, y, right - left, bottom - y), capital) or bottom
    return Region(left, top, right - left, bottom - top)


def _status_bar(pixels: Pixels, body: Region, capital: int) -> int | None:
    """The top of one that shares the table's frame: a last band, in a grey that no row has."""
    lowest = body.bottom - 3 * capital // 2
    top = max((y for y in rules(pixels, body, FAINT) if y < lowest), default=body.top)
    if top - body.top < _FARTHEST_ROW * capital or body.bottom - top > _FARTHEST_ROW * capital:
        return None
    fills = np.median(cut(pixels, body), 1)
    own, above = np.median(fills[top - body.top :], 0), fills[: top - body.top]
    is_new = (farthest(above - own) <= FAINT).sum() < capital
    has_line = abs(above[-1] - above[-1 - 2 * SEAM]).max() > FAINT
    return top if is_new and has_line and chroma(own[None])[0] < COLOURED else None


def column_of(page: Page, heading: Region) -> Region:
    """A heading, as wide as its column. Any other label stays as it is."""
    capital = _capital(page, heading)
    row = Region(page.area.left, heading.center.y, page.area.width, 1)
    others = sorted(each.box for each in page.plain if each.box & row and not each.box & heading)
    walls = dividers(page.pixels, page.area.grow(SEAM), heading, capital)
    before = [x for x in walls if x <= heading.left - SEAM][::-1]
    after = [x for x in walls if x >= heading.right + SEAM]
    left, right = next(iter(before), page.area.left), next(iter(after), page.area.right)
    company = [box for box in others if left < box.center.x < right]
    if company:
        return _over_values(page, heading, sorted([heading, *company]), (left, right), capital)
    # Buttons stand apart, while a heading shares a wall with the next.
    beyond = (
        (before[1] if before[1:] else page.area.left, left),
        (right, after[1] if after[1:] else page.area.right),
    )
    if any(start < box.center.x < end for start, end in beyond for box in others):
        return heading._replace(left=left, width=right - left)
    return heading


def _over_values(page: Page, own: Region, row: list[Region], span: Span, capital: int) -> Region:
    """Without walls, its column is what the rows below have in its place."""
    area = Region(span[0], own.bottom, span[1] - span[0], page.area.bottom)
    below = [Found(x.box, "", 0, x.capital) for x in page.plain if area.contains(x.box.center)]
    index, column, last = row.index(own), [own], own
    start = row[index - 1].right if index else span[0]
    end = row[index + 1].left if row[index + 1 :] else span[1]
    for values in rows_of(below):
        if values[0].box.center.y - last.center.y > _FARTHEST_ROW * capital:
            break
        last = values[0].box
        if (
            len(values) == len(row)
            and start <= values[index].box.left < values[index].box.right <= end
        ):
            column.append(values[index].box)
    whole = bounding(column) if len(column) > 2 else own
    return own._replace(left=whole.left, width=whole.width)
