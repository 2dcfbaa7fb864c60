"""Arguments as Robot's users write them. What is not a string is passed on as it is."""

import re
from collections.abc import Callable
from typing import Any

from robot.utils import timestr_to_secs

from autoseg._notation import target_of

_FLAGS = dict.fromkeys(("true", "yes", "on", "1"), True)
_FLAGS |= dict.fromkeys(("false", "no", "off", "0"), False)
_NUMBERS = re.compile(r"[(\[]?\s*-?[\d.]+(\s*,\s*-?[\d.]+)*\s*[)\]]?")


def _flag(text: str) -> bool:
    return _FLAGS[text.lower()]


def _number(text: str) -> float:
    return int(text) if re.fullmatch(r"\s*[-+]?\d+\s*", text) else float(text)


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(map(_number, text.strip("()[] ").split(",")))


def _seconds(text: str) -> float:
    return float(text) if text.lower() == "inf" else float(timestr_to_secs(text, round_to=None))


def _settle(text: str) -> float:
    return _seconds(text) if text.isdigit() or text.lower() not in _FLAGS else _flag(text)


def _scale(text: str) -> object:
    return "auto" if text.lower() == "auto" else _numbers(text) if "," in text else float(text)


def _colour(text: str) -> object:
    return _numbers(text) if "," in text and _NUMBERS.fullmatch(text) else text


def _place(text: str) -> object:
    """A number, a point or a region; or else a target."""
    if not _NUMBERS.fullmatch(text):
        return target_of(text)
    return _numbers(text) if "," in text else _number(text)


def _region(text: str) -> object:
    """A table's may be given by a heading."""
    return target_of(text) if text.startswith(("text:", "regex:")) else _numbers(text)


def _labelled(text: str) -> object:
    """A label needs no `text:` before it."""
    return target_of(text) if text.startswith(("text:", "regex:", "field:", "checkbox:")) else text


_KINDS: list[tuple[str, Callable[[str], object], str]] = [
    ("timeout duration interval press_time reaction", _seconds, "a time, such as 300ms or 2s"),
    ("settle", _settle, "a time, such as 300ms, or True"),
    ("confidence max_overlap dx dy y visible tolerance", _number, "a number"),
    ("clicks presses limit count monitor min_area", int, "a whole number"),
    (
        "check_color check_detail strict unique fail_safe ignore_case within_line trim "
        "checked enabled mirror",
        _flag,
        "True or False",
    ),
    ("offset", _numbers, "numbers with commas between them"),
    ("region", _region, "numbers with commas between them"),
    ("scale", _scale, "a number, two with a comma between them, or auto"),
    ("color", _colour, "a colour's name, or red, green and blue with commas between them"),
    ("template templates targets", target_of, "a target"),
    ("field box label", _labelled, "a label"),
    ("x start at target left_of right_of above below near", _place, "a target or a place"),
]
_BY_NAME = {name: (read, kind) for names, read, kind in _KINDS for name in names.split()}
_LISTS = {
    name
    for name, (read, _) in _BY_NAME.items()
    if read in (_numbers, _region, _scale, _place, _colour)
}


def converted(name: str, value: Any) -> Any:
    if isinstance(value, list) and name in ("templates", "targets"):
        return [converted(name, each) for each in value]
    if isinstance(value, list | tuple) and any(isinstance(each, str) for each in value):
        # In a list variable, each number is a string.
        return converted(name, ",".join(map(str, value))) if name in _LISTS else value
    if not isinstance(value, str) or name not in _BY_NAME:
        return value
    read, kind = _BY_NAME[name]
    if value.upper() == "NONE" and read not in (_place, _labelled, target_of):
        return None
    try:
        return read(value)
    except (ValueError, KeyError) as error:
        if read in (_place, _labelled, target_of):
            raise
        raise ValueError(f"{name} must be {kind}, not {value!r}") from error
