"""Recognising Xwayland, whose frames are black and whose input reaches no Wayland window."""

import contextlib
import os
import struct

from ..._base.errors import DisplayError
from .xcb import Refused, Xcb

_RR_QUERY_VERSION, _RR_GET_OUTPUT_INFO, _RR_GET_RESOURCES = 0, 9, 25


def in_wayland_session() -> bool:
    """What the environment says. DISPLAY may name a real X server all the same."""
    variable = os.environ.get
    return bool(variable("WAYLAND_DISPLAY")) or variable("XDG_SESSION_TYPE") == "wayland"


def is_xwayland(server: Xcb) -> bool:
    """The server is asked, because an Xvfb inherits the variables of a Wayland session."""
    if server.extension("XWAYLAND"):
        return True
    # Before it had that extension, Xwayland named its outputs after itself.
    with contextlib.suppress(Refused):
        if randr := server.extension("RANDR"):
            server.ask(randr, _RR_QUERY_VERSION, "II", 1, 5)
            reply = server.ask(randr, _RR_GET_RESOURCES, "I", server.root)
            crtcs, outputs = struct.unpack_from("=HH", reply, 16)
            for output in struct.unpack_from(f"={outputs}I", reply, 32 + 4 * crtcs):
                info = server.ask(randr, _RR_GET_OUTPUT_INFO, "II", output, 0)
                crtcs, modes, clones = struct.unpack_from("=HH2xH", info, 26)
                if info.startswith(b"XWAYLAND", 36 + 4 * (crtcs + modes + clones)):
                    return True
    return False


def names_xwayland(display: str) -> bool:
    """Not if it is unreachable: input that is meant for a dead Xvfb must not reach the desktop."""
    with contextlib.suppress(DisplayError), contextlib.closing(Xcb(display)) as server:
        return is_xwayland(server)
    return False
