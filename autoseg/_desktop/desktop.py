"""One screen's connections to its display, and the part of the desktop that it covers."""

import os
import sys
import threading

from .._base.errors import DisplayError, Trouble
from .._base.geometry import Region
from .._base.paths import warn
from .._base.picture import Picture
from .capture import Capture
from .controller import Controller
from .scope import Scope
from .system import default_display, system


class Desktop:
    """Opens the display on first use, and again in a forked child."""

    def __init__(self, display: str | None, scope: Scope) -> None:
        if not isinstance(display, str | None):
            raise TypeError(f"display must be the name of an X display, as ':1', not {display!r}")
        if display and sys.platform in ("win32", "darwin"):
            warn("`display` names an X display, and has no effect on this system")
        self.display, self.scope = display or default_display(), scope
        self.closed = False
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._lock, self._opening = threading.Lock(), threading.Lock()
        self._capture: Capture | None = None
        self._controller: Controller | None = None
        self._process = os.getpid()

    def check_usable(self) -> None:
        """Raise `DisplayError` if this is closed, or its display is of no use."""
        if self.closed:
            raise DisplayError("this Screen is closed; make a new one")
        if self._process != os.getpid():
            self._start_afresh()
        # Input alone would not notice a display that drops it, as Xwayland does.
        if self._capture is None:
            self._open()

    def _open(self) -> Capture:
        with self._opening:
            capture = self._capture = self._capture or system(self.display).open_capture(
                self.display
            )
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
                current = self._controller = Controller(self.display)
        if old is not None and old is not current:
            old.close()
        return current

    def monitors(self) -> list[Region]:
        return list(self.capture.layout().monitors)

    def area(self, region: Region | None) -> Region | None:
        """The part of the desktop that a call with this region covers; `None` if nothing shows."""
        return self.scope.area(self.capture, region)

    def why_nothing_shows(self, region: Region | None) -> Trouble:
        return self.scope.why_nothing_shows(self.capture, region)

    def shown(self, region: Region | None) -> Region:
        """`area(region)`, or a `DisplayError` that says why nothing shows."""
        area = self.area(region)
        if area is None:
            cause, remedies = self.why_nothing_shows(region)
            raise DisplayError(f"there is nothing to capture: {cause}.", remedies=remedies)
        return area

    def grab(self, region: Region | None) -> tuple[Picture, Region]:
        """The pixels of `shown(region)`, and that area."""
        area = self.shown(region)
        return self.capture.grab(area), area

    def release_all(self) -> None:
        if self._controller is not None:
            self._controller.release_all()

    def close(self) -> None:
        self.closed = True
        if self._process == os.getpid():
            for connection in self._controller, self._capture:
                if connection is not None:
                    connection.close()
        self._start_afresh()
