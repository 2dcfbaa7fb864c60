"""Judging the places where only a template's content resembles it."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from .._base.geometry import Region
from .._base.picture import Picture
from .._base.taken import Taken
from .._matching import scales
from .._matching.probing import Sightings
from .._targets.look import Look
from .._verifying.overlay import Place
from .._verifying.verdicts import judge
from .plans import Found, Plan

_MOST_REFUSALS = 8  # places in a row, best first, after which no more are judged
_PIXELS_PER_REFUSAL = 20_000  # a large template takes long to judge, and so counts for more
_LEAST_IN_ALL = 1.15  # the key's score plus the resemblance: one may be poor, but not both
_BATCH = 64  # sightings; mostly the first few are all that is read
_SAME_PLACE = 5  # pixels within which the middles of two keys show one object
_BEST_SCORE = 0.999  # so that a copy comes first


def forgiven(
    picture: Picture,
    area: Region,
    seen: Sequence[tuple[Plan, Sightings]],
    confidence: float,
    known: Sequence[Found],
) -> Iterator[Found]:
    """The matches among some sightings, but for the objects that are `known`."""
    taken: Taken | None = None
    for plan, sightings in seen:
        if not len(sightings):
            continue
        score, needed = sightings["score"], plan.least_forgiven[sightings["key"]]
        hopeful = sightings[score >= np.maximum(needed, _LEAST_IN_ALL - sightings["resemblance"])]
        look, terms, refusals = plan.look, plan.terms.forgiving(), 0
        places, refused = {each.place for each in known}, Taken()
        for x, y, key in _likest_first(hopeful):
            place = _place(plan, x, y, key)
            if place in places:
                continue
            if taken is None:
                taken, picture = Taken(), picture.crop(area)
                for each in known:
                    taken.add(_box(each.look, each.place))
            middle = _middle(plan, x, y, key)
            if taken.has(_box(look, place)) or refused.has(middle):
                continue
            for tried in itertools.chain([place], _at_next_scale(plan, hopeful, middle, key)):
                verdict = judge(look.reference, picture, tried, terms)
                if not verdict.refusal and verdict.score >= confidence:
                    taken.add(_box(look, tried))
                    refusals = 0
                    yield Found(look, tried, min(verdict.score, _BEST_SCORE))
                    break
            else:
                refused.add(middle)
                refusals += 1 + look.picture.width * look.picture.height // _PIXELS_PER_REFUSAL
                if refusals >= _MOST_REFUSALS:
                    break


def _box(look: Look, place: Place) -> Region:
    size = look.picture.width, look.picture.height
    size = size if place.scale == 1 else scales.size_at(*size, place.scale)
    return Region(int(place.left), int(place.top), *size)


def _likest_first(sightings: Sightings) -> Iterator[tuple[int, int, int]]:
    """The rows of a list may all start alike, so they are ranked by all of the template's ink."""
    if len(sightings) > 1:
        ties = sightings["key"], sightings["x"], sightings["y"]
        sightings = sightings.take(np.lexsort([*ties, -sightings["resemblance"]]))
    for start in range(0, len(sightings), _BATCH):
        yield from (
            (x, y, key) for x, y, _, key, _, _ in sightings[start : start + _BATCH].tolist()
        )


def _place(plan: Plan, x: int, y: int, number: int) -> Place:
    key = plan.groups[number][0]
    return Place(x - key.corner.x, y - key.corner.y, key.scale)


def _middle(plan: Plan, x: int, y: int, number: int) -> Region:
    """Around the middle of a key: where that of another shows the same object."""
    pattern, side = plan.groups[number][0].pattern, 2 * _SAME_PLACE + 1
    return Region(
        x + pattern.width // 2 - _SAME_PLACE, y + pattern.height // 2 - _SAME_PLACE, side, side
    )


def _at_next_scale(plan: Plan, sightings: Sightings, middle: Region, tried: int) -> Iterator[Place]:
    """The likest place of the same object at another scale, if there is one."""
    if len(plan.groups) > 1:
        halves = np.array([key.pattern.picture.bounds.center for key, _ in plan.groups])
        keys, (x, y) = sightings["key"], middle.center
        near = sightings[
            (abs(sightings["y"] + halves[keys, 1] - y) <= _SAME_PLACE) & (keys != tried)
        ]
        near = near[abs(near["x"] + halves[near["key"], 0] - x) <= _SAME_PLACE]
        yield from (_place(plan, *each) for each in itertools.islice(_likest_first(near), 1))
