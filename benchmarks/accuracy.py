"""Wrong clicks and misses with default options, on screens that Chromium and GTK draw now.

Cases at another scale use `scale="auto"`. Plain NCC is shown beside them.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable

import autoseg
from tests.support.samples import PLAIN

from .corpus import Case
from .corpus.gtk import gtk_cases
from .corpus.sprites import sprite_cases
from .corpus.web import web_cases
from .measure import Report, table


def outcome(case: Case, **options: bool) -> str:
    match = autoseg.locate(
        case.template, case.image, scale=1 if case.scale == 1 else "auto", **options
    )
    if match is None:
        return "right" if case.box is None else "miss"
    return "right" if case.box and case.box.contains(match.center) else "wrong"


def tally(cases: Iterable[Case]) -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for case in cases:
        checked, plain = outcome(case), outcome(case, **PLAIN)
        for group in case.kind, "all":
            counts[group].update(["cases", checked, f"plain {plain}"])
        if checked == "wrong":
            print(f"wrong: {case.sheet}, {case.kind}, at {case.scale:.2f}")
    return counts


def accuracy(report: Report) -> None:
    counts = tally(itertools.chain(web_cases(), gtk_cases(), sprite_cases()))
    columns = ("cases", "wrong", "miss", "plain wrong", "plain miss")
    header = ("The widget is", "Cases", "Wrong clicks", "Misses", "Plain NCC: wrong", "misses")
    table(header, [(kind, *(counts[kind][c] for c in columns)) for kind in sorted(counts)])
    report.at_most("wrong clicks", counts["all"]["wrong"], 0, "")


if __name__ == "__main__":
    Report().run(accuracy)
