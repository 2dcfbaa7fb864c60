"""Searching a page for a text. A label is read only as closely as it takes to rule it out."""

import functools
import math
import re
import statistics
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._base import threads
from .._base.geometry import Region
from . import icons, models, networks, spelling
from .labels import Label
from .networks import Reading, Recogniser
from .page import Page

_OTHER_MARGINS = 0.18, 0.45
_SIFTING_STRETCH = 0.75
_MOST_COST, _DOUBTFUL_COST = 0.9, 4.0
_PART_SCORE = 0.9  # below that of any whole label


class Wording(NamedTuple):
    """What to look for. `model` names a recogniser."""

    text: str | re.Pattern[str]
    ignore_case: bool = False
    within_line: bool = False
    model: str = models.RECOGNISER


class Found(NamedTuple):
    box: Region
    text: str
    score: float


def prepare(model: str, text: str = "") -> None:
    """Load all that reading will need. Raises `ValueError` if the model cannot spell the text."""
    alphabet = networks.load(model).alphabet
    for each in models.SIFTER, models.DETECTOR:
        networks.load(each)
    letters = dict.fromkeys(spelling.bare(text))
    if lacking := [x for x in letters if not {x, spelling.folded(x, False)} & alphabet]:
        raise ValueError(
            f"the text model {model!r} cannot spell {text!r}: its alphabet lacks "
            f"{' '.join(lacking[:8])}. Name a PP-OCR recogniser that has them as the `model`."
        )


def find(
    page: Page, wording: Wording, wanted: Callable[[Region], bool], every: bool
) -> list[Found]:
    """The matches in labels whose boxes are `wanted`. Unless `every`, some may be left out."""

    def among(labels: list[Label]) -> list[Found]:
        fitting = [each for each in labels if _may_hold(each, wording) and wanted(each.box)]
        answers = threads.each(functools.partial(_matches, page, wording), fitting)
        return [found for answer in answers for found in answer]

    found = among(page.quiet)
    return found + among(page.others) if every or not found else found


def says(seen: str, wording: Wording) -> bool:
    """Whether some text that has been read is the wanted one."""
    text, ignore_case, within_line, _ = wording
    seen = " ".join(seen.split())
    if not isinstance(text, str):
        forms = seen, spelling.without_ending(seen), spelling.bare(seen)
        return any(map(text.search if within_line else text.fullmatch, forms))
    if within_line:
        return bool(spelling.phrase(text, ignore_case).search(spelling.folded(seen, ignore_case)))
    return len({spelling.folded(spelling.bare(each), ignore_case) for each in (seen, text)}) == 1


def read(page: Page, labels: Sequence[Label], name: str) -> list[Found]:
    """Those that are legible."""
    model = networks.load(name)

    def one(label: Label) -> Found | None:
        box = icons.without_icons(page, label, model)
        reading = model.read(page.framed(label, box))
        return Found(box, reading.text, reading.certainty) if icons.is_text(reading, box) else None

    return list(filter(None, threads.each(one, labels)))


def nearest(page: Page, wording: Wording, most: int) -> list[Found]:
    """The labels that come closest to the text, the closest first."""
    labels = [each for each in (*page.quiet, *page.others) if each.box.height >= 6]
    if not isinstance(wording.text, str):
        return read(
            page, sorted(labels, key=lambda each: each.box[1::-1])[: 4 * most], wording.model
        )[:most]
    text, (least, widest) = spelling.rough(wording.text), spelling.widths(wording.text)

    def distance(seen: str) -> float:
        seen = spelling.rough(seen)
        return (spelling.edits(text, seen) + 0.1 * abs(len(seen) - len(text))) / len(text)

    labels = [each for each in labels if 0.5 * least <= each.box.width / each.capital <= 3 * widest]
    quick = threads.each(lambda label: distance(_sifted(page, label)), labels[:1500])
    likely = [labels[i] for i in sorted(range(len(quick)), key=quick.__getitem__)[: 3 * most]]
    ranked = sorted(read(page, likely, wording.model), key=lambda found: distance(found.text))
    return [found for found in ranked if distance(found.text) <= 0.75][:most]


def _may_hold(label: Label, wording: Wording) -> bool:
    """By its size."""
    if not isinstance(wording.text, str):
        return label.box.height >= 6
    (least, most), capital = spelling.widths(wording.text), label.capital
    if label.box.width < least * capital or (label.box.height < 5 and wording.text[0].isalnum()):
        return False
    is_short = label.box.width <= most * capital
    return wording.within_line or is_short or icons.core(label).width <= most * capital


def _sifted(page: Page, label: Label) -> str:
    """A quick reading."""
    pixels = page.framed(label, icons.letter_rows(label))
    text: str = networks.load(models.SIFTER).read(pixels, _SIFTING_STRETCH).text
    return text


