"""VNC, against real servers on loopback."""

import contextlib
import itertools
import os
import random
import string
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from vncdotool import api

import autoseg
from tests.support import samples
from tests.support.stage import Stage, eventually
from tests.support.vnc_servers import tigervnc, x11vnc

from .corpus import guest
from .measure import Report, opencv, side_by_side

_SAVE, _ABSENT = samples.button("Save"), samples.button("Never", "#1d7d46")


@contextlib.contextmanager
def _showing(start: Callable) -> Iterator[tuple[str, Stage]]:
    """A spreadsheet at 1080p, with a button on it."""
    with start(size="1920x1080") as server:
        os.environ["DISPLAY"] = server.display
        with Stage() as stage:
            del os.environ["DISPLAY"]
            stage.show("sheet", Image.fromarray(samples.screenshot("spreadsheet.png")), 0, 0)
            stage.show("save", _SAVE, 900, 500)
            yield server.url, stage


def eager_x11vnc(size: str) -> contextlib.AbstractContextManager:
    """By default it holds back each answer for about 20 ms, which both sides then wait for."""
    return x11vnc("-defer", "1", "-wait", "2", size=size)


def clicking(report: Report) -> None:
    with contextlib.ExitStack() as stack:
        stack.callback(api.shutdown)  # or its thread keeps the process alive
        _clicking(report)


def _clicking(report: Report) -> None:
    template, grey = autoseg.Template(_SAVE), np.asarray(_SAVE.convert("L"))
    for start in tigervnc, x11vnc, eager_x11vnc:
        with _showing(start) as (url, stage), autoseg.Screen(display=url, reaction=0) as screen:
            client = api.connect(f"127.0.0.1::{url.rpartition(':')[2]}", timeout=20)
            places = itertools.cycle([(300, 700), (900, 500), (1500, 300)])

            def theirs(client: api.ThreadedVNCClientProxy = client) -> None:
                client.refreshScreen()
                frame = cv2.cvtColor(np.asarray(client.screen), cv2.COLOR_RGB2GRAY)
                x, y = opencv(grey, frame)[3]
                client.mouseMove(x + 55, y + 20)
                client.mousePress(1)

            def change(stage: Stage = stage, places: Iterator = places) -> None:
                stage.move("save", *next(places))
                time.sleep(0.3)  # for the server to notice, which neither side is charged with

            times = side_by_side(
                lambda: screen.find_and_click(template), theirs, before=change, rounds=15
            )
            client.disconnect()
            wanted = itertools.cycle([(355, 720), (955, 520), (1555, 320)])
            right = [a == b for a, b in zip(stage.clicks(32), wanted, strict=False)]
            print(
                f"right clicks of 16: {sum(right[::2])}, and by the other side {sum(right[1::2])}"
            )
            report.at_most("our wrong clicks", right[::2].count(False), 0, "")
            what = f"{start.__name__}: {times[0]:.1f} ms, against vncdotool and OpenCV"
            report.at_least(what, times[1] / times[0], 5)


def waiting(report: Report) -> None:
    for start in tigervnc, x11vnc:
        with _showing(start) as (url, _), autoseg.Screen(display=url) as screen:
            screen.wait(_SAVE)
            screen.find(absent := autoseg.Template(_ABSENT))
            began = time.process_time()
            with contextlib.suppress(autoseg.ImageNotFoundError):
                screen.wait(absent, timeout=5)
            share = (time.process_time() - began) / 5
            report.at_most(f"{start.__name__}: a wait on a still screen", 100 * share, 3, "%")


def eight(report: Report) -> None:
    """A thread for each screen follows a button that moves whenever it is clicked."""
    template = autoseg.Template(_SAVE)

    def follow(url: str, stage: Stage, number: int) -> int:
        places = [(100 + 150 * number, 50 + 45 * turn) for turn in range(20)]
        with autoseg.Screen(display=url) as screen:
            for turn, (x, y) in enumerate(places):
                stage.move("save", x, y)
                screen.find_and_click(template, region=(0, y, 1920, 40))
                stage.clicks(turn + 1)
        return sum(a == (x + 55, y + 20) for a, (x, y) in zip(stage.clicks(), places, strict=True))

    with contextlib.ExitStack() as stack, ThreadPoolExecutor(8) as pool:
        urls, stages = zip(
            *(stack.enter_context(_showing(tigervnc)) for _ in range(8)), strict=True
        )
        began = time.monotonic()
        right = sum(pool.map(follow, urls, stages, range(8)))
        report.at_least(f"right clicks of 160, in {time.monotonic() - began:.1f} s", right, 160, "")


def qemu(report: Report) -> None:
    rng, printable = random.Random(0), string.printable[:95]
    lines = [printable, *("".join(rng.choices(printable, k=100)) for _ in range(9))]
    with (
        tempfile.TemporaryDirectory() as folder,
        guest.booted(Path(folder)) as (url, typed, events),
    ):
        with autoseg.Screen(display=url) as screen:
            blank, began = screen.screenshot(), time.monotonic()
            screen.write("".join(f"{line}\n" for line in lines))
            rate = sum(map(len, lines)) / (time.monotonic() - began)
            eventually(lambda: typed.read_text().count("\n") > len(lines))
            assert screen.screenshot() != blank
            width, height = screen.size()
            screen.click(width // 4, height // 2)
        right = sum(a == b for a, b in zip(lines, typed.read_text().splitlines()[1:], strict=True))
        report.at_least(
            f"lines of 10 that arrived rightly, at {rate:.0f} keys a second", right, 10, ""
        )

        def reported() -> dict[tuple[int, int], int]:
            rows = (list(map(int, row.split())) for row in events.read_text().split("\n")[:-1])
            return {(kind, code): value for kind, code, value, _ in rows}

        eventually(lambda: reported().get((1, 0x110)) == 0)  # the left button has come up
        x, y = (reported()[3, axis] / 0x7FFF for axis in (0, 1))
        off = max(abs(x * width - width // 4), abs(y * height - height // 2))
        report.at_most("a click's distance from its place", off, 1, " pixels")


if __name__ == "__main__":
    Report().run(clicking, waiting, eight, qemu)
