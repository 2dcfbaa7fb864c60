"""Targets as plain strings, for the command line and for Robot Framework."""

import os
import re

import autoseg


def target_of(
    notation: str,
    *,
    ignore_case: bool = False,
    within_line: bool = False,
    model: str | None = None,
    **patches: int,
) -> "autoseg.Text | autoseg.CheckBox | autoseg.Field | autoseg.Color | autoseg.Sprite | str":
    r"""`text:Save`, `regex:\d+`, `field:Name`, `checkbox:Bold`, `color:red` or `sprite:a.png`.

    Anything else, and any file, is a path.
    """
    kind, colon, value = notation.partition(":")
    if not colon or os.path.exists(notation):
        return notation
    if kind == "sprite":
        return autoseg.Sprite(value)
    if kind == "color":
        is_levels = re.fullmatch(r" *\d+ *(, *\d+ *){2}", value)
        return autoseg.Color([*map(int, value.split(","))] if is_levels else value, **patches)
    if kind in ("text", "field", "checkbox"):
        label = autoseg.Text(value, ignore_case, within_line, model=model)
        return (
            label
            if kind == "text"
            else (autoseg.Field if kind == "field" else autoseg.CheckBox)(label)
        )
    if kind == "regex":
        try:
            return autoseg.Text(re.compile(value), ignore_case, within_line, model=model)
        except re.error as error:
            raise ValueError(f"{value!r} is no regular expression: {error}") from None
    return notation
