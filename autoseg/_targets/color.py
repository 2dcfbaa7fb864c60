"""A colour to look for, in patches of any shape."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from PIL import Image, ImageColor

from .._base.geometry import Region
from .._base.options import repeats
from .._base.profiles import as_shown
from .._imaging.patches import patches
from .causes import Finding
from .match import Match
from .target import Target

if TYPE_CHECKING:
    from .._explaining.examiner import Examiner
    from .._search.finder import Finder, Request
    from .._search.frame import Frame
    from .._search.wanted import Item


_WIDER_TOLERANCES = 8, 24, 48  # levels more than the caller's, with which a miss is explained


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

    def _matches(self, finder: Finder, request: Request) -> list[Match]:
        found = self._patches(request.frame, request.item.settings.region)
        return list(itertools.islice(found, request.most))

    def _patches(self, frame: Frame, region: Region | None) -> Iterator[Match]:
        if area := frame.area(region):
            least = self.min_area * frame.density**2
            # It may be a colour that the program asks for, or one picked from a screenshot.
            for colour in *(as_shown(self.color, each) for each in frame.profiles), self.color:
                boxes = patches(frame.picture.crop(area), colour, self.tolerance, least)[:, :4]
                if len(boxes):
                    break
            boxes[:, 2:] -= boxes[:, :2]
            boxes[:, :2] += area[:2]
            if frame.density == 1:  # thousands of patches are no rarity
                boxes[:, :2] += frame.region[:2]
            for box in boxes.tolist():
                left, top, width, height = box if frame.density == 1 else frame.place(*box)
                yield Match(left, top, width, height, 1.0, 1.0, self)

    def _why_absent(self, examiner: Examiner, item: Item) -> Finding:
        def largest(tolerance: int, min_area: int) -> Match | None:
            laxer = Color(self.color, min(tolerance, 255), min_area)
            return next(laxer._patches(examiner.frame, item.settings.region), None)

        if match := largest(self.tolerance, 1):
            size = f"{match.width}×{match.height} at {tuple(match.center)}"
            text = f"has only patches below `min_area`: the largest is {size}."
            return Finding("detail", match, text)
        for tolerance in (self.tolerance + more for more in _WIDER_TOLERANCES):
            if match := largest(tolerance, self.min_area):
                patch = f"a patch at {tuple(match.center)}"
                text = f"is not there, but {patch} is within a tolerance of {tolerance}."
                return Finding("color", match, text)
        return Finding("absent", None, "is not there, and no patch has a colour near it.")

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
