"""One reading from several, with `UNREAD` where they leave doubt."""

import difflib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from .letters import Letter
from .spelling import UNREAD, folded

# A reading's vote is how much likelier its weakest letter is right than wrong. It needs this lead
# over any other, or in the end this much if there is no other.
_LEAD, _UNOPPOSED = 0.8, 0.4


def agreed(readings: Iterable[list[Letter]]) -> list[Letter]:
    """The reading that leads. No more are taken than that needs."""
    votes: dict[str, float] = defaultdict(float)
    seen: list[list[Letter]] = []
    for letters in readings:
        seen.append(letters)
        if UNREAD not in (key := _key(letters)):
            votes[key] += max(2 * min((each.chance for each in letters), default=0.0) - 1, 0)
            if _lead(votes) >= _LEAD:
                break
    best = max(seen, key=lambda each: (votes.get(_key(each), 0), -_key(each).count(UNREAD)))
    if _lead(votes) >= (_LEAD if len(votes) > 1 else _UNOPPOSED):
        doubted = {index for other in seen for index in _lost_accents(best, other)}
    else:
        doubted = {index for other in seen for index in _differences(best, other)}
        if best and not doubted and UNREAD not in _key(best):
            doubted = {min(range(len(best)), key=lambda index: best[index].chance)}
    return [x._replace(text=UNREAD) if n in doubted else x for n, x in enumerate(best)]


def _lost_accents(letters: Sequence[Letter], others: Sequence[Letter]) -> Iterable[int]:
    """A recogniser passes over a small accent far more often than it makes one up."""
    for index, (one, other) in enumerate(zip(letters, others, strict=False)):
        parts = unicodedata.normalize("NFD", other.text)
        if len(parts) > 1 and parts[0] == one.text != "i":  # a blurred dot does look like one
            yield index


def _key(letters: Sequence[Letter]) -> str:
    """Readings that differ only in what is drawn alike agree."""
    return folded("".join(each.text for each in letters).replace(" ", "").replace("…", "..."))


def _lead(votes: dict[str, float]) -> float:
    first, second, *_ = *sorted(votes.values(), reverse=True), 0.0, 0.0
    return first - second


def _differences(letters: Sequence[Letter], others: Sequence[Letter]) -> Iterable[int]:
    """The index of each letter that the other reading lacks, or beside which it has one more."""
    one, other = (folded("".join(x.text for x in each)) for each in (letters, others))
    changes = difflib.SequenceMatcher(None, one, other, autojunk=False).get_opcodes()
    for change, start, end, first, last in changes:
        if change != "equal" and (one[start:end] + other[first:last]).strip():
            yield from range(min(start, len(one) - 1), max(end, start + 1))
