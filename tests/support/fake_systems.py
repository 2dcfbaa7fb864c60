"""What the fakes of Windows and macOS share: C libraries, and PyAutoGUI as it is there."""

import contextlib
import ctypes
import importlib.metadata
import runpy
import string
import sys
from types import SimpleNamespace

import pytest

import autoseg
from autoseg._desktop import macos, seat, system, windows
from autoseg._desktop.layout import Layout
from autoseg._desktop.macos import pointer
from autoseg._desktop.windows import api

TEXT = string.printable[:95] + "ÄÉßñ Привет 日本語 😀𝄞 e\u0301"


class Library:
    """A C library whose functions are the methods of `system`.

    Calls go through real C function pointers, so ctypes converts every argument by the signature
    that the product declared, and a call with none declared fails.
    """

    def __init__(self, system, names):
        for name in names.split():
            setattr(self, name, _Function(getattr(system, name)))


class _Function:
    def __init__(self, body):
        self._body = body

    def __call__(self, *arguments):
        failures = []

        def guarded(*converted):  # ctypes would swallow a failed assertion
            try:
                return self._body(*converted)
            except Exception as error:
                failures.append(error)
                return 0

        result = ctypes.CFUNCTYPE(self.restype, *self.argtypes)(guarded)(*arguments)
        if failures:
            raise failures[0]
        return result


def pyautogui_on(platform):
    """PyAutoGUI with its real module for another system, whose fake must be in place."""
    package = SimpleNamespace(KEY_NAMES=[], LEFT="left", MIDDLE="middle", RIGHT="right")
    file = {"win32": "_pyautogui_win.py", "darwin": "_pyautogui_osx.py"}[platform]
    path = importlib.metadata.distribution("pyautogui").locate_file(f"pyautogui/{file}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "pyautogui", package)
        patch.setattr(sys, "platform", platform)
        package.platformModule = SimpleNamespace(**runpy.run_path(str(path)))
    return package


def chord(backend, *keys):
    """Press the keys in order and release them in reverse, as a hotkey does."""
    for key in keys:
        backend.key(key, True)
    for key in reversed(keys):
        backend.key(key, False)


def numbered(runs):
    """Each name's number, given runs of names by their first number. A dash skips one."""
    return {
        name: number
        for first, names in runs.items()
        for number, name in enumerate(names.split(), first)
        if name != "-"
    }


@contextlib.contextmanager
def screen_on(platform, **options):
    """A public `Screen` that picks this system's input. It has two monitors, and no pixels."""
    monitors = [autoseg.Region(0, 0, 1920, 1080), autoseg.Region(-2560, -360, 2560, 1440)]

    layout = Layout(monitors)

    def grab(region):
        raise autoseg.DisplayError("capture is not permitted")

    capture = SimpleNamespace(layout=lambda fresh=False: layout, grab=grab, close=lambda: None)
    with pytest.MonkeyPatch.context() as patch:
        chosen = {"win32": windows, "darwin": macos}[platform]
        patch.setattr(system, "sys", SimpleNamespace(platform=platform))
        patch.setattr(chosen, "open_capture", lambda display: capture)
        patch.setattr(chosen, "import_pyautogui", lambda: pyautogui_on(platform))
        patch.setattr(seat, "_seats", {})
        # Each test has a system of its own.
        patch.setattr(api, "shared_api", api.WindowsApi)
        patch.setattr(pointer, "_quartz", pointer._quartz.__wrapped__)
        if platform == "darwin":
            load = sys.modules["Quartz"].load_application_services
            patch.setattr(pointer, "ctypes", SimpleNamespace(**vars(ctypes) | {"CDLL": load}))
        with autoseg.Screen(display="fake", reaction=0.02, **options) as screen:
            yield screen
