"""A colour to look for, in patches of any shape."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PIL import Image, ImageColor

from .._base.options import repeats
from .target import Target


@dataclass(frozen=True, init=False, repr=False)
class Color(Target):
    """Each connected patch of a colour, largest first.

    `color` is anything that Pillow names, as "red" or "#e01b24", or (red, green, blue). No channel
    of a pixel may be further from it than `tolerance`, and a patch has at least `min_area` pixels.
    """

    color: tuple[int, int, int]
    tolerance: int
    min_area: int

    def __init__(self, color: str | Sequence[int], tolerance: int = 16, min_area: int = 16) -> None:
        if repeats("tolerance", tolerance) > 255:
            raise ValueError(f"tolerance must be from 0 to 255, not {tolerance!r}")
        area = repeats("min_area", min_area)
        vars(self).update(color=_rgb(color), tolerance=int(tolerance), min_area=area)

    @property
    def name(self) -> str:
        return "#" + bytes(self.color).hex()

    def image(self) -> Image.Image:
        return Image.new("RGB", (24, 24), self.color)

    def __repr__(self) -> str:
        return f"Color({self.name!r}, tolerance={self.tolerance}, min_area={self.min_area})"


def _rgb(color: Any) -> tuple[int, ...]:
    wanted = f'a colour is a name, "#rrggbb", or (red, green, blue) from 0 to 255, not {color!r}'
    try:
        levels = list(ImageColor.getrgb(color) if isinstance(color, str) else color)
    except (TypeError, ValueError) as error:
        raise type(error)(wanted) from None
    if any(isinstance(each, bool) or not isinstance(each, numbers.Integral) for each in levels):
        raise TypeError(wanted)
    if len(levels) < 3 or levels[3:] not in ([], [255]) or not all(0 <= n <= 255 for n in levels):
        raise ValueError(wanted)
    return tuple(map(int, levels[:3]))
