"""A picture that fills monitors and reports the pointer, for `snip` and `demo`. Tk needs X11."""

import functools
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from PIL import Image

from ..._base.errors import DisplayError
from ..._base.geometry import Point, Region, bounding, shifted
from . import PREFIX, session_display
from . import opcodes as op
from .outputs import Monitor, Outputs
from .wire import ARGB, XRGB, Buffer, Wire, unpack

_LEFT_BUTTON, _ESCAPE, _CROSS = 0x110, 1, 24


class Happening(NamedTuple):
    kind: Literal["down", "up", "move", "cancel"]
    point: Point


@dataclass
class _Window:
    monitor: Monitor
    surface: int = 0
    viewport: int = 0
    size: tuple[int, int] = (0, 0)
    is_ready: bool = False
    buffers: list[Buffer] = field(default_factory=list)


class Sheet:
    """One window on each of `monitors`, which are as a `Screen` lists them."""

    def __init__(self, monitors: Sequence[Region], title: str) -> None:
        self._wire = wire = Wire((session_display() or "").removeprefix(PREFIX))
        self._bounds, self._point = bounding(monitors), Point(0, 0)
        self._happenings: deque[Happening] = deque()
        self._shm, compositor = wire.bind("wl_shm"), wire.bind("wl_compositor")
        self._shell: int = wire.bind(
            "xdg_wm_base",
            handler=lambda _, data: wire.send(self._shell, op.WmBase.PONG, *unpack("u", data)),
        )
        self._devices = self._pointer = 0
        self._windows: dict[int, _Window] = {}
        self._entered: _Window | None = None
        self._cursor = wire.create(compositor, op.Compositor.CREATE_SURFACE, ...)
        self._seat = wire.bind("wl_seat", handler=self._on_seat)
        outputs, viewporter = list(Outputs(wire).current()), wire.bind("wp_viewporter")
        for region in monitors:
            # Where only some monitors are shared, their places differ.
            output = max(
                outputs, key=lambda each: (each.region == region, each.region[2:] == region[2:])
            )
            window = _Window(
                output._replace(region=region),
                wire.create(compositor, op.Compositor.CREATE_SURFACE, ...),
            )
            self._windows[window.surface] = window
            window.viewport = wire.create(
                viewporter, op.Viewporter.GET_VIEWPORT, ..., window.surface
            )
            self._open(window, title)
        if not wire.wait(lambda: all(window.is_ready for window in self._windows.values())):
            raise DisplayError("the desktop did not open a window.")

    def _open(self, window: _Window, title: str) -> None:
        wire = self._wire

        def configured(_event: int, data: bytes) -> None:
            wire.send(role, op.XdgSurface.ACK_CONFIGURE, *unpack("u", data))
            wire.send(window.viewport, op.Viewport.SET_DESTINATION, *window.size)
            window.is_ready = True
            if window.buffers:
                wire.send(window.surface, op.Surface.COMMIT)

        role = wire.create(
            self._shell, op.WmBase.GET_XDG_SURFACE, ..., window.surface, handler=configured
        )
        top = wire.create(
            role,
            op.XdgSurface.GET_TOPLEVEL,
            ...,
            handler=functools.partial(self._on_toplevel, window),
        )
        wire.send(top, op.Toplevel.SET_TITLE, title)
        wire.send(top, op.Toplevel.SET_FULLSCREEN, window.monitor.handle)
        wire.send(window.surface, op.Surface.COMMIT)

    def _on_toplevel(self, window: _Window, event: int, data: bytes) -> None:
        if event == op.Toplevel.ON_CONFIGURE:
            width, height = unpack("ii", data)
            window.size = (
                width or window.monitor.logical.width,
                height or window.monitor.logical.height,
            )
        elif event == op.Toplevel.ON_CLOSE:
            self._happenings.append(Happening("cancel", self._point))

    def _on_seat(self, event: int, data: bytes) -> None:
        if event == op.Seat.ON_CAPABILITIES:
            (devices,) = unpack("u", data)
            new, self._devices = devices & ~self._devices, devices
            if new & op.Seat.HAS_POINTER:
                self._pointer = self._wire.create(
                    self._seat, op.Seat.GET_POINTER, ..., handler=self._on_pointer
                )
            if new & op.Seat.HAS_KEYBOARD:
                self._wire.create(self._seat, op.Seat.GET_KEYBOARD, ..., handler=self._on_key)

    def _on_key(self, event: int, data: bytes) -> None:
        if event == op.Keyboard.ON_KEY and unpack("uuuu", data)[2:] == [_ESCAPE, 0]:
            self._happenings.append(Happening("cancel", self._point))

    def _on_pointer(self, event: int, data: bytes) -> None:
        if event == op.Pointer.ON_ENTER:
            serial, surface, x, y = unpack("uuff", data)
            self._entered = self._windows.get(surface)
            self._wire.send(
                self._pointer, op.Pointer.SET_CURSOR, serial, self._cursor, _CROSS // 2, _CROSS // 2
            )
            self._cross().show(self._cursor)
            self._moved(x, y)
        elif event == op.Pointer.ON_MOTION:
            self._moved(*unpack("uff", data)[1:])
        elif event == op.Pointer.ON_BUTTON:
            button, is_down = unpack("uuuu", data)[2:]
            if button == _LEFT_BUTTON:
                self._happenings.append(Happening("down" if is_down else "up", self._point))
            elif not is_down:
                self._happenings.append(Happening("cancel", self._point))

    def _moved(self, x: float, y: float) -> None:
        if window := self._entered:
            (left, top, width, height), (wide, tall) = window.monitor.region, window.size
            self._point = Point(left + int(x * width // wide), top + int(y * height // tall))
            if self._happenings and self._happenings[-1].kind == "move":
                self._happenings.pop()
            self._happenings.append(Happening("move", self._point))

    @functools.cache  # noqa: B019
    def _cross(self) -> Buffer:
        buffer = Buffer(self._wire, self._shm, ARGB, _CROSS, _CROSS, 4 * _CROSS)
        pixels = np.frombuffer(buffer.memory, np.uint32).reshape(_CROSS, _CROSS)
        pixels[_CROSS // 2] = pixels[:, _CROSS // 2] = 0xFFFF00C8
        return buffer

    def show(self, image: Image.Image) -> None:
        """An RGB picture of the rectangle around the monitors."""
        for window in self._windows.values():
            part = shifted(window.monitor.region, -self._bounds.left, -self._bounds.top)
            if len(window.buffers) > 2:
                self._wire.wait(lambda: not all(each.is_busy for each in window.buffers))  # noqa: B023
            buffer = next((each for each in window.buffers if not each.is_busy), None)
            if buffer is None:
                buffer = Buffer(
                    self._wire, self._shm, XRGB, part.width, part.height, 4 * part.width
                )
                window.buffers.append(buffer)
            buffer.memory[:] = image.crop((*part[:2], part.right, part.bottom)).tobytes(
                "raw", "BGRX"
            )
            buffer.show(window.surface)
        self._wire.sync()

    def next(self, seconds: float) -> Happening | None:
        """What the user does next; `None` if nothing happens in time."""
        return (
            self._happenings.popleft()
            if self._wire.wait(lambda: self._happenings, seconds)
            else None
        )

    def close(self) -> None:
        self._wire.close()
