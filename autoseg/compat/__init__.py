"""PyAutoGUI's interface on autoseg, so that an existing script needs one line changed:

    import autoseg.compat as pyautogui

docs/migration.md lists the differences. Importing this opens no display.
"""

from typing import Any

from autoseg import Point, Size

from . import _borrowed, _session
from ._console import countdown, displayMousePosition, getInfo, mouseInfo, printInfo, sleep
from ._keyboard import hold, hotkey, keyDown, keyUp, press, typewrite
from ._keys import KEY_NAMES, isShiftCharacter, isValidKey
from ._locating import (
    locate,
    locateAll,
    locateAllOnScreen,
    locateCenterOnScreen,
    locateOnScreen,
    locateOnWindow,
    useImageNotFoundException,
)
from ._macro import run
from ._mouse import (
    click,
    doubleClick,
    dragRel,
    dragTo,
    hscroll,
    leftClick,
    middleClick,
    mouseDown,
    mouseUp,
    moveRel,
    moveTo,
    rightClick,
    scroll,
    tripleClick,
    vscroll,
)
from ._pixels import pixel, pixelMatchesColor, screenshot
from ._pointer import getPointOnLine, linear, onScreen, position, size
from ._session import failSafeCheck
from ._values import (
    LEFT,
    MIDDLE,
    PRIMARY,
    RGB,
    RIGHT,
    SECONDARY,
    Box,
    FailSafeException,
    ImageNotFoundException,
    PyAutoGUIException,
    center,
)

__version__ = "0.9.54"  # the release of PyAutoGUI that this follows

# Scripts assign to these, so every call reads them from here.
PAUSE: float = 0.1
"""Seconds of rest after each mouse or keyboard call."""
FAILSAFE: bool = True
"""Whether mouse and keyboard calls raise while the pointer is on one of `FAILSAFE_POINTS`."""
FAILSAFE_POINTS: list[tuple[int, int]]
"""The corners of the screen. Reading this opens the display."""
MINIMUM_DURATION: float = 0.1
"""A move of no more seconds than this is a jump."""
MINIMUM_SLEEP: float = 0.05
"""Seconds between the steps of a longer move."""
LOG_SCREENSHOTS: bool = False
"""The meaning of `logScreenshot=None`."""
LOG_SCREENSHOTS_LIMIT: int | None = 10
"""How many logged screenshots are kept."""
USE_IMAGE_NOT_FOUND_EXCEPTION: bool = True
"""PyScreeze's: whether a miss raises. `useImageNotFoundException` sets it."""
GRAYSCALE_DEFAULT: bool = True
"""PyScreeze's: the meaning of `grayscale=None`."""
DARWIN_CATCH_UP_TIME: float = 0.01
"""Has no effect."""

KEYBOARD_KEYS = KEY_NAMES
drag = dragRel
move = moveRel
resolution = size
shortcut = hotkey
write = typewrite

__all__ = [
    "DARWIN_CATCH_UP_TIME",
    "FAILSAFE",
    "KEYBOARD_KEYS",
    "KEY_NAMES",
    "LEFT",
    "LOG_SCREENSHOTS",
    "LOG_SCREENSHOTS_LIMIT",
    "MIDDLE",
    "MINIMUM_DURATION",
    "MINIMUM_SLEEP",
    "PAUSE",
    "PRIMARY",
    "RGB",
    "RIGHT",
    "SECONDARY",
    "Box",
    "FailSafeException",
    "ImageNotFoundException",
    "Point",
    "PyAutoGUIException",
    "Size",
    "center",
    "click",
    "countdown",
    "displayMousePosition",
    "doubleClick",
    "drag",
    "dragRel",
    "dragTo",
    "failSafeCheck",
    "getInfo",
    "getPointOnLine",
    "hold",
    "hotkey",
    "hscroll",
    "isShiftCharacter",
    "isValidKey",
    "keyDown",
    "keyUp",
    "leftClick",
    "linear",
    "locate",
    "locateAll",
    "locateAllOnScreen",
    "locateCenterOnScreen",
    "locateOnScreen",
    "locateOnWindow",
    "middleClick",
    "mouseDown",
    "mouseInfo",
    "mouseUp",
    "move",
    "moveRel",
    "moveTo",
    "onScreen",
    "pixel",
    "pixelMatchesColor",
    "position",
    "press",
    "printInfo",
    "resolution",
    "rightClick",
    "run",
    "screenshot",
    "scroll",
    "shortcut",
    "size",
    "sleep",
    "tripleClick",
    "typewrite",
    "useImageNotFoundException",
    "vscroll",
    "write",
]
__all__.extend(_borrowed.PACKAGES)


def __getattr__(name: str) -> Any:
    if name == "FAILSAFE_POINTS":
        return globals().setdefault(name, _session.corners())
    return _borrowed.load(name)


def __dir__() -> list[str]:
    return [*__all__, "FAILSAFE_POINTS"]
