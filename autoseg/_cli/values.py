"""Reading the values of flags. The library checks the ranges of its own options."""

import re
from argparse import ArgumentTypeError
from collections.abc import Sequence

_LIST_LENGTHS = {"--region": 4, "--offset": 2}
_LONGEST_DELAY = 3600


def with_lists_joined(arguments: Sequence[str]) -> list[str]:
    """Turn `--offset -5,8` and `--offset -5 8` into `--offset=-5,8`.

    argparse would take the first for another flag, and only one number of the second.
    """
    rest, joined = list(arguments), []
    while rest and rest[0] != "--":
        word = rest.pop(0)
        numbers: list[str] = []
        while len(numbers) < _LIST_LENGTHS.get(word, 0) and rest:
            if not re.fullmatch(r"-?\d[-\d, ]*", rest[0]):
                break
            numbers += rest.pop(0).replace(",", " ").split()
        joined.append(f"{word}={','.join(numbers)}" if numbers else word)
    return joined + rest


def _whole_numbers(text: str, form: str) -> tuple[int, ...]:
    parts = text.strip("()[] ").replace(",", " ").split()
    if len(parts) != len(form.split(",")) or not all(re.fullmatch(r"-?\d{1,9}", p) for p in parts):
        raise ArgumentTypeError(f"expected {form} in whole numbers, not {text!r}")
    return tuple(map(int, parts))


def region(text: str) -> tuple[int, ...]:
    return _whole_numbers(text, "LEFT,TOP,WIDTH,HEIGHT")


def offset(text: str) -> tuple[int, ...]:
    return _whole_numbers(text, "DX,DY")


def size(text: str) -> tuple[int, ...]:
    return _whole_numbers(re.sub("[x×]", ",", text), "WIDTH,HEIGHT")


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"expected a whole number from 1 up, not {text!r}")
    return int(text)


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a number, not {text!r}") from None


def seconds(text: str) -> float:
    if not 0 <= number(text) <= _LONGEST_DELAY:
        raise ArgumentTypeError(f"expected seconds from 0 to {_LONGEST_DELAY}, not {text!r}")
    return float(text)


def scale(text: str) -> float | tuple[float, float] | str:
    if text == "auto":
        return text
    try:
        if "," not in text:
            return float(text)
        low, high = map(float, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"expected a number, LOW,HIGH or auto, not {text!r}") from None
    return low, high


def is_remote(display: str | None) -> bool:
    return (display or "").lower().startswith("vnc:")
