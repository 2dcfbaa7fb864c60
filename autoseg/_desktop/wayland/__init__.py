"""Wayland: by wlroots' own protocols where the compositor has them, and else by the portals.

A display's name is `PREFIX` and the path of the compositor's socket.
"""

import os
from collections.abc import Hashable
from typing import TYPE_CHECKING

from ..._base.errors import DisplayError
from ..._base.forks import ProcessLock
from ..backend import Backend
from ..capture import Capture
from ..stop_key import Ear

if TYPE_CHECKING:
    from .capture import Route

PREFIX = "wayland:"

# One for each process and compositor, whatever screens come and go: it holds the user's consent.
_routes: dict[Hashable, "Route"] = {}
_opening = ProcessLock()


def session_display() -> str | None:
    """The Wayland display that the environment names, if any."""
    name = os.environ.get("WAYLAND_DISPLAY")
    if not name and os.environ.get("XDG_SESSION_TYPE") != "wayland":
        return None
    return PREFIX + os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""), name or "wayland-0")


def identify(display: str | None) -> tuple[str | None, Hashable]:
    try:
        socket = os.stat((display or "").removeprefix(PREFIX))
    except OSError:
        return display, None
    return display, (socket.st_ino, socket.st_mtime_ns)


def _route(display: str | None) -> "Route":
    from .portal_route import PortalRoute
    from .wire import Wire
    from .wlroots import WlrootsRoute

    key = os.getpid(), identify(display)
    with _opening():
        if key not in _routes:
            wire = Wire((display or "").removeprefix(PREFIX))
            _routes[key] = WlrootsRoute(wire) if WlrootsRoute.serves(wire) else PortalRoute(wire)
        route = _routes[key]
        route.start()
        return route


def open_capture(display: str | None) -> Capture:
    from .capture import WaylandCapture

    return WaylandCapture(_route(display))


def open_backend(display: str | None) -> Backend:
    return _route(display).backend()


def peek_pointer() -> None:
    return None


def open_ear(display: str | None, key: str) -> Ear:
    raise DisplayError(
        "there can be no stop key on Wayland, which gives keys only to the focused program"
    )
