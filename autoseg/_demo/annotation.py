"""Outlining matches on a screenshot, for the demo and for `--annotate`."""

from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

import autoseg

_FOUND, _MISSED = "#d600a8", "#c75300"
_LINE, _LABEL_HEIGHT, _PADDING = 2, 17, 4
_MOST_LABELS = 100


def annotated(
    frame: Image.Image,
    origin: tuple[int, int],
    labelled: Sequence[tuple[autoseg.Match, str]],
    *,
    missed: bool = False,
) -> Image.Image:
    """A copy of `frame`, which starts at `origin`, with a labelled line around each match.

    A label is left out where it would hide a match or another label.
    """
    image, colour = frame.convert("RGB"), _MISSED if missed else _FOUND
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(13)
    bounds = autoseg.Region(0, 0, *image.size)
    taken = [
        autoseg.Region(m.left - origin[0], m.top - origin[1], m.width, m.height).grow(_LINE)
        for m, _ in labelled
    ]
    for box in taken:
        draw.rectangle((box.left, box.top, box.right - 1, box.bottom - 1), None, colour, _LINE)
    for box, (_, text) in zip(taken[:_MOST_LABELS], labelled, strict=False):
        width = round(draw.textlength(text, font)) + 2 * _PADDING
        left = max(min(box.left, image.width - width), 0)
        for top in box.top - _LABEL_HEIGHT, box.bottom:
            label = autoseg.Region(left, top, width, _LABEL_HEIGHT)
            if bounds.contains(label) and not any(label & other for other in taken):
                draw.rectangle((left, top, label.right - 1, label.bottom - 1), colour)
                draw.text((left + _PADDING, top), text, "white", font)
                taken.append(label)
                break
    return image
