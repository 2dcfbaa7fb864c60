"""The seam between a `Screen` and whatever it sees and acts on: a desktop, or a user's device."""

import sys
from collections.abc import Hashable
from typing import Protocol

from .._base.clock import Clock
from .._base.geometry import Point
from .._base.paths import warn
from .backend import Backend
from .capture import Capture
from .stop_key import Ear
from .system import default_display, system


class Driver(Protocol):
    """Each `Screen` has one. Nothing above it knows where pixels come from or input goes."""

    has_user: bool
    """Whether a person can move its pointer, and so use the fail-safe."""
    clock: Clock

    def identify(self) -> tuple[Hashable, Hashable]:
        """A name that all screens on it share, and if known a mark of its present server."""

    def open_capture(self) -> Capture: ...

    def open_backend(self) -> Backend: ...

    def peek_pointer(self) -> Point | None:
        """Where the pointer is, if that can be told without a back end."""

    def lag(self) -> float:
        """The seconds after a look has begun, within which checking it again gains nothing."""

    def open_ear(self, key: str) -> Ear:
        """Raises `DisplayError` where the user's keys cannot be heard."""

    def close(self) -> None:
        """Called once, when its screen is closed."""


class DesktopDriver:
    """X11, Wayland, Windows or macOS, as the platform and the display's name decide."""

    has_user, clock = True, Clock()

    def __init__(self, display: str | None) -> None:
        if not isinstance(display, str | None):
            raise TypeError(f"display must be the name of an X display, as ':1', not {display!r}")
        if display and sys.platform in ("win32", "darwin"):
            warn("`display` names an X display, and has no effect on this system")
        self._display = display or default_display()
        self._system = system(self._display)

    def identify(self) -> tuple[Hashable, Hashable]:
        return self._system.identify(self._display)

    def open_capture(self) -> Capture:
        return self._system.open_capture(self._display)

    def open_backend(self) -> Backend:
        return self._system.open_backend(self._display)

    def peek_pointer(self) -> Point | None:
        return self._system.peek_pointer()

    def lag(self) -> float:
        return 0

    def open_ear(self, key: str) -> Ear:
        return self._system.open_ear(self._display, key)

    def close(self) -> None:
        return
