"""Sprites with soft, transparent edges over a scrolling photograph."""

from collections.abc import Iterator

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from autoseg import Region
from tests.support.samples import screenshot

from . import Case, jpeg


def coin(size: int, colour: str = "#f2b820", value: str = "5") -> Image.Image:
    large = Image.new("RGBA", (4 * size, 4 * size))
    draw, font = ImageDraw.Draw(large), ImageFont.load_default(2.6 * size)
    draw.ellipse((0, 0, 4 * size - 1, 4 * size - 1), colour, "#402800", size // 4)
    draw.text((2 * size, 2 * size), value, "#402800", font, "mm")
    return large.resize((size, size), Image.Resampling.LANCZOS)


def sprite_cases() -> Iterator[Case]:
    scene, rng = Image.fromarray(screenshot("paint.png")), np.random.default_rng(0)
    for step in range(60):
        size = (20, 32, 48)[step % 3]
        shown = {
            "normal": coin(size),
            "JPEG": coin(size),
            "recoloured": coin(size, "#a8c8e8"),
            "relabelled": coin(size, value="6"),
        }
        for kind, sprite in shown.items():
            image = scene.crop((560 + 4 * step, 330 + step, 1040 + 4 * step, 650 + step))
            box = Region(*rng.integers(0, (480 - size, 320 - size)).tolist(), size, size)
            image.paste(sprite, box[:2], sprite)
            wanted = box if kind in ("normal", "JPEG") else None
            yield Case(
                "sprites", kind, coin(size), jpeg(image) if kind == "JPEG" else image, wanted
            )
