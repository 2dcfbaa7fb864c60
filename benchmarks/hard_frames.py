"""1080p frames on which pruning works badly. Equal seeds give equal frames."""

import string
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tests.support.samples import noise, screenshot

_SHAPE = (1080, 1920)


def _gradient(seed: int) -> Any:
    y, x = np.indices(_SHAPE)
    return (x * (0.08 + 0.01 * seed) + y * 0.07).astype(np.uint8)


def _grainy_gradient(seed: int) -> Any:
    return _gradient(0) + noise(seed, *_SHAPE) // 32


def _checkers(seed: int) -> Any:
    y, x = np.indices(_SHAPE) // (2 + seed)
    return ((x + y) % 2 * 255).astype(np.uint8)


def _photograph(seed: int) -> Any:
    coffee = Image.fromarray(screenshot("paint.png", "L")[330:800, 560:1300])
    return np.asarray(coffee.rotate(180 * seed).resize(_SHAPE[::-1], Image.Resampling.LANCZOS))


def _dense_text(seed: int) -> Any:
    rng, image = np.random.default_rng(seed), Image.new("L", _SHAPE[::-1], 255)
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(11)
    for y in range(0, _SHAPE[0], 12):
        draw.text((0, y), "".join(rng.choice(list(string.ascii_letters + " " * 8), 360)), 0, font)
    return np.asarray(image)


HARD_FRAMES: dict[str, Callable[[int], Any]] = {
    "noise": lambda seed: noise(seed, *_SHAPE),
    "gradient": _gradient,
    "grainy gradient": _grainy_gradient,
    "fine checkers": _checkers,
    "photograph": _photograph,
    "dense text": _dense_text,
}
