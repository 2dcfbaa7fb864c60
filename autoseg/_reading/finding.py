"""Searching a page for a text, and reading all of it."""

import bisect
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .._base import threads
from .._base.forks import cached_property
from .._base.geometry import Region, bounding
from . import models, networks, sifting, spelling, wrapping
from .deciphering import Line, decipher
from .labels import Label
from .letters import Letter
from .page import Page
from .sifting import Entry
from .spelling import UNREAD

# Scores. Any whole label comes before the others.
_WHOLE, _LESSER, _PART = 1.0, 0.95, 0.9
# Beside words, such a sign is an ornament as often as not: "Next >", "+ Add".
_ORNAMENTS = re.compile(r"^[<>«»‹›+×←-⇿•·^~-] (?=[^\W\d]{2})|(?<=[^\W\d]{2}) [<>«»‹›←-⇿•·^~]$| ×$")
_NEAR = 0.75  # a label comes close if no more than this share of the text's letters must change
_LIKELY = 3  # times as many labels are read as are wanted, as the rough order is not the true one
_SURE = 0.93  # the probability of a letter that shows a line to go on
_MOST_LISTED = 8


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
    capital: int
    """The height of its capitals."""


def prepare(model: str, text: str = "") -> None:
    """Load all that reading will need. Raises `ValueError` if the model cannot spell the text."""
    alphabet = networks.load(model).alphabet
    for each in models.SIFTER, models.DETECTOR:
        networks.load(each)
    letters = dict.fromkeys(spelling.bare(text))
    if lacking := [x for x in letters if not {x, spelling.folded(x)} & alphabet]:
        raise ValueError(
            f"the text model {model!r} cannot spell {text!r}: its alphabet lacks "
            f"{' '.join(lacking[:_MOST_LISTED])}. Name a PP-OCR recogniser that has them as the "
            "`model`."
        )


def says(seen: str, wording: Wording) -> bool:
    """Whether some text that has been read is the wanted one."""
    seen = " ".join(seen.split())
    return bool(_whole(seen, wording) or (wording.within_line and any(_spans(seen, wording))))


def spans_that_say(seen: str, wording: Wording) -> list[tuple[int, int]]:
    """The whole of a label that has been read, or else the parts of it that are the text."""
    if _whole(seen, wording):
        return [(0, len(seen))]
    return list(_spans(seen, wording)) if wording.within_line else []


def rows_of(found: Iterable[Found]) -> list[list[Found]]:
    """In reading order."""
    rows: list[list[Found]] = []
    for each in sorted(found, key=lambda each: each.box.center.y):
        first = rows[-1][0].box if rows else None
        if first and each.box.center.y - first.center.y <= min(first.height, each.box.height) / 2:
            rows[-1].append(each)
        else:
            rows.append([each])
    return list(map(sorted, rows))


def text_of(found: Iterable[Found]) -> str:
    """A line for each row of labels, with a space between those of one row."""
    return "\n".join(" ".join(each.text for each in row) for row in rows_of(found))


def _whole(seen: str, wording: Wording) -> str | None:
    """What was seen, if all of it is the text. For a pattern it is the form that matches."""
    text = wording.text
    if UNREAD in seen:
        return None
    if isinstance(text, str):
        return seen if spelling.is_same(seen, text, wording.ignore_case) else None
    return next(
        filter(text.fullmatch, (seen, spelling.without_ending(seen), spelling.bare(seen))), None
    )


def _spans(seen: str, wording: Wording) -> Iterator[tuple[int, int]]:
    text = wording.text
    pattern = spelling.phrase(text, wording.ignore_case) if isinstance(text, str) else text
    for match in pattern.finditer(seen):
        if match[0].strip() and UNREAD not in seen[max(match.start() - 1, 0) : match.end() + 1]:
            yield match.span()


def words_of(line: Line, walls: Sequence[int] = ()) -> Iterator[Found]:
    """A word also ends at any of these columns."""

    def place(letter: Letter) -> int | None:
        middle = (letter.piece.left + letter.piece.right) / 2
        return None if letter.text == " " else bisect.bisect(walls, middle)

    for key, run in itertools.groupby(line.letters, place):
        if key is not None:
            letters = list(run)
            left, right = letters[0].piece.left, letters[-1].piece.right
            box = line.box._replace(left=left, width=max(right - left, 1))
            yield Found(box, "".join(each.text for each in letters), _WHOLE, line.capital)


