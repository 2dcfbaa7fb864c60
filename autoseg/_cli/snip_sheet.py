"""The frozen screen of `snip` on Wayland."""

import contextlib
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

import autoseg
from autoseg._desktop.wayland.sheet import Sheet
from autoseg._origin import desktop_origin

_HINT = "Drag around what autoseg should find. Esc or a right click cancels."
_INK, _LEAST_SIDE = "#ff00c8", 3


def ask(
    bright: Image.Image, dim: Image.Image, monitors: Sequence[autoseg.Region]
) -> list[int] | None:
    """Left, top, width and height within the picture, or `None` if cancelled."""
    left, top = desktop_origin(monitors)
    hinted = dim.copy()
    for monitor in monitors:
        place = monitor.center.x - left, monitor.top - top + 40
        font = ImageFont.load_default(18)
        ImageDraw.Draw(hinted).text(
            place, _HINT, "white", font, "mm", stroke_width=3, stroke_fill="#222"
        )
    start = None
    with contextlib.closing(Sheet(monitors, "autoseg snip")) as sheet:
        sheet.show(hinted)
        while True:
            if (happening := sheet.next(1)) is None:
                continue
            kind, (x, y) = happening
            if kind == "cancel":
                return None
            # The pointer stops short of the far edges, so there it stands for the edge.
            ends = (x - left, dim.width), (y - top, dim.height)
            here = [size if n >= size - 2 else max(n, 0) for n, size in ends]
            start = here if kind == "down" else start
            if start is None:
                continue
            (x0, x1), (y0, y1) = (sorted(pair) for pair in zip(start, here, strict=True))
            if kind == "up" and min(x1 - x0, y1 - y0) >= _LEAST_SIDE:
                return [x0, y0, x1 - x0, y1 - y0]
            shown, start = dim.copy(), None if kind == "up" else start
            shown.paste(bright.crop((x0, y0, x1, y1)), (x0, y0))
            ImageDraw.Draw(shown).rectangle((x0 - 1, y0 - 1, x1, y1), outline=_INK)
            sheet.show(shown if start else hinted)
