"""Explaining searches of the screen, for `explain` and for the errors of waits.

An explanation sees the whole desktop, so as to tell what lies just outside the search.
"""

from collections.abc import Sequence

from .._base.options import Where
from .._base.picture import Picture
from .._desktop.connection import Connection
from .._desktop.seat import Shot
from .._explaining.examiner import explain
from .._explaining.explanation import Explanation, explanation
from .._explaining.misses import MOST_LISTED, Explainer, ImageNotFoundError, image_not_found
from .._search.frame import Frame
from .._search.wanted import Item
from .._targets.causes import Finding
from .._targets.match import Match
from .shots import frame_of, on_desktop

_UNEXAMINED = Finding("unexamined", None, "was not found. There was no time to work out why.")


def explain_now(connection: Connection, item: Item) -> Explanation:
    """Look once."""
    return _explainer(connection, _whole_frame(connection, None), item)(True)


def miss(
    connection: Connection,
    frame: Frame | None,
    items: Sequence[Item],
    unsettled: Sequence[Match | None],
    ending: str,
) -> ImageNotFoundError:
    whole = _whole_frame(connection, frame)
    explainers = [
        _known(whole, item, _unready(match)) if match else _explainer(connection, whole, item)
        for item, match in zip(items, unsettled, strict=True)
    ]
    names = " or ".join(repr(item.template.name) for item in items[:MOST_LISTED])
    if len(items) > MOST_LISTED:
        names += f" or {len(items) - MOST_LISTED} more"
    return image_not_found(f"did not find {names}{ending}:", explainers)


def _explainer(connection: Connection, whole: Frame, item: Item) -> Explainer:
    """Takes what it needs from the display now, and leaves the searching for later."""
    template, settings = item.template, item.settings
    area = connection.area(settings.where)
    if area is None:
        cause, remedies = connection.why_nothing_shows(settings.where)
        finding = Finding("hidden", None, f"cannot be seen: {cause}.", remedies=remedies)
        return _known(whole, item, finding)
    placed = item.within(area)
    scales, reach = (
        connection.capture.template_scales,
        connection.area(Where(window=settings.window)),
    )
    return lambda has_time: (
        explain(whole, placed, scales, reach)
        if has_time
        else explanation(whole, template, _UNEXAMINED)
    )


def _known(whole: Frame, item: Item, finding: Finding) -> Explainer:
    return lambda _: explanation(whole, item.template, finding)


def _whole_frame(connection: Connection, frame: Frame | None) -> Frame:
    """The whole desktop, showing within `frame` exactly what that did."""
    bounds = connection.capture.layout().bounds
    if frame and frame.region == bounds:
        picture = frame.picture
    else:
        shot = Shot(connection.capture.grab(bounds), bounds)
        picture = connection.scope.without_others(connection.capture, shot).picture
        picture = Picture(picture.array.copy(), picture.bgr)
    whole = on_desktop(frame_of(Shot(picture, bounds)), connection)
    whole = whole._replace(windows=whole.windows().copy)  # as they are now
    if frame and frame.picture is not picture and (area := whole.area(frame.region)):
        covered = picture.crop(area).array
        if covered.shape == frame.picture.array.shape:  # unless monitors differ in density
            covered[:] = frame.picture.array
    return whole


def _unready(match: Match) -> Finding:
    if match.enabled is False:
        text = f"is at {tuple(match.center)}, but is disabled. To click it all the same, pass its"
        return Finding("disabled", match, f"{text} match, as `wait` returns it, to `click`.")
    text = (
        f"is there, scoring {match.score:.3f} at {tuple(match.center)}, but has not stopped moving."
    )
    return Finding("moving", match, text, {"settle": 0})
