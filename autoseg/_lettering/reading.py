"""Reading with a learned lettering. Ink that no glyph explains is never passed over."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._base.picture import Picture
from .._base.taken import apart
from .._imaging.blobs import find_blobs
from .._imaging.filters import dilate
from .._imaging.pixels import quantile
from .._native import library
from .._native.structs import address
from .._reading.spelling import UNREAD
from .ink import Inked
from .lettering import Lettering, Look
from .records import FULL, Fitting

_MOST_OFF = round(0.45 * FULL)  # at any one pixel
_LEAST_INK = round(0.4 * FULL)  # under a glyph's strongest pixel
_STRAY = 0.42  # from this share on, ink must be explained
_LEAST_STRAY = round(_STRAY * FULL)
_SAME_SIZE = 0.7  # of the mass: a smaller glyph that fits in the same place is only a part
_RIVAL = 1.6, (0.05 * FULL) ** 2  # times the error, and plus this: another glyph fits as well
_TAIL = 0.3  # of the height: how far a comma reaches below the line
_POCKET, _OWN_COLOUR = 0.3, 24  # of the height, and levels
_OUTLINE = 0.7  # of the usual distance of an outline's colour from the ink's
_BESIDE = 0.6  # of the height: how far a sign may stand from its figure
_FULL_STROKES = 13  # pixels of height, from which even a dot has the ink's full colour
_LABEL_GAP = 1.5  # heights, from which two words are not one label
_BLANK = 48  # levels between the lightest and the darkest pixel of a place with nothing written
_CONTEXT = 4  # pixels around the area


class Glyph(NamedTuple):
    left: int
    right: int
    baseline: int
    text: str


class Label(NamedTuple):
    """`boxes` has one for each character of the text, its spaces too."""

    text: str
    boxes: list[Region]


class _Fit(NamedTuple):
    error: int
    left: int
    top: int
    right: int
    bottom: int
    baseline: int
    look: Look


def read(lettering: Lettering, picture: Picture, area: Region) -> list[Label]:
    """The labels in an area of the picture, in no order."""
    seen = area if area == picture.bounds else area.grow(_CONTEXT) & picture.bounds or area
    inside = Region(area.left - seen.left, area.top - seen.top, area.width, area.height)
    inked = lettering.ink.of(picture.crop(seen), lettering.reach)
    fits = _in_lines(_chosen(_fits(lettering, inked)), lettering.height)
    strays = _strays(lettering, inked, fits, inside)
    glyphs = [
        Glyph(fit.left, fit.right, fit.baseline, fit.look.character)
        for fit in fits
        if inside.left <= (fit.left + fit.right) // 2 < inside.right
        and inside.top <= fit.baseline - lettering.height // 2 < inside.bottom
    ]
    if not (glyphs := glyphs + strays):
        is_blank = np.ptp(picture.crop(area).rgb().reshape(-1, 3), axis=0).max() <= _BLANK
        return [] if is_blank else [Label(UNREAD, [area])]
    return _labels(lettering, glyphs, seen)


def _fits(lettering: Lettering, inked: Inked) -> list[_Fit]:
    reach, looks, count = lettering.reach, lettering.looks, 256
    ink, above = inked.with_margin, inked.margin_rows
    stamps = address(lettering.dots), address(lettering.stamps), len(looks)
    job = Fitting(
        address(ink), ink.shape[1], above, len(ink) - above, *stamps, _LEAST_INK, _MOST_OFF
    )
    while count > job.room:
        found = np.empty((count, 4), np.int32)
        job.fits, job.room = address(found), count
        count = library.call("fit_stamps", job)
    fits = []
    for x, y, number, error in found[:count].tolist():
        look = looks[number]
        left, top, width, height = look.box
        left, top, baseline = left + x - reach, top + y - above, look.baseline + y - above
        fits.append(_Fit(error, left, top, left + width, top + height, baseline, look))
    return fits


def _chosen(fits: list[_Fit]) -> list[_Fit]:
    """One for each place: the best of the largest. It is unread if another fits about as well."""
    if len(apart([(x.left, x.top, x.right - x.left, x.bottom - x.top) for x in fits], 0)) == len(
        fits
    ):
        return fits
    places: list[list[_Fit]] = []
    near: dict[tuple[int, int], list[list[_Fit]]] = {}
    cell = max(max(x.look.box[2:]) for x in fits)
    for fit in sorted(fits, key=lambda each: (-each.look.mass, each.error)):
        x, y = (fit.left + fit.right) // 2, (fit.top + fit.bottom) // 2
        for place in near.get((x // cell, y // cell), ()):
            first = place[0]
            if first.left <= x < first.right and first.top <= y < first.bottom:
                if fit.look.mass >= _SAME_SIZE * first.look.mass:
                    place.append(fit)
                break
        else:
            places.append(place := [fit])
            for key in itertools.product(
                {fit.left // cell, fit.right // cell}, {fit.top // cell, fit.bottom // cell}
            ):
                near.setdefault(key, []).append(place)
    chosen = []
    for place in places:
        best = min(place, key=lambda each: each.error)
        times, plus = _RIVAL
        if any(
            x.look.character != best.look.character and x.error <= times * best.error + plus
            for x in place
        ):
            best = best._replace(look=best.look._replace(character=UNREAD))
        chosen.append(best)
    return chosen


def _in_lines(fits: list[_Fit], height: int) -> list[_Fit]:
    """Each line gets one baseline. A small glyph that stands beside no tall one is only ink."""
    tall, lines = [fit for fit in fits if fit.look.is_tall], dict[int, int]()
    for baseline in sorted({fit.baseline for fit in tall}):
        lines[baseline] = lines.get(baseline - 1, baseline)
    if len(lines) == 1 and len(tall) == len(fits):
        return fits
    placed = [fit._replace(baseline=lines[fit.baseline]) for fit in tall]
    for fit in fits:
        for other in () if fit.look.is_tall else tall:
            gap = max(other.left - fit.right, fit.left - other.right)
            if abs(other.baseline - fit.baseline) <= 1 and gap <= _BESIDE * height:
                placed.append(fit._replace(baseline=lines[other.baseline]))
                break
    return placed


def _strays(lettering: Lettering, inked: Inked, fits: list[_Fit], inside: Region) -> list[Glyph]:
    """Ink of a glyph's size anywhere, and any ink at all that stands in a line."""
    height, rest = lettering.height, inked.with_margin >= _LEAST_STRAY
    across, down = lettering.reach, inked.margin_rows
    if inked.drowned is not None and not lettering.is_outlined:  # a glyph could hide there
        rest[down:-down, across:-across] |= inked.drowned
    for _, left, top, right, bottom, _, look in fits:
        around = rest[top + down - 1 : bottom + down + 1, left + across - 1 : right + across + 1]
        around &= not lettering.is_outlined and look.elsewhere  # within, ground may look like ink
    rest = rest[down + inside.top : down + inside.bottom, across + inside.left :][:, : inside.width]
    if not np.count_nonzero(rest):
        return []
    lines: dict[int, list[_Fit]] = {}
    for fit in sorted(fits, key=lambda each: each.left):
        lines.setdefault(fit.baseline, []).append(fit)
    strays = []
    for left, top, right, bottom, _ in find_blobs(rest).boxes.tolist():
        box = Region(left + inside.left, top + inside.top, right - left, bottom - top)
        beside = (
            baseline
            for baseline, line in lines.items()
            if box.bottom > baseline - height and box.top < baseline + _TAIL * height
            if any(box.left < x.right + height and box.right > x.left - height for x in line)
        )
        if (baseline := next(beside, None)) is None:
            is_sized = height / 2 <= box.height <= 2 * height
            if is_sized and not _is_ground(lettering, inked, box, box.bottom):
                strays.append(Glyph(box.left, box.right, box.bottom, UNREAD))
        elif not (
            _is_between(lettering, box, lines[baseline])
            or _is_ground(lettering, inked, box, baseline)
        ):
            strays.append(Glyph(box.left, box.right, baseline, UNREAD))
    return strays


