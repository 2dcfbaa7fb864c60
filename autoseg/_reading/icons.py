"""Telling a check box or an icon from a short word or a lone letter."""

from .._base.geometry import Region, bounding
from .labels import Label
from .networks import Reading, Recogniser
from .page import Page

LEGIBLE, SURE = 0.7, 0.93  # mean probabilities
_ROUND_OR_SQUARE = set("OoQ0DUVvXxYCcaeq口日回□○")
_SIGNS = set("%&#$€£@=?")


def _is_icon_shaped(word: Region, capital: int) -> bool:
    return 0.4 * word.height <= word.width <= 1.9 * word.height and word.width >= 0.5 * capital


def core(label: Label) -> Region:
    """What is left if all that may be an icon is one: two before it, and one after."""
    words = list(label.words)
    for end in 0, 0, -1:
        if len(words) > 1 and _is_icon_shaped(words[end], label.capital):
            del words[end]
    return bounding(words)


def letter_rows(label: Label) -> Region:
    """The label's box, less the rows that only a large icon at either end reaches."""
    first, *_, last = label.words * 2
    tall = [
        w
        for w in (first, last)
        if _is_icon_shaped(w, label.capital) and w.height > 1.4 * label.capital
    ]
    rows = bounding([word for word in label.words if word not in tall] or label.words)
    return Region(label.box.left, rows.top, label.box.width, rows.height)


def without_icons(page: Page, label: Label, model: Recogniser) -> Region:
    """The label's box, less its icons. Each is judged by how it reads within the line."""
    words = list(label.words)
    if core(label) == label.box:
        return label.box
    pixels = page.framed(label, letter_rows(label))
    reading = model.read(pixels)
    step, origin = (
        pixels.shape[1] / len(reading.steps),
        label.box.left - (pixels.shape[1] - label.box.width) / 2,
    )
    placed = [
        (origin + (letter[1] + 0.5) * step, letter)
        for letter in reading.letters
        if letter[0] != " "
    ]
    for end in 0, 0, -1:
        if len(words) > 1 and _is_icon_shaped(word := words[end], label.capital):
            rest = bounding(other for other in words if other is not word)
            low, high = (
                (word.left - step, (word.right + rest.left) / 2)
                if end == 0
                else ((rest.right + word.left) / 2, word.right + step)
            )
            own = Reading([], [letter for x, letter in placed if low <= x < high])
            if _is_icon(own, word, rest, label):
                del words[end]
    return bounding(words)


def _is_icon(reading: Reading, word: Region, rest: Region, label: Label) -> bool:
    letters = [each for each in reading.text if each.isalnum()]
    is_off_the_line = abs(word.bottom - label.base) > 0.06 * label.capital
    stands_out = word.height > 1.1 * label.capital and word.top <= rest.top and is_off_the_line
    is_apart = max(rest.left - word.right, word.left - rest.right) > 0.4 * label.capital
    if not letters:  # a tick or an arrow, but not the sign of "5 %"
        is_sign = reading.text and set(reading.text) <= _SIGNS and reading.certainty >= LEGIBLE
        return (stands_out and is_apart) or not is_sign
    if len(letters) > 1 or (len(reading.text) > 1 and letters[0] not in _ROUND_OR_SQUARE):
        return stands_out and reading.certainty < SURE
    if letters[0] in _ROUND_OR_SQUARE and word.width >= 0.93 * word.height:
        is_taller = word.height >= max(1.08 * (label.base - rest.top), 12)
        return stands_out or is_taller or (is_apart and word.height >= 0.9 * label.capital)
    if letters[0] > "\u2e80" and letters[0] not in _ROUND_OR_SQUARE and reading.certainty >= SURE:
        return word.height > 1.2 * rest.height
    return stands_out or (reading.certainty < LEGIBLE and is_apart)


def is_text(reading: Reading, box: Region) -> bool:
    """A lone icon or speck often reads as one letter."""
    if len(reading.text) > 1:
        return reading.certainty >= LEGIBLE
    is_square = reading.text in _ROUND_OR_SQUARE and box.width >= 0.93 * box.height
    return reading.certainty >= SURE and not is_square and box.height >= 6


def lone_letter(reading: Reading, box: Region) -> str | None:
    """With no neighbour to show its size, a recogniser mixes some up. Their shapes tell."""
    if reading.text in ("X", "x", "×") and box.width >= 0.9 * box.height:
        return "×" if box.width >= 0.92 * box.height else None
    return (
        {"一": "-", "二": "=", "三": "="}.get(reading.text)
        if box.height < 0.7 * box.width
        else None
    )
