"""Wrong clicks and misses with default options, and whether the advice for a miss can be trusted.

Controls at another scale use `scale="auto"`, and artwork is given its scale. The cases of
`held_out` had no part in any tuning.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import cv2
import numpy as np

import autoseg
from autoseg import Point
from tests.support.samples import PLAIN

from .corpus import Case, artwork, forms, hinted, outside
from .corpus.forms import toolbars
from .corpus.gtk import gtk_cases
from .corpus.keypads import keypad_cases
from .corpus.sprites import sprite_cases
from .corpus.stored import stored_cases
from .corpus.web import web_cases
from .measure import Report, table

# The least share of each kind that must be found.
_TARGETS = {
    "hovered": 97,
    "focused": 95,
    "normal, other scale": 90,
    "other hinting": 80,
    "sprite, other ground": 90,
    "artwork, given scale": 80,
}
_THRESHOLDS = 0.9, 0.7  # for OpenCV


def outcome(case: Case, **options: object) -> str:
    match = autoseg.locate(case.template, case.image, **case.options | options)
    if match is None:
        return "right" if case.box is None else "miss"
    return "right" if case.box and case.box.contains(match.center) else "wrong"


def _tally(report: Report, cases: Iterable[Case]) -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for case in cases:
        checked, plain = outcome(case), outcome(case, **PLAIN)
        groups = [case.kind, "all"]
        if case.kind in ("normal, other scale", "hovered"):
            groups.append(f"{case.kind}: {case.sheet.split(',')[0]}")
        for group in groups:
            counts[group].update(["cases", checked, f"plain {plain}"])
        if checked == "wrong":
            print(f"wrong: {case.sheet}, {case.kind}, at {case.scale:.2f}")
    columns = ("cases", "wrong", "miss", "plain wrong", "plain miss")
    header = ("The widget is", "Cases", "Wrong clicks", "Misses", "Plain NCC: wrong", "misses")
    table(header, [(kind, *(counts[kind][c] for c in columns)) for kind in sorted(counts)])
    report.at_most("wrong clicks", counts["all"]["wrong"], 0, "")
    for kind, target in _TARGETS.items():
        if count := counts[kind]["cases"]:
            report.at_least(kind, 100 * counts[kind]["right"] / count, target, "%")


def stored(report: Report) -> None:
    _tally(report, stored_cases())


def _of_all_kinds(part: str) -> Iterable[Case]:
    for module, cases_of in (
        (forms, forms.form_cases),
        (toolbars, toolbars.toolbar_cases),
        (hinted, hinted.hinted_cases),
        (artwork, artwork.artwork_cases),
    ):
        for sheet in getattr(module, part):
            yield from cases_of(sheet)


def tuned_cases() -> Iterable[Case]:
    drawn = web_cases(), gtk_cases(), sprite_cases(), keypad_cases()
    return itertools.chain(*drawn, _of_all_kinds("TUNED"))


def tuned(report: Report) -> None:
    _tally(report, tuned_cases())


def held_out(report: Report) -> None:
    _tally(report, _of_all_kinds("HELD_OUT"))


def _opencv(sample: outside.Sample, threshold: float, every: bool) -> list[Point]:
    """As PyAutoGUI uses it: in colour, with the copies that overlap a better one left out."""
    template = np.ascontiguousarray(sample.template[..., :3])
    scores = cv2.matchTemplate(sample.frame, template, cv2.TM_CCOEFF_NORMED)
    (height, width), centres = template.shape[:2], list[Point]()
    while (every or not centres) and (peak := cv2.minMaxLoc(scores))[1] >= threshold:
        x, y = peak[3]
        centres.append(Point(x + width // 2, y + height // 2))
        near = np.s_[
            max(y - height // 2, 0) : y + height // 2, max(x - width // 2, 0) : x + width // 2
        ]
        scores[near] = -1
    return centres


def _ours(sample: outside.Sample, every: bool) -> list[Point]:
    matches = (
        autoseg.locate_all(sample.template, sample.frame)
        if every
        else [autoseg.locate(sample.template, sample.frame)]
    )
    return [match.center for match in matches if match]


def others(report: Report) -> None:
    """What others made. A needle is wanted once, and a sprite in all its places."""
    counts: dict[str, Counter[Any]] = defaultdict(Counter)
    for name, samples, every in (
        ("openQA", outside.needles(), False),
        ("games", outside.games(), True),
    ):
        for sample in samples:
            answers = [_ours(sample, every), *(_opencv(sample, t, every) for t in _THRESHOLDS)]
            for count in counts[f"{name}: {sample.group}"], counts[f"{name}, all"]:
                count["cases"] += 1
                count["wanted"] += len(sample.boxes) if every else bool(sample.boxes)
                for who, centres in enumerate(answers):
                    count[who, "found"] += sum(
                        any(map(box.contains, centres)) for box in sample.boxes
                    )
                    count[who, "wrong"] += sum(
                        not any(box.contains(each) for box in sample.boxes) for each in centres
                    )
    if not counts:
        return
    columns = "cases", "wanted", *itertools.product(range(1 + len(_THRESHOLDS)), ("found", "wrong"))
    theirs = (title for t in _THRESHOLDS for title in (f"OpenCV at {t}: found", "wrong"))
    rows = [(group, *(counts[group][c] for c in columns)) for group in sorted(counts)]
    table(("Group", "Cases", "To find", "Found", "Wrong", *theirs), rows)
    wrong = counts["openQA, all"][0, "wrong"] + counts["games, all"][0, "wrong"]
    report.at_most("wrong matches", wrong, 0, "")
    for group, target in ("openQA: small-drift", 80), ("games: tile", 90):
        if wanted := counts[group]["wanted"]:
            report.at_least(group, 100 * counts[group][0, "found"] / wanted, target, "%")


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
    Report().run(stored, others, tuned, held_out, advice)
