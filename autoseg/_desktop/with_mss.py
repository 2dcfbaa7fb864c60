"""Capture through mss, which supplies the pixels, and a `Display`, which supplies the rest."""

import contextlib
import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .._base.errors import DisplayError
from .._base.forks import ProcessLock
from .._base.geometry import Region
from .._base.picture import Picture
from .layout import Layout, view_of
from .titles import Windows

if TYPE_CHECKING:
    from mss import MSS

_ATTEMPTS = 3  # a change of resolution can come in several steps

_setting = ProcessLock()


class Display(Protocol):
    """What one operating system knows of its display. It is called by one thread at a time."""

    template_scales: Sequence[float]

    def layout(self, *, fresh: bool = False) -> Layout:
        """The same object while nothing changes. `fresh` asks without waiting to be told."""

    def open_mss(self) -> "MSS":
        """A new mss object, or a `DisplayError` that says why the screen cannot be read."""

    def grab(self, source: "MSS", box: dict[str, int]) -> object:
        """`source.grab(box)`, under whatever conditions the system needs."""

    def windows(self) -> Windows:
        """Always the same object."""

    def close(self) -> None:
        """Never raises."""


class MssCapture:
    """A `Capture` that keeps one mss object for each layout: making one costs several grabs."""

    def __init__(self, connect: Callable[[], Display]) -> None:
        self._connect, self._lock, self._closed = connect, threading.Lock(), False
        self._mss: MSS | None = None
        self._close_mss: Callable[[], object] = lambda: None
        self._display = connect()
        self._layout: Layout | None = None
        self.template_scales = self._display.template_scales

    def layout(self, *, fresh: bool = False) -> Layout:
        with self._lock:
            return self._refresh(False)

    def _refresh(self, fresh: bool) -> Layout:
        if self._closed:
            raise DisplayError("this Screen is closed; make a new one")
        try:
            layout = self._display.layout(fresh=fresh)
        except DisplayError as lost:
            # A new server often takes the name of the last, as one VirtualDisplay after another.
            self._let_go()
            try:
                self._display = self._connect()
            except DisplayError as error:
                raise lost from error
            layout = self._display.layout()
        if layout is not self._layout:
            self._drop_mss()  # its buffer has the old size
            self._layout = layout
        return layout

    def grab(self, region: Region) -> Picture:
        with self._lock:
            layout = self._layout or self._refresh(False)
            for _ in range(_ATTEMPTS):
                try:
                    return Picture(self._pixels(region, layout), True)
                except DisplayError:
                    raise
                except Exception as error:  # a dead X server gives a bare AssertionError
                    failure = repr(error)
                    self._drop_mss()
                    layout = self._refresh(True)
        raise DisplayError(
            f"cannot capture {region}: {failure}. A locked or disconnected session cannot be read."
        )

    def _pixels(self, region: Region, layout: Layout) -> NDArray[np.uint8]:
        if region is not layout.bounds and (inside := layout.bounds & region) != region:
            # The desktop has shrunk since the caller chose the region.
            pixels = np.zeros((region.height, region.width, 4), np.uint8)
            if inside:
                part = self._pixels(inside, layout)
                step = max(part.shape[1] // inside.width, 1)
                view_of(pixels, region, inside)[:] = part[::step, ::step]
            return pixels
        left, top, width, height = region
        box = {"left": left, "top": top, "width": width, "height": height}
        pixels = np.ascontiguousarray(self._display.grab(self._mss or self._open_mss(), box))
        # X11 draws windows between monitors too, where neither the eye nor the pointer can go.
        for gap in layout.gaps:
            if hidden := gap & region:
                view_of(pixels, region, hidden)[:] = 0
        return pixels

    def _open_mss(self) -> "MSS":
        self._mss = self._display.open_mss()
        self._close_mss = finalizer = weakref.finalize(self, _close, self._mss, os.getpid())
        finalizer.atexit = False  # a daemon thread may still be grabbing
        return self._mss

    def _drop_mss(self) -> None:
        self._mss = None
        self._close_mss()

    def await_change(self, seconds: float) -> None:
        return

    def windows(self) -> Windows:
        with self._lock:
            self._refresh(False)
            return self._display.windows()

    def _let_go(self) -> None:
        self._layout = None
        self._drop_mss()
        self._display.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._let_go()


@contextlib.contextmanager
def mss_setting(module: str, name: str, change: Callable[[Any], Any]) -> Iterator[None]:
    """mss has some options only as variables of a module. A script's own mss keeps the usual."""
    variables = getattr(sys.modules.get(module), "__dict__", {})
    with _setting():
        if (usual := variables.get(name)) is None:
            yield
            return
        try:
            variables[name] = change(usual)
            yield
        finally:
            variables[name] = usual


def _close(source: "MSS", owner: int) -> None:
    if os.getpid() == owner:  # a forked child would shut down its parent's socket
        with contextlib.suppress(Exception):
            source.close()
