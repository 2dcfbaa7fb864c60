"""Single signs on square and round keys, which are solid like artwork but differ like letters."""

import itertools
from collections.abc import Iterator

from PIL import Image, ImageDraw, ImageFont

from autoseg import Region

from . import Case

_SIGNS, _OTHERS = "8053OCEiP+,", "6968QGFlR÷."
_PAGES = "#f4f4f4", "#203040"
_FILL, _SELECTED, _RING, _GOLD = "#c0c4cc", "#78a8e8", "#808080", "#e0b020"
_PITCH, _SMOOTHING = 60, 4


def _box(index: int, side: int, scale: float) -> Region:
    return Region._make(round(each * scale) for each in (20 + index * _PITCH, 20, side, side))


def _keypad(side: int, scale: float, signs: str = _SIGNS, **changes: str) -> Image.Image:
    """Keys of 40 pixels are round."""
    look = {"page": _PAGES[0], "fill": _FILL, "ring": _RING} | changes
    size = round(720 * scale), round(90 * scale)
    large = Image.new("RGB", (size[0] * _SMOOTHING, size[1] * _SMOOTHING), look["page"])
    for index in range(len(signs)):
        box = _box(index, side, scale * _SMOOTHING)
        radius, width = box.width // (2 if side == 40 else 6), round(2 * scale * _SMOOTHING)
        corners = *box[:2], box.right - 1, box.bottom - 1
        ImageDraw.Draw(large).rounded_rectangle(corners, radius, look["fill"], look["ring"], width)
    image, font = large.reduce(_SMOOTHING), ImageFont.truetype("DejaVuSans", side * scale / 2)
    for index, sign in enumerate(signs):
        ImageDraw.Draw(image).text(_box(index, side, scale).center, sign, "black", font, "mm")
    return image


def keypad_cases() -> Iterator[Case]:
    for side, scale in itertools.product((24, 32, 40), (1, 0.4167, 0.5, 0.75, 1.5)):
        source = _keypad(side, 1)
        shown = {
            "key": _keypad(side, scale),
            "key, other page": _keypad(side, scale, page=_PAGES[1]),
            "key, relabelled": _keypad(side, scale, _OTHERS),
            "key, relabelled, other page": _keypad(side, scale, _OTHERS, page=_PAGES[1]),
            "key, selected": _keypad(side, scale, fill=_SELECTED),
            "key, sign alone": _keypad(side, scale, fill=_PAGES[0], ring=_PAGES[0]),
            "key, sign alone on its fill": _keypad(side, scale, page=_FILL, ring=_FILL),
        }
        if side == 40:
            shown["key, gold ring"] = _keypad(side, scale, ring=_GOLD)
        for (kind, image), index in itertools.product(shown.items(), range(len(_SIGNS))):
            box = _box(index, side, 1).grow(index % 2 * 3)
            template = source.crop((*box[:2], box.right, box.bottom))
            wanted = _box(index, side, scale) if kind in ("key", "key, other page") else None
            is_shown_elsewhere = "relabelled" in kind and _SIGNS[index] in _OTHERS
            if not is_shown_elsewhere:
                yield Case(f"keys of {side}", kind, template, image, wanted, scale, True)
