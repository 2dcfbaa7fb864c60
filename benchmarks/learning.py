"""What `AUTOSEG_LEARN` finds of the controls that are missed, and whether it is ever wrong."""

import itertools
import os
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

import autoseg
from autoseg._reading import finding, models

from .corpus import Case, forms
from .corpus.stored import stored_cases
from .measure import Report, table

_ABSENT = "disabled", "relabelled", "toggled"


def _tally(report: Report, cases: Iterable[Case]) -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    os.environ["AUTOSEG_LEARN"] = "1"
    for case in cases:
        if case.scale != 1 or autoseg.locate(case.template, case.image):
            continue
        with tempfile.TemporaryDirectory() as folder:
            case.template.save(path := Path(folder, "template.png"))
            match = autoseg.locate(path, case.image)
        is_right = match and case.box and case.box.contains(match.center)
        for group in case.kind, "all":
            counts[group].update(["missed", "right" if is_right else "wrong" if match else "none"])
        if match and not is_right:
            print(f"wrong: {case.sheet}, {case.kind}, at {match.region}")
    rows = [(k, *(counts[k][c] for c in ("missed", "right", "wrong"))) for k in sorted(counts)]
    table(("The widget is", "Not matched", "Learned", "Learned wrongly"), rows)
    report.at_most("looks learned wrongly", counts["all"]["wrong"], 0, "")


def stored(report: Report) -> None:
    _tally(report, stored_cases())


def tuned(report: Report) -> None:
    _across(
        report,
        ("gtk Adwaita", "gtk Adwaita:dark"),
        ("gtk HighContrastInverse", "gtk HighContrast"),
        ("chromium plain", "chromium dark"),
        ("chromium plain", "firefox plain"),
        ("firefox plain", "firefox dark"),
        ("qt Windows", "qt plastique"),
    )


def held_out(report: Report) -> None:
    _across(
        report,
        ("qt cde", "tk classic"),
        ("tk clam", "tk alt"),
        ("qt cleanlooks", "qt motif"),
        ("swing nimbus", "qt cleanlooks"),
    )


def _across(report: Report, *pairs: tuple[str, str]) -> None:
    """Templates of one look, in each state of another and of their own."""
    cases = {
        look: [c for c in forms.form_cases(look) if c.scale == 1]
        for look in dict.fromkeys(itertools.chain(*pairs))
    }

    def crossed(old: str, new: str) -> Iterable[Case]:
        for kind in "normal", *_ABSENT:
            of_kind = ([c for c in cases[look] if c.kind == kind] for look in (old, new))
            for before, now in zip(*of_kind, strict=False):
                yield now._replace(template=before.template, kind=f"another look, {kind}")

    own = (case for each in cases.values() for case in each if case.kind in _ABSENT)
    _tally(report, itertools.chain(own, *itertools.starmap(crossed, pairs)))


if __name__ == "__main__":
    finding.prepare(models.RECOGNISER)  # without it nothing is learned, and so nothing wrongly
    Report().run(stored, tuned, held_out)
