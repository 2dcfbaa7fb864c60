"""Wrong clicks and misses with default options, and whether the advice for a miss can be trusted.

Cases at another scale use `scale="auto"`. The looks of `held_out` had no part in any tuning.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable

import autoseg
from tests.support.samples import PLAIN

from .corpus import Case, forms
from .corpus.gtk import gtk_cases
from .corpus.sprites import sprite_cases
from .corpus.stored import stored_cases
from .corpus.web import web_cases
from .measure import Report, table


def outcome(case: Case, **options: object) -> str:
    options = {"scale": 1 if case.scale == 1 else "auto", **options}
    match = autoseg.locate(case.template, case.image, **options)
    if match is None:
        return "right" if case.box is None else "miss"
    return "right" if case.box and case.box.contains(match.center) else "wrong"


def _tally(report: Report, cases: Iterable[Case]) -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for case in cases:
        checked, plain = outcome(case), outcome(case, **PLAIN)
        groups = [case.kind, "all"]
        if case.kind == "normal, other scale":
            groups.append(f"{case.kind}: {case.sheet.split(',')[0]}")
        for group in groups:
            counts[group].update(["cases", checked, f"plain {plain}"])
        if checked == "wrong":
            print(f"wrong: {case.sheet}, {case.kind}, at {case.scale:.2f}")
    columns = ("cases", "wrong", "miss", "plain wrong", "plain miss")
    header = ("The widget is", "Cases", "Wrong clicks", "Misses", "Plain NCC: wrong", "misses")
    table(header, [(kind, *(counts[kind][c] for c in columns)) for kind in sorted(counts)])
    report.at_most("wrong clicks", counts["all"]["wrong"], 0, "")
    for kind, target in ("hovered", 95), ("focused", 95), ("normal, other scale", 85):
        report.at_least(kind, 100 * counts[kind]["right"] / counts[kind]["cases"], target, "%")


def stored(report: Report) -> None:
    _tally(report, stored_cases())


def tuned_cases() -> Iterable[Case]:
    drawn = web_cases(), gtk_cases(), sprite_cases(), *map(forms.form_cases, forms.TUNED)
    return itertools.chain(*drawn)


def tuned(report: Report) -> None:
    _tally(report, tuned_cases())


def held_out(report: Report) -> None:
    _tally(report, itertools.chain(*map(forms.form_cases, forms.HELD_OUT)))


def advice(report: Report) -> None:
    """For each control that is there at its own scale, but is missed."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for case in stored_cases():
        if case.box and case.scale == 1 and outcome(case) == "miss":
            why = autoseg.explain(case.template, case.image)
            followed = outcome(case, **why.fix) if why.fix else "no fix"
            shown = bool(why.candidate and case.box.contains(why.candidate.center))
            for group in case.kind, "all":
                counts[group].update(["misses", followed, f"shown {shown}", f"cause {why.cause}"])
    columns = "misses", "shown True", "right", "wrong", "cause rendering", "cause scale"
    header = "Misses", "Pointed at", "Fix is right", "Fix is wrong", "Blames rendering", "scale"
    rows = [(kind, *(counts[kind][c] for c in columns)) for kind in sorted(counts)]
    table(("The widget is", *header), rows)
    report.at_most("fixes that lead to another control", counts["all"]["wrong"], 0, "")


if __name__ == "__main__":
    Report().run(stored, tuned, held_out, advice)