class Reading:
    """The text of one page, read as far as it is asked for. Threads may share it."""

    def __init__(self, page: Page) -> None:
        self.page, self._sifter = page, sifting.Sifter()
        self._lines: dict[tuple[int, str, str | None], Line | None] = {}

    def find(self, wording: Wording, wanted: Callable[[Region], bool], every: bool) -> list[Found]:
        """The matches in labels whose boxes are `wanted`. Unless `every`, some may be left out."""
        found = self._among(self.page.quiet, self._quiet_stacks, wording, wanted)
        if every or not any(each.score == _WHOLE for each in found):
            found += self._among(self.page.others, self._other_stacks, wording, wanted)
        return found

    def all(self, model: str, alphabet: str | None, box: Region | None = None) -> list[Found]:
        """Each line of text, or each whose centre is in a box."""
        labels = self.page.quiet + self.page.others
        labels = [label for label in labels if box is None or box.contains(label.box.center)]
        lines = threads.each(lambda label: self._line(label, model, alphabet), labels)
        found = [Found(line.box, line.text, _WHOLE, line.capital) for line in lines if line]
        company = "".join(each.text for each in found).replace("一", "")
        if alphabet or not company or any(map(spelling.is_wide, company)):
            return found
        # Nothing else tells a lone "一" from a dash.
        return [each._replace(text=each.text.replace("一", "—")) for each in found]

    def lines(self, model: str) -> list[Line]:
        labels = self.page.quiet + self.page.others
        return list(filter(None, threads.each(lambda label: self._line(label, model), labels)))

    def nearest(self, wording: Wording, most: int) -> list[Found]:
        """The labels that come closest to a text that is not there, the closest first."""
        stacks = [s.lines for s in self._quiet_stacks + self._other_stacks if s.is_one]
        stacked = {id(line) for lines in stacks for line in lines}
        labels = self.page.quiet + self.page.others
        entries: list[Entry] = [*stacks]
        entries += [[label] for label in labels if id(label) not in stacked]
        entries.sort(key=lambda lines: lines[0].box[1::-1])
        if isinstance(text := wording.text, str):
            entries = self._sifter.closest(entries, text)
        read = threads.each(lambda each: self._joined(each, wording), entries[: _LIKELY * most])
        found = [x for x in read if x and x.text.strip(UNREAD) and not _whole(x.text, wording)]
        if isinstance(text, str):
            found = [each for each in found if spelling.distance(text, each.text) <= _NEAR]
            found.sort(key=lambda each: spelling.distance(text, each.text))
        return found[:most]

    @cached_property
    def _quiet_stacks(self) -> list[wrapping.Stack]:
        return list(wrapping.stacks(self.page, self.page.quiet))

    @cached_property
    def _other_stacks(self) -> list[wrapping.Stack]:
        return list(wrapping.stacks(self.page, self.page.others))

    def _line(self, label: Label, model: str, alphabet: str | None = None) -> Line | None:
        key = id(label), model, alphabet  # the page keeps its labels
        if key not in self._lines:
            self._lines[key] = decipher(self.page, label, networks.load(model), alphabet)
        return self._lines[key]

    def _joined(self, labels: Entry, wording: Wording) -> Found | None:
        lines = [line for label in labels if (line := self._line(label, wording.model))]
        if len(lines) < len(labels):
            return None
        text = " ".join(x.text for x in lines)
        return Found(bounding(x.box for x in lines), text, _WHOLE, lines[0].capital)

    def _among(
        self,
        labels: list[Label],
        stacks: list[wrapping.Stack],
        wording: Wording,
        wanted: Callable[[Region], bool],
    ) -> list[Found]:
        text = wording.text
        entries: list[Entry] = [[label] for label in labels]
        entries += [stack.lines for stack in stacks if isinstance(text, str) or stack.is_one]
        entries = [each for each in entries if wanted(bounding(line.box for line in each))]
        if isinstance(text, str):
            entries = self._sifter.possible(entries, text, wording.within_line, wording.model)
        short = (stack for stack in stacks if len(stack.lines) <= wrapping.CAPTION_LINES)
        stack_of = {id(line): stack for stack in short for line in stack.lines}

        # Only reading is shared out: a pattern may never end, and other threads are deaf to Ctrl-C.
        to_read = {id(label): label for lines in entries for label in lines}
        threads.each(lambda label: self._line(label, wording.model), list(to_read.values()))
        found: list[Found] = []
        for lines in entries:
            if len(lines) > 1:
                found += self._wrapped(lines, wording)
            else:
                found += self._single(lines[0], stack_of.get(id(lines[0])), wording)
        return found

    def _wrapped(self, lines: Entry, wording: Wording) -> Iterator[Found]:
        """The text must be able to break where the lines do: "1234" is not 12 over 34."""
        found = self._joined(lines, wording)
        text = found and _whole(found.text, wording)
        if not found or not text or any(line.is_cut for line in lines):
            return
        texts = [line.text for label in lines if (line := self._line(label, wording.model))]
        if isinstance(wording.text, str):
            is_whole = spelling.breaks_as(wording.text, texts)
        else:
            is_whole = text != spelling.bare(found.text) and self._is_wording(lines, wording.model)
        if is_whole:
            yield found._replace(text=text)

    def _is_wording(self, lines: Entry, model: str) -> bool:
        """Whether they read as one label. A name with a colon, or over its number, is its own."""
        texts = [line.text if (line := self._line(label, model)) else "" for label in lines]
        has_colon = any(text.endswith(":") for text in texts[:-1])
        return not has_colon and all(any(map(str.isalpha, text)) for text in texts)

    def _single(
        self, label: Label, stack: wrapping.Stack | None, wording: Wording
    ) -> Iterator[Found]:
        if not (line := self._line(label, wording.model)):
            return
        text = _whole(line.text, wording)
        is_plain = text is not None
        if not is_plain and _whole(_ORNAMENTS.sub("", line.text), wording):
            text = line.text
        if text and not label.is_cut and self._is_all(label, line, wording.model):
            is_line = stack is not None and self._is_wording(stack.lines, wording.model)
            if not (is_line and stack and stack.is_one):
                score = _WHOLE if is_plain and not is_line else _LESSER
                yield Found(line.box, text, score, line.capital)
                return
        if wording.within_line:
            for start, end in _spans(line.text, wording):
                own = [each for each in line.letters[start:end] if each.text != " "]
                left, right = own[0].piece.left, own[-1].piece.right
                box = Region(left, line.box.top, max(right - left, 1), line.box.height)
                yield Found(box, line.text[start:end].strip(), _PART, line.capital)

    def _is_all(self, label: Label, line: Line, model: str) -> bool:
        """Whether a line of the detector's does not go on. It may have marked just one word."""
        if label.shape:
            return True
        wider = self.page.crop(label.box.grow(label.box.height, 0))
        guesses = networks.load(model).read(wider, 1.0)
        sure = sum(x.letter.isalnum() and x.options[x.letter] > _SURE for x in guesses)
        return sure <= sum(map(str.isalnum, line.text))
