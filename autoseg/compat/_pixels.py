"""Screenshots and colours."""

import os
from collections.abc import Sequence
from typing import IO

from PIL import Image

import autoseg
from autoseg import _files

from ._session import all_monitors, desktop, screen
from ._values import RGB


def as_region(region: Sequence[float]) -> autoseg.Region:
    """A script's `(left, top, width, height)`, in whole pixels."""
    if len(region) != 4:
        raise ValueError(f"a region is (left, top, width, height), not {region!r}")
    return autoseg.Region(*map(int, region))


def screenshot(
    imageFilename: str | os.PathLike[str] | IO[bytes] | None = None,
    region: Sequence[float] | None = None,
    allScreens: bool = False,
) -> Image.Image:
    """An RGB picture of the screen or of `region`, saved too if there is a file name.

    What lies beyond the desktop is black.
    """
    everything = all_monitors()
    wanted = as_region(region) if region is not None else everything if allScreens else desktop()
    shown = everything & wanted
    if shown == wanted:
        image = screen().screenshot(region=wanted)
    else:
        image = Image.new("RGB", (wanted.width, wanted.height))
        if shown:
            corner = shown.left - wanted.left, shown.top - wanted.top
            image.paste(screen().screenshot(region=shown), corner)
    if isinstance(imageFilename, str | os.PathLike):
        _files.save(imageFilename, image)
    elif imageFilename is not None:
        image.save(imageFilename)
    return image


def pixel(x: int, y: int) -> RGB:
    """The colour at a point. Outside the desktop, an `IndexError`."""
    point = int(x), int(y)
    try:
        return RGB(*screen().pixel(*point))
    except ValueError as error:
        raise IndexError(*error.args) from None


def pixelMatchesColor(
    x: int, y: int, expectedRGBColor: Sequence[int], tolerance: float = 0
) -> bool:
    """Whether no channel at a point is further than `tolerance` from the expected colour's."""
    if len(expectedRGBColor) not in (3, 4):
        raise ValueError(f"a colour is (red, green, blue), not {expectedRGBColor!r}")
    pairs = zip(pixel(x, y), expectedRGBColor[:3], strict=True)
    return all(abs(seen - float(expected)) <= tolerance for seen, expected in pairs)
