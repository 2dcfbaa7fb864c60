"""Text on the screens of real programs: labels found, values read, and the speed of it."""

import collections
import contextlib
import os
import random
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import autoseg
from autoseg import CheckBox, Field, Match, Text
from autoseg._reading import busy, models, networks, page
from autoseg._search.finder import Finder
from autoseg._search.frame import Frame
from autoseg._search.wanted import wanted
from tests.support import samples

from .corpus import programs
from .corpus.programs import Entry, Page
from .live import showing
from .measure import Report, side_by_side, table

os.environ.setdefault("AUTOSEG_MODELS", str(samples.TEXT_MODELS))
_PAGE = samples.DATA / "text" / "1_light_100.png"
_COLUMNS = "labels", "found", "near misses", "wrong places", "values", "read", "doubted", "misread"


def searcher(image: Image.Image) -> Callable[[Text | CheckBox | Field], list[Match]]:
    """Finds all matches of a text. The searches share one frame, as those of a still screen do."""
    picture, finder = autoseg.Template(image)._pictures[0], Finder()
    frame = Frame(picture, picture.bounds, lambda _: [])
    return lambda text: finder.every(frame, *wanted([text], {}, {}), None, 0.3)


def _bare(text: str) -> str:
    return "".join(text.split()).rstrip(":.…")


def _near_misses(text: str) -> Iterator[str]:
    """Texts that must not match this one: without an end, or with one letter changed."""
    words = text.split()
    if len(words) > 1 and words[0].isalnum() and _bare(words[-1]).isalnum():
        yield from (" ".join(words[1:]), " ".join(words[:-1]))
    if len(_bare(text)) > 1 and text[0].isalnum():
        yield text[1:].strip()
    if places := [m.start() for m in re.finditer("[aeoutn38]", text)]:
        place = random.Random(text).choice(places)
        yield text[:place] + "ocenfh86"["aeoutn38".index(text[place])] + text[place + 1 :]


def judge(sheet: Page) -> Iterator[tuple[str, Entry, str]]:
    """Each outcome, which is one of `_COLUMNS` or "missed", with what was seen instead."""
    image = Image.open(sheet.image).convert("RGB")
    search = searcher(image)

    def places(text: str) -> Iterator[tuple[Match, bool]]:
        """The matches on a known label, each with whether that has this text."""
        known = sheet.labels + sheet.values + sheet.others
        with contextlib.suppress(ValueError):  # the model cannot spell it
            for match in search(Text(text)):
                there = [each for each in known if each.box.grow(2).contains(match.center)]
                is_right = any(_bare(each.text) == _bare(text) for each in there)
                if is_right or any(each not in sheet.others for each in there):
                    yield match, is_right

    for label in sheet.labels:
        yield "labels", label, ""
        matches = list(places(label.text))
        is_found = any(label.box.grow(2).contains(match.center) for match, _ in matches)
        yield "found" if is_found else "missed", label, ""
        for text in filter(_bare, _near_misses(label.text)):
            yield "near misses", label, text
            matches += [each for each in places(text) if label.box.contains(each[0].center)]
        for match, is_right in matches:
            if not is_right:
                yield "wrong places", label._replace(box=match.region), match.template.name
    for value in sheet.values:
        seen = autoseg.read_text(value.box, image)
        is_right = seen.replace(" ", "") == value.text.replace(" ", "")
        yield "values", value, seen
        yield "read" if is_right else "doubted" if "\ufffd" in seen else "misread", value, seen


def _tally(report: Report, sheets: Iterable[Page], is_listed: bool) -> None:
    counts: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    for sheet in sheets:
        for outcome, entry, seen in judge(sheet):
            counts[sheet.program][outcome] += 1
            if is_listed and outcome in ("missed", "wrong places", "doubted", "misread"):
                where = f"{sheet.image.parent.name}/{sheet.image.name} {tuple(entry.box)}"
                print(f"{outcome}: {entry.text!r} {seen!r} in {where}")
    total = counts["all"] = sum(counts.values(), collections.Counter())
    table(("Program", *_COLUMNS), [(name, *(c[x] for x in _COLUMNS)) for name, c in counts.items()])
    report.at_least("labels found", 100 * total["found"] / total["labels"], 99, "%")
    report.at_most("matches in a wrong place", total["wrong places"], 0, "")
    report.at_least("values read", 100 * total["read"] / total["values"], 99, "%")
    silent = 1000 * total["misread"] / total["values"]
    report.at_most("values misread with no sign of doubt", silent, 1, " in 1,000")


