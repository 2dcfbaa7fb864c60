"""One object with several looks, and turning whatever a caller passes into a target."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from PIL import Image

from .._base import paths
from .._base.errors import ImageError
from .._base.images import SUFFIXES, ImageLike
from .._base.taken import Taken
from .cache import as_template
from .causes import Finding
from .match import Match, best_of, rank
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
    """Matches wherever one of the targets does. Where several do, that is one match."""

    def __init__(self, *targets: TargetLike) -> None:
        if not targets:
            raise ValueError("AnyOf needs at least one target")
        self.targets = tuple(map(as_target, targets))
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
        found = [
            match
            for member in request.item.members_inside()
            for match in (
                finder.every(request.frame, member, request.most, request.max_overlap)
                if member.anchors
                else member.template._matches(finder, request._replace(item=member))
            )
        ]
        taken, kept = Taken(), []
        for match in sorted(found, key=rank):
            if not taken.overlaps(match.region, request.max_overlap):
                taken.add(match.region)
                kept.append(dataclasses.replace(match, template=self))
        return kept

    @classmethod
    def _best_of_each(
        cls, finder: Finder, frame: Frame, items: Sequence[Item]
    ) -> list[Match | None]:
        found = (best_of(finder.best(frame, item.members_inside())) for item in items)
        return [
            match and dataclasses.replace(match, template=item.template)
            for item, match in zip(items, found, strict=True)
        ]

    def _why_absent(self, examiner: Examiner, item: Item) -> Finding:
        members = [member.inside(item) or member for member in item.members[:_MOST_EXPLAINED]]
        why = max(
            map(examiner.explain, members),
            key=lambda each: (each.cause != "absent", each.score or 0),
        )
        text = f"is there in none of its {len(item.members)} looks. The closest: {why.reason}"
        return Finding(why.cause, why.candidate, text, None, why.remedies)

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
    entries = sorted(entry.path for entry in os.scandir(folder) if _is_image(entry))
    if not 0 < len(entries) <= _MOST_FILES:
        raise ImageError(
            f"{name!r} is a folder with {len(entries)} image files. As a target it needs from 1 to "
            f"{_MOST_FILES}, each a look of one object."
        )
    looks = AnyOf(*entries)
    looks._name = name
    return looks


def _is_image(entry: os.DirEntry[str]) -> bool:
    name = entry.name  # a stored look comes with its template, if at all
    return (
        name.lower().endswith(SUFFIXES) and name[0] != "." and not is_look(name) and entry.is_file()
    )
