"""`Replay`: saved frames in the place of a screen."""

import os
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import images, paths
from .._base.clock import SkippingClock
from .._base.errors import ImageError
from .._base.images import ImageLike
from .device import Device, Still


class Replay(Device):
    """A device that shows saved frames, one at a time, and lists the input that it is sent.

    `frames` are images, or a folder of them in the order of their names. Each of `actions` is the
    name of a method of `Device` and its arguments, as `("button", "left", True)`.
    A screen on it never sleeps: its waits and timeouts pass at once.
    """

    def __init__(self, frames: str | os.PathLike[str] | Iterable[ImageLike]) -> None:
        self._frames, self._index = _listed(frames), 0
        self._clock = SkippingClock()
        self._show()
        self.actions: list[tuple[Any, ...]] = []

    def advance(self) -> bool:
        """Show the next frame. If there is none, the last one stays, and this returns `False`."""
        if self._index + 1 == len(self._frames):
            return False
        self._index += 1
        self._show()
        return True

    def _show(self) -> None:
        self._shown = _pixels(self._frames[self._index])
        self._still = Still(self._shown, self._index)

    def grab(self) -> NDArray[np.uint8]:
        return self._shown

    def move(self, x: int, y: int) -> None:
        self.actions.append(("move", x, y))

    def button(self, name: str, down: bool) -> None:
        self.actions.append(("button", name, down))

    def scroll(self, dx: int, dy: int) -> None:
        self.actions.append(("scroll", dx, dy))

    def key(self, name: str, down: bool) -> None:
        self.actions.append(("key", name, down))

    def write(self, text: str) -> None:
        self.actions.append(("write", text))

    def _await_change(self, seconds: float) -> None:
        self._clock.sleep(seconds)


def _listed(frames: Any) -> list[ImageLike]:
    """Files are read only when their turn comes, since a recording can be large."""
    if isinstance(frames, str | os.PathLike):
        name = os.fsdecode(frames)
        if (folder := paths.locate_folder(name)) is None:
            raise ImageError(f"there is no folder {name!r}. To replay one file, pass it in a list.")
        if not (files := images.files_in(folder)):
            raise ImageError(f"the folder {name!r} has no image files to replay")
        return [*sorted(files, key=_by_name)]
    if not isinstance(frames, Iterable) or isinstance(frames, bytes) or hasattr(frames, "read"):
        raise TypeError(f"frames must be a list of images or a folder, not {type(frames).__name__}")
    if getattr(frames, "ndim", 4) < 4:
        raise TypeError("frames must be a list of images, not one image")
    if not (listed := list(frames)):
        raise ValueError("a Replay needs at least one frame")
    return listed


def _by_name(path: str) -> list[int | str]:
    """Numbers count by their value, so that 2.png comes before 10.png."""
    parts = re.split(r"([0-9]+)", os.path.basename(path))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _pixels(frame: ImageLike) -> NDArray[np.uint8]:
    pixels = np.array(images.decode(frame).picture.rgb(), order="C")
    pixels.flags.writeable = False
    return pixels
