"""What searches return."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from .._base.errors import AutosegError
from .._base.geometry import Point, Region
from .template import Template


@dataclass(frozen=True, slots=True)
class Match:
    """Where a template was found, in the pointer's units or the image's pixels.

    `score` is the NCC, at most 1. `scale` is the size found over the template's own.
    """

    left: int
    top: int
    width: int
    height: int
    score: float
    scale: float
    template: Template

    @property
    def region(self) -> Region:
        return Region(self.left, self.top, self.width, self.height)

    @property
    def center(self) -> Point:
        return self.region.center


@dataclass(frozen=True, slots=True)
class Event:
    """A change that `watch` saw. After a "vanish", `match` is where the object was last."""

    kind: Literal["appear", "move", "vanish"]
    match: Match
    previous: Match | None = None
    """Where it moved from."""

    @property
    def template(self) -> Template:
        return self.match.template


class AmbiguousMatchError(AutosegError):
    """With `unique=True`, the template matched in several places. `matches` holds them all."""

    def __init__(self, matches: Sequence[Match]) -> None:
        self.matches = list(matches)
        places = ", ".join(f"{tuple(m.center)} scoring {m.score:.3f}" for m in matches[:5])
        super().__init__(
            f"{matches[0].template.name!r} should match one place, but matches {len(matches)}: "
            f"{places}{' and more' if len(matches) > 5 else ''}. A template that is cut with "
            "more of its surroundings would tell them apart.",
            remedies=["narrow"],
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.matches,)
