"""X11: pixels through mss and libxcb, and input through the XTEST extension."""

import os
import re
from collections.abc import Hashable

from ..backend import Backend
from ..capture import Capture
from ..stop_key import Ear
from ..with_mss import MssCapture


def identify(display: str | None) -> tuple[str | None, Hashable]:
    local = re.fullmatch(r"(?:unix)?:(\d+)(?:\.\d+)?", display or "")
    if local is None:
        return display, None
    try:
        socket = os.stat(f"/tmp/.X11-unix/X{local[1]}")
    except OSError:
        return f":{local[1]}", None
    return f":{local[1]}", (socket.st_ino, socket.st_mtime_ns)


def open_capture(display: str | None) -> Capture:
    from .capture import X11Display
    from .damage import DamageCapture

    return DamageCapture(MssCapture(lambda: X11Display(display)), display or "")


def open_backend(display: str | None) -> Backend:
    from .input import X11Backend

    return X11Backend(display or "")


def peek_pointer() -> None:
    return None


def open_ear(display: str | None, key: str) -> Ear:
    from .listening import X11Ear

    open_capture(display).close()  # which says what is wrong with a display
    return X11Ear(display or "", key)
