"""PyAutoGUI's idea of a match: every position that scores enough, in reading order."""

import functools
import heapq
import importlib.util
import itertools
import math
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import autoseg

from ._pixels import screenshot
from ._session import screen
from ._values import Box

Source: TypeAlias = str | os.PathLike[str] | Image.Image | NDArray[Any]
Pixels: TypeAlias = NDArray[Any]
Corner: TypeAlias = tuple[int, int]  # (top, left), which sorts into reading order

_DEFAULT_CONFIDENCE = 0.999
_ROUNDING = 1e-6  # of autoseg's scores
_BATCH = 2000  # matches; an area that has more is searched by halves, the upper one first


@functools.cache
def has_opencv() -> bool:
    """Without it, PyAutoGUI accepts only equal pixels, and scripts come to rely on that."""
    return importlib.util.find_spec("cv2") is not None


def load(source: Source, grey: bool) -> Pixels:
    """Grey or RGB pixels. An array is BGR, and transparency is dropped."""
    if isinstance(source, str | os.PathLike):
        with Image.open(os.path.expanduser(source)) as image:
            return load(image, grey)
    if isinstance(source, np.ndarray):
        if source.ndim == 3 and source.shape[2] in (3, 4):
            return source[..., 2::-1]
        if source.ndim < 2 or source.shape[2:] not in ((), (1,)):
            raise ValueError(f"an array must be grey, BGR or BGRA, not of shape {source.shape}")
        return source.reshape(source.shape[:2])
    if not isinstance(source, Image.Image):
        raise TypeError(
            f"an image is a file name, a Pillow image or a BGR array, not {type(source).__name__}"
        )
    if source.mode.startswith("I;16"):
        return np.asarray(np.asarray(source) >> 8, np.uint8)
    if source.has_transparency_data and source.mode != "RGBA":
        source = source.convert("RGBA")  # Pillow warns of a palette's transparency otherwise
    mode = "L" if grey else "RGB"
    return np.asarray(source if source.mode == mode else source.convert(mode))


class Search:
    """One needle, and what counts as a match of it."""

    def __init__(self, needle: Source, grey: bool, confidence: float | None) -> None:
        self.grey = grey
        self._needle = _converted(load(needle, grey), grey)
        self._height, self._width = self._needle.shape[:2]
        self._equal_only = confidence is None and not has_opencv()
        self._confidence = _DEFAULT_CONFIDENCE if confidence is None else max(float(confidence), 0)

    def on_screen(self, area: autoseg.Region | None, limit: int | None) -> list[Box]:
        """The first `limit` matches in a part of the desktop."""
        area = self._fitting(area)
        if self._confidence > 1:
            return []
        # Only the screen's own search knows a Retina screenshot, which is twice the size.
        on_mac = sys.platform == "darwin"
        if on_mac or (self.grey and not self._equal_only):
            matches = screen().find_all(
                self._needle,
                region=area,
                confidence=self._confidence,
                limit=None if on_mac else _BATCH,
                max_overlap=1,
                check_color=self._equal_only or not self.grey,
                check_detail=False,
                strict=True,
            )
            if on_mac or len(matches) < _BATCH:
                matches.sort(key=lambda match: (match.top, match.left))
                return [Box(*match.region) for match in matches[:limit]]
        frame = load(screenshot(region=area), self.grey)
        return self._boxes(frame, area, limit)

    def in_image(
        self, image: Pixels, region: autoseg.Region | None, limit: int | None
    ) -> list[Box]:
        """The first `limit` matches in an image, or in a region of it."""
        bounds = autoseg.Region(0, 0, image.shape[1], image.shape[0])
        area = self._fitting(bounds & (region or bounds))
        if self._confidence > 1:
            return []
        return self._boxes(image[area.top : area.bottom, area.left : area.right], area, limit)

    def _fitting(self, area: autoseg.Region | None) -> autoseg.Region:
        if area is None or area.width < self._width or area.height < self._height:
            width, height = area[2:] if area else (0, 0)
            raise ValueError(
                f"the image to find ({self._width}×{self._height}) is larger than the area to "
                f"search ({width}×{height})"
            )
        return area

    def _boxes(self, image: Pixels, area: autoseg.Region, limit: int | None) -> list[Box]:
        return [
            Box(area.left + left, area.top + top, self._width, self._height)
            for top, left in itertools.islice(self._corners(image), limit)
        ]

    def _corners(self, image: Pixels) -> Iterator[Corner]:
        if self._equal_only or not self.grey:
            image = _converted(image, self.grey)
        varied = np.flatnonzero(np.ptp(self._needle, axis=(0, 1)))
        if self.grey or not len(varied):
            candidates = self._candidates(self._needle, image)
        else:
            # The score in colour is never above that of the best channel, so none is lost.
            each = (self._candidates(self._needle[..., c], image[..., c]) for c in varied)
            candidates = (corner for corner, _ in itertools.groupby(heapq.merge(*each)))
        accept: Callable[[Pixels], bool]
        if self._equal_only:
            accept = functools.partial(np.array_equal, self._needle)
        elif self.grey or not len(varied):
            return candidates
        else:
            accept = functools.partial(self._scores_in_colour, _normalised(self._needle))
        height, width = self._height, self._width
        return ((y, x) for y, x in candidates if accept(image[y : y + height, x : x + width]))

    def _scores_in_colour(self, needle: Pixels, window: Pixels) -> bool:
        return bool((needle * _normalised(window)).sum() >= self._confidence - _ROUNDING)

    def _candidates(self, needle: Pixels, image: Pixels, top: int = 0) -> Iterator[Corner]:
        rows = len(image) - self._height + 1
        limit = _BATCH if rows > 1 else None
        matches = autoseg.locate_all(
            needle,
            image,
            confidence=self._confidence,
            limit=limit,
            max_overlap=1,
            check_color=False,
            check_detail=False,
        )
        if len(matches) != limit:
            yield from sorted((top + match.top, match.left) for match in matches)
        else:
            half = rows // 2
            yield from self._candidates(needle, image[: half + self._height - 1], top)
            yield from self._candidates(needle, image[half:], top + half)


def _converted(pixels: Pixels, grey: bool) -> Pixels:
    if grey == (pixels.ndim == 2):
        return pixels
    if not grey:
        return np.dstack([pixels] * 3)
    if pixels.dtype != np.uint8:
        return np.asarray(autoseg.Template(pixels).image().convert("L"))
    return np.asarray(Image.fromarray(pixels).convert("L"))


def _normalised(pixels: Pixels) -> Pixels:
    """Each channel less its own mean, and all together of length 1, as in OpenCV's score."""
    channels = np.array(pixels.transpose(2, 0, 1), np.float64, order="C")
    channels -= channels.mean(axis=(1, 2), keepdims=True)
    return channels / (math.sqrt(np.square(channels).sum()) or 1)
