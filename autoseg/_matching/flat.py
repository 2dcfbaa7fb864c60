"""Finding a template of one colour, for which NCC is undefined.

A window scores 1 − d/32, where d is the most that any channel of any of its pixels differs from
the colour. So the default confidence allows three levels.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.picture import Picture
from .._imaging.filters import running
from .._imaging.pixels import pixels_of
from .._native import library
from . import workspace
from .pattern import Channel, Pattern
from .query import NO_HITS, Hits, Query
from .records import PERFECT, Plane

LEVELS = 32
# A shape is told from a plain area of its colour by what lies under its transparent pixels: at
# most this share of them may have that colour too.
_MOST_SPILL = 0.15


def search(picture: Picture, query: Query) -> Hits:
    """Every position that reaches the query's confidence, or the best one."""
    pattern = query.pattern
    distance = _distances(picture.crop(query.area), pattern)
    tolerance = math.floor((1 - query.confidence) * LEVELS + 1e-9) if query.confidence else 255
    worst = np.zeros((query.rows, query.columns), np.uint8)
    for x, y, width, height in pattern.parts.tolist():
        under = distance[y : y + query.rows + height - 1, x : x + query.columns + width - 1]
        np.maximum(
            worst, running(np.maximum, running(np.maximum, under, height).T, width).T, out=worst
        )
    wanted = worst <= tolerance
    if query.stands_out and pattern.mask is not None and wanted.any():
        alike = _box_sums(distance <= min(tolerance, LEVELS), pattern.width, pattern.height)
        clear = pattern.width * pattern.height - pattern.count
        wanted &= alike <= pattern.count + _MOST_SPILL * clear
    if not wanted.any():
        return NO_HITS
    np.minimum(worst, LEVELS, out=worst)
    if query.best_only:
        worst[~wanted] = 255
    places = np.array([worst.argmin()]) if query.best_only else np.flatnonzero(wanted)
    hits = np.zeros(len(places), workspace.HIT)
    hits["y"], hits["x"] = np.divmod(places, query.columns)
    hits["score"] = (LEVELS - worst.ravel()[places].astype(np.int64)) * (PERFECT // LEVELS)
    return hits


def _distances(picture: Picture, pattern: Pattern) -> NDArray[np.uint8]:
    """Each pixel's largest difference from the colour; in grey alone if either side is grey."""
    x, y = pattern.parts[0, :2]
    sample = Picture(pattern.picture.array[y : y + 1, x : x + 1])
    channels = [Channel()]
    if picture.channels > 1 and sample.channels > 1:
        channels = [Channel(1 << 16, 0, 0), Channel(0, 1 << 16, 0), Channel(0, 0, 1 << 16)]
    distance = np.zeros((picture.height, picture.width), np.uint8)
    for channel in channels:
        values, level = _plane(picture, channel), _plane(sample, channel)[0, 0]
        above = np.maximum(values, level)
        above -= np.minimum(values, level, out=values)
        np.maximum(distance, above, out=distance)
    return distance


def _plane(picture: Picture, channel: Channel) -> NDArray[np.uint8]:
    values = np.empty((picture.height, picture.width), np.uint8)
    tile = workspace.grey_tile(values)
    library.call("read_grey", pixels_of(picture), Plane(*channel), tile)
    return values


def _box_sums(marked: NDArray[np.bool_], width: int, height: int) -> NDArray[Any]:
    table = np.pad(marked, ((1, 0), (1, 0))).cumsum(1, np.int32).cumsum(0, np.int32)
    rows = table[height:] - table[:-height]
    sums: NDArray[np.int32] = rows[:, width:] - rows[:, :-width]
    return sums
