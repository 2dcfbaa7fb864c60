"""Texts on drawn pages, and colours beside OpenCV. `reading` has the text of real programs."""

from collections.abc import Iterable
from functools import partial

import cv2
import numpy as np

import autoseg
from autoseg import Text
from tests.support import samples

from .corpus.labels import Sheet, drawn_sheets, stored_sheets
from .measure import Report, side_by_side, table
from .reading import searcher

_SEEDS = 1, 500, 510


def _tally(report: Report, sheets: Iterable[Sheet]) -> None:
    rows = []
    for sheet in sheets:
        search = searcher(sheet.image)
        whole = found = wrong = 0
        missed, fragments, foreign = [], [], []
        for text in dict.fromkeys([*(text for text, _ in sheet.labels), *sheet.absent]):
            boxes = [box for own, box in sheet.labels if own.rstrip(":.") == text.rstrip(":.")]
            try:
                matches = search(Text(text))
            except ValueError:
                foreign.append(text)
                continue
            # The labels of the applications' screens are partial: others may be there too.
            is_partial = "screens" in sheet.name
            strays = [m for m in matches if not any(b.grow(2).contains(m.center) for b in boxes)]
            if strays and not (boxes and is_partial):
                wrong += len(strays)
                print(f"wrong: {text!r} at {tuple(strays[0].center)} of {sheet.name}")
            for box in (box for own, box in sheet.labels if own == text):
                is_found = any(box.grow(2).contains(match.center) for match in matches)
                if is_partial and not is_found:
                    parts = search(Text(text, within_line=True))
                    if any(box.grow(2).contains(match.center) for match in parts):
                        fragments.append(text)
                        continue
                whole, found = whole + 1, found + is_found
                missed += [] if is_found else [text]
        print(f"{sheet.name}: missed {missed}; fragments {fragments}; other alphabets {foreign}")
        rows.append((sheet.name, whole, found, wrong))
    totals = [sum(row[column] for row in rows) for column in (1, 2, 3)]
    table(("Page", "Whole labels", "Found", "Wrong"), [*rows, ("all", *totals)])
    report.at_least("whole labels found", 100 * totals[1] / totals[0], 98, "%")
    report.at_most("matches in a wrong place", totals[2], 0, "")


def stored(report: Report) -> None:
    _tally(report, stored_sheets())


def drawn(report: Report) -> None:
    _tally(report, (sheet for seed in _SEEDS for sheet in drawn_sheets(seed)))


def colour(report: Report) -> None:
    speeds = []
    for name in "paint.png", "spreadsheet.png", "tiles.png", "writer.png":
        pixels = samples.screenshot(name)
        for rgb in (224, 27, 36), (255, 255, 255), tuple(pixels[540, 700].tolist()):
            low, high = (np.clip(np.add(rgb, way), 0, 255) for way in (-16, 16))
            ours, theirs = side_by_side(
                partial(autoseg.locate_all, autoseg.Color(rgb), pixels),
                lambda: cv2.connectedComponentsWithStats(cv2.inRange(pixels, low, high)),  # noqa: B023
            )
            speeds.append(theirs / ours)
    print(f"geometric mean: {np.exp(np.log(speeds).mean()):.1f}×")
    report.at_least("the slowest colour, against inRange + connectedComponents", min(speeds), 1)


if __name__ == "__main__":
    Report().run(stored, drawn, colour)