def tuned(report: Report) -> None:
    _tally(report, programs.pages("tuned"), is_listed=True)


def held_out(report: Report) -> None:
    """Its failures are not listed, so that nothing is tuned to them."""
    _tally(report, programs.pages("held_out"), is_listed=False)


def spreadsheet(report: Report) -> None:
    """The example that types into LibreOffice Calc, and reads it back."""
    script = samples.ROOT / "examples" / "spreadsheet" / "type_and_read.py"
    own = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    status = subprocess.run([sys.executable, script], env=own).returncode
    report.at_most("the example's exit status", abs(status), 0, "")


def _forget() -> None:
    recognisers = (networks.load(name)._memory for name in (models.RECOGNISER, models.SIFTER))
    for memory in page._cuts, busy._masks, *recognisers:
        memory._recent, memory._older = {}, {}


def first_look(report: Report) -> None:
    from rapidocr import RapidOCR

    rapid = RapidOCR(params={"Global.log_level": "error", "Global.use_cls": False})
    pixels = samples.pixels(_PAGE)
    words = "Rename", "OK", "Try again later", "Missing"
    *ours, theirs = side_by_side(
        *(partial(autoseg.locate, Text(word), pixels) for word in words),
        partial(rapid, pixels[..., ::-1].copy()),
        before=_forget,
        rounds=3,
    )
    print(f"{', '.join(f'{time:.0f}' for time in ours)} ms, against {theirs:.0f} ms")
    report.at_least("a first look, against RapidOCR", theirs / np.mean(ours), 8)

    with showing() as (stage, _), autoseg.Screen() as screen:
        stage.show("page", autoseg.Template(Path(_PAGE)).image(), 0, 0)
        looks = (
            partial(screen.find, Text("Rename")),
            partial(screen.find, autoseg.Template(samples.button("?"))),
        )
        text, picture = side_by_side(*looks, rounds=200)
        report.at_most("a look at an unchanged screen, against a picture's", text / picture, 1.2)
        counts = iter(range(100))
        (changed,) = side_by_side(
            looks[0], before=lambda: stage.show("n", samples.label(f"Row {next(counts)}"), 200, 380)
        )
        report.at_most("a look after a small change, against the first", changed / ours[0], 0.5)


def crowded_page() -> Image.Image:
    """1,000 different labels at 1080p."""
    words = sorted(set(re.findall("[a-z]{4,7}", (samples.ROOT / "LICENSE").read_text().lower())))
    image, rng = Image.new("RGB", (1920, 1080), "white"), random.Random(1)
    font = ImageFont.truetype("DejaVuSans.ttf", 12)
    for index in range(1000):
        place = 6 + 96 * (index % 20), 8 + 21 * (index // 20)
        ImageDraw.Draw(image).text(place, f"{rng.choice(words).title()} {index}", "black", font)
    return image


def crowded(report: Report) -> None:
    """An absent text, against giving each label to the tiny recogniser once."""
    image, sifter = crowded_page(), networks.load(models.SIFTER)
    pixels = np.asarray(image)
    cells = [pixels[y : y + 21, x : x + 80] for y in range(5, 1055, 21) for x in range(0, 1920, 96)]

    def processor_time(call: Callable[[], object]) -> float:
        times = []
        for _ in range(3):
            _forget()
            start = time.process_time()
            call()
            times.append(time.process_time() - start)
        return statistics.median(times)

    texts = "Preferences", "Order 4711", "Save"
    ours = [processor_time(partial(autoseg.locate, Text(text), pixels)) for text in texts]
    each = processor_time(lambda: [sifter.read(cell, 1.0) for cell in cells])
    print(f"{', '.join(f'{time:.2f}' for time in ours)} s of processor time, against {each:.2f} s")
    report.at_least("an absent text among 1,000 labels, at worst", each / max(ours), 3)


if __name__ == "__main__":
    Report().run(tuned, held_out, spreadsheet, first_look, crowded)
