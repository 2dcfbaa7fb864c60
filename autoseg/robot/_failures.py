"""Failures in Robot's terms, with their pictures in its log."""

import base64
import html
import io
from collections.abc import Iterable

from PIL import Image
from robot.api import logger

import autoseg

_MOST_PICTURES, _WIDEST = 3, 1280
_REMEDIES = {
    "narrow": "Narrow the search with region=.",
    "widen": "Widen region=.",
    "no fail-safe": "fail_safe=False, given to the library, turns this off.",
    "bring to front": "`Bring To Front` restores it.",
}


class Failure(AssertionError):
    ROBOT_SUPPRESS_NAME = True


def failure_of(error: autoseg.AutosegError | AssertionError) -> Failure:
    """It also logs the pictures."""
    explanations = list(getattr(error, "explanations", ()))
    for each in explanations[:_MOST_PICTURES]:
        _log(each.reason, each.comparison(), "png")
    if explanations:
        _log("The screen", explanations[0].frame, "jpeg")
    if isinstance(error, autoseg.AutosegError):
        headline = _with_remedies(error.cause, error.remedies)
    else:
        headline = str(error).partition("\n")[0] if explanations else str(error)
    return Failure("\n".join([headline, *map(_worded, explanations)]))


def _with_remedies(cause: str, remedies: Iterable[str]) -> str:
    return " ".join([cause, *filter(None, map(_REMEDIES.get, remedies))])


def _worded(explanation: autoseg.Explanation) -> str:
    options = [
        f"{name}={','.join(map(str, value)) if isinstance(value, tuple) else value}"
        for name, value in explanation.fix.items()
    ]
    fix = f" To accept it, add {'    '.join(options)}" if options else ""
    return _with_remedies(explanation.reason, explanation.remedies) + fix


def _log(caption: str, picture: Image.Image, kind: str) -> None:
    (small := picture.copy()).thumbnail((_WIDEST, _WIDEST))
    small.save(encoded := io.BytesIO(), kind)
    source = f"data:image/{kind};base64,{base64.b64encode(encoded.getvalue()).decode()}"
    logger.info(f'{html.escape(caption)}<br><img src="{source}" style="max-width:100%">', html=True)
