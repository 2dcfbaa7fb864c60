"""The route of GNOME and KDE: frames from PipeWire, and input through the RemoteDesktop portal."""

import math
import threading
import time
from collections import deque
from typing import Any

from ..._base.errors import DisplayError
from ..._base.geometry import Point, Region
from ..backend import Backend, Button
from ..titles import Windows
from .capture import Pixels
from .outputs import Monitor, Outputs, arranged, laid_out, showing
from .paste import read_clipboard
from .pipewire import PipeWire, Stream
from .portal import KEYBOARD, POINTER, Portal
from .portal_keyboard import PortalKeyboard
from .sway import NO_WINDOWS
from .wire import Wire
from .wlroots import BUTTON_CODES, DEVICE_SECONDS, NOTCH

_LONGEST_LAG = 2.0  # of the pointer's place in a stream


class PortalRoute:
    """A `Route`. A refusal stands for the life of the process: the user is asked once."""

    def __init__(self, wire: Wire) -> None:
        self.wire = wire
        self._refusal: DisplayError | None = None
        self._streams: dict[int, tuple[Stream, Region]] = {}
        self._monitors: list[Monitor] = []
        self._input: _Input | None = None
        self._lock, self._acted_at = threading.Lock(), 0.0
        self.sighting: tuple[float, Stream, int, int] | None = None
        """When the pointer last moved in a stream, and where to."""
        self._last_seen: dict[Stream, tuple[int, int]] = {}

    def start(self) -> None:
        if self._refusal:
            raise DisplayError(self._refusal.cause, remedies=self._refusal.remedies)
        if self._streams:
            return
        self.portal = portal = Portal()
        try:
            portal.start()
            self._link = PipeWire(portal.open_pipewire())
            streams = {
                node: (Stream(self._link, node, facts.get("pipewire-serial"), self._seen), facts)
                for node, facts in portal.streams
            }
            self._keep_alive = streams  # the library holds their addresses
            for stream, _ in streams.values():
                stream.frame(0)
        except BaseException as error:
            portal.close()
            self._refusal = error if isinstance(error, DisplayError) else None
            raise
        sizes = [facts.get("size", stream.size) for stream, facts in streams.values()]
        if len(sizes) > 1 and not all("position" in facts for _, facts in streams.values()):
            places = laid_out(sizes, Outputs(self.wire).current())
        else:
            corners = (facts.get("position", (0, 0)) for _, facts in streams.values())
            places = [Region(*corner, *size) for corner, size in zip(corners, sizes, strict=True)]
        self._streams = {
            node: (stream, place)
            for (node, (stream, _)), place in zip(streams.items(), places, strict=True)
        }

    def _seen(self, stream: Stream, x: int, y: int) -> None:
        if self._last_seen.get(stream) != (x, y):
            self._last_seen[stream] = x, y
            self.sighting = time.monotonic(), stream, x, y

    def expect_pointer(self, monitor: Monitor) -> None:
        """Its next report of the pointer is news, even if it is the same as its last."""
        self._last_seen.pop(self._streams[monitor.handle][0], None)

    def _check(self) -> None:
        """A portal whose other half has gone still accepts input, and drops it."""
        self.wire.dispatch()
        self.portal.check()
        for stream, _ in self._streams.values():
            stream.check()

    def monitors(self) -> list[Monitor]:
        self._check()
        sizes = {node: stream.size for node, (stream, _) in self._streams.items()}
        if sizes != {monitor.handle: monitor.region[2:] for monitor in self._monitors}:
            self._monitors = arranged(
                Monitor(node, logical, Region(0, 0, *sizes[node]))
                for node, (_, logical) in self._streams.items()
            )
        return self._monitors

    def monitor_of(self, stream: Stream) -> Monitor:
        return next(m for m in self.monitors() if self._streams[m.handle][0] is stream)

    def frame(self, monitor: Monitor) -> Pixels:
        with self._lock:
            return self._streams[monitor.handle][0].frame(self._acted_at)

    def await_change(self, seconds: float) -> None:
        with self._link.news:
            if not all(stream.is_fresh for stream, _ in self._streams.values()):
                self._link.news.wait(seconds)

    def notify(self, event: str, signature: str, *values: Any) -> None:
        self._check()
        self._acted_at = time.monotonic()
        self.portal.notify(event, signature, *values)

    def windows(self) -> Windows:
        raise DisplayError(NO_WINDOWS)

    def backend(self) -> Backend:
        self._input = self._input or _Input(self)
        return self._input


