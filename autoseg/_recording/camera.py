"""The user's inputs, each with the pictures of the screen that led up to it."""

import math
import queue
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image

import autoseg
from autoseg._origin import desktop_origin

_PERIOD = 0.03  # seconds between pictures
_MOST_BYTES, _LEAST_SHOTS, _MOST_SHOTS = 200 << 20, 5, 30


class Shot(NamedTuple):
    """The whole desktop. Its image is the very same object while nothing changes."""

    image: Image.Image
    pointer: autoseg.Point
    time: float
    """At which it was complete."""


class Moment(NamedTuple):
    input: autoseg.Input
    shots: tuple[Shot, ...]
    """From the input before up to this one. There is at least one."""


class Camera:
    """Films in a thread of its own, so that nothing is lost while templates are being cut."""

    def __init__(self, screen: autoseg.Screen, listener: autoseg.Listener) -> None:
        self._screen, self._listener, self._is_stopping = screen, listener, False
        self._moments: queue.SimpleQueue[Moment | Exception | None] = queue.SimpleQueue()
        self._shots: list[Shot] = []
        self._pixels = b""
        self._shoot()
        threading.Thread(target=self._film, name="autoseg camera", daemon=True).start()

    def stop(self) -> None:
        """A signal handler may call this."""
        self._is_stopping = True

    def __iter__(self) -> Iterator[Moment]:
        while moment := self._moments.get():
            if isinstance(moment, Exception):
                raise moment
            yield moment

    def _film(self) -> None:
        try:
            while not self._is_stopping:
                self._hear(_PERIOD)
                self._shoot()
            self._hear(_PERIOD)
            self._listener.close()
            self._moments.put(None)
        except Exception as error:
            self._moments.put(error)

    def _hear(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while heard := self._listener.get(max(deadline - time.monotonic(), 0)):
            count = max(sum(shot.time < heard.time for shot in self._shots), 1)
            self._moments.put(Moment(heard, tuple(self._shots[:count])))
            del self._shots[: count - 1]

    def _shoot(self) -> None:
        image = self._screen.screenshot()
        taken, shots = time.monotonic(), self._shots
        left, top = desktop_origin(self._screen.monitors())
        if left or top:  # so that its pixels are the pointer's
            image = image.crop((-left, -top, *image.size))
        if (pixels := image.tobytes()) == self._pixels:
            image = shots[-1].image
        self._pixels = pixels
        shots.append(Shot(image, self._screen.position(), taken))
        if len(shots) > min(max(_MOST_BYTES // len(pixels), _LEAST_SHOTS), _MOST_SHOTS):
            del shots[min(range(1, len(shots) - 2), key=self._worth)]

    def _worth(self, index: int) -> tuple[bool, float]:
        """A shot matters if the screen changes there, and the more the farther the pointer goes."""
        before, shot, after = self._shots[index - 1 : index + 2]
        is_change = not (before.image is shot.image is after.image)
        return is_change, math.dist(shot.pointer, after.pointer)
