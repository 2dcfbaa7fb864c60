"""One object with several looks, and turning whatever a caller passes into a target."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from PIL import Image

from .._base import paths
from .._base.errors import ImageError
from .._base.images import ImageLike, files_in
from .._base.taken import apart
from .cache import as_template
from .causes import Finding
from .match import Match, as_member, best_of, rank
from .stored_looks import is_look
from .target import Target

if TYPE_CHECKING:
    from .._explaining.examiner import Examiner
    from .._search.finder import Finder, Request
    from .._search.frame import Frame
    from .._search.wanted import Item

TargetLike: TypeAlias = Target | ImageLike

_MOST_FILES, _MOST_EXPLAINED = 200, 6


class AnyOf(Target):
    """Matches wherever one of the targets does. Where several do, that is one match.

    `Match.member` tells which of them it was.
    """

    def __init__(self, *targets: TargetLike) -> None:
        if not targets:
            raise ValueError("AnyOf needs at least one target")
        self.targets = tuple(map(as_target, targets))
        # An open file could not be pickled with a match.
        pairs = zip(targets, self.targets, strict=True)
        self._given = [made if _is_transient(given) else given for given, made in pairs]
        self._name = " | ".join(target.name for target in self.targets)

    @property
    def name(self) -> str:
        return self._name

    def image(self) -> Image.Image:
        return self.targets[0].image()

    @property
    def _members(self) -> Sequence[Target]:
        return self.targets

    def _matches(self, finder: Finder, request: Request) -> list[Match]:
        members = _inside(request.item)
        found = finder.matches_of_each(request, list(members.values()))
        ranked = sorted(
            (rank(match), index, turn, match)
            for index, each in zip(members, found, strict=True)
            for turn, match in enumerate(each)
        )
        boxes = [(m.left, m.top, m.width, m.height) for *_, m in ranked]
        kept = (ranked[at] for at in apart(boxes, request.max_overlap))
        return [as_member(match, self, index) for _, index, _, match in kept]

    @classmethod
    def _best_of_each(
        cls, finder: Finder, frame: Frame, items: Sequence[Item]
    ) -> list[Match | None]:
        def best(item: Item) -> Match | None:
            members = _inside(item)
            found = zip(members, finder.best(frame, list(members.values())), strict=True)
            return best_of(as_member(match, item.template, at) for at, match in found if match)

        return list(map(best, items))

    def _why_absent(self, examiner: Examiner, item: Item) -> Finding:
        members = [member.inside(item) or member for member in item.members[:_MOST_EXPLAINED]]
        why = max(
            map(examiner.explain, members),
            key=lambda each: (each.cause != "absent", each.score or 0),
        )
        text = f"is there in none of its {len(item.members)} looks. The closest: {why.reason}"
        return Finding(why.cause, why.candidate, text, None, why.remedies)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_given": state["targets"], **state})  # older ones lack it

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AnyOf) and self.targets == other.targets

    def __hash__(self) -> int:
        return hash(self.targets)

    def __repr__(self) -> str:
        return f"AnyOf({', '.join(map(repr, self.targets))})"


def as_target(source: TargetLike) -> Target:
    """The target itself, a template, or for a folder all its images."""
    if isinstance(source, Target):
        return source
    if not isinstance(source, str | os.PathLike):
        return as_template(source)
    name = os.fsdecode(source)
    folder = paths.locate_folder(name)
    if folder is None:
        return as_template(source)
    entries = [  # a stored look comes with its template, if at all
        file for file in files_in(folder) if not is_look(os.path.basename(file))
    ]
    if not 0 < len(entries) <= _MOST_FILES:
        raise ImageError(
            f"{name!r} is a folder with {len(entries)} image files. As a target it needs from 1 to "
            f"{_MOST_FILES}, each a look of one object."
        )
    looks = AnyOf(*entries)
    looks._name = name
    return looks


def _is_transient(source: object) -> bool:
    return isinstance(source, memoryview) or hasattr(source, "read")


def _inside(item: Item) -> dict[int, Item]:
    """By their index, the members that can match in its area."""
    return {at: inner for at, member in enumerate(item.members) if (inner := member.inside(item))}
