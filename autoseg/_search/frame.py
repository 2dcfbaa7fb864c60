"""A picture to search, and where its pixels lie on the desktop."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image

from .._base.geometry import Region
from .._base.picture import Picture
from .._base.windows import Window
from .._matching.query import Hits
from .._matching.search import AnyQuery, search


class Frame(NamedTuple):
    """A picture, the part of the desktop or image that it shows, and the way to search it."""

    picture: Picture
    region: Region
    search: Callable[[Sequence[AnyQuery]], list[Hits]]
    remembers: bool = False
    """Whether its answers serve later frames, for which they must cover all of this one."""
    profiles: tuple[bytes, ...] = ()
    """The ICC profiles of the monitors, if its pixels are not in sRGB."""
    windows: Callable[[], list[Window]] = list
    """Asks for those that show now, front-most first. An image or a device has none."""

    @property
    def density(self) -> float:
        """Pixels for each unit of the pointer."""
        return self.picture.width / self.region.width

    def in_points(self) -> "Frame":
        """With one pixel for each unit of the pointer, just as a screenshot has."""
        image = self.picture.image().resize(self.region[2:], Image.Resampling.BOX)
        picture = Picture(np.asarray(image))
        return Frame(picture, self.region, functools.partial(search, picture))

    def area(self, region: Region | None) -> Region | None:
        """The pixels that show a region."""
        if region is None or region == self.region:
            return self.picture.bounds
        inside = self.region & region
        if inside is None:
            return None
        units = inside.left - self.region.left, inside.top - self.region.top, *inside[2:]
        if self.density == 1:
            return Region(*units)
        return self.picture.bounds & Region(*(math.ceil(u * self.density) for u in units))

    def place(self, left: float, top: float, width: float, height: float) -> Region:
        """The region that some pixels show."""
        density = self.density
        return Region(
            self.region.left + round(left / density),
            self.region.top + round(top / density),
            max(round(width / density), 1),
            max(round(height / density), 1),
        )
