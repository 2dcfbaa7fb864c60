"""`locate` beside OpenCV, on the same grey frames and with default options.

Templates are prepared beforehand; all that is done for a frame is timed. A chart of the
speeds is left in build/speed.png.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw

import autoseg
from tests.support import samples

from . import chart, other_screens
from .corpus import outside
from .hard_frames import HARD_FRAMES
from .measure import Report, opencv, side_by_side, table

_CHART = samples.ROOT / "build" / "speed.png"
_charted: dict[str, list[float]] = {}


class Race(NamedTuple):
    name: str
    ours: float  # milliseconds
    theirs: float

    @property
    def speed(self) -> float:
        return self.theirs / self.ours


def race(
    name: str, pixels: Any, image: Any, mask: Any = None, rounds: int = 7, **options: Any
) -> Race:
    pixels = np.ascontiguousarray(pixels)
    template = autoseg.Template(pixels, mask=mask, **options)
    calls = partial(autoseg.locate, template, image), partial(opencv, pixels, image, mask)
    return Race(name, *side_by_side(*calls, rounds=rounds))


def show(races: list[Race], count: int | None = None) -> None:
    chosen = sorted(races, key=lambda each: each.speed)[:count] if count else races
    rows = [(r.name, f"{r.ours:.2f}", f"{r.theirs:.1f}", f"{r.speed:.1f}×") for r in chosen]
    table(("Slowest cases" if count else "Case", "autoseg, ms", "OpenCV, ms", "Speed"), rows)


def add_to_chart(name: str, races: list[Race]) -> None:
    _charted[f"{name} ({len(races)})"] = [each.speed for each in races]
    chart.draw(_charted, _CHART)


def screen_races(present: bool, **options: Any) -> Iterator[Race]:
    for case in samples.SCREEN_CASES:
        if (case["positions"] > 0) == present:
            name = "{2}×{3} of {source} in {image}".format(*case["crop"], **case)
            yield race(name, *samples.screen_case(case, "L"), **options)


# Each kind of search: whether the template is there, its options, and the mean and worst targets.
_SEARCHES: dict[str, tuple[tuple[bool, ...], dict[str, Any], float, float]] = {
    "Present": ((True,), {}, 80, 8),
    "Absent": ((False,), {}, 70, 8),
    "confidence=0.8": ((True, False), {"confidence": 0.8}, 40, 3),
    "confidence=0.7": ((True, False), {"confidence": 0.7}, 25, 1),
    'Absent, scale="auto"': ((False,), {"scale": "auto", "rounds": 3}, 6, 1),
    "Absent, scale=(0.5, 2)": ((False,), {"scale": (0.5, 2), "rounds": 3}, 4, 1),
}


def _tabulate(report: Report, name: str, races_of: Callable[..., Iterable[Race]]) -> None:
    rows = []
    for kind, (presences, options, mean, worst) in _SEARCHES.items():
        races = [each for present in presences for each in races_of(present, **options)]
        speeds = [each.speed for each in races]
        report.at_least(f"{kind}, geometric mean", geometric_mean(speeds), mean)
        report.at_least(f"{kind}, slowest case", min(speeds), worst)
        if not options:
            add_to_chart(f"{name}, {kind.lower()}", races)
        times = (
            f"{median(side):.1f}" for side in ([r.ours for r in races], [r.theirs for r in races])
        )
        rows.append((kind, len(races), *times, min(races, key=lambda each: each.speed).name))
    table(("Search", "Cases", "Median, ms", "OpenCV, ms", "Slowest"), rows)


def screens(report: Report) -> None:
    _tabulate(report, "Screens", screen_races)


def others(report: Report) -> None:
    frames = other_screens.frames()

    def races_of(present: bool, **options: Any) -> Iterator[Race]:
        for index, (name, frame) in enumerate(frames.items()):
            for crop in other_screens.crops(list(frames.values())[index - 2 * (not present)], 1):
                yield race(f"{crop.shape[1]}×{crop.shape[0]} in {name}", crop, frame, **options)

    _tabulate(report, "Other programs", races_of)


def _opencv_in_colour(template: Any, frame: Any, every: bool) -> Any:
    """Its usual way with an RGB frame. For all copies it lists the positions, and merges none."""
    grey = cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY)
    if not every:
        return opencv(template, grey)
    return np.nonzero(cv2.matchTemplate(grey, template, cv2.TM_CCOEFF_NORMED) >= 0.9)


def _outside(name: str, found: list[outside.Sample], every: bool) -> tuple[list[Race], list[Race]]:
    """The races of a prepared template, which remembers its verdicts, and those of a new one."""
    search = autoseg.locate_all if every else autoseg.locate

    def anew(sample: outside.Sample) -> object:
        return search(autoseg.Template(sample.template), sample.frame)

    later, first = [], []
    for sample in found:
        grey = np.asarray(Image.fromarray(sample.template).convert("L"))
        prepared = partial(search, autoseg.Template(sample.template), sample.frame)
        theirs = partial(_opencv_in_colour, grey, sample.frame, every)
        later.append(Race(sample.name, *side_by_side(prepared, theirs, rounds=5)))
        first.append(Race(sample.name, *side_by_side(partial(anew, sample), theirs, rounds=3)))
    for kind, races in ("a prepared template", later), ("a first search", first):
        if races:
            mean, usual = geometric_mean(r.speed for r in races), median(r.ours for r in races)
            print(f"{name}, {kind}: {mean:.1f}× in {len(races)} cases; median {usual:.2f} ms")
            add_to_chart(f"{name}, {kind}", races)
            show(races, 3)
    return later, first


def real(report: Report) -> None:
    needles, first_needles = _outside("openQA", outside.needles(), every=False)
    games, first_games = _outside("Games", outside.games(), every=True)
    for what, races, target in (
        ("openQA's needles", needles, 30),
        ("games, all copies", games, 12),
        ("a first search on both", first_needles + first_games, 3),
    ):
        if races:
            report.at_least(what, geometric_mean(each.speed for each in races), target)


def cell(report: Report) -> None:
    """As a bot asks of each cell of a board whether it holds a piece."""
    frame, races = samples.screenshot("tiles.png", "L"), []
    for x, y, shift in itertools.product((617, 800, 1000), (426, 626), (0, 100)):
        pixels, shown = frame[y + 4 : y + 44, x + 4 : x + 44], frame[y:, x + shift :][:48, :48]
        races.append(race(f"({x}, {y})", pixels, np.ascontiguousarray(shown), rounds=101))
    report.at_least("40×40 in one 48×48 cell", geometric_mean(r.speed for r in races), 0.7)
    print(f"median: {1000 * median(r.ours for r in races):.0f} µs")


def unchecked(report: Report) -> None:
    """Plain NCC, which cannot prune by brightness and contrast."""
    for present in True, False:
        speeds = [each.speed for each in screen_races(present, **samples.PLAIN)]
        kind = "present" if present else "absent"
        report.at_least(f"{kind}, checks off, geometric mean", geometric_mean(speeds), 6)
        report.at_least(f"{kind}, checks off, slowest case", min(speeds), 2)


def paper(report: Report) -> None:
    if not (samples.EXTRA_DATA / "paper").is_dir():
        print("skipped: needs the paper's images; see tests/data/README.md")
        return
    races = [race(f"{name} {n}", *samples.paper_case(name, n)) for name, n in samples.PAPER_CASES]
    report.at_least("slowest of the paper's cases", min(each.speed for each in races), 1)
    add_to_chart("The paper's images", races)
    show(races)
    photograph = samples.pixels(samples.EXTRA_DATA / "paper" / "Split_template2.png")
    grey, frame = (
        np.asarray(Image.fromarray(photograph).convert("L")),
        samples.screenshot("paint.png", "L"),
    )
    ours, theirs = side_by_side(partial(autoseg.Template, photograph), partial(opencv, grey, frame))
    report.at_most("preparing the 1162×680 photograph, in OpenCV searches", ours / theirs, 1)


def hard(report: Report) -> None:
    races = []
    for kind, draw in HARD_FRAMES.items():
        frame, sources = draw(0), {"present": draw(0), "absent": draw(1)}
        for (width, height), confidence, source in itertools.product(
            [(16, 16), (100, 40), (400, 300)], [0.9, 0.7, 0.5], sources
        ):
            pixels = sources[source][701 : 701 + height, 1203 : 1203 + width]
            name = f"{kind}, {width}×{height}, {source}, confidence {confidence}"
            races.append(race(name, pixels, frame, rounds=3, confidence=confidence))
    report.at_least(f"slowest of {len(races)} hard cases", min(each.speed for each in races), 0.8)
    print(f"geometric mean: {geometric_mean(each.speed for each in races):.1f}×")
    add_to_chart("Hard frames", races)
    show(races, 8)


def sizes(report: Report) -> None:
    case = next(c for c in samples.SCREEN_CASES if c["crop"][2] == 120 and not c["positions"])
    pixels, frame = samples.screen_case(case, "L")
    template, grids = autoseg.Template(pixels), {"4K": (2, 2), "7680×2160": (2, 4), "8K": (4, 4)}
    frames = [frame, *(np.tile(frame, grid) for grid in grids.values())]
    times = side_by_side(*(partial(autoseg.locate, template, each) for each in frames), rounds=21)
    for name, large, elapsed in zip(grids, frames[1:], times[1:], strict=True):
        per_pixel = elapsed / large.size / (times[0] / frame.size)
        report.at_most(f"time per pixel at {name}, against 1080p", per_pixel, 1.1)


def masked(report: Report) -> None:
    races = []
    for size, shape in itertools.product((24, 48, 96), ("disc", "ring", "glyphs")):
        mask = Image.new("L", (size, size))
        draw, box = ImageDraw.Draw(mask), (0, 0, size - 1, size - 1)
        if shape == "glyphs":
            draw.text(
                (0, 0), "W8\n&g", 255, font_size=size * 0.45, spacing=0, stroke_width=size // 40
            )
        else:
            draw.ellipse(box, 255 if shape == "disc" else None, 255, size // 6)
        pixels = samples.screenshot("tiles.png", "L")[626 : 626 + size, 617 : 617 + size]
        counted = (np.asarray(mask) > 127).astype(np.uint8)
        for name in "tiles.png", "spreadsheet.png":
            frame = samples.screenshot(name, "L")
            races.append(race(f"{size}×{size} {shape} in {name}", pixels, frame, counted, rounds=3))
    add_to_chart("Masked", races)
    report.at_least("masked, slowest case", min(each.speed for each in races), 5)
    print(f"geometric mean: {geometric_mean(each.speed for each in races):.1f}×")
    show(races, 3)


if __name__ == "__main__":
    Report().run(screens, others, real, cell, unchecked, paper, hard, sizes, masked)
