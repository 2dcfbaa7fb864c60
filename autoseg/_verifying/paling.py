"""Telling a disabled control from a hovered one, where the contrast of the whole does not."""

import numpy as np

from .._imaging.pixels import chroma, median
from . import tolerances
from .in_place import InPlace

_FULL_INK = 0.8  # of the content's contrast
_DARK_PAGE, _NEUTRAL = 100, 30  # grey levels; levels of chroma
_ALL_PALER, _FEWEST_PALER = 0.9, 20  # of the pixels that differ; pixels
_SQUARE = 0.8  # a box's shorter side over its longer


def keeps_its_ink(window: InPlace) -> bool:
    """Whether the ink itself is as it was, so that another contrast comes from the fill."""
    ink = window.content.ink > _FULL_INK * window.content.contrast
    shift = (window.grey - window.own.grey)[ink]
    return len(shift) > 0 and abs(median(shift)) <= tolerances.OWN_TINT


def only_a_box_pales(window: InPlace) -> bool:
    """Whether all that differs is a square or round box, or its outline, and nearer its background.

    Where all else is the same, even a slight fading is no accident. Hover would add colour.
    """
    mine, shown = window.own.grey, window.grey
    behind, own_chroma = median(mine), chroma(window.own.colours)
    is_duller = chroma(window.seen) <= own_chroma
    ways = [(window.touched, abs(shown - behind) < tolerances.BOX_LEFT * abs(mine - behind))]
    if behind < _DARK_PAGE:
        differing = abs(shown - mine) > tolerances.DARK_BOX_LEVELS
        ways.append((differing, (shown < mine) & (own_chroma < _NEUTRAL)))
    for differing, nearer in ways:
        rows, columns = np.nonzero(differing & nearer & is_duller)
        if len(rows) >= max(_ALL_PALER * np.count_nonzero(differing), _FEWEST_PALER):
            sides = np.ptp(rows) + 1, np.ptp(columns) + 1
            if min(sides) >= _SQUARE * max(sides) and len(rows) >= sum(sides):
                return True
    return False
