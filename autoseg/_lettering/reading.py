"""Reading with a learned lettering. Ink that no glyph explains is never passed over."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._base.geometry import Region
from .._base.picture import Picture
from .._base.taken import apart
from .._native import library
from .._native.structs import address
from .._reading.spelling import UNREAD
from .fits import Fit, Glyph
from .ink import Inked
from .lettering import Lettering
from .records import FULL, Fitting
from .strays import CONTEXT, unread

_MOST_OFF = round(0.45 * FULL)  # at any one pixel
_LEAST_INK = round(0.4 * FULL)  # under a glyph's strongest pixel
_SAME_SIZE = 0.7  # of the mass: a smaller glyph that fits in the same place is only a part
_RIVAL = 1.6, (0.05 * FULL) ** 2  # times the error, and plus this: another glyph fits as well
_BESIDE = 0.6  # of the height: how far a sign may stand from its figure
_LABEL_GAP = 1.5  # heights, from which two words are not one label
_BLANK = 48  # levels between the lightest and the darkest pixel of a place with nothing written


class Label(NamedTuple):
    """`boxes` has one for each character of the text, its spaces too."""

    text: str
    boxes: list[Region]


def read(lettering: Lettering, picture: Picture, area: Region) -> list[Label]:
    """The labels in an area of the picture, in no order."""
    seen = area if area == picture.bounds else area.grow(CONTEXT) & picture.bounds or area
    inside = Region(area.left - seen.left, area.top - seen.top, area.width, area.height)
    inked = lettering.ink.of(picture.crop(seen), lettering.reach)
    fits = _in_lines(_chosen(_fits(lettering, inked)), lettering.height)
    strays = unread(lettering, inked, fits, inside)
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


def _fits(lettering: Lettering, inked: Inked) -> list[Fit]:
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
        fits.append(Fit(error, left, top, left + width, top + height, baseline, look))
    return fits


def _chosen(fits: list[Fit]) -> list[Fit]:
    """One for each place: the best of the largest. It is unread if another fits about as well."""
    if len(apart([(x.left, x.top, x.right - x.left, x.bottom - x.top) for x in fits], 0)) == len(
        fits
    ):
        return fits
    places: list[list[Fit]] = []
    near: dict[tuple[int, int], list[list[Fit]]] = {}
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


def _in_lines(fits: list[Fit], height: int) -> list[Fit]:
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
