"""The states and the fields of real programs, against their accessibility trees."""

import collections
import contextlib
from collections.abc import Iterator

from PIL import Image

from autoseg import CheckBox, Field, Match, Text

from .corpus import programs
from .corpus.programs import Entry, Page
from .measure import Report, table
from .reading import searcher

_COLUMNS = (
    *("boxes", "decided", "wrong state"),
    *("fields", "found", "another label's"),
    *("disabled", "recognised", "called enabled"),
    *("enabled", "called disabled"),
)
_STILL = {"label", "static", "heading", "paragraph", "section"}  # roles that are no control


def _judge(page: Page, seen: set[object]) -> Iterator[tuple[str, Entry]]:
    """Each outcome. A label counts once, though it may be on many pages of a program."""
    search = searcher(Image.open(page.image).convert("RGB"))

    def within(target: CheckBox | Field | Text, entry: Entry) -> Match | None:
        with contextlib.suppress(ValueError):  # the model cannot spell it
            return next((m for m in search(target) if entry.box.grow(2).contains(m.center)), None)
        return None

    for label in (each for each in page.labels if each not in seen):
        seen.add(label)
        if label.checked is not None:
            yield "boxes", label
            box = within(CheckBox(label.text), label)
            if box and box.checked is not None:
                yield "decided" if box.checked == label.checked else "wrong state", label
        own = [field.entry for field in page.fields if field.label == label]
        if own:
            yield "fields", label
            if any(within(Field(label.text), field) for field in own):
                yield "found", label
            others = (x.entry for x in page.fields if x.label and x.label.text != label.text)
            yield from (("another label's", label) for x in others if within(Field(label.text), x))
        text = within(Text(label.text), label)
        state = text.enabled if text else None
        if label.enabled:
            yield from (
                (name, label) for name in ("enabled", "called disabled")[: 1 + (state is False)]
            )
        elif label.role not in _STILL:
            yield "disabled", label
            if state is not None:
                yield "called enabled" if state else "recognised", label


def _tally(report: Report, part: str) -> None:
    counts: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    seen: dict[tuple[str, str], set[object]] = collections.defaultdict(set)
    for page in programs.pages(part, with_values=False):
        for outcome, label in _judge(page, seen[page.program, page.look]):
            counts[page.program][outcome] += 1
            # Nobody may look at what goes wrong in the programs that are kept out of the tuning.
            if part == "tuned" and outcome.startswith(("wrong", "another", "called")):
                print(f"{outcome}: {label.text!r} at {tuple(label.box)} of {page.image}")
    total = counts["all"] = sum(counts.values(), collections.Counter())
    table(("Program", *_COLUMNS), [(x, *(n[c] for c in _COLUMNS)) for x, n in counts.items()])
    report.at_most("wrong states of check boxes", total["wrong state"], 0, "")
    report.at_least("check boxes decided", 100 * total["decided"] / total["boxes"], 95, "%")
    report.at_least("fields found", 100 * total["found"] / total["fields"], 95, "%")
    report.at_most("fields of another label", total["another label's"], 0, "")
    report.at_least("disabled recognised", 100 * total["recognised"] / total["disabled"], 85, "%")
    in_300 = 300 * total["called disabled"] / total["enabled"]
    report.at_most("enabled ones in 300 called disabled", in_300, 1, "")


def tuned(report: Report) -> None:
    _tally(report, "tuned")


def held_out(report: Report) -> None:
    _tally(report, "held_out")


if __name__ == "__main__":
    Report().run(tuned, held_out)
