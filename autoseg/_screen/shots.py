"""Cutting and comparing pictures of the desktop."""

import functools

import numpy as np

from .._base.geometry import Region
from .._base.picture import Picture
from .._desktop.connection import Connection
from .._desktop.seat import Shot
from .._matching.search import search
from .._search.frame import Frame


def frame_of(shot: Shot) -> Frame:
    """One that remembers nothing."""
    return Frame(shot.picture, shot.region, functools.partial(search, shot.picture))


def part_of(shot: Shot, region: Region) -> Picture | None:
    """A view of the pixels that show a region."""
    area = frame_of(shot).area(region)
    return shot.picture.crop(area) if area else None


def differ(first: Shot, second: Shot, region: Region) -> bool:
    """Whether they show a region differently, or one of them does not show it."""
    if first.picture is second.picture:
        return False
    one, other = part_of(first, region), part_of(second, region)
    if one is None or other is None:
        return True
    return not np.array_equal(one.array.view(np.uint32), other.array.view(np.uint32))


def changed_share(first: Shot | None, second: Shot | None) -> float:
    """Of their pixels. `None` shows nothing."""
    if first is None or second is None:
        return float(first is not second)
    if first.picture is second.picture:
        return 0
    one, other = (shot.picture.array.view(np.uint32) for shot in (first, second))
    return int(np.count_nonzero(one != other)) / one.size if one.shape == other.shape else 1


def on_desktop(frame: Frame, connection: Connection) -> Frame:
    """With what the system knows beyond the pixels."""
    profiles = connection.capture.layout().profiles
    return Frame(*frame[:4], profiles, connection.stacked)
