"""A call and its outcome in words, with nothing that was typed."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .._base.paths import calling_frame, is_ours
from .._targets.match import Match
from .._targets.target import Target

_SHORTCUT_KEYS = ("ctrl", "control", "win", "cmd", "command", "super", "meta")
_LONGEST, _MOST_LINES = 200, 3
HIDDEN = object()
_LIBRARIES = os.path.dirname(os.__file__)


def strings(values: Sequence[Any]) -> Iterator[str]:
    """The strings among arguments, and in lists of them."""
    for value in values:
        if isinstance(value, str):
            yield value
        elif isinstance(value, list | tuple):
            yield from strings(value)


def keyboard_call(name: str, arguments: Sequence[Any], failed: bool) -> str:
    """Named keys and shortcuts are shown. Characters are not, nor is what failed to be a key."""
    keys = list(strings(arguments))
    if name == "write" or failed:
        return f"{name}(•••)"
    is_shortcut = name == "hotkey" and any(k.lower().startswith(_SHORTCUT_KEYS) for k in keys)
    shown = (repr(key) if is_shortcut or not _types_text(key) else "•" for key in keys)
    return f"{name}({', '.join(shown)})"[:_LONGEST]


def _types_text(key: str) -> bool:
    return len(key) == 1 or key.lower().removeprefix("num").isdigit()


def other_call(name: str, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> str:
    shown = [*map(_value, arguments), *(f"{key}={_value(each)}" for key, each in keywords.items())]
    return f"{name}({', '.join(shown)})"


def _value(value: Any) -> str:
    if value is HIDDEN:
        return "•••"
    if isinstance(value, Target):
        return value._as_argument[:_LONGEST]
    if isinstance(value, Match):
        return f"the match of {value.template.name!r}"
    if isinstance(value, os.PathLike):
        return repr(os.fsdecode(value))
    if isinstance(value, list | tuple):
        inner = ", ".join(map(_value, value[:8])) + (", …" if len(value) > 8 else "")
        return f"[{inner}]" if isinstance(value, list) else f"({inner})"
    if isinstance(value, str | int | float | None):
        return repr(value)[:_LONGEST]
    return f"<{type(value).__name__}>"


def outcome(result: object, matches: Sequence[Match], error: BaseException | None) -> str:
    if error is not None:
        return f"raised {type(error).__name__}"
    if len(matches) == 1:
        scale = "" if matches[0].scale == 1 else f", at {matches[0].scale:.0%} of its size"
        return f"found at {tuple(matches[0].center)}, scoring {matches[0].score:.3f}{scale}"
    return f"{len(matches)} found" if matches or isinstance(result, list) else ""


def caller() -> str:
    """The line that called into autoseg, and those that led there from the test or the script."""
    frame, lines = calling_frame(), list[str]()
    while frame is not None:
        file = frame.f_code.co_filename
        is_foreign = is_ours(file) or file.startswith(("<", _LIBRARIES)) or "-packages" in file
        if not (lines and is_foreign):
            lines.append(f"{os.path.basename(file)}:{frame.f_lineno}")
        frame = None if frame.f_code.co_name.startswith("test") else frame.f_back
    return ", from ".join(lines if len(lines) <= _MOST_LINES else [*lines[:2], lines[-1]])
