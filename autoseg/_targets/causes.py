"""Why a target matches or does not, before that is put into an `Explanation`."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

from .._base.errors import Remedy
from .match import Match

Cause: TypeAlias = Literal[
    "found",
    "ambiguous",
    "moving",
    "disabled",
    "hidden",
    "too large",
    "blank",
    "outside region",
    "scale",
    "method",
    "color",
    "detail",
    "dress",
    "covered",
    "rendering",
    "low score",
    "absent",
    "anchor",
    "unexamined",
]

MOST_LISTED = 4  # places or labels in one sentence


class Finding(NamedTuple):
    """A cause, and a sentence about it that lacks only the template's name at its start."""

    cause: Cause
    candidate: Match | None
    text: str
    fix: Mapping[str, Any] | None = None
    remedies: tuple[Remedy, ...] = ()
