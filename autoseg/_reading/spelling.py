"""Whether a reading spells a wanted text."""

import functools
import math
import re
import unicodedata

from .networks import Reading

_TWINS = str.maketrans("I|‘’`´“”„‐‑–—−", "ll" + "'" * 4 + '"' * 3 + "-" * 5)  # drawn alike
_ENDINGS = ":.…：。"
_FAINT = 1e-4  # stands in for the probabilities that a reading drops
_RIVAL_ACCENT = 0.2


def bare(text: str) -> str:
    """Without spacing, and without a final colon, stop or ellipsis."""
    text = "".join(unicodedata.normalize("NFC", text).split())
    return text.rstrip(_ENDINGS) or text


def without_ending(text: str) -> str:
    return text.rstrip(_ENDINGS + " ")


def folded(text: str, ignore_case: bool) -> str:
    """With one letter for all that count as the same, and just as long."""
    if ignore_case:
        text = "".join(each.lower()[0] for each in text).replace("i", "l")
    return text.translate(_TWINS)


def rough(text: str) -> str:
    """As much as a quick reading can be trusted for."""
    letters = unicodedata.normalize("NFKD", bare(text).casefold())
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    return folded(plain, True).translate(str.maketrans("01!5×", "ollsx"))


def edits(wanted: str, seen: str) -> int:
    """The fewest changes that make `wanted` a part of `seen`."""
    row = [0] * (len(seen) + 1)
    for count, letter in enumerate(wanted, 1):
        above, row = row, [count]
        for index, other in enumerate(seen):
            row.append(min(above[index] + (letter != other), above[index + 1] + 1, row[-1] + 1))
    return min(row)


def cost(reading: Reading, text: str, ignore_case: bool) -> float:
    """The log of how much likelier the likeliest spelling is than the likeliest that is `text`."""
    wanted = folded(bare(text), ignore_case)
    # As in CTC: an even state is a pause before a letter, an odd one is that letter.
    totals = [0.0] + [math.inf] * 2 * len(wanted)
    for step in reading.steps:
        chances: dict[str, float] = {}
        for letter, chance in step.items():
            same = folded(letter.strip(), ignore_case)
            chances[same] = chances.get(same, 0) + chance
        best = max(chances.values(), default=_FAINT)
        pause = math.log(best / chances.get("", _FAINT))
        ending = math.log(best / max(chances.get(each, _FAINT) for each in ("", *_ENDINGS)))
        before, totals = totals, [totals[0] + pause]
        for index, letter in enumerate(wanted):
            at = 2 * index + 1
            skipping = before[at - 2] if index and wanted[index - 1] != letter else math.inf
            price = math.log(best / chances.get(letter, _FAINT))
            totals.append(min(before[at - 1], before[at], skipping) + price)
            after = ending if index == len(wanted) - 1 else pause
            totals.append(min(before[at], before[at + 1]) + after)
    return min(totals[-2:])


def has_rival_accent(reading: Reading, text: str) -> bool:
    """Whether a plain letter may well have a faint accent, which the text lacks."""
    return any(
        chance > _RIVAL_ACCENT
        and other not in (letter, *text)
        and unicodedata.normalize("NFD", other)[:1] == letter
        for letter, step, _ in reading.letters
        for other, chance in reading.steps[step].items()
    )


def phrase(text: str, ignore_case: bool) -> re.Pattern[str]:
    """Finds the text as whole words in a line that has been `folded`."""
    letters = folded(bare(text), ignore_case)
    word = r"[^\W\u2e80-\u9fff]"  # Chinese and Japanese have no spaces between words
    start = rf"(?<!{word})(?<!\d[.,])" if re.match(word, letters) else ""
    end = rf"(?!{word}|[.,]\d)" if re.match(word, letters[-1]) else ""
    return re.compile(start + " ?".join(map(re.escape, letters)) + end)


@functools.lru_cache(maxsize=256)
def widths(text: str) -> tuple[float, float]:
    """The least and the most that a text can take, in heights of a capital, in any usual font."""
    least = most = 0.0
    for letter in bare(text):
        if unicodedata.east_asian_width(letter) in "WF":
            least, most = least + 0.7, most + 1.7
        else:
            is_narrow = letter in "iIlj.,:;!|'’`()[]ftr1-íìîïİı"
            least += 0.12 if is_narrow else 0.7 if letter in "mwMW" else 0.45
            most += 1.5 if letter in "mwMW@%…—" else 1.25
    most += 1.25 * len(text.split())
    # Without a tall letter, what passes for the height of a capital is that of an x.
    is_tall = any(each.isupper() or each.isdigit() or each in "bdfhkl" for each in text)
    return least - 0.5, 0.88 * most + 0.3 if is_tall else most + 1
