"""`doctor`: try each thing that autoseg needs, and say how to mend what fails.

Importing this module must not load the library, which may be the very thing that is broken.
"""

import importlib
import os
import platform
import re
import sys
import textwrap
from argparse import Namespace
from collections.abc import Callable

import autoseg

from .console import NO, YES, say, worded

_PACKAGES = {"numpy": "numpy", "PIL.Image": "pillow", "mss": "mss", "llvmlite.binding": "llvmlite"}


class _Failed(Exception):
    """What is wrong, and its fix."""


def doctor(given: Namespace) -> int:
    say(f"autoseg {autoseg.__version__}, Python {platform.python_version()}, {platform.platform()}")
    if not _check("packages", _packages):
        return NO
    passed = [_check("compile cache", _cache), _check("matcher", _matcher)]
    if given.fetch_models:
        passed.append(_check("text models", _text))
    if given.no_display:
        _report("skip", "display", "not tried, nor capture and input, because of --no-display")
        return YES if all(passed) else NO
    with autoseg.Screen(fail_safe=False) as screen:
        passed.append(_check("display", lambda: _display(screen)))
        if passed[-1]:
            passed.append(_check("capture", lambda: _capture(screen)))
            passed.append(_check("input", lambda: _input(screen)))
        else:
            _report("skip", "capture", "needs a display")
            _report("skip", "input", "needs a display")
    _check("tkinter", _tkinter, failure="note")
    return YES if all(passed) else NO


def _report(verdict: str, name: str, text: str) -> None:
    head = f"{verdict:<5} {name:<14} "
    # A command stays on one line, so that it can be copied.
    text = re.sub(r"`.*?`", lambda quoted: quoted[0].replace(" ", "\0"), text)
    lines = [
        line.replace("\0", " ")
        for paragraph in text.splitlines()
        for line in textwrap.wrap(paragraph, 79, break_long_words=False, break_on_hyphens=False)
    ]
    say(head + f"\n{' ' * len(head)}".join(lines))


def _check(name: str, attempt: Callable[[], str], failure: str = "FAIL") -> bool:
    try:
        outcome = attempt()
    except Exception as error:  # whatever it is, the other checks still have something to say
        _report(failure, name, worded(error))
        return False
    _report("ok", name, outcome)
    return True


def _reinstall(package: str, error: Exception) -> _Failed:
    command = f"{sys.executable} -m pip install --force-reinstall {package}"
    return _Failed(f"{package} does not load: {error}\nRun `{command}`.")


def _packages() -> str:
    versions = []
    for module, package in _PACKAGES.items():
        try:
            importlib.import_module(module)
        except Exception as error:
            raise _reinstall(package, error) from error
        version = getattr(sys.modules[module.partition(".")[0]], "__version__", "")
        versions.append(f"{package} {version}")
    return ", ".join(versions)


def _cache() -> str:
    file = autoseg.warm_up()
    if file is None:
        chosen = os.environ.get("AUTOSEG_CACHE_DIR")
        raise _Failed(
            f"the compiled matcher cannot be saved{f' in {chosen!r}' if chosen else ''}, so every "
            "process compiles it again.\nSet AUTOSEG_CACHE_DIR to a folder that you can write to."
        )
    return str(file)


def _matcher() -> str:
    import numpy as np

    image = np.random.default_rng(0).integers(0, 256, (120, 160, 3), dtype=np.uint8)
    match = autoseg.locate(image[40:70, 50:90], image)
    if match is None or match.region != (50, 40, 40, 30):
        raise _Failed(
            f"a crop from (50, 40) of a test image gave {match}.\nDelete the compile cache's file "
            "and try again. If it still fails, this is a fault in autoseg."
        )
    return "finds a crop of a test image"


def _text() -> str:
    sample = autoseg.Text("Save 12").image()
    if (seen := autoseg.read_text(image=sample)) != "Save 12":
        raise _Failed(
            f"a test image of 'Save 12' was read as {seen!r}. This is a fault in autoseg."
        )
    return "are there, and read a test image"


def _display(screen: "autoseg.Screen") -> str:
    try:
        monitors = screen.monitors()
    except autoseg.DisplayError as error:
        hint = "Where none is expected, as in a container build, run `autoseg doctor --no-display`."
        raise _Failed(f"{worded(error)}\n{hint}") from error
    from autoseg._demo.tk_python import is_on_wayland

    name = "Wayland, " if is_on_wayland() else f"{os.environ.get('DISPLAY')}, "
    name = "" if sys.platform in ("win32", "darwin") else name
    return name + ", ".join(
        f"monitor {index} is {m.width}x{m.height} at ({m.left}, {m.top})"
        for index, m in enumerate(monitors)
    )


def _capture(screen: "autoseg.Screen") -> str:
    image = screen.screenshot()
    outcome = f"{image.width}x{image.height}"
    if image.getcolors(1):
        outcome += (
            ", but all of one colour. That is right for an empty virtual display. On a desktop, "
            "unlock the screen and allow screen recording."
        )
    return outcome


def _input(screen: "autoseg.Screen") -> str:
    """A move of no distance takes the same way as a click, and changes nothing."""
    place = screen.position()
    if not any(monitor.contains(place) for monitor in screen.monitors()):
        return f"connected; no event was sent, as the pointer at {tuple(place)} is on no monitor"
    screen.move_to(place)
    return f"a pointer event was accepted, at {tuple(place)}"


def _tkinter() -> str:
    from autoseg._demo.tk_python import python_with_tk

    return f"in {python_with_tk('the window of `snip` and `demo`')}"
