"""A window on the desktop."""

import re
from typing import Any, NamedTuple, TypeAlias

from .geometry import Region

Title: TypeAlias = str | re.Pattern[str]


def checked_title(title: Any) -> Title:
    text = title.pattern if isinstance(title, re.Pattern) else title
    if not isinstance(text, str):
        raise TypeError(f"window must be a title or a compiled text pattern, not {title!r}")
    if not text.strip():
        raise ValueError(f"window must be some part of a title, not {title!r}")
    return title if isinstance(title, re.Pattern) else text


class Window(NamedTuple):
    """A window at one moment. `region` is `None` while it is minimised or on another workspace."""

    handle: int
    title: str
    region: Region | None
    process: int = 0
    """0 if the system does not tell."""
    frame: Region | None = None
    """With its title bar and border, where those lie outside `region`."""
    is_popup: bool = False
    """Whether it is a menu or the list of a drop-down."""
    is_active: bool = False

    @property
    def outline(self) -> Region | None:
        return self.frame or self.region
