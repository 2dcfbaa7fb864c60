"""Searching images. Nothing here needs a display or remembers an image."""

import functools
from collections.abc import Mapping
from typing import Any, Unpack, cast

from .._base import images
from .._base.geometry import Region
from .._base.images import ImageLike
from .._base.options import SEARCH_OPTIONS, SearchOptions, checked
from .._base.picture import Picture
from .._explaining.examiner import explain
from .._explaining.explanation import Explanation
from .._matching.search import search
from .._search.finder import Finder, check_selection
from .._search.frame import Frame
from .._search.learning import learn
from .._search.plans import MAX_OVERLAP
from .._search.wanted import Item, Pictured, wanted
from .._targets.any_of import TargetLike
from .._targets.match import Match
from .._targets.stored_looks import is_learning
from .._targets.template import Template
from .snapshot import Snapshot, refuse_window

_MOST_SEARCHES, _PLAIN_VALUES = 256, frozenset([bool, int, float, str, Region])


def locate(
    template: TargetLike, image: ImageLike, **options: Unpack[SearchOptions]
) -> Match | None:
    """The best match of `template` in `image`, or `None`.

    Raises `ValueError` if the template is larger than the image, or than `region` within it.
    """
    frame = _frame_of(image)
    found = _again(template, frame, options, 1, MAX_OVERLAP)
    if found or (found is not None and not (cast(Template, template)._path and is_learning())):
        return found[0] if found else None
    finder, item = _prepare(template, frame, options)
    (match,) = finder.best(frame, [item])
    return finder.best(frame, [item])[0] if not match and learn(finder, frame, [item]) else match


def locate_all(
    template: TargetLike,
    image: ImageLike,
    *,
    limit: int | None = None,
    max_overlap: float = MAX_OVERLAP,
    **options: Unpack[SearchOptions],
) -> list[Match]:
    """One match for each copy of `template` in `image`, best first.

    A match is dropped when a better one covers more than `max_overlap` of its area.
    """
    limit, max_overlap = check_selection(limit, max_overlap)
    frame = _frame_of(image)
    given = {"unique": False, **options}
    if limit != 0 and (found := _again(template, frame, given, limit, max_overlap)) is not None:
        return found
    finder, item = _prepare(template, frame, given)
    return finder.every(frame, item, limit, max_overlap)


def explain_in_image(
    source: TargetLike, image: ImageLike, call: Mapping[str, Any], defaults: Mapping[str, Any]
) -> Explanation:
    """`explain` with an image. The options have been checked."""
    refuse_window(call.get("window"))
    (item,) = wanted([source], call, defaults)
    frame = _frame_of(image)
    # The explanation keeps the pixels, which the caller may go on to change.
    picture = Picture(frame.picture.array.copy(), frame.picture.bgr)
    return explain(frame._replace(picture=picture), item)


def still(image: ImageLike, window: object) -> Snapshot:
    """For the calls that read an image in place of the screen."""
    refuse_window(window)
    return Snapshot(image)


def _frame_of(image: ImageLike) -> Frame:
    picture = images.decode(image).picture
    return Frame(picture, picture.bounds, functools.partial(search, picture))


def _again(
    source: TargetLike,
    frame: Frame,
    options: Mapping[str, Any],
    limit: int | None,
    max_overlap: float,
) -> list[Match] | None:
    """The matches by a search that a `Template` keeps, or `None` if the call is not so plain.

    Checking the arguments and planning take longer than many a search, so a repeat skips them.
    """
    if type(source) is not Template or source._pending:
        return None
    if options and not _PLAIN_VALUES.issuperset(map(type, options.values())):
        return None
    searches, name = (
        source._searches,
        (frame.region, repr(options) if options else "", limit, max_overlap),
    )
    if (known := searches.get(name, ...)) is ...:
        finder, item = _prepare(source, frame, options)
        if len(searches) >= _MOST_SEARCHES:
            searches.clear()
        known = searches[name] = finder.pictures.prepared(
            frame, cast(Pictured, item), limit, max_overlap
        )
    found: list[Match] | None = known and known.matches(frame, frame.search(known.queries))
    return found


def _prepare(source: TargetLike, frame: Frame, options: Mapping[str, Any]) -> tuple[Finder, Item]:
    (item,) = wanted([source], checked(options, SEARCH_OPTIONS), {})
    refuse_window(options.get("window"))
    finder = Finder()
    template, region = item.template, item.settings.region
    width, height = template._least_size(finder, item)
    area = frame.area(region)
    if area is not None and width <= area.width and height <= area.height:
        return finder, item
    size = f"{frame.region.width}×{frame.region.height}"
    if area is None:
        raise ValueError(f"{region} lies outside the image, which is {size}")
    if width > frame.region.width or height > frame.region.height:
        raise ValueError(
            f"the template {template.name!r} ({width}×{height}) is larger than the image ({size}). "
            "Are the arguments swapped? The template comes first."
        )
    raise ValueError(
        f"the template {template.name!r} ({width}×{height}) is larger than the "
        f"{area.width}×{area.height} of {region} that lie in the image"
    )
