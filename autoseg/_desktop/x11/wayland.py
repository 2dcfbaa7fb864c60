"""Recognising a Wayland desktop, for which there is no back end."""

import os

WAYS_ROUND = (
    "Wayland lets no X11 program read the screen or send input to it. Log in to an X11 session "
    "(such as 'GNOME on Xorg' or 'Plasma (X11)'), or run the script and its programs on a virtual "
    "X display, with `autoseg virtual`."
)


def in_wayland_session() -> bool:
    """What the environment says. DISPLAY may name a real X server all the same."""
    variable = os.environ.get
    return bool(variable("WAYLAND_DISPLAY")) or variable("XDG_SESSION_TYPE") == "wayland"
