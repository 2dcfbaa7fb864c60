"""The one place where a system is chosen."""

import functools
import os
import sys
from collections.abc import Hashable
from typing import Protocol

from .._base.errors import DisplayError
from .._base.geometry import Point
from . import macos, wayland, windows, x11
from .backend import Backend
from .capture import Capture
from .inputs import Inputs
from .stop_key import Ear
from .vnc import is_vnc


class System(Protocol):
    """What each system's package offers. Importing one loads nothing of that system."""

    def identify(self, display: str | None) -> tuple[str | None, Hashable]:
        """One name for all spellings of a display's, and if known a mark of its present server."""

    def open_capture(self, display: str | None) -> Capture: ...

    def open_backend(self, display: str | None) -> Backend: ...

    def peek_pointer(self) -> Point | None:
        """Where the pointer is, on systems whose back end is too heavy to open just for that."""

    def open_ear(self, display: str | None, key: str) -> Ear: ...


def system(display: str | None) -> System:
    """The system that a display is on."""
    by_platform: dict[str, System] = {"win32": windows, "darwin": macos}
    return by_platform.get(sys.platform, wayland if is_wayland(display) else x11)


def open_inputs(display: str | None) -> Inputs:
    if is_vnc(display):
        raise DisplayError("listening and recording need a local X display: VNC tells of no input")
    if system(display) is not x11:
        name = {"win32": "Windows", "darwin": "macOS"}.get(sys.platform, "Wayland")
        way = " Work in an X display of its own: `autoseg virtual --visible xterm`." * (
            name == "Wayland"
        )
        raise DisplayError(f"listening and recording work only on X11, and this is {name}.{way}")
    x11.open_capture(display).close()  # which says what is wrong with a display
    from .x11.listening import X11Inputs

    return X11Inputs(display or "")


def is_wayland(display: str | None) -> bool:
    return (display or "").startswith(wayland.PREFIX)


def default_display() -> str | None:
    """DISPLAY, unless this is a Wayland session and that is unset or its own Xwayland."""
    display = os.environ.get("DISPLAY")
    is_local = sys.platform == "linux" and not is_vnc(display)
    session = wayland.session_display() if is_local else None
    is_x11 = session is None or (display and not _is_xwayland(display, x11.identify(display)))
    return display if is_x11 else session


@functools.lru_cache(maxsize=16)
def _is_xwayland(display: str, _server: Hashable) -> bool:
    from .x11.xwayland import names_xwayland

    return names_xwayland(display)
