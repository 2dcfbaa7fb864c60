"""Ink that no glyph explains. It is shown to be ground, or else it is an unread glyph."""

import itertools

import numpy as np

from .._base.geometry import Region
from .._imaging.blobs import find_blobs
from .._imaging.filters import dilate
from .._imaging.pixels import Mask, quantile
from .._reading.spelling import UNREAD
from .fits import Fit, Glyph
from .ink import Inked
from .lettering import Lettering
from .records import FULL

CONTEXT = 4  # pixels around an area, which show its ground
_STRAY = 0.42  # from this share on, ink must be explained
_TAIL = 0.3  # of the height: how far a comma reaches below the line
_POCKET = 0.3  # of the height: the ground between two outlines is narrower than any figure
_OWN_COLOUR = 24  # levels
_FULL_STROKES = 13, 11  # pixels of height, without an outline and with one
_OUTLINE = 0.7  # of the usual distance of an outline's colour from the ink's
_OUTLINED = 0.5, 0.2  # the share of a stray that lies by an outline: a small one, a glyph-sized one


def unread(lettering: Lettering, inked: Inked, fits: list[Fit], inside: Region) -> list[Glyph]:
    """Ink of a glyph's size anywhere, and any ink at all that stands in a line."""
    height, rest = lettering.height, _unexplained(lettering, inked, fits)
    if not np.count_nonzero(part := rest[_slices(inside)]):
        return []
    lines: dict[int, list[Fit]] = {}
    for fit in sorted(fits, key=lambda each: each.left):
        lines.setdefault(fit.baseline, []).append(fit)
    strays = []
    for left, top, right, bottom, _ in find_blobs(part).boxes.tolist():
        box = Region(left + inside.left, top + inside.top, right - left, bottom - top)
        beside = (
            baseline
            for baseline, line in lines.items()
            if box.bottom > baseline - height and box.top < baseline + _TAIL * height
            if any(box.left < x.right + height and box.right > x.left - height for x in line)
        )
        if (baseline := next(beside, None)) is None:
            baseline, counts = box.bottom, height / 2 <= box.height <= 2 * height
        else:
            counts = not _is_between(lettering, box, lines[baseline])
        if counts and not _is_ground(lettering, inked, rest, box, baseline):
            strays.append(Glyph(box.left, box.right, baseline, UNREAD))
    return strays


def _slices(box: Region) -> tuple[slice, slice]:
    return slice(max(box.top, 0), box.bottom), slice(max(box.left, 0), box.right)


def _unexplained(lettering: Lettering, inked: Inked, fits: list[Fit]) -> Mask:
    rest = inked.with_margin >= round(_STRAY * FULL)
    across, down = lettering.reach, inked.margin_rows
    if inked.drowned is not None and not lettering.is_outlined:  # a glyph could hide there
        rest[down:-down, across:-across] |= inked.drowned
    for _, left, top, right, bottom, _, look in fits:
        around = rest[top + down - 1 : bottom + down + 1, left + across - 1 : right + across + 1]
        around &= not lettering.is_outlined and look.elsewhere  # within, ground may look like ink
    return rest[down:-down, across:-across]


def _is_between(lettering: Lettering, box: Region, line: list[Fit]) -> bool:
    """Of two outlined glyphs that leave no room for a third."""
    return lettering.is_outlined and any(
        one.left <= box.left
        and box.right <= other.right
        and not lettering.is_space(one.look.character, other.look.character, other.left - one.right)
        for one, other in itertools.pairwise(line)
    )


def _is_ground(lettering: Lettering, inked: Inked, rest: Mask, box: Region, baseline: int) -> bool:
    """A rule below the line, or the ground where it shows beside an outline or a shadow."""
    height, distances, part = lettering.height, inked.distances, _slices(box)
    if box.top >= baseline and box.width > height:
        return True
    if inked.drowned is not None and inked.drowned[part].any() and not lettering.is_outlined:
        return False
    own = int(distances[part][rest[part]].min())
    # Only a stroke that is thinner than a pixel stays far from the ink's colour.
    is_outlined, is_large = lettering.is_outlined, height >= _FULL_STROKES[lettering.is_outlined]
    if is_large and own > _OWN_COLOUR * (1 if is_outlined else 2):
        return True
    rows = np.clip([baseline - height - CONTEXT + 1, baseline + CONTEXT - 1], 0, len(distances) - 1)
    ground = quantile(distances[rows, max(box.left - height, 0) : box.right + height], 0.1)
    if own > _OWN_COLOUR and own >= (1 - _STRAY) * ground:
        return True
    if not lettering.is_outlined:
        return False
    is_narrow, around = box.width < _POCKET * height, _slices(box.grow(2))
    by_outline = dilate(distances[around], 2) >= _OUTLINE * lettering.ink.farthest_ground
    if by_outline[rest[around]].mean() < _OUTLINED[box.height >= height / 2 and not is_narrow]:
        return True
    # On a ground of the ink's own colour, only its size tells it from a glyph.
    return ground <= 2 * _OWN_COLOUR and is_narrow