def _is_between(lettering: Lettering, box: Region, line: list[_Fit]) -> bool:
    """Of two outlined glyphs that leave no room for a third."""
    return lettering.is_outlined and any(
        one.left <= box.left
        and box.right <= other.right
        and not lettering.is_space(one.look.character, other.look.character, other.left - one.right)
        for one, other in itertools.pairwise(line)
    )


def _is_ground(lettering: Lettering, inked: Inked, box: Region, baseline: int) -> bool:
    """A rule below the line, or the ground where it shows between two outlines or shadows."""
    height, distances = lettering.height, inked.distances
    part = np.s_[box.top : box.bottom, box.left : box.right]
    if box.top >= baseline and box.width > height:
        return True
    if inked.drowned is not None and inked.drowned[part].any() and not lettering.is_outlined:
        return False
    rows = np.clip(
        [baseline - height - _CONTEXT + 1, baseline + _CONTEXT - 1], 0, len(distances) - 1
    )
    ground = quantile(distances[rows, max(box.left - height, 0) : box.right + height], 0.1)
    own = int(distances[part].min())
    if own > _OWN_COLOUR:
        return (
            own >= (1 - _STRAY) * ground
            or lettering.is_outlined
            or (height >= _FULL_STROKES and own > 2 * _OWN_COLOUR)
        )
    if lettering.is_outlined and not _has_outline(lettering, distances, box):
        return True
    # On a ground of the ink's own colour, only its size tells it from a glyph.
    return ground <= 2 * _OWN_COLOUR and lettering.is_outlined and box.width < _POCKET * height


