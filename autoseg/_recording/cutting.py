"""Naming a point of the screen by a template that matches only there."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from PIL import Image

import autoseg
from autoseg import Point, Region

from .camera import Shot
from .controls import Controls, cut, distance, side_of, steps
from .naming import Namer, Spot

_REACH = 700, 350  # pixels around a point, in which its template or anchor may lie
_MOST_TRIES = 40
_NEARBY = 30  # a thing this close is the control itself
_FAR = 400  # pixels, from which an anchor probably belongs to another part of the window
_HOVER_REACH = 250  # a row lights up long before the pointer is on its label
_ALIKE = 0.6


def shows_the_same(one: Image.Image, other: Image.Image, box: Region) -> bool:
    """By its edges, which hovering leaves in place even where it turns the colours round."""
    if one is other:
        return True
    inner = box.grow(-2) if min(box[2:]) > 8 else box
    edges = [np.maximum(*steps(cut(image, inner))).ravel() for image in (one, other)]
    return all(map(np.ptp, edges)) and bool(np.corrcoef(edges)[0, 1] >= _ALIKE)


def area_around(image: Image.Image, point: Point, window: Region | None) -> Region:
    """Only what is in the same window moves with it."""
    near = Region(*point, 1, 1).grow(*_REACH) & Region(0, 0, *image.size) or Region(0, 0, 1, 1)
    return near & window or near if window and window.contains(point) else near


def before_arrival(shots: Sequence[Shot], point: Point, window: Region | None) -> Shot:
    """The last that shows what is at a point, with the pointer far from it, or farthest."""
    last = shots[-1]
    box = next(Controls(last.image, area_around(last.image, point, window)).around(point), None)
    if box is None:
        return last
    left, top = min(box.left, point.x), min(box.top, point.y)
    both = Region(left, top, max(box.right, point.x) - left, max(box.bottom, point.y) - top)
    showing = list(
        itertools.takewhile(lambda shot: shows_the_same(shot.image, last.image, box), shots[::-1])
    )
    return max(showing or [last], key=lambda s: min(distance(both, s.pointer), _HOVER_REACH))


class Cutter:
    """`is_private` says whether a picture must stay out of the script's folder.

    With a `namer`, labels are preferred to pictures.
    """

    def __init__(self, is_private: Callable[[Image.Image], bool]) -> None:
        self._is_private = is_private
        self.namer: Namer | None = None

    def control(self, image: Image.Image, point: Point, window: Region | None) -> Spot | None:
        """The check box or the field at a point, if it has a label."""
        area = area_around(image, point, window)
        return self.namer.control(image, point, area) if self.namer else None

    def spot(
        self,
        image: Image.Image,
        point: Point,
        window: Region | None,
        admits: Callable[[Region], bool] = lambda _: True,
        meanwhile: Sequence[Image.Image] = (),
    ) -> Spot | None:
        """By the control at the point, with an anchor if need be; or else by something near it.

        Any other thing must be the same in the pictures of `meanwhile`, which a spinner is not.
        """

        def is_steady(box: Region) -> bool:
            return all(cut(other, box) == cut(image, box) for other in meanwhile)

        area = area_around(image, point, window)
        if self.namer and (named := self.namer.spot(image, point, area, admits, is_steady)):
            return named
        controls = Controls(image, area)
        for box in itertools.islice(filter(admits, controls.around(point)), _MOST_TRIES):
            template, offset = cut(image, box), (point.x - box.center.x, point.y - box.center.y)
            is_near = distance(box, point) <= _NEARBY
            if not (is_near or is_steady(box)) or self._is_private(template):
                continue
            if _is_only_at(box, image):
                return Spot(template, offset)
            if is_near:
                others = itertools.islice(controls.around(box.center), _MOST_TRIES)
                for anchor in self._anchors(image, box, list(filter(is_steady, others))):
                    return Spot(template, offset, anchor)
        return None

    def _anchors(
        self, image: Image.Image, box: Region, others: list[Region]
    ) -> Iterator[tuple[str, Image.Image]]:
        """A row's name is on the left, and a check box's on the right. Words go before icons."""
        order = {"left_of": not _is_icon(box), "right_of": 0, "below": 2, "above": 2, "near": 4}

        def rank(other: Region) -> tuple[int, float]:
            way = math.dist(other.center, box.center)
            return order[side_of(box, other)] + _is_icon(other) + 2 * (way > _FAR), way

        for other in sorted((other for other in others if other != box), key=rank):
            side, anchor = side_of(box, other), cut(image, other)
            if _is_only_at(other, image) and not self._is_private(anchor):
                options: dict[str, Region] = {side: other}
                match = autoseg.locate(cut(image, box), image, **options)  # type: ignore[arg-type]
                if match and match.region == box:
                    yield side, anchor


def _is_icon(box: Region) -> bool:
    return box.width < 1.5 * box.height


def _is_only_at(box: Region, image: Image.Image) -> bool:
    return [match.region for match in autoseg.locate_all(cut(image, box), image, limit=2)] == [box]
