"""The one place where a system is chosen."""

import sys
from collections.abc import Hashable
from typing import Protocol

from .._base.geometry import Point
from . import macos, windows, x11
from .backend import Backend
from .capture import Capture


class System(Protocol):
    """What each system's package offers. Importing one loads nothing of that system."""

    def identify(self, display: str | None) -> tuple[str | None, Hashable]:
        """One name for all spellings of a display's, and if known a mark of its present server."""

    def open_capture(self, display: str | None) -> Capture: ...

    def open_backend(self, display: str | None) -> Backend: ...

    def peek_pointer(self) -> Point | None:
        """Where the pointer is, on systems whose back end is too heavy to open just for that."""


def system() -> System:
    """The system that this process runs on."""
    by_platform: dict[str, System] = {"win32": windows, "darwin": macos}
    return by_platform.get(sys.platform, x11)
