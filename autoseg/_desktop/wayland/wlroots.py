"""The route of sway, Hyprland and their kin: screencopy, and a virtual pointer and keyboard."""

import contextlib
import time
from collections.abc import Iterator

from ..._base.geometry import Point, bounding
from ..backend import Backend, Button
from ..keysyms import keysyms_of
from ..titles import Windows
from . import opcodes as op
from . import screencopy, sway, virtual_keyboard
from .capture import Pixels
from .corners import LAYER_SHELL, Corners
from .outputs import Monitor, Outputs, showing
from .paste import read_clipboard
from .screencopy import Screencopy
from .virtual_keyboard import VirtualKeyboard, now
from .wire import Wire

BUTTON_CODES = {"left": 0x110, "right": 0x111, "middle": 0x112, "back": 0x113, "forward": 0x114}
DEVICE_SECONDS = 0.3  # programs miss the events of a device that they have only just heard of

_POINTERS = "zwlr_virtual_pointer_manager_v1"
_FINE = 256  # steps of a logical unit
NOTCH = 15  # logical units


class WlrootsRoute:
    """A `Route`."""

    @staticmethod
    def serves(wire: Wire) -> bool:
        return all(map(wire.offers, (screencopy.MANAGER, _POINTERS, virtual_keyboard.MANAGER)))

    def __init__(self, wire: Wire) -> None:
        self.wire, self._outputs, self.shm = wire, Outputs(wire), wire.bind("wl_shm")
        self._copies: dict[Monitor, Screencopy] = {}
        self._input: _Input | None = None
        self._windows: Windows | None = None

    def start(self) -> None:
        self.wire.dispatch()

    def monitors(self) -> list[Monitor]:
        return self._outputs.current()

    def frame(self, monitor: Monitor) -> Pixels:
        with self.wire.lock:
            if monitor not in self._copies:
                for gone in self._copies.keys() - set(self.monitors()):
                    self._copies.pop(gone).destroy()
                self._copies[monitor] = Screencopy(self.wire, self.shm, monitor)
            return self._copies[monitor].frame()

    def outdate(self) -> None:
        for copy in self._copies.values():
            copy.outdate()

    def await_change(self, seconds: float) -> None:
        damaged = [copy.is_damaged for copy in list(self._copies.values())]
        if not (damaged and all(damaged)):  # one that no look covers stays damaged
            self.wire.readable(seconds)

    def windows(self) -> Windows:
        self._windows = self._windows or sway.SwayWindows(self.monitors)
        return self._windows

    def backend(self) -> Backend:
        with self.wire.lock:
            self._input = self._input or _Input(self)
            return self._input


class _Input(Backend):
    """It knows where it last put the pointer, and when the pointer is in a corner."""

    def __init__(self, route: WlrootsRoute) -> None:
        self._route, self._wire, wire = route, route.wire, route.wire
        seat, monitors = wire.bind("wl_seat"), route.monitors()
        self._pointer = wire.create(
            wire.bind(_POINTERS), op.VirtualPointerManager.CREATE, seat, ...
        )
        self._keyboard = VirtualKeyboard(wire, seat)
        self._place = showing(monitors, Point(0, 0)).region.center
        wire.sync()
        self._ready_at = time.monotonic() + DEVICE_SECONDS
        self._corners = (
            Corners(wire, seat, route.shm, self._seen) if wire.offers(LAYER_SHELL) else None
        )
        if self._corners:
            self._corners.probe(
                monitors, lambda: self._send(op.VirtualPointer.MOTION, now(), 0.0, 0.0)
            )

    def _seen(self, point: Point) -> None:
        self._place = point

    def _send(self, request: int, *arguments: int | float) -> None:
        self._wire.send(self._pointer, request, *arguments)
        self._wire.send(self._pointer, op.VirtualPointer.FRAME)

    @contextlib.contextmanager
    def _acting(self) -> Iterator[None]:
        if (early := self._ready_at - time.monotonic()) > 0:
            time.sleep(early)
        with self._wire.lock:
            self._route.outdate()
            yield
            self._wire.sync()

    def position(self) -> Point:
        with self._wire.lock:
            monitors = self._route.monitors()
            if self._corners:
                self._corners.guard(monitors)
            return self._place

    def move(self, point: Point) -> None:
        monitors = self._route.monitors()
        monitor, whole = showing(monitors, point), bounding(each.logical for each in monitors)
        x, y = monitor.to_logical(point)
        x, y = x + monitor.logical.left - whole.left, y + monitor.logical.top - whole.top
        with self._wire.lock:
            with self._acting():
                if self._corners:
                    self._corners.make_way(point)
                self._send(
                    op.VirtualPointer.MOTION_ABSOLUTE,
                    now(),
                    *(round(_FINE * n) for n in (x, y, *whole[2:])),
                )
            self._place = point

    def move_by(self, dx: int, dy: int) -> None:
        with self._wire.lock:
            start = self.position()
            scale, end = (
                showing(self._route.monitors(), start).scale,
                Point(start.x + dx, start.y + dy),
            )
            with self._acting():
                if self._corners:
                    self._corners.make_way(end)
                self._send(op.VirtualPointer.MOTION, now(), dx / scale, dy / scale)
            self._place = end

    def button(self, button: Button, down: bool, count: int = 1) -> None:
        with self._acting():
            self._send(op.VirtualPointer.BUTTON, now(), BUTTON_CODES[button], int(down))

    def scroll(self, dx: int, dy: int) -> None:
        with self._acting():
            for axis, notches in enumerate((-dy, dx)):
                if notches:
                    self._wire.send(self._pointer, op.VirtualPointer.AXIS_SOURCE, 0)  # a wheel
                    self._send(
                        op.VirtualPointer.AXIS_DISCRETE,
                        now(),
                        axis,
                        float(NOTCH * notches),
                        notches,
                    )

    def clipboard(self) -> str:
        return read_clipboard()

    def check_key(self, key: str) -> None:
        keysyms_of(key)

    def key(self, key: str, down: bool) -> None:
        with self._acting():
            self._keyboard.key(key, down)

    def write(self, text: str) -> None:
        with self._acting():
            self._keyboard.write(text)
