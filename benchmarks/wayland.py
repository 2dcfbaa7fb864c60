"""Looking at a 1080p Wayland desktop, by each route. Both draw without a graphics card."""

import itertools
import statistics
import time

import autoseg
from tests.support import samples
from tests.support.wayland_desktops import Desktop, Gnome, Sway

from .measure import Report, side_by_side

_BUTTON = samples.button("Save")


def _measure(report: Report, desktop: Desktop) -> None:
    with desktop, autoseg.Screen(reaction=0) as screen:
        template, absent = autoseg.Template(_BUTTON), autoseg.Template(samples.button("Never"))
        desktop.show(_BUTTON, 300, 200)
        screen.wait(template, timeout=30)
        places = itertools.cycle([(900, 600), (950, 650)])
        (still,) = side_by_side(lambda: screen.find(template), rounds=100)
        (after,) = side_by_side(
            lambda: screen.find(template), before=lambda: screen.click(next(places)), rounds=20
        )
        print(f"a look: {still:.2f} ms on a still screen, {after:.0f} ms after a click")
        delays = []
        for left in range(500, 1500, 100):
            started = time.perf_counter()
            desktop.show(_BUTTON, left, 200)
            screen.wait(template, region=(left, 200, *_BUTTON.size))
            delays.append(1000 * (time.perf_counter() - started))
        print(f"from a change until a wait returns: {statistics.median(delays):.0f} ms")
        list(screen.watch([absent], timeout=1))
        wall, processor = time.perf_counter(), time.process_time()
        list(screen.watch([absent], timeout=4))
        used = (time.process_time() - processor) / (time.perf_counter() - wall)
        report.at_most("waiting, share of one core", 100 * used, 3, "%")


def sway(report: Report) -> None:
    _measure(report, Sway("mode 1920x1080"))


def gnome(report: Report) -> None:
    _measure(report, Gnome("1920x1080"))


if __name__ == "__main__":
    Report().run(sway, gnome)
