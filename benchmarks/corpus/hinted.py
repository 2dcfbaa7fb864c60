"""Menu items that Pango draws with other hinting and letter spacing, as two releases of GTK do."""

import io
import itertools
import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageChops

from autoseg import Region

from . import LABELS, Case

_LABELS = LABELS | {
    "Continue": "Confine",
    "Preferences": "References",
    "New Window": "Now Window",
    "Copy to…": "Copy to,",
    "resume": "résumé",
    "Fill all": "Fil all",
    "Pay 12,583": "Pay 12.583",
    "About Text Editor": "About Test Editor",
    "1 minute": "7 minute",
    "Undo": "Unde",
    "Line Numbers": "Lime Numbers",
    "vda1": "vdal",
}
TUNED = "Cantarell 11", "Cantarell Bold 11", "DejaVu Sans 9", "Liberation Sans 10"
HELD_OUT = "Roboto 10", "Roboto Medium 11", "Cantarell 13", "DejaVu Sans Bold 10"
# The style of hinting, whether letters stand on whole pixels, and the smoothing.
_WAYS = ("slight", "whole", "gray"), ("none", "free", "gray"), ("slight", "free", "subpixel")
_COLOURS = ((1, 1, 1), (0.2, 0.2, 0.2)), ((0.2, 0.5, 0.9), (1, 1, 1))
_CELL, _COLUMNS, _MARGINS = (300, 44), 3, ((2, 3), (9, 6))
_STATES = {
    "other hinting": "{label}",
    "relabelled": "{other}",
    "label goes on": "{label}{ending}",
    "in a sentence": "Select {label} and go",
}


def _cell(index: int) -> Region:
    return Region(index % _COLUMNS * _CELL[0], index // _COLUMNS * _CELL[1], *_CELL)


def _draw(font: str, way: tuple[str, ...], state: str) -> Image.Image:
    texts = (
        _STATES[state].format(label=label, other=other, ending="rsei"[index % 4])
        for index, (label, other) in enumerate(_LABELS.items())
    )
    labels = [(text, _cell(n).left + 30, _cell(n).top + 28) for n, text in enumerate(texts)]
    last, (fill, ink) = _cell(len(_LABELS) - 1), _COLOURS["Bold" in font]
    sheet = {"size": (last.right, last.bottom), "fill": fill, "ink": ink, "labels": labels}
    command = "/usr/bin/python3", Path(__file__).with_name("pango_sheet.py"), font, *way
    file = subprocess.check_output(command, input=json.dumps(sheet).encode())
    return Image.open(io.BytesIO(file)).convert("RGB")


def hinted_cases(font: str) -> Iterator[Case]:
    sheets = {(way, state): _draw(font, way, state) for way in _WAYS for state in _STATES}
    for cut_from, index in itertools.product(_WAYS, range(len(_LABELS))):
        source, cell = sheets[cut_from, "other hinting"], _cell(index)
        part = source.crop((*cell[:2], cell.right, cell.bottom))
        plain = Image.new("RGB", part.size, part.getpixel((0, 0)))
        left, top, right, bottom = ImageChops.difference(part, plain).getbbox() or (0, 0, 0, 0)
        for x, y in _MARGINS:
            template = part.crop((left - x, top - y, right + x, bottom + y))
            for (way, state), image in sheets.items():
                if state == "other hinting":
                    if way != cut_from:
                        yield Case(font, state, template, image, cell)
                elif state == "relabelled" or x == _MARGINS[-1][0]:  # a tight cut shows no end
                    yield Case(font, state, template, image, None)
