"""Images for tests and benchmarks: the stored ones, and ones drawn on the spot."""

import functools
import json
import os
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
EXTRA_DATA = Path(os.environ.get("AUTOSEG_EXTRA_DATA", ROOT.parent / "shared" / "data"))

TEXT_MODELS = ROOT / ".venv" / "text-models"
PROGRAMS = Path(__file__).with_name("programs")
DISPLAY_SIZE = (1280, 800)
"""That of the Xvfb that tests share."""

SCREEN_CASES = json.loads((DATA / "screens" / "cases.json").read_text())
BUTTON_CASES = json.loads((DATA / "buttons" / "cases.json").read_text())
TOOLKIT_CASES = json.loads((DATA / "toolkits" / "cases.json").read_text())
PAPER_CASES = {
    ("Socket", 1): (197, 345),
    ("Socket", 2): (81, 825),
    ("Socket", 3): (359, 666),
    ("Darts", 1): (206, 1),
    ("Darts", 2): (60, 270),
    ("Darts", 3): (454, 31),
}

PLAIN = {"check_color": False, "check_detail": False}
"""The options for plain greyscale NCC."""


@functools.cache
def pixels(path, mode="RGB"):
    with Image.open(path) as image:
        return np.asarray(image.convert(mode))


def screenshot(name, mode="RGB"):
    return pixels(DATA / "screens" / name, mode)


def screen_case(case, mode="RGB"):
    """The template and the image of one of `SCREEN_CASES`."""
    x, y, width, height = case["crop"]
    template = screenshot(case["source"], mode)[y : y + height, x : x + width]
    return template, screenshot(case["image"], mode)


def paper_case(name, number, mode="L"):
    """The template and the image of one of `PAPER_CASES`."""
    folder = EXTRA_DATA / "paper"
    return tuple(
        pixels(folder / f"{name}_{part}.png", mode) for part in (f"template{number}", "main")
    )


def button(label, colour="#1f66d0", size=(110, 40), ink="white", background="white"):
    image = Image.new("RGB", size, background)
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((3, 3, size[0] - 4, size[1] - 4), 6, fill=colour)
    font = ImageFont.load_default(size[1] * 2 // 5)
    draw.text((size[0] // 2, size[1] // 2), label, fill=ink, font=font, anchor="mm")
    return image


def label(text, size=14, ink="black", background="white", font=None):
    """A line of text, with a small margin."""
    face = ImageFont.truetype(font, size) if font else ImageFont.load_default(size)
    image = Image.new("RGB", (round(face.getlength(text)) + 4, round(size * 1.4)), background)
    ImageDraw.Draw(image).text((2, 0), text, ink, face)
    return image


def faded(image):
    """As a disabled widget is drawn."""
    return Image.blend(image, Image.new("RGB", image.size, "white"), 0.4)


def page(*placed, size=(640, 400), background="white"):
    """An image with each (picture, x, y) pasted in."""
    image = Image.new("RGB", size, background)
    for picture, x, y in placed:
        image.paste(picture, (x, y), picture if picture.mode == "RGBA" else None)
    return image


def noise(seed, *shape):
    return np.random.default_rng(seed).integers(0, 256, shape, dtype=np.uint8)


def corner(match):
    return match and (match.left, match.top)


def why_hidden(screen, region=None):
    """Why a screen can see nothing; empty if it can."""
    why = screen.explain(button("?"), region=region)
    return why.reason if why.cause == "hidden" else ""
