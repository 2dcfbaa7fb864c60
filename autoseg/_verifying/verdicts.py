"""Applying the rules to the content at one place, and remembering what they said."""

import math
from typing import NamedTuple

from .._base.picture import Picture
from .comparison import Comparison
from .ground import FARTHEST
from .overlay import Place
from .reference import Reference
from .rules import Refusal, refusals
from .terms import Terms

_SURROUNDINGS, _WIDTHS = 8, 12  # pixels, and one for so many of its width, into which it may drift
_MOST_REMEMBERED = 256


class Verdict(NamedTuple):
    refusal: Refusal | None
    score: float = 0
    """The NCC of the content alone, for a candidate that was found by that."""


def judge(reference: Reference, picture: Picture, place: Place, terms: Terms) -> Verdict:
    own, (left, top, scale) = reference.picture, place
    width, height = math.ceil(own.width * scale), math.ceil(own.height * scale)
    reach = _SURROUNDINGS + width // _WIDTHS if terms.by_content or scale != 1 else 0
    if reach and reference.is_artwork:
        reach = max(min(max(width, height), math.ceil(FARTHEST * max(scale, 1))), reach)
    x, y = max(int(left) - reach, 0), max(int(top) - reach, 0)
    part = picture.array[y : int(top) + height + reach, x : int(left) + width + reach]
    within = Place(left - x, top - y, scale)
    # A wait meets the same look-alike at every look. Python's hash has 64 bits and a secret key.
    name = hash(part.tobytes()), part.shape, picture.bgr, within, terms
    verdict: Verdict | None = reference.verdicts.get(name)
    if verdict is None:
        if len(reference.verdicts) >= _MOST_REMEMBERED:
            reference.verdicts.clear()
        comparison = Comparison(reference, Picture(part, picture.bgr), within, terms.by_content)
        verdict = reference.verdicts[name] = _verdict(comparison, terms)
    return verdict


def _verdict(comparison: Comparison, terms: Terms) -> Verdict:
    first = None
    for drawing in comparison.drawings():
        if (refusal := next(refusals(comparison, terms, drawing), None)) is None:
            return Verdict(None, comparison.score(drawing) if terms.by_content else 0)
        first = first or refusal
    return Verdict(first)
