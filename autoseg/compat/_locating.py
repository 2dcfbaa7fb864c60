"""The `locate...` family."""

import functools
import os
import sys
import time
from collections.abc import Generator, Sequence
from typing import Any, NamedTuple, TypedDict, Unpack

import autoseg

from ._pixels import as_region
from ._search import Search, Source, load
from ._session import all_monitors, desktop, settings
from ._values import Box, ImageNotFoundException, PyAutoGUIException, center

_BETWEEN_LOOKS = 0.02  # seconds

_has_chosen = False  # by `useImageNotFoundException`, which then beats the real PyScreeze's setting


class Options(TypedDict, total=False):
    """The keywords of every search."""

    grayscale: bool | None
    limit: int | None
    region: Sequence[float] | None
    step: int
    confidence: float | None


class _Request(NamedTuple):
    search: Search
    region: autoseg.Region | None
    limit: int | None

    def in_image(self, image: Source) -> list[Box]:
        return self.search.in_image(load(image, self.search.grey), self.region, self.limit)

    def on_screen(self) -> list[Box]:
        area = all_monitors() & self.region if self.region else desktop()
        return self.search.on_screen(area, self.limit)


def _request(
    needle: Source,
    grayscale: bool | None = None,
    limit: int | None = 10000,
    region: Sequence[float] | None = None,
    step: int = 1,  # trades matches for speed in PyAutoGUI; every position is tried here
    confidence: float | None = None,
    **unknown: object,
) -> _Request:
    if unknown:
        raise TypeError(
            f"there is no option {min(unknown)!r}. There are: {', '.join(Options.__annotations__)}"
        )
    grey = (
        settings.GRAYSCALE_DEFAULT and _pyscreeze("GRAYSCALE_DEFAULT", True)
        if grayscale is None
        else grayscale
    )
    area = None if region is None or not len(region) else as_region(region)
    return _Request(Search(needle, bool(grey), confidence), area, limit)


def _pyscreeze(name: str, default: Any) -> Any:
    """Some scripts import PyScreeze too, for its settings or its exception."""
    return getattr(sys.modules.get("pyscreeze"), name, default)


def useImageNotFoundException(value: bool | None = None) -> None:
    """Choose whether a miss raises, which is the default, or gives `None` or no boxes."""
    global _has_chosen
    settings.USE_IMAGE_NOT_FOUND_EXCEPTION, _has_chosen = value is None or bool(value), True


@functools.cache
def _miss_class(other: type[Exception] | None) -> type[Exception]:
    """PyAutoGUI's generators raise PyScreeze's class, so a script may be catching either."""
    if other is None or other is ImageNotFoundException:
        return ImageNotFoundException
    members = {
        "__module__": ImageNotFoundException.__module__,
        "__reduce__": lambda error: (ImageNotFoundException, error.args),
    }
    return type("ImageNotFoundException", (ImageNotFoundException, other), members)


def not_found(needle: Source) -> Exception:
    """The exception for a miss."""
    name = repr(os.fspath(needle)) if isinstance(needle, str | os.PathLike) else "the image"
    return _miss_class(_pyscreeze("ImageNotFoundException", None))(
        f"could not locate {name}. `autoseg.explain` shows the closest candidate."
    )


def _each(boxes: list[Box], needle: Source) -> Generator[Box, None, None]:
    raises = _has_chosen or _pyscreeze("USE_IMAGE_NOT_FOUND_EXCEPTION", True)
    if not boxes and raises and settings.USE_IMAGE_NOT_FOUND_EXCEPTION:
        raise not_found(needle)
    yield from boxes


def locate(needleImage: Source, haystackImage: Source, **kwargs: Unpack[Options]) -> Box | None:
    """The first match in an image, in reading order. A miss raises `ImageNotFoundException`."""
    kwargs["limit"] = 1
    return next(locateAll(needleImage, haystackImage, **kwargs), None)


def locateAll(
    needleImage: Source, haystackImage: Source, *args: Any, **kwargs: Unpack[Options]
) -> Generator[Box, None, None]:
    """Every matching position in an image, overlapping or not. A miss raises when iterated."""
    return _each(_request(needleImage, *args, **kwargs).in_image(haystackImage), needleImage)


def locateOnScreen(
    image: Source, minSearchTime: float = 0, **kwargs: Unpack[Options]
) -> Box | None:
    """As `locate`, on the screen, looking again and again for `minSearchTime` seconds."""
    kwargs["limit"] = 1
    request = _request(image, **kwargs)
    deadline = time.monotonic() + minSearchTime
    while True:
        late = time.monotonic() >= deadline
        if (boxes := request.on_screen()) or late:
            return next(_each(boxes, image), None)
        time.sleep(_BETWEEN_LOOKS)


def locateAllOnScreen(image: Source, **kwargs: Unpack[Options]) -> Generator[Box, None, None]:
    """As `locateAll`, on the screen as it is at this call."""
    return _each(_request(image, **kwargs).on_screen(), image)


def locateCenterOnScreen(
    image: Source, *, minSearchTime: float = 0, **kwargs: Unpack[Options]
) -> autoseg.Point | None:
    """The centre of what `locateOnScreen` finds."""
    box = locateOnScreen(image, minSearchTime, **kwargs)
    return None if box is None else center(box)


def locateOnWindow(
    image: Source, title: str, *, minSearchTime: float = 0, **kwargs: Unpack[Options]
) -> Box | None:
    """Bring the window with `title` in its title to the front, and search it."""
    if "region" in kwargs:
        raise TypeError("locateOnWindow searches the whole window, and takes no region")
    with autoseg.Screen(window=title, fail_safe=False) as window:
        try:
            kwargs["region"] = window.bring_to_front(timeout=0)
        except autoseg.WaitTimeoutError as error:
            raise PyAutoGUIException(str(error)) from None
    return locateOnScreen(image, minSearchTime, **kwargs)
