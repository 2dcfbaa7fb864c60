"""Tables 1 and 2 of Marušić, Popović and Kalafatić, for Socket and Darts, measured here.

The checks are off, so that every column does the same job.
"""

import sys
from functools import partial
from typing import Any

import numba
import numpy as np

import autoseg
from autoseg._matching import segmentation
from tests.support import samples

from .measure import Report, opencv, side_by_side, table

_METHODS = ("paper", "segmented", "fft")


@numba.njit(parallel=True, fastmath=True)
def _naive_scores(weights: Any, image: Any) -> Any:
    """Pixel by pixel, on all cores. `weights` is the template with zero mean and unit length."""
    height, width = weights.shape
    scores = np.zeros((image.shape[0] - height + 1, image.shape[1] - width + 1))
    for top in numba.prange(scores.shape[0]):
        for left in range(scores.shape[1]):
            total = squares = product = 0.0
            for y in range(height):
                row = image[top + y, left : left + width]
                for x in range(width):
                    total += row[x]
                    squares += row[x] * row[x]
                    product += row[x] * weights[y, x]
            variance = squares - total * total / weights.size
            scores[top, left] = product / np.sqrt(variance) if variance > 0.25 else 0
    return scores


def naive(template: Any, image: Any) -> tuple[int, int]:
    weights = template - template.mean()
    scores = _naive_scores(weights / np.linalg.norm(weights), image.astype(np.float64))
    y, x = np.unravel_index(scores.argmax(), scores.shape)
    return int(x), int(y)


def _segmented(pixels: Any) -> list[int]:
    template = autoseg.Template(pixels)
    return [len(template.segments("coarse")), len(template.segments("fine"))]


def _exactly_segmented(pixels: Any) -> None:
    segmentation.segmented(*autoseg.Template(pixels)._looks[0].patterns(1))


def _first_search(pixels: Any, image: Any) -> None:
    autoseg.locate(autoseg.Template(pixels), image, method="fft", **samples.PLAIN)


def tables(report: Report) -> None:
    searching, preparing, wrong = [], [], 0
    for (name, number), place in samples.PAPER_CASES.items():
        pixels, image = samples.paper_case(name, number)
        template = autoseg.Template(pixels, **samples.PLAIN)
        searches = [partial(autoseg.locate, template, image, method=m) for m in _METHODS]
        matches = [search() for search in searches]
        wrong += sum(samples.corner(match) != place for match in matches)
        wrong += (naive(pixels, image) != place) + (opencv(pixels, image)[3] != place)
        times = side_by_side(*searches, partial(opencv, pixels, image), rounds=15)
        times[3:3] = side_by_side(partial(naive, pixels, image), rounds=3)
        case = f"{name} {number} ({template.width}×{template.height})"
        counts = "{}, {}".format(*_segmented(pixels))
        searching.append([case, counts, *(f"{t:.1f}" for t in times), f"{matches[0].score:.3f}"])

        *times, first, later = side_by_side(
            partial(_segmented, pixels),
            partial(_exactly_segmented, pixels),
            partial(_first_search, pixels, image),
            searches[2],
            rounds=15,
        )
        preparing.append([case, *(f"{t:.1f}" for t in (*times, first - later))])
    columns = ("Paper", "Exact segmented", "FFT")
    table(("Search, ms", "Segments", *columns, "Naive", "OpenCV", "Paper's NCC"), searching)
    table(("Preparation, ms", *columns), preparing)
    report.at_most("wrong positions", wrong, 0, "")


if __name__ == "__main__":
    if not (samples.EXTRA_DATA / "paper").is_dir():
        sys.exit("this needs the paper's images; see tests/data/README.md")
    Report().run(tables)
