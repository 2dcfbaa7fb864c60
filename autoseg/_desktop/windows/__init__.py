"""Windows: pixels through mss, and input through `SendInput`."""

from ..._base.geometry import Point
from ..backend import Backend, import_pyautogui
from ..capture import Capture
from ..stop_key import Ear, PolledEar
from ..with_mss import MssCapture


def identify(display: str | None) -> tuple[None, None]:
    return None, None


def open_capture(display: str | None) -> Capture:
    from .capture import Win32Display

    return MssCapture(Win32Display)


def open_backend(display: str | None) -> Backend:
    from .dpi import become_dpi_aware
    from .input import WindowsBackend

    become_dpi_aware()  # before PyAutoGUI, which would settle on one scale for all monitors
    return WindowsBackend(import_pyautogui())


def peek_pointer() -> Point:
    from .api import shared_api
    from .dpi import physical_pixels

    with physical_pixels():
        return shared_api().cursor()


def open_ear(display: str | None, key: str) -> Ear:
    from .dpi import become_dpi_aware
    from .input import WindowsBackend

    become_dpi_aware()
    return PolledEar(WindowsBackend(import_pyautogui()).watcher(key))
