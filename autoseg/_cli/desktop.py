"""`position`, `screenshot`, `virtual`, `forget` and `demo`."""

import contextlib
import json
import select
import subprocess
import sys
import time
from argparse import Namespace

import autoseg
from autoseg import _demo

from . import files
from .console import NO, YES, complain, say

_READING_PAUSE = 0.05  # seconds


def screenshot(given: Namespace) -> int:
    path = files.output(files.unused("screenshot.png") if given.output is None else given.output)
    with autoseg.Screen(monitor=given.monitor, window=given.window, fail_safe=False) as screen:
        screen.monitors()  # without a display, fail before the delay
        time.sleep(given.delay)
        image = screen.screenshot(region=given.region)
    files.save(image, path)
    say(f"Saved {path} ({image.width}x{image.height})")
    return YES


def virtual(given: Namespace) -> int:
    """The status is the program's."""
    program = given.program[given.program[:1] == ["--"] :]
    if not program:
        raise ValueError("name a program to run, as in `autoseg virtual --visible galculator`")
    with autoseg.VirtualDisplay(
        given.size, visible=given.visible, window_manager=given.window_manager
    ) as display:
        if given.visible:
            complain(f"to cut a template there: autoseg snip --display {display.name} OUT.png")
        else:
            complain(f"the display is {display.name}")
        with subprocess.Popen(program) as process:
            while process.returncode is None:
                with contextlib.suppress(KeyboardInterrupt):  # it is the program's to handle
                    process.wait()
    return process.returncode if process.returncode >= 0 else 128 - process.returncode


def forget(_: Namespace) -> int:
    say(
        "Forgotten: the desktop will ask again."
        if autoseg.forget_consent()
        else "No answer is remembered."
    )
    return YES


def demo(given: Namespace) -> int:
    path = files.output(files.unused("autoseg-demo.png") if given.output is None else given.output)
    return YES if _demo.run(path) else NO


def position(given: Namespace) -> int:
    """A terminal shows one line that changes. Anything else gets a line for each change."""
    with autoseg.Screen(fail_safe=False) as screen:
        last = _reading(screen, given.json)
        if given.once:
            say(last)
            return YES
        in_place = not given.json and sys.stdout is not None and sys.stdout.isatty()
        if in_place:
            complain("press Ctrl-C to stop")

        def show(reading: str) -> bool:
            return say(f"\r{reading:<44}", end="") if in_place else say(reading)

        with contextlib.suppress(KeyboardInterrupt):  # the usual way to end it
            is_read = show(last)
            while is_read and not _reader_left():
                time.sleep(_READING_PAUSE)
                if (reading := _reading(screen, given.json)) != last:
                    is_read, last = show(reading), reading
        if in_place:
            say("")
    return YES


def _reading(screen: autoseg.Screen, as_json: bool) -> str:
    x, y = screen.position()
    try:
        colour = screen.pixel(x, y)
    except ValueError:  # in a gap between monitors
        colour = None
    code = None if colour is None else f"#{bytes(colour).hex()}"
    if as_json:
        return json.dumps({"x": x, "y": y, "rgb": colour, "hex": code})
    return f"{x} {y} {code} rgb{colour}" if colour else f"{x} {y} on no monitor"


def _reader_left() -> bool:
    """While the pointer rests nothing is written, so no write would find the pipe closed."""
    if sys.platform == "linux":
        poller = select.poll()
        poller.register(sys.stdout, select.POLLERR)
        return bool(poller.poll(0))
    else:  # noqa: RET505 (mypy skips only whole branches)
        return False
