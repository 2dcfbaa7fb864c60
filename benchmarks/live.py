"""Searching a real 1080p window on a private Xvfb, capture included."""

import contextlib
import itertools
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import cv2
import mss
import numpy as np
from PIL import Image

import autoseg
from autoseg._native.machine import this_machine
from tests.support import samples
from tests.support.stage import Stage
from tools import build_release

from .measure import Report, opencv, side_by_side

_SHOWN = "spreadsheet.png"
_CASES = [case for case in samples.SCREEN_CASES if case["image"] == _SHOWN]
_BUTTON = samples.DATA / "buttons" / "templates" / "save.png"


@contextlib.contextmanager
def showing(across: int = 1, down: int = 1) -> Iterator[tuple[Stage, Callable[[], None]]]:
    """A display filled with the screenshot, and a call that changes every pixel of it."""
    pixels = np.tile(samples.screenshot(_SHOWN), (down, across, 1))
    height, width, _ = pixels.shape
    with autoseg.VirtualDisplay((width, height)), Stage() as stage:
        stage.show("even", Image.fromarray(pixels), 0, 0)
        stage.show("odd", Image.fromarray(pixels ^ 1), width, 0)
        places = itertools.cycle((0, width))
        yield stage, lambda: stage.move("odd", next(places), 0)


def changing(report: Report) -> None:
    with showing() as (_, change), autoseg.Screen() as screen, mss.MSS() as capture:

        def their_loop(*templates: object) -> None:
            grey = cv2.cvtColor(np.asarray(capture.grab(capture.monitors[0])), cv2.COLOR_BGRA2GRAY)
            for template in templates:
                opencv(template, grey)

        # The idle call between the two sides makes the changes between two looks an odd number.
        speeds, times = [], []
        for case in _CASES:
            template = autoseg.Template(samples.screen_case(case)[0])
            grey_template = samples.screen_case(case, "L")[0].copy()
            ours, _, theirs = side_by_side(
                partial(screen.find, template),
                lambda: None,
                partial(their_loop, grey_template),
                before=change,
                rounds=5,
            )
            speeds.append(theirs / ours)
            times.append(ours)
        report.at_least("find, against mss + cvtColor + matchTemplate", geometric_mean(speeds), 10)
        print(f"slowest case: {min(speeds):.1f}×; median time: {median(times):.1f} ms")

        # The 36 stored crops, and controls of a form.
        crops = [samples.screen_case(c)[0].copy() for c in samples.SCREEN_CASES if c["positions"]]
        controls = sorted({case["template"] for case in samples.TOOLKIT_CASES})
        chosen = random.Random(0).sample(controls, 50 - len(crops))
        crops += (samples.pixels(samples.DATA / "toolkits" / name) for name in chosen)
        templates = list(map(autoseg.Template, crops))
        greys = [cv2.cvtColor(crop, cv2.COLOR_RGB2GRAY) for crop in crops]
        frame = samples.screenshot(_SHOWN, "L")
        ours, _, theirs = side_by_side(
            partial(screen.find_each, templates),
            lambda: None,
            lambda: [opencv(grey, frame) for grey in greys],
            before=change,
            rounds=5,
        )
        report.at_least("find_each of 50, against 50 OpenCV searches", theirs / ours, 100)
        print(f"{ours:.1f} ms; {sum(map(bool, screen.find_each(templates)))} of them are there")


def still(report: Report) -> None:
    with showing() as (stage, _), autoseg.Screen() as screen, mss.MSS() as capture:
        template = autoseg.Template(_BUTTON)
        ours, grab = side_by_side(
            partial(screen.find, template), partial(capture.grab, capture.monitors[0]), rounds=200
        )
        report.at_most("find on an unchanged screen, in bare grabs", ours / grab, 0.5)
        print(f"{ours:.2f} ms, against {grab:.2f} ms")

        list(screen.watch([template], timeout=0.2))  # the first wait connects, for the fail-safe
        wall, processor = time.perf_counter(), time.process_time()
        list(screen.watch([template], timeout=4))
        used = (time.process_time() - processor) / (time.perf_counter() - wall)
        report.at_most("waiting, share of one core", 100 * used, 3, "%")

        delays, shown_at = [], []

        def show() -> None:
            stage.show("button", Image.open(_BUTTON), 900, 500)
            shown_at.append(time.perf_counter())

        for attempt in range(30):
            timer = threading.Timer(0.1 + 0.003 * attempt, show)
            timer.start()
            screen.wait(template)
            seen_at = time.perf_counter()
            timer.join()
            delays.append(1000 * (seen_at - shown_at[-1]))
            stage.hide("button")
        report.at_most("waiting, slowest of 30 reactions", max(delays), 50, " ms")


