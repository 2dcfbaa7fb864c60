"""Telling what happened to the copies of a target between two looks."""

import itertools
import math
from collections.abc import Iterator, Sequence

from .._base.geometry import Point
from .._targets.match import Event, Match

_MOST_PAIRS_EACH = 40


def events_between(before: Sequence[Match], after: Sequence[Match]) -> Iterator[Event]:
    """Copies that stayed give no event. The others are paired, nearest first, as moves."""
    stayed = {match.region for match in before} & {match.region for match in after}
    left = {i: match.center for i, match in enumerate(before) if match.region not in stayed}
    arrived = {i: match.center for i, match in enumerate(after) if match.region not in stayed}
    reach = 4
    while left and arrived:
        for old, new in _pairs(left, arrived, reach):
            if old in left and new in arrived:
                del left[old], arrived[new]
                yield Event("move", after[new], before[old])
        reach *= 2
    yield from (Event("vanish", before[index]) for index in left)
    yield from (Event("appear", after[index]) for index in arrived)


def _pairs(left: dict[int, Point], arrived: dict[int, Point], reach: int) -> list[tuple[int, int]]:
    """Those within `reach`, nearest first. A crowd that has all moved far is paired in order."""
    cells: dict[tuple[int, int], list[int]] = {}
    for new, (x, y) in arrived.items():
        cells.setdefault((x // reach, y // reach), []).append(new)
    near = (
        (old, new)
        for old, (x, y) in left.items()
        for dx, dy in itertools.product((-1, 0, 1), repeat=2)
        for new in cells.get((x // reach + dx, y // reach + dy), ())
    )
    most = _MOST_PAIRS_EACH * max(len(left), len(arrived), 100)
    if len(pairs := list(itertools.islice(near, most))) == most:
        olds, news = (sorted(side, key=side.__getitem__) for side in (left, arrived))
        return list(zip(olds, news, strict=False))
    measured = sorted((math.dist(left[old], arrived[new]), old, new) for old, new in pairs)
    return [(old, new) for distance, old, new in measured if distance <= reach]