class _Input(Backend):
    """The stream tells where the pointer is, but late. So our own moves count at once."""

    def __init__(self, route: PortalRoute) -> None:
        self._route, self._notify = route, route.notify
        self._is_gnome = bool(route.wire.offers("gtk_shell1"))
        self._steps = NOTCH if not self._is_gnome and route.portal.scrolls_by_units() else 1
        self._place = showing(route.monitors(), Point(0, 0)).region.center
        self._sent: deque[tuple[float, Point]] = deque(maxlen=512)
        self._keyboard = PortalKeyboard(route.wire, route.notify, self._is_gnome)
        # The desktop makes each device at its first event, which programs then miss.
        if route.portal.devices & POINTER:
            for step in 1.0, -1.0:
                self._notify("PointerMotion", "dd", step, 0.0)
        if route.portal.devices & KEYBOARD:
            self._keyboard.wake()
            self._keyboard.is_announced()  # a busy desktop makes them late
        time.sleep(DEVICE_SECONDS)

    def position(self) -> Point:
        self._route.monitors()
        last_sent = self._sent[-1][0] if self._sent else 0.0
        if (sighting := self._route.sighting) is None or sighting[0] < last_sent:
            return self._place
        _, stream, x, y = sighting
        monitor = self._route.monitor_of(stream)
        (left, top, width, height), slack = monitor.region, math.ceil(monitor.scale)
        point = Point(left + x, top + y)
        now = time.monotonic()
        is_ours = any(
            now - then < _LONGEST_LAG and math.dist(point, sent) <= 1.5 * slack
            for then, sent in self._sent
        )
        is_here = self._sent and math.dist(point, self._sent[-1][1]) <= 1.5 * slack
        if not is_ours and not is_here and -slack <= x <= width and -slack <= y <= height:
            # The pointer stops a logical unit short of the far edges.
            x, y = (
                size - 1 if n >= size - slack else max(n, 0)
                for n, size in ((x, width), (y, height))
            )
            self._place = Point(left + x, top + y)
        return self._place

    def _going_to(self, point: Point) -> None:
        self._sent.append((time.monotonic(), point))

    def move(self, point: Point) -> None:
        monitor = showing(self._route.monitors(), point)
        x, y = monitor.to_logical(point)
        self._going_to(self._place)
        self._route.expect_pointer(monitor)
        # GNOME takes pixels, but refuses those beyond the logical size. A relative move goes on.
        factor = monitor.scale if self._is_gnome else 1.0
        first = (
            min(x * factor, monitor.logical.width - 0.5),
            min(y * factor, monitor.logical.height - 0.5),
        )
        self._going_to(monitor.to_pixel(first[0] / factor, first[1] / factor))
        self._notify("PointerMotionAbsolute", "udd", monitor.handle, *first)
        rest = x - first[0] / factor, y - first[1] / factor
        self._going_to(point)
        if max(rest) > 0.01:
            self._notify("PointerMotion", "dd", *rest)
        self._place = point

    def move_by(self, dx: int, dy: int) -> None:
        start = self.position()
        scale = showing(self._route.monitors(), start).scale
        self._going_to(end := Point(start.x + dx, start.y + dy))
        self._notify("PointerMotion", "dd", dx / scale, dy / scale)
        self._place = end

    def button(self, button: Button, down: bool, count: int = 1) -> None:
        self._notify("PointerButton", "iu", BUTTON_CODES[button], int(down))

    def scroll(self, dx: int, dy: int) -> None:
        for axis, notches in enumerate((-dy, dx)):
            if notches:
                self._notify("PointerAxisDiscrete", "ui", axis, self._steps * notches)

    def clipboard(self) -> str:
        return read_clipboard()

    def check_key(self, key: str) -> None:
        self._keyboard.check_key(key)

    def key(self, key: str, down: bool) -> None:
        self._keyboard.key(key, down)

    def check_text(self, text: str) -> None:
        self._keyboard.check_text(text)

    def write(self, text: str) -> None:
        self._keyboard.write(text)
