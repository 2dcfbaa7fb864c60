"""What the tools answer, in words and in pictures."""

import io
from collections.abc import Iterable

from PIL import Image

import autoseg

LONGEST_SIDE = 1280  # pixels; models shrink larger pictures themselves, and then misjudge places
_MOST_ZOOM, _MOST_LINES = 4, 400
_REMEDIES = {
    "narrow": "Narrow the search with `region` or `near`.",
    "widen": "Widen `region`.",
    "no fail-safe": "The user has stopped you: do not try again unless they ask.",
}


def described(match: autoseg.Match) -> str:
    """Text from the screen is quoted, so that it cannot pass for more of the answer."""
    name = match.template.name if match.text is None else match.text
    states = {True: ["checked"], False: ["unchecked"], None: []}[match.checked]
    states = states + ["disabled"] * (match.enabled is False)
    return ", ".join(
        [f"{name!r} at {tuple(match.center)} size {match.width}x{match.height}", *states]
    )


def listed(matches: Iterable[autoseg.Match]) -> str:
    lines = list(map(described, matches))
    if (more := len(lines) - _MOST_LINES) > 0:
        lines[_MOST_LINES:] = [f"and {more} more: pass a smaller `region`"]
    return "\n".join(lines)


def in_reading_order(matches: Iterable[autoseg.Match]) -> list[autoseg.Match]:
    rows: list[list[autoseg.Match]] = []
    for match in sorted(matches, key=lambda each: each.center.y):
        if rows and match.center.y - rows[-1][0].center.y <= match.height / 2:
            rows[-1].append(match)
        else:
            rows.append([match])
    return [match for row in rows for match in sorted(row, key=lambda each: each.left)]


def explained(explanation: autoseg.Explanation) -> str:
    return _with_remedies(explanation.reason, explanation.remedies)


def worded(error: Exception) -> str:
    if not isinstance(error, autoseg.AutosegError):
        return str(error)
    reasons = map(explained, getattr(error, "explanations", ()))
    return _with_remedies(" ".join([error.cause, *reasons]), error.remedies)


def _with_remedies(text: str, remedies: Iterable[str]) -> str:
    return " ".join([text, *(_REMEDIES[name] for name in remedies if name in _REMEDIES)])


def picture_of(shot: autoseg.Snapshot, may_enlarge: bool) -> tuple[str, bytes]:
    """A PNG, and the way from its pixels to the screen's places."""
    (left, top, width, height), image = shot.region, shot.screenshot()
    zoom = LONGEST_SIDE / max(width, height)
    zoom = zoom if zoom < 1 else min(int(zoom), _MOST_ZOOM) if may_enlarge else 1
    size = max(round(width * zoom), 1), max(round(height * zoom), 1)
    image.resize(size, Image.Resampling.LANCZOS).save(file := io.BytesIO(), "PNG")
    way = f"x = {left} + u * {1 / zoom:.4g}, y = {top} + v * {1 / zoom:.4g}"
    text = (
        f"The {width}x{height} of the screen at ({left}, {top}), shown as {size[0]}x{size[1]}. "
        f"The picture's pixel (u, v) is the screen's {way}. All tools take the screen's places."
    )
    return text, file.getvalue()