def _has_outline(lettering: Lettering, distances: NDArray[np.uint8], box: Region) -> bool:
    around = box.grow(lettering.stroke) & Region(0, 0, *distances.shape[::-1]) or box
    part = distances[around.top : around.bottom, around.left : around.right]
    is_far = dilate(part, 2) >= _OUTLINE * lettering.ink.farthest_ground
    return bool(is_far[part <= _OWN_COLOUR].mean() >= 0.5)


def _joined(lettering: Lettering, line: Iterable[Glyph]) -> Iterator[Glyph]:
    """Unread ink stands for as many glyphs as it is wide, in however many pieces it comes."""
    runs: list[Glyph] = []
    for glyph in line:
        if runs and glyph.text == runs[-1].text == UNREAD and glyph.left <= runs[-1].right:
            runs[-1] = runs[-1]._replace(right=max(runs[-1].right, glyph.right))
        else:
            runs.append(glyph)
    for left, right, baseline, text in runs:
        if text != UNREAD:
            yield Glyph(left, right, baseline, text)
            continue
        count = max(round((right - left) / lettering.pitch - 0.1), 1)
        ends = (left + (right - left) * n // count for n in range(count + 1))
        yield from (Glyph(*span, baseline, text) for span in itertools.pairwise(ends))


def _labels(lettering: Lettering, glyphs: list[Glyph], seen: Region) -> list[Label]:
    labels, height = [], lettering.height
    glyphs.sort(key=lambda each: (each.baseline, each.left))
    for baseline, line in itertools.groupby(glyphs, lambda each: each.baseline):
        top, last = seen.top + baseline - height, None
        text, boxes = "", list[Region]()
        for glyph in _joined(lettering, line):
            box = Region(seen.left + glyph.left, top, glyph.right - glyph.left, height)
            if last and glyph.left - last.right > _LABEL_GAP * height:
                labels.append(Label(text, boxes))
                text, boxes = "", []
            elif last and lettering.is_space(last.text, glyph.text, glyph.left - last.right):
                text, boxes = text + " ", [*boxes, box]
            text, last = text + glyph.text, glyph
            boxes.append(box)
        labels.append(Label(text, boxes))
    return labels
