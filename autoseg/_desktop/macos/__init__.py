"""macOS: pixels through mss, and input through Quartz events."""

from ..._base.geometry import Point
from ..backend import Backend, import_pyautogui
from ..capture import Capture
from ..stop_key import Ear, PolledEar
from ..with_mss import MssCapture


def identify(display: str | None) -> tuple[None, None]:
    return None, None


def open_capture(display: str | None) -> Capture:
    from .capture import MacDisplay

    return MssCapture(MacDisplay)


def open_backend(display: str | None) -> Backend:
    from .input import MacBackend

    return MacBackend(import_pyautogui())


def peek_pointer() -> Point:
    from .pointer import peek

    return peek()


def open_ear(display: str | None, key: str) -> Ear:
    from .input import MacBackend

    return PolledEar(MacBackend(import_pyautogui()).watcher(key))
