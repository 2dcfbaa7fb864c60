"""Telling what happened to the copies of a template between two looks."""

import math
from collections.abc import Iterator, Sequence

from .._targets.match import Event, Match


def events_between(before: Sequence[Match], after: Sequence[Match]) -> Iterator[Event]:
    """Copies that stayed give no event. The others are paired, nearest first, as moves."""
    stayed = {match.region for match in before} & {match.region for match in after}
    left = dict(enumerate(match for match in before if match.region not in stayed))
    arrived = dict(enumerate(match for match in after if match.region not in stayed))
    pairs = sorted(
        (math.dist(old.center, new.center), old_index, new_index)
        for old_index, old in left.items()
        for new_index, new in arrived.items()
    )
    for _, old_index, new_index in pairs:
        if old_index in left and new_index in arrived:
            yield Event("move", arrived.pop(new_index), left.pop(old_index))
    yield from (Event("vanish", match) for match in left.values())
    yield from (Event("appear", match) for match in arrived.values())
