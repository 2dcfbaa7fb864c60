"""From shapes to the places where they are, in one picture."""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from .._base.geometry import Region
from .._base.picture import Picture
from .._imaging.resampling import extended
from .judging import Verdict, judge
from .shape import Shape
from .sighting import Sightings

_MOST_REFUSALS = 60  # new windows in a row, best first, after which no more are judged
_KEPT_BYTES = 1 << 20  # of the windows whose verdicts a shape remembers
_SAME_OBJECT = 4  # the part of a side within which two places show one object

_WHOLE = Verdict(None, 1.0, 1.0)


class Seen(NamedTuple):
    box: Region
    shape: Shape
    verdict: Verdict


def judged(picture: Picture, shape: Shape, sightings: Sightings) -> Iterator[Seen]:
    """Refused ones too. Those right beside one that was accepted are passed over."""
    width, height, verdicts = shape.width, shape.height, shape.verdicts
    across, down = max(width // _SAME_OBJECT, 1), max(height // _SAME_OBJECT, 1)
    array, taken, refusals = picture.array, set[tuple[int, int]](), 0
    last_x, last_y, order = picture.width - width, picture.height - height, b"RB"[picture.bgr :]
    for _, y, x, is_copy in sightings:
        if (x // across, y // down) in taken:
            continue
        box, is_inside = Region(x, y, width, height), 0 <= x <= last_x and 0 <= y <= last_y
        if is_copy and is_inside:
            taken.add((x // across, y // down))
            yield Seen(box, shape, _WHOLE)
            continue
        key = array[y : y + height, x : x + width].tobytes() + order if is_inside else b""
        if (verdict := cast(Verdict | None, verdicts.get(key))) is None:
            verdict = verdict_at(picture, shape, box)
            refusals = refusals + 1 if verdict.refusal else 0
            if len(verdicts) * len(key) > _KEPT_BYTES:
                verdicts.clear()
            if key:
                verdicts[key] = verdict
        if not verdict.refusal:
            taken.add((x // across, y // down))
        yield Seen(box, shape, verdict)
        if refusals >= _MOST_REFUSALS:
            return


def verdict_at(picture: Picture, shape: Shape, box: Region) -> Verdict:
    shown = np.zeros((box.height, box.width), np.bool_)
    rows = np.s_[max(-box.top, 0) : picture.height - box.top]
    shown[rows, max(-box.left, 0) : picture.width - box.left] = True
    return judge(shape, extended(picture, box).rgb().astype(np.float32, order="C"), shown)
