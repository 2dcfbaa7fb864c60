"""Whether what was read is a wanted text."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Sequence

UNREAD = "\ufffd"
"""Stands for ink that may be text, but cannot be read."""

ALIKE = "lI|", "'‘’`´′", '"“”„″', "-‐‑–—−一", "°º"
"""Letters that are drawn alike, and so count as one."""
_TWINS = {ord(twin): ord(letters[0]) for letters in ALIKE for twin in letters[1:]}
_ENDINGS = ":.…：。"
_SHAPES = range(0x2300, 0x2C00)  # Unicode's technical signs, boxes, shapes and dingbats
_ROUGHLY = str.maketrans("01!i5×", "olllsx", ".,:'。")
_FURTHER_LETTER = 0.1  # of a change
# When case is ignored, its neighbours tell a capital I from an l: "Fall" is no "fail", and "FAIL"
# is no "fall". Where a word begins, it may be either.
_CAPITAL_I = r"(?<![^\W\d])[lI|]|(?<=[A-Z])[lI|](?![^\W\dA-Z])"
_SMALL_L = r"(?<![A-Z])[lI|]|[lI|](?![A-Z])"

# In heights of a capital:
SHORT = 0.75  # the height of an x
# The least and the most width of a letter in any usual font
_NARROW, _SLIM, _USUAL = (0.12, 0.95), (0.45, 1.0), (0.45, 1.2)
_BROAD, _SIGN, _IDEOGRAPH, _SPACE = (0.7, 1.6), (0.45, 1.6), (0.7, 1.7), (0.0, 1.25)
_PERCENT = 0.8, 1.6
_WIDTHS = {
    **dict.fromkeys("iIlj.,:;!|'’`()[]ftr1-íìîïİı", _NARROW),
    **dict.fromkeys("023456789abcdeghknopqsuvxyz", _SLIM),
    **dict.fromkeys("mwMW", _BROAD),
    **dict.fromkeys("@…—œŒæÆ™℃", _SIGN),
    "%": _PERCENT,
    " ": _SPACE,
}
_ALL_AT_ONCE = 0.92  # no font has each letter at its widest


def bare(text: str) -> str:
    """Without spacing, and without a final colon, stop or ellipsis."""
    text = "".join(unicodedata.normalize("NFC", text).split())
    return text.rstrip(_ENDINGS) or text


def without_ending(text: str) -> str:
    return text.rstrip(_ENDINGS + " ")


def is_pictograph(text: str) -> bool:
    return bool(text) and all(
        ord(each) in _SHAPES or each == "√" or (each > "\uffff" and not each.isalnum())
        for each in text
    )


def is_wide(letter: str) -> bool:
    """Whether it is Chinese, Japanese or Korean."""
    return letter != UNREAD and unicodedata.east_asian_width(letter) in "WF"


@functools.lru_cache(maxsize=256)
def phrase(text: str, ignore_case: bool) -> re.Pattern[str]:
    """Finds the text as whole words in a line, however it is spaced."""
    letters = bare(text)
    word = rf"(?:[^\W\u2e80-\u9fff]|{UNREAD})"  # Chinese and Japanese have no spaces between words
    start = rf"(?<!{word})(?<!\d[.,])" if re.match(word, letters) else ""
    end = rf"(?!{word}|[.,]\d)" if re.match(word, letters[-1]) else ""
    return re.compile(start + " ?".join(_alike(each, ignore_case) for each in letters) + end)


def _alike(letter: str, ignore_case: bool) -> str:
    """A pattern of all that may be read where the letter stands."""
    if ignore_case and letter in "iI":
        return f"(?:[iI]|{_CAPITAL_I})"
    if ignore_case and letter in "lL":
        return f"(?:L|{_SMALL_L})"
    forms = {letter}
    if ignore_case:
        forms |= {letter.lower(), letter.upper(), letter.casefold(), letter.upper().lower()}
    drawn = {form.translate(_TWINS) for form in forms}
    forms |= drawn | {chr(twin) for twin, same in _TWINS.items() if chr(same) in drawn}
    return f"(?:{'|'.join(map(re.escape, sorted(forms)))})"


def is_same(seen: str, text: str, ignore_case: bool) -> bool:
    """Whether all that was seen is the text, but for its spacing and its ending."""
    if UNREAD in seen:
        return False
    if ignore_case and bare(seen).casefold() == bare(text).casefold():  # "ß" is "SS"
        return True
    seen = " ".join(seen.split())
    found = (phrase(text, each).match(seen) for each in {False, ignore_case})
    return any(each and not without_ending(seen[each.end() :]) for each in found)


@functools.lru_cache(maxsize=1024)
def rough(text: str) -> str:
    """As much as a quick reading can be trusted for."""
    letters = unicodedata.normalize("NFKD", "".join(text.split()).casefold())
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    return folded(plain).translate(_ROUGHLY)


@functools.lru_cache(maxsize=1024)
def width_range(text: str) -> tuple[float, float]:
    """The least and the most that a text can take, in heights of a capital."""
    each = [_IDEOGRAPH if is_wide(x) else _WIDTHS.get(x, _USUAL) for x in text]
    return sum(least for least, _ in each), sum(most for _, most in each)


@functools.lru_cache(maxsize=256)
def label_widths(text: str) -> tuple[float, float]:
    """The same for a label that is the text, with any ending."""
    most = _ALL_AT_ONCE * width_range(" ".join(text.split()) + ":")[1]
    # Without a tall letter, what passes for the height of a capital is that of an x.
    is_tall = any(each.isupper() or each.isdigit() or each in "bdfhkl" for each in text)
    return width_range(bare(text))[0], most if is_tall else most / SHORT


def folded(text: str) -> str:
    """With one letter for all that are drawn alike."""
    return text.translate(_TWINS)


def breaks_as(text: str, lines: Sequence[str]) -> bool:
    """Whether a text, which the lines spell, can wrap where they end."""
    words = re.findall(r"[\u2e80-\uffef]|[^\s\u2e80-\uffef/-]*[/-]+|[^\s\u2e80-\uffef/-]+", text)
    places = set(itertools.accumulate(map(len, words)))
    return places.issuperset(itertools.accumulate(len(x.replace(" ", "")) for x in lines[:-1]))


def distance(text: str, seen: str) -> float:
    """The share of the text's letters that must change to make it a part of what was seen.

    Each further letter there adds a little.
    """
    text, seen = rough(text) or text, rough(seen)
    row = [0] * (len(seen) + 1)
    for count, letter in enumerate(text, 1):
        above, row = row, [count]
        for index, other in enumerate(seen):
            row.append(min(above[index] + (letter != other), above[index + 1] + 1, row[-1] + 1))
    return (min(row) + _FURTHER_LETTER * abs(len(seen) - len(text))) / len(text)
