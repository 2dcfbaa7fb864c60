"""The token with which a portal remembers the user's answer. The file holds nothing else."""

import contextlib
import os
import tempfile
from pathlib import Path


def _file() -> Path:
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    return Path(state, "autoseg", "wayland-consent")


def recall() -> str:
    """Empty if there is none."""
    with contextlib.suppress(OSError, ValueError):
        token = _file().read_text("ascii").strip()
        return token if token.isprintable() else ""  # D-Bus would hang up on a NUL
    return ""


def remember(token: str) -> None:
    """In a file that only the user can read. If that fails, the dialog just comes again."""
    with contextlib.suppress(OSError):
        _file().parent.mkdir(0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=_file().parent, delete=False) as draft:
            draft.write(token)
        os.replace(draft.name, _file())


def forget_consent() -> bool:
    """Have a Wayland desktop ask again before autoseg sees the screen or sends input.

    Returns whether an answer had been remembered. A script that is running keeps its own.
    """
    try:
        _file().unlink()
    except FileNotFoundError:
        return False
    return True
