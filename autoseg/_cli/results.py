"""Matches and explanations as text and as JSON. Scripts depend on both forms of a match."""

import json
from typing import Any

import autoseg

from .console import as_flags, listed, with_remedies


def as_line(match: autoseg.Match) -> str:
    """The centre comes first, for `read x y rest`."""
    x, y = match.center
    text = "" if match.text is None else f" text={match.text}"
    return (
        f"{x} {y} score={match.score:.3f} region={listed(match.region)} scale={match.scale:g}{text}"
    )


def _fields(match: autoseg.Match) -> dict[str, Any]:
    names = "left", "top", "width", "height", "center", "score", "scale", "region"
    fields = {name: getattr(match, name) for name in names} | {"template": match.template.name}
    read = {"text": match.text, "enabled": match.enabled, "checked": match.checked}
    return fields | {name: value for name, value in read.items() if value is not None}


def as_json(matches: list[autoseg.Match], *, every: bool) -> str:
    """A list of `every` match; otherwise the first, or null."""
    objects = [_fields(match) for match in matches]
    return json.dumps(objects if every else next(iter(objects), None))


def in_words(explanation: autoseg.Explanation) -> str:
    """The explanation, with flags where the library names keywords."""
    text = with_remedies(explanation.reason, explanation.remedies)
    return f"{text}\nTo accept it, add: {as_flags(explanation.fix)}" if explanation.fix else text


def why_missed(explanation: autoseg.Explanation, error: autoseg.ImageNotFoundError | None) -> str:
    """The reason for a miss: of a wait if there is an `error`, and otherwise of one look."""
    if explanation.found:
        name = explanation.template.name
        return f"not found: {name!r} appeared just after the look. `autoseg wait` waits for it."
    return f"{error.cause if error else 'not found:'} {in_words(explanation)}"


def explanation_json(explanation: autoseg.Explanation) -> str:
    return json.dumps(
        {
            "template": explanation.template.name,
            "found": explanation.found,
            "cause": explanation.cause,
            "candidate": explanation.candidate and _fields(explanation.candidate),
            "fix": dict(explanation.fix),
            "message": in_words(explanation),
        }
    )
