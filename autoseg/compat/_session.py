"""What all calls share: the screen, the script's settings, the fail-safe and the pause."""

import collections
import contextlib
import datetime
import os
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import autoseg

from ._values import FailSafeException

settings: Any = sys.modules["autoseg.compat"]

held_keys: set[str] = set()
"""What `keyDown` has pressed and `keyUp` has not released."""

_screens: dict[str | None, tuple[autoseg.Screen, autoseg.Screen]] = {}
_opening = threading.Lock()
_logged: collections.deque[Path] = collections.deque()


def screen() -> autoseg.Screen:
    """Our own screen, as PyAutoGUI's fail-safe has other rules than the default screen's.

    It is replaced whenever that one is, and so follows DISPLAY.
    """
    display, default = os.environ.get("DISPLAY"), autoseg.default_screen()
    with _opening:
        followed, own = _screens.get(display, (None, None))
        if own is None or followed is not default:
            if own is not None:
                own.close()
            own = autoseg.Screen(fail_safe=False, reaction=0)
            _screens[display] = default, own
        return own


def desktop() -> autoseg.Region:
    """What PyAutoGUI calls the screen: all monitors on X11, and elsewhere the primary one."""
    if sys.platform in ("win32", "darwin"):
        return screen().monitors()[0]
    return all_monitors()


def all_monitors() -> autoseg.Region:
    """The rectangle around every monitor."""
    lefts, tops, _, _ = zip(*screen().monitors(), strict=True)
    return autoseg.Region(min(lefts), min(tops), *screen().size())


def corners() -> list[tuple[int, int]]:
    """The default of `FAILSAFE_POINTS`."""
    area = desktop()
    return [(x, y) for x in (area.left, area.right - 1) for y in (area.top, area.bottom - 1)]


def fail_safe_points() -> list[tuple[int, int]]:
    """The script's own list, once it has read or set one; until then, today's corners."""
    points = vars(settings).get("FAILSAFE_POINTS")
    return corners() if points is None else points


def failSafeCheck() -> None:
    """If the pointer is on one of `FAILSAFE_POINTS`, release all that is held and raise."""
    if settings.FAILSAFE and (point := tuple(screen().position())) in fail_safe_points():
        screen().release_all()
        held_keys.clear()
        raise FailSafeException(
            f"the fail-safe stopped the script, because the pointer is at {point}. Move it away "
            "to go on. `pyautogui.FAILSAFE = False` turns this off."
        )


@contextlib.contextmanager
def action(name: str, log: bool | None, pause: bool) -> Iterator[None]:
    """Surrounds each mouse or keyboard call."""
    failSafeCheck()
    if settings.LOG_SCREENSHOTS if log is None else log:
        _log_screenshot(name)
    yield
    if pause and settings.PAUSE:
        time.sleep(settings.PAUSE)


def _log_screenshot(name: str) -> None:
    """The call's arguments stay out of the file's name: they may be a password."""
    path = Path(f"{datetime.datetime.now():%Y-%m-%d_%H-%M-%S-%f}_{name}.png").absolute()
    screen().screenshot(path, desktop())
    _logged.append(path)
    limit = settings.LOG_SCREENSHOTS_LIMIT
    while limit is not None and len(_logged) > limit:
        _logged.popleft().unlink(missing_ok=True)
