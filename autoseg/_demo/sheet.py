"""The demo's window on Wayland."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from PIL import Image

import autoseg
from autoseg._desktop.wayland.sheet import Sheet


@contextlib.contextmanager
def window(
    monitor: autoseg.Region, buttons: Mapping[Path, tuple[int, int]]
) -> Iterator[Callable[[], str]]:
    """Yields a function that waits for a click, and says what it was."""
    image, places = Image.new("RGB", monitor[2:], "white"), {}
    for path, (x, y) in buttons.items():
        with Image.open(path) as picture:
            image.paste(picture, (x + 120, y + 120))
            places[path.stem] = autoseg.Region(
                monitor.left + x + 120, monitor.top + y + 120, *picture.size
            )

    def received() -> str:
        while happening := sheet.next(5):
            for name, place in places.items():
                if happening.kind == "up" and place.contains(happening.point):
                    return f"a click on {name!r} at {tuple(happening.point)}"
        return "nothing"

    with contextlib.closing(Sheet([monitor], "autoseg demo")) as sheet:
        sheet.show(image)
        yield received
