"""One screen's connections to its display or device, and the part of the desktop that it covers."""

import contextlib
import os
import threading
from collections.abc import Callable

from .._base.errors import DisplayError, Trouble
from .._base.geometry import Region
from .._base.options import Where
from .._base.windows import Window
from .capture import Capture
from .controller import Controller
from .driver import Driver
from .scope import Scope
from .seat import Shot, seat_of
from .stop_key import StopKey

_MOST_RESIZES = 3  # a change of resolution can come in several steps


class Connection:
    """Opens the display on first use, and again in a forked child."""

    def __init__(self, driver: Driver, scope: Scope, stop_key: str | None = None) -> None:
        self.driver, self.scope, self.clock = driver, scope, driver.clock
        self.closed, self._stop_key_name = False, stop_key
        self._start_afresh()
        self._listen()

    def _start_afresh(self) -> None:
        self._lock, self._opening = threading.Lock(), threading.Lock()
        self._capture: Capture | None = None
        self._controller: Controller | None = None
        self._stop_key: StopKey | None = None
        self._process = os.getpid()

    def _listen(self) -> None:
        if name := self._stop_key_name:
            ear = self.driver.open_ear(name)
            self._stop_key = StopKey(name, ear, seat_of(*self.driver.identify()))

    def check_stop_key(self) -> None:
        if self._stop_key_name:
            self.controller.check_stop_key()

    def check_usable(self) -> None:
        """Raise `DisplayError` if this is closed, or its display is of no use."""
        if self.closed:
            raise DisplayError("this Screen is closed; make a new one")
        if self._process != os.getpid():
            self._start_afresh()
            self._listen()
        # Input alone would not notice a display that drops it, as Xwayland does.
        if self._capture is None:
            self._open()

    def _open(self) -> Capture:
        with self._opening:
            capture = self._capture = self._capture or self.driver.open_capture()
        if self.closed:  # by another thread, meanwhile
            capture.close()
        return capture

    @property
    def capture(self) -> Capture:
        capture = self._capture
        if capture is None or self._process != os.getpid():
            self.check_usable()
            return self._open()
        return capture

    @property
    def controller(self) -> Controller:
        self.check_usable()
        with self._lock:
            old = current = self._controller
            if current is None or current.outlived:
                current = self._controller = Controller(self.driver, self._stop_key)
        if old is not None and old is not current:
            old.close()
        return current

    def monitors(self, *, fresh: bool = False) -> list[Region]:
        return list(self.capture.layout(fresh=fresh).monitors)

    def area(self, where: Where) -> Region | None:
        """The part of the desktop that a call covers; `None` if nothing of it shows."""
        return self.scope.area(self.capture, *where)

    def why_nothing_shows(self, where: Where) -> Trouble:
        return self.scope.why_nothing_shows(self.capture, *where)

    def shown(self, where: Where) -> Region:
        """`area(where)`, or a `DisplayError` that says why nothing shows."""
        area = self.area(where)
        if area is None:
            cause, remedies = self.why_nothing_shows(where)
            raise DisplayError(f"there is nothing to capture: {cause}.", remedies=remedies)
        return area

    def stacked(self) -> list[Window]:
        """The windows that show, front-most first; none where the system does not tell."""
        with contextlib.suppress(DisplayError):
            windows = self.capture.windows()
            shown = windows.stacked()
            active = next((x for x in shown if x.title and windows.is_active(x.handle)), None)
            return [each._replace(is_active=each is active) for each in shown]
        return []

    def check_program(self, *, needs_it: bool) -> None:
        """Raise if a launched program has crashed, or if it `needs_it` and has ended at all."""
        if self.scope.program and (ending := self.scope.program.ending(even_if_well=needs_it)):
            raise DisplayError(ending)

    def view(self, choose: Callable[[], Region | None]) -> Shot | None:
        """The pixels of the area that `choose` gives.

        It is asked again if the desktop turns out to have another size, which a device shows only
        by its frame.
        """
        capture = self.capture
        for _ in range(_MOST_RESIZES):
            layout, area = capture.layout(), choose()
            shot = Shot(capture.grab(area), area) if area else None
            if capture.layout(fresh=area is None) is layout:
                break
        return shot and self.scope.without_others(capture, shot)

    def grab(self, where: Where) -> Shot:
        """The pixels of `shown(where)`."""
        shot = self.view(lambda: self.shown(where))
        assert shot is not None
        return shot

    def release_all(self) -> None:
        if self._controller is not None:
            self._controller.release_all()

    def close(self) -> None:
        was_closed, self.closed = self.closed, True
        is_ours, parts = (
            self._process == os.getpid(),
            (self._controller, self._capture, self._stop_key),
        )
        for part in parts if is_ours else ():
            if part is not None:
                part.close()
        self._start_afresh()
        if is_ours and not was_closed:
            self.driver.close()
