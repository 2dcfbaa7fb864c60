"""20,000 finds and 2,000 clicks on moving targets, from four threads, on a private Xvfb.

Each thread moves its own target in a real window before every find, so the others' targets move
while it searches the whole screen. Two threads share one `Screen`, and two have one each.
"""

import argparse
import contextlib
import ctypes
import gc
import os
import random
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from PIL import Image

import autoseg
from tests.support import samples
from tests.support.stage import Stage

from .measure import Report, table

_WIDTH, _HEIGHT = 1280, 800
_TARGETS = {"North": "#1f66d0", "East": "#c4313d", "South": "#1d7d46", "West": "#7a3fc4"}
_FINDS_PER_CLICK, _ROUNDS, _WARM_UP_ROUNDS = 10, 10, 2
_MOST_MEGABYTES = 5
_MOST_OBJECTS = 1000  # a full run that kept one object for each click would be over this


class Usage(NamedTuple):
    """What the process holds."""

    megabytes: float
    objects: int
    descriptors: int
    threads: int

    @classmethod
    def now(cls) -> "Usage":
        gc.collect()
        with contextlib.suppress(AttributeError):  # glibc keeps freed frames, by chance
            ctypes.CDLL(None).malloc_trim(0)
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return cls(
            pages * os.sysconf("SC_PAGE_SIZE") / 1e6,
            sys.getallocatedblocks(),
            len(os.listdir("/proc/self/fd")),
            threading.active_count(),
        )


class Player:
    """One thread's target, which keeps to a band of the screen so that no other covers it."""

    _one_command = threading.Lock()

    def __init__(self, stage: Stage, screen: autoseg.Screen, index: int, name: str) -> None:
        self._stage, self._screen, self._name = stage, screen, name
        self._picture = samples.button(name, _TARGETS[name])
        self._template, self._random = autoseg.Template(self._picture), random.Random(index)
        band = _HEIGHT // len(_TARGETS)
        self._tops = range(index * band, (index + 1) * band - self._picture.height)
        self.finds = self.wrong_finds = 0
        stage.show(name, self._picture, 0, self._tops[0])

    def play(self, clicks: int) -> list[tuple[int, int]]:
        """Returns where the target's centre was at each click."""
        centres = []
        for _ in range(clicks):
            for _ in range(_FINDS_PER_CLICK):
                place = self._move()
                match = self._screen.find(self._template)
                self.finds += 1
                self.wrong_finds += match is None or match.region != place
            if match:
                self._screen.click(match)
            centres.append((place.center.x, place.center.y))
        return centres

    def _move(self) -> autoseg.Region:
        left = self._random.randrange(_WIDTH - self._picture.width)
        top = self._random.choice(self._tops)
        with self._one_command:
            self._stage.move(self._name, left, top)
        return autoseg.Region(left, top, *self._picture.size)


def _misplaced(stage: Stage, wanted: list[tuple[int, int]]) -> int:
    """How many clicks were lost, extra, elsewhere, or parted by another thread's."""
    events = [(e["kind"], e["button"], e["x"], e["y"]) for e in stage.take("down", "up")]
    stage.events.clear()  # the record is in this process too, and must not count as growth
    whole = Counter(
        down[2:]
        for down, up in zip(events[::2], events[1::2], strict=False)
        if down[:2] == ("down", 1) and up == ("up", *down[1:])
    )
    right = (whole & Counter(wanted)).total()
    return max(len(wanted), (len(events) + 1) // 2) - right


def soak(report: Report, clicks_each_round: int) -> None:
    with contextlib.ExitStack() as stack:
        stack.enter_context(autoseg.VirtualDisplay((_WIDTH, _HEIGHT)))
        stage = stack.enter_context(Stage())
        stage.show("background", Image.fromarray(samples.screenshot("spreadsheet.png")), 0, 0)
        shared, *own = (stack.enter_context(autoseg.Screen()) for _ in range(3))
        screens = zip((shared, shared, *own), _TARGETS, strict=True)
        players = [Player(stage, screen, i, name) for i, (screen, name) in enumerate(screens)]
        pool = stack.enter_context(ThreadPoolExecutor(len(players)))
        usage, rows, clicks, misplaced, began = [], [], 0, 0, time.perf_counter()
        for _ in range(_ROUNDS):
            played = pool.map(lambda player: player.play(clicks_each_round), players)
            wanted = [centre for centres in played for centre in centres]
            clicks, misplaced = clicks + len(wanted), misplaced + _misplaced(stage, wanted)
            usage.append(now := Usage.now())
            finds = sum(player.finds for player in players)
            seconds = round(time.perf_counter() - began)
            rows.append((finds, clicks, seconds, f"{now.megabytes:.1f}", *now[1:]))
    table(("Finds", "Clicks", "Seconds", "MB", "Python objects", "Descriptors", "Threads"), rows)

    warm = Usage(*map(max, *usage[:_WARM_UP_ROUNDS]))
    # Memory swings by a frame or two, with what the screens happen to keep.
    late = Usage(*(sorted(values)[1] for values in zip(*usage[-3:], strict=True)))
    report.at_most("finds in the wrong place", sum(p.wrong_finds for p in players), 0, "")
    report.at_most("clicks lost or in the wrong place", misplaced, 0, "")
    report.at_most("growth of memory", late.megabytes - warm.megabytes, _MOST_MEGABYTES, " MB")
    report.at_most("growth of Python objects", late.objects - warm.objects, _MOST_OBJECTS, "")
    report.at_most("growth of descriptors", late.descriptors - warm.descriptors, 0, "")
    report.at_most("growth of threads", late.threads - warm.threads, 0, "")


def main() -> None:
    step = _ROUNDS * len(_TARGETS) * _FINDS_PER_CLICK
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--finds", type=int, default=20_000, help=f"a multiple of {step}")
    finds = parser.parse_args().finds
    if finds <= 0 or finds % step:
        parser.error(f"--finds must be a positive multiple of {step}")

    def moving_targets(report: Report) -> None:
        soak(report, finds // step)

    del sys.argv[1:]  # `Report` would read them as names of sections
    Report().run(moving_targets)


if __name__ == "__main__":
    main()
