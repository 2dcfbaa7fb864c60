"""What a search is asked, and the form of its answer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._base.paper_parameters import PaperParameters
from .pattern import Pattern
from .records import PERFECT, Limits
from .workspace import HIT

Hits: TypeAlias = NDArray[np.void]
"""An array of `Hit`, with positions counted from the corner of the query's area."""

NO_HITS: Hits = np.empty(0, HIT)
MOST_HITS = 20_000_000
"""In one search. Ranking them takes about 60 bytes each."""


class Leeway(NamedTuple):
    """How far a window's brightness and contrast may be from a pattern's."""

    brightness: float  # grey levels, either way
    least_contrast: float  # times the pattern's
    most_contrast: float


def limits_of(pattern: Pattern, leeway: Leeway | None) -> Limits:
    if leeway is None:
        return Limits(0, 255.5, 0, math.inf, 0)
    brightness, least, most = leeway
    means = pattern.mean - brightness, pattern.mean + brightness
    return Limits(*means, pattern.variance * least**2, pattern.variance * most**2, 1)


class Query(NamedTuple):
    """One pattern to look for in one area of a picture, in which it fits."""

    pattern: Pattern
    area: Region
    confidence: float
    best_only: bool = True
    method: Literal["auto", "segmented", "fft", "paper"] = "auto"
    leeway: Leeway | None = None
    stands_out: bool = False  # for a shape of one colour: it is no part of a larger area of that
    paper: PaperParameters | None = None  # for that method alone
    least: float = 0.0  # a score above the confidence, below which no hit is wanted yet

    @property
    def floor(self) -> int:
        return round(max(self.confidence, self.least) * PERFECT)

    @property
    def columns(self) -> int:
        return self.area.width - self.pattern.width + 1

    @property
    def rows(self) -> int:
        return self.area.height - self.pattern.height + 1


@dataclass(frozen=True)
class Prior:
    """What an earlier frame tells about a query."""

    changed: NDArray[np.bool_] | None = None
    """The picture's cells that differ. A window that touches none need not be searched."""
    floor: int = 0
    """A score that some window is known to reach."""
    hint: tuple[int, int] | None = None
    """A position worth trying first."""


def ranked(hits: Hits) -> Hits:
    """Best first; among equals the top-most, then the left-most, then the earlier job."""
    if len(hits) < 2:
        return hits
    return hits[np.lexsort((hits["job"], hits["x"], hits["y"], -hits["score"]))]


def best(hits: Hits) -> Hits:
    """The first of `ranked(hits)`, or none of none."""
    if len(hits) < 2:
        return hits
    if len(hits) > 32:
        return ranked(hits)[:1]
    # For the usual handful, this is quicker than numpy's first call after other work.
    order = [(-score, y, x, job) for score, x, y, job, _ in hits.tolist()]
    first = order.index(min(order))
    return hits[first : first + 1]


def merged(answers: Sequence[Hits]) -> Hits:
    """The answers to queries of one area, ranked together, with `job` as the query's index."""
    labelled = list(answers)
    for index, hits in enumerate(answers):
        if index and len(hits):
            labelled[index] = hits.copy()
            labelled[index]["job"] = index
    return ranked(joined(labelled))


def joined(batches: list[Hits]) -> Hits:
    """All the hits in one array."""
    batches = [batch for batch in batches if len(batch)]
    if len(batches) < 2:
        return batches[0] if batches else NO_HITS
    # np.concatenate would first work out, in Python, a common type for the records.
    return np.frombuffer(bytearray().join([batch.data for batch in batches]), batches[0].dtype)


class Tally:
    """Counts a search's hits, and stops it before they fill the memory."""

    def __init__(self) -> None:
        self._count = 0

    def add(self, hits: Hits) -> None:
        self._count += len(hits)
        if self._count > MOST_HITS:
            raise ValueError(
                f"more than {MOST_HITS:,} positions reach the confidence. Raise it, or give a "
                "limit, a smaller region or fewer scales."
            )
