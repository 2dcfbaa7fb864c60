"""How much the options of a search let a candidate differ."""

import math
from typing import NamedTuple

from .reference import Reference
from .tolerances import LEAST_CONFIDENCE, USUAL_CONFIDENCE


class Terms(NamedTuple):
    """The first two widen the tolerances by so many times. Infinity turns their rules off."""

    colour: float = 1
    detail: float = 1
    strict: bool = False
    by_content: bool = False
    """Whether it was found by its content alone, so that its letters may have drifted."""

    def for_window(self, reference: Reference) -> "Terms":
        """For the first rules. A shape of one colour is searched for on black and on white."""
        return self if reference.alpha is None else self._replace(colour=math.inf)

    def forgiving(self) -> "Terms":
        """For a candidate that only its detail speaks for. Nothing loosens that."""
        return Terms(self.colour, 1, strict=False, by_content=True)

    @classmethod
    def of(cls, confidence: float, check_color: bool, check_detail: bool, strict: bool) -> "Terms":
        """Colour widens as a window's distance from the template does, and detail without bound."""
        colour = math.sqrt(max((1 - confidence) / (1 - USUAL_CONFIDENCE), 1))
        spare = confidence - LEAST_CONFIDENCE
        detail = max((USUAL_CONFIDENCE - LEAST_CONFIDENCE) / spare, 1) if spare > 0 else math.inf
        return cls(
            colour if check_color else math.inf, detail if check_detail else math.inf, strict
        )
