"""What searches return."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from .._base.errors import AutosegError
from .._base.geometry import Point, Region, coordinates
from .target import Target


class _Witnessed:
    __slots__ = ("_evidence",)  # what a screen saw there. It is no field, and is not pickled.


@dataclass(frozen=True, slots=True)
class Match(_Witnessed):
    """Where a target was found, in the pointer's units or the image's pixels.

    `score` is at most 1: for a picture, the NCC. `scale` is the size found over the template's own.
    `text` is what was read: a label, or the value of a `Field`. `enabled` and `checked` are `None`
    where the pixels do not tell, and for targets that have no such state. `mirrored` tells whether
    a `Sprite` was found flipped.
    """

    left: int
    top: int
    width: int
    height: int
    score: float
    scale: float
    template: Target
    text: str | None = None
    enabled: bool | None = None
    checked: bool | None = None
    mirrored: bool = False
    _member: int | None = field(default=None, repr=False, compare=False)

    @property
    def member(self) -> Any:
        """The member of an `AnyOf` or a folder that matched, as it was given; else the target."""
        return self.template if self._member is None else self.template._given[self._member]

    @property
    def region(self) -> Region:
        return Region(self.left, self.top, self.width, self.height)

    @property
    def center(self) -> Point:
        return self.region.center

    def at(self, dx: int, dy: int) -> Point:
        """The point so far right of the centre, and below it."""
        dx, dy = coordinates((dx, dy), 2, "an offset is (dx, dy)")
        return Point(self.center.x + dx, self.center.y + dy)


def as_member(match: Match, whole: Target, index: int) -> Match:
    """A member's match as that of the whole. `dataclasses.replace` takes three times as long."""
    place = match.left, match.top, match.width, match.height
    states = match.text, match.enabled, match.checked, match.mirrored
    return Match(*place, match.score, match.scale, whole, *states, index)


def rank(match: Match) -> tuple[float, bool, int, int]:
    """The highest score comes first; among equals an enabled one, the top-most, the left-most."""
    return -match.score, match.enabled is False, match.top, match.left


def best_of(matches: Iterable[Match | None]) -> Match | None:
    return min(filter(None, matches), key=rank, default=None)


def _unpickle(match: Match, state: list[Any]) -> None:
    for index, each in enumerate(fields(match)):  # older ones have fewer
        object.__setattr__(match, each.name, state[index] if index < len(state) else each.default)


Match.__setstate__ = _unpickle  # type: ignore[attr-defined]


@dataclass(frozen=True, slots=True)
class Event:
    """A change that `watch` saw. After a "vanish", `match` is where the object was last."""

    kind: Literal["appear", "move", "vanish"]
    match: Match
    previous: Match | None = None
    """Where it moved from."""

    @property
    def template(self) -> Target:
        return self.match.template


class AmbiguousMatchError(AutosegError):
    """An anchor, or with `unique` the target, matched in several places. They are `matches`."""

    def __init__(self, matches: Sequence[Match]) -> None:
        self.matches = list(matches)
        places = ", ".join(f"{tuple(m.center)} scoring {m.score:.3f}" for m in matches[:5])
        super().__init__(
            f"{matches[0].template.name!r} should match one place, but matches {len(matches)}: "
            f"{places}{' and more' if len(matches) > 5 else ''}. An anchor, or a template "
            "cut with more of its surroundings, would tell them apart.",
            remedies=["narrow"],
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.matches,)
