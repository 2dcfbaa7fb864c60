"""Where the pointer is, on a desktop that tells only the surface under it.

Invisible surfaces in the corners make the fail-safe, and larger ones find the pointer at the start.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

from ..._base.geometry import Point
from . import opcodes as op
from .outputs import Monitor
from .wire import ARGB, Buffer, Wire, unpack

LAYER_SHELL = "zwlr_layer_shell_v1"
_OVERLAY, _SIDE = 3, 2
_TOP, _BOTTOM, _LEFT, _RIGHT = 1, 2, 4, 8


class _Sensor(NamedTuple):
    layer: int
    monitor: Monitor
    corner: Point | None
    """`None` if it covers the monitor."""


class Corners:
    """`seen` is told each place where the pointer is noticed."""

    def __init__(self, wire: Wire, seat: int, shm: int, seen: Callable[[Point], None]) -> None:
        self._wire, self._shm, self._seen = wire, shm, seen
        self._compositor, self._shell = wire.bind("wl_compositor"), wire.bind(LAYER_SHELL)
        self._nowhere = wire.create(self._compositor, op.Compositor.CREATE_REGION, ...)
        self._sensors: dict[int, _Sensor] = {}
        self._buffers: dict[int, Buffer] = {}
        self._monitors: list[Monitor] = []
        self._entered: _Sensor | None = None
        self._aside: list[int] = []
        wire.create(seat, op.Seat.GET_POINTER, ..., handler=self._on_pointer)

    def _on_pointer(self, event: int, data: bytes) -> None:
        if event == op.Pointer.ON_ENTER:
            _, surface, x, y = unpack("uuff", data)
            if sensor := self._sensors.get(surface):
                self._entered = sensor
                self._seen(sensor.corner or sensor.monitor.to_pixel(x, y))
        elif event == op.Pointer.ON_LEAVE and self._entered:
            (_, monitor, corner), self._entered = self._entered, None
            if corner and not self._aside:  # it is somewhere near
                steps = (
                    8 if a < b else -8 for a, b in zip(corner, monitor.region.center, strict=True)
                )
                self._seen(Point(*map(sum, zip(corner, steps, strict=True))))

    def _add(self, monitor: Monitor, anchor: int, corner: Point | None) -> int:
        wire = self._wire
        surface = wire.create(self._compositor, op.Compositor.CREATE_SURFACE, ...)
        handler = functools.partial(self._on_layer, surface)
        layer = wire.create(
            self._shell,
            op.LayerShell.GET_LAYER_SURFACE,
            ...,
            surface,
            monitor.handle,
            _OVERLAY,
            "autoseg",
            handler=handler,
        )
        self._sensors[surface] = _Sensor(layer, monitor, corner)
        wire.send(layer, op.LayerSurface.SET_SIZE, *[_SIDE if corner else 0] * 2)
        wire.send(layer, op.LayerSurface.SET_ANCHOR, anchor)
        wire.send(layer, op.LayerSurface.SET_EXCLUSIVE_ZONE, -1)  # over any panel
        wire.send(surface, op.Surface.COMMIT)
        return surface

    def _on_layer(self, surface: int, event: int, data: bytes) -> None:
        if event == op.LayerSurface.ON_CONFIGURE and surface in self._sensors:
            serial, width, height = unpack("uuu", data)
            self._wire.send(self._sensors[surface].layer, op.LayerSurface.ACK_CONFIGURE, serial)
            if surface not in self._buffers and width and height:
                self._buffers[surface] = Buffer(
                    self._wire, self._shm, ARGB, width, height, 4 * width
                )
                self._buffers[surface].show(surface)

    def _remove(self, surfaces: list[int]) -> None:
        for surface in surfaces:
            self._wire.send(self._sensors.pop(surface).layer, op.LayerSurface.DESTROY)
            self._wire.send(surface, op.Surface.DESTROY)
            if buffer := self._buffers.pop(surface, None):
                buffer.destroy()
        self._entered, self._aside = None, []

    def guard(self, monitors: list[Monitor]) -> None:
        """Have a sensor in each corner of these."""
        if monitors is not self._monitors:
            self._remove(list(self._sensors))
            self._monitors = monitors
            for monitor in monitors:
                place = monitor.region
                for across, x in (_LEFT, place.left), (_RIGHT, place.right - 1):
                    for down, y in (_TOP, place.top), (_BOTTOM, place.bottom - 1):
                        self._add(monitor, across | down, Point(x, y))
            self._wire.sync()
            self._wire.sync()

    def probe(self, monitors: list[Monitor], stir: Callable[[], None]) -> None:
        """Find the pointer. The program under it sees it leave and return."""
        covers = [self._add(monitor, _TOP | _BOTTOM | _LEFT | _RIGHT, None) for monitor in monitors]
        self._wire.sync()
        stir()
        self._wire.wait(lambda: self._entered, 0.3)
        self._remove(covers)
        stir()

    def make_way(self, point: Point) -> None:
        """A sensor must not take a click that is meant for the program under it."""
        near = [
            surface
            for surface, (_, monitor, corner) in self._sensors.items()
            if corner
            and max(abs(corner.x - point.x), abs(corner.y - point.y)) <= _SIDE * monitor.scale
        ]
        for surface in set(near) ^ set(self._aside):
            self._wire.send(
                surface, op.Surface.SET_INPUT_REGION, self._nowhere if surface in near else 0
            )
            self._wire.send(surface, op.Surface.COMMIT)
        self._aside = near