def _passes_sifting(page: Page, label: Label, text: str, wording: Wording) -> bool:
    alphabet = networks.load(models.SIFTER).alphabet
    if (
        wording.model != models.RECOGNISER
        or not set(spelling.bare(text)) <= alphabet
        or max(text) > "\u2e80"
    ):
        return True
    if len(text) == 1 and label.box.width <= 1.6 * max(label.box.height, 10):
        return True
    wanted, seen = spelling.rough(text), spelling.rough(_sifted(page, label))
    allowed = 1 + len(wanted) // 5
    longest = len(wanted) + allowed + 2 * (len(label.words) > 1)
    return (wording.within_line or len(seen) <= longest) and spelling.edits(wanted, seen) <= allowed


def _matches(page: Page, wording: Wording, label: Label) -> list[Found]:
    text, ignore_case, within_line, name = wording
    if isinstance(text, str) and not _passes_sifting(page, label, text, wording):
        return []
    model = networks.load(name)
    box = icons.without_icons(page, label, model)
    reading = model.read(page.framed(label, box))
    if letter := icons.lone_letter(reading, box):
        chance = max(reading.certainty, icons.SURE)
        reading = Reading(
            [{letter: chance, "x": chance * (letter == "×") or 1e-4}], [(letter, 0, chance)]
        )
    line = "".join(letter[0] for letter, _, _ in reading.letters)
    is_whole = _is_whole(page, label, reading, model)
    if isinstance(text, str):
        if is_whole and (cost := _cost(page, label, box, reading, wording)) <= _MOST_COST:
            is_as_read = spelling.bare(reading.text).casefold() == spelling.bare(text).casefold()
            return [Found(box, reading.text if is_as_read else text, math.exp(-cost / 10))]
        pattern, line = spelling.phrase(text, ignore_case), spelling.folded(line, ignore_case)
    else:
        pattern = text
        for form in (
            reading.text,
            spelling.without_ending(reading.text),
            spelling.bare(reading.text),
        ):
            if is_whole and text.fullmatch(form) and icons.is_text(reading, box):
                return [Found(box, form, 1.0)]
    spans = [match.span() for match in pattern.finditer(line) if within_line and match[0].strip()]
    parts = (_part(page, label, box, reading, slice(*span)) for span in spans)
    return [part._replace(score=_PART_SCORE) for part in parts if part.score >= icons.LEGIBLE]


def _is_whole(page: Page, label: Label, reading: Reading, model: Recogniser) -> bool:
    """Whether it is all of its line, and no mere speck."""
    box = label.box
    if len(reading.text) == 1 and reading.text.isalnum():
        is_bar = reading.text in "Il1" and box.width > 0.75 * box.height
        if is_bar or box.height < (6 if label.is_plain else 14):
            return False
    if label.is_plain:
        return page.is_whole(label)
    wider = model.read(page.framed(label, box.grow(box.height, 0)))
    sure = [
        letter for letter, _, chance in wider.letters if letter.isalnum() and chance > icons.SURE
    ]
    return len(sure) <= sum(map(str.isalnum, reading.text))


def _cost(page: Page, label: Label, box: Region, reading: Reading, wording: Wording) -> float:
    """Where the first reading leaves doubt either way, the mean of three."""
    text, model = str(wording.text), networks.load(wording.model)
    if abs(len(reading.letters) - len(text)) > 4 + len(text) // 2:
        return math.inf
    cost = spelling.cost(reading, text, wording.ignore_case)
    least = min((chance for letter, _, chance in reading.letters if letter != " "), default=0)
    if cost > _DOUBTFUL_COST or (cost == 0 and least >= icons.SURE):
        return cost
    readings = [reading, *(model.read(page.framed(label, box, each)) for each in _OTHER_MARGINS)]
    costs = [min(spelling.cost(each, text, wording.ignore_case), 6) for each in readings]
    is_legible = max(each.certainty for each in readings) >= 0.5
    has_accent = any(spelling.has_rival_accent(each, text) for each in readings)
    return statistics.mean(costs) if is_legible and not has_accent else math.inf


def _part(page: Page, label: Label, box: Region, reading: Reading, span: slice) -> Found:
    """Some letters of a line. Their steps tell roughly where they are, and the words exactly."""
    width, own = page.framed(label, box).shape[1], Reading([], reading.letters[span])
    step, origin = width / len(reading.steps), box.left - (width - box.width) / 2
    first, last = (origin + (own.letters[end][1] + 0.5) * step for end in (0, -1))

    def snapped(guess: float, edges: list[int]) -> int:
        edge = min(edges, key=lambda each: abs(each - guess))
        near = edge if abs(edge - guess) < 0.6 * label.capital else round(guess)
        return min(max(near, box.left), box.right)

    left = snapped(first - 0.4 * label.capital, [word.left for word in label.words])
    right = snapped(last + 0.4 * label.capital, [word.right for word in label.words])
    return Found(Region(left, box.top, max(right - left, 1), box.height), own.text, own.certainty)
