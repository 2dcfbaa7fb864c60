"""Whether a label is a window's title, where the system does not say."""

from .._base.geometry import Region
from .._reading.finding import Found
from .._reading.page import Page
from .edges import CLEAR, inked_columns

# In capitals:
_HIGHEST, _NARROWEST, _END = 5.5, 14.0, 5.0  # of a title bar; the end that has its buttons
_WORD = 4.0  # a row of such buttons has no wider piece


def is_title(page: Page, label: Found) -> bool:
    """It stands alone on a long, low band that has small buttons at an end."""
    band, box, capital = page.ground_behind(label.box), label.box, label.capital
    if not band or band.height > _HIGHEST * capital or band.width < _NARROWEST * capital:
        return False
    row = Region(band.left, box.center.y - capital // 2, band.width, capital).grow(-capital // 4, 0)
    things = inked_columns(page.pixels, row, 2 * CLEAR, capital // 2)
    others = [(start, end) for start, end in things if end < box.left or start > box.right]
    reach = _END * capital
    at_ends = [x for x in others if x[0] < band.left + reach or x[1] > band.right - reach]
    words = (each.box for each in page.plain if each.box.width > _WORD * each.capital)
    has_company = any(
        band.contains(other) and not other & box and page.ground_behind(other) == band
        for other in words
        if other.right < band.right - reach
    )
    return bool(at_ends) and not has_company
