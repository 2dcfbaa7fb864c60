"""Text drawn with its base line at a known place, for the tests of reading."""

import pytest
from PIL import Image, ImageDraw, ImageFont

SANS, ARIAL, CHINESE = "DejaVuSans.ttf", "LiberationSans-Regular.ttf", "wqy-microhei.ttc"
LEFT, BASE = 40, 110


def font(name=SANS, size=13):
    try:
        return ImageFont.truetype(name, size)
    except OSError:
        pytest.skip(f"needs {name}")


def drawn(text, size=13, name=SANS, ink="black", background="white"):
    """An image with the text from (LEFT, BASE) on, its pen, and the column where the text ends."""
    face = font(name, size)
    right = LEFT + round(face.getlength(text))
    image = Image.new("RGB", (right + 120, 150), background)
    pen = ImageDraw.Draw(image)
    pen.text((LEFT, BASE), text, ink, face, anchor="ls")
    return image, pen, right