def reaction(report: Report) -> None:
    """What keeping in step costs the scripts that do not need it."""
    with (
        showing() as (stage, _),
        autoseg.Screen() as usual,
        autoseg.Screen(reaction=0) as hasty,
    ):
        targets = [autoseg.Template(samples.button(f"Target {n}")) for n in range(5)]
        for index, target in enumerate(targets):
            stage.show(target.name + str(index), target.image(), 200 + 150 * index, 500)

        def bot(screen: autoseg.Screen) -> None:
            for target in targets * 4:
                screen.find_and_click(target)

        def typist(screen: autoseg.Screen) -> None:
            screen.write("The quick brown fox jumps over the lazy dog. " * 40)

        for name, script in ("a bot that clicks different targets", bot), ("a long write", typist):
            ours, theirs = side_by_side(partial(script, usual), partial(script, hasty), rounds=15)
            report.at_most(f"{name}, against reaction=0", ours / theirs, 1.1)


_MEMORY = """
import re, sys, autoseg
def megabytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
template, screen = autoseg.Template(sys.argv[1]), autoseg.Screen()
idle = megabytes("VmRSS")
for _ in sys.stdin:
    screen.find(template)
    print(megabytes("VmHWM") - idle, flush=True)
"""


def memory(report: Report) -> None:
    used = {}
    for grid in (1, 1), (2, 2), (4, 2):
        command = [sys.executable, "-c", _MEMORY, str(_BUTTON)]
        with (
            showing(*grid) as (_, change),
            subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
            ) as child,
        ):
            assert child.stdin and child.stdout
            for _ in range(8):
                change()
                print(file=child.stdin, flush=True)
                used[grid] = float(child.stdout.readline())
    print(f"1080p: {used[1, 1]:.0f} MB above the idle process")
    report.at_most("4K, above the idle process", used[2, 2], 150, " MB")
    report.at_most("memory per pixel at 7680×2160, against 1080p", used[4, 2] / 8 / used[1, 1], 1)


_OUR_SCRIPT = "import sys, autoseg; assert autoseg.find(sys.argv[1])"
# PyAutoGUI's own screenshot needs a desktop's tools, so mss stands in for it, to its advantage.
_THEIR_SCRIPT = """
import sys, mss, numpy, pyautogui
with mss.MSS() as capture:
    frame = numpy.asarray(capture.grab(capture.monitors[0]))[..., :3]
assert pyautogui.locate(sys.argv[1], frame, confidence=0.9)
"""


def start(report: Report) -> None:
    with showing() as (stage, _), tempfile.TemporaryDirectory() as folder:
        stage.show("button", Image.open(_BUTTON), 900, 500)
        Path(folder, "cookies").touch()
        variables = {**os.environ, "XAUTHORITY": f"{folder}/cookies", "AUTOSEG_CACHE_DIR": folder}

        def run(script: str) -> None:
            command = [sys.executable, "-P", "-c", script, str(_BUTTON)]
            subprocess.run(command, env=variables, check=True, capture_output=True)

        started = time.perf_counter()
        run(_OUR_SCRIPT)
        print(f"first match from source, with the compile: {time.perf_counter() - started:.0f} s")
        ours, theirs = side_by_side(partial(run, _OUR_SCRIPT), partial(run, _THEIR_SCRIPT))
        report.at_most("first match with a warm cache, against PyAutoGUI", ours / theirs, 2)
        print(f"{ours:.0f} ms, against {theirs:.0f} ms")

        build_release.build(Path(folder), [this_machine().triple])
        install = sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", "new"
        subprocess.run([*install, *Path(folder).glob("*.whl")], cwd=folder, check=True)
        variables |= {"PYTHONPATH": f"{folder}/new", "AUTOSEG_CACHE_DIR": f"{folder}/empty"}
        started = time.perf_counter()
        run(_OUR_SCRIPT)
        first, (later,) = time.perf_counter() - started, side_by_side(partial(run, _OUR_SCRIPT))
        report.at_most("first match from the wheel, against a later one", 1000 * first / later, 3)


if __name__ == "__main__":
    Report().run(changing, still, reaction, memory, start)
