"""One object with several looks, and turning whatever a caller passes into a target."""

import os
from typing import TypeAlias

from PIL import Image

from .._base import paths
from .._base.errors import ImageError
from .._base.images import SUFFIXES, ImageLike
from .cache import as_template
from .stored_looks import is_look
from .target import Target

TargetLike: TypeAlias = Target | ImageLike

_MOST_FILES = 200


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
