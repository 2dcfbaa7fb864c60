"""One action at a time on a display, stopped by the fail-safe, with nothing left held."""

import atexit
import contextlib
import functools
import math
import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence

from .._base.errors import DisplayError, FailSafeError
from .._base.geometry import Point, Region
from .backend import Backend
from .driver import Driver
from .keys import MODIFIERS, unshifted
from .seat import Switch, seat_of
from .stop_key import StopKey

_CHECK_EVERY, _LETTING_GO = 0.02, 3.0  # seconds
# Events are stamped in whole milliseconds, and Chromium takes two presses with one stamp for one.
_CLICKS_APART = 0.002


_controllers: "weakref.WeakSet[Controller]" = weakref.WeakSet()
_exiting = False


class Controller:
    """One `Screen`'s input. It connects on first use.

    `move`, `down`, `up` and `sleep` are for use within an `action`.
    """

    def __init__(self, driver: Driver, stop_key: StopKey | None) -> None:
        self._driver, self._process, self.clock = driver, os.getpid(), driver.clock
        self._stop_key, self._is_stoppable = stop_key, False
        self._seat = seat_of(*driver.identify())
        self.history = self._seat.history
        self._backend: Backend | None = None
        self._closed = False
        self._monitors: Callable[[], Sequence[Region]] | None = None  # set while guarded
        self._last_release = Switch(), 0.0
        _controllers.add(self)
        _close_when_worker_ends(self._process)

    @property
    def outlived(self) -> bool:
        """Whether its X server has given way to another of the same name."""
        return self._driver.identify()[1] not in (None, self._seat.server)

    @property
    def backend(self) -> Backend:
        with self._seat.lock:
            if self._backend is None:
                self._check_open()
                self._backend = self._driver.open_backend()
            return self._backend

    def _check_open(self) -> None:
        if _exiting and threading.current_thread().daemon:
            raise SystemExit  # quietly: printing a traceback now can abort Python
        if self._closed:
            raise DisplayError("this Screen is closed; make a new one")

    def position(self) -> Point:
        """Where the pointer is, also amid another thread's action."""
        if not self._seat.lock.acquire(blocking=False):
            driver = self._driver
            return driver.peek_pointer() or self._seat.onlooker.position(driver.open_backend)
        try:
            return self.backend.position()
        except DisplayError:
            self._disconnect()
            raise
        finally:
            self._seat.lock.release()

    def watch(self, monitors: Callable[[], Sequence[Region]]) -> None:
        """The fail-safe of a script that is only looking: it neither blocks nor needs input."""
        if not self._seat.lock.acquire(blocking=False):
            return
        try:
            with contextlib.suppress(DisplayError, OSError):
                point = None if self._backend else self._driver.peek_pointer()
                self._check_pointer(point or self.position(), monitors)
        finally:
            self._seat.lock.release()

    def is_busy_at(self, point: Point | None) -> bool:
        """Whether the program there, or under the pointer, is known to have work left to do.

        Like `watch`, it neither waits for another thread's action nor needs input to work.
        """
        if self._seat.lock.acquire(blocking=False):
            try:
                with contextlib.suppress(DisplayError):
                    return self.backend.is_busy_at(point or self.position())
            finally:
                self._seat.lock.release()
        return False

    def _check_pointer(self, point: Point, monitors: Callable[[], Sequence[Region]]) -> None:
        with self._letting_go_if_stopped():
            self._seat.fail_safe.check(point, monitors)

    def check_stop_key(self) -> None:
        if self._stop_key:
            with self._letting_go_if_stopped():
                self._stop_key.check()

    @contextlib.contextmanager
    def _letting_go_if_stopped(self) -> Iterator[None]:
        try:
            yield
        except FailSafeError:
            for holder in set(self._seat.held.values()):
                holder.release_all()
            raise

    @contextlib.contextmanager
    def action(
        self, monitors: Callable[[], Sequence[Region]] | None, *, is_stoppable: bool = False
    ) -> Iterator[None]:
        """Keep other threads out. `monitors` turn on the fail-safe, `is_stoppable` the stop key.

        If the action is cut short, all that is held is released. A `ValueError` is a refusal
        before the first event, and changes nothing.
        """
        with self._seat.lock:
            outer = self._monitors, self._is_stoppable
            self._monitors, self._is_stoppable = monitors, is_stoppable
            try:
                self.check()
                yield
            except (ValueError, FailSafeError):
                raise
            except BaseException:
                self._disconnect()  # which also undoes what the back end had half done
                raise
            finally:
                self._monitors, self._is_stoppable = outer

    def check(self) -> None:
        """Raise if the action must stop."""
        self._check_open()
        if self._is_stoppable:
            self.check_stop_key()
        if self._monitors is not None:
            self._check_pointer(self.backend.position(), self._monitors)

    def sleep(self, seconds: float) -> None:
        deadline = self.clock.now() + seconds
        while (left := deadline - self.clock.now()) > 0:
            self.clock.sleep(min(left, _CHECK_EVERY))
            self.check()

    def move(self, point: Point) -> None:
        if point != self._seat.fail_safe.accepted:
            self._seat.moved_at = self.clock.now()
        self._seat.fail_safe.accepted = None  # an interrupt leaves the pointer at either place
        self.backend.move(point)
        self._seat.fail_safe.accepted = point

    def move_by(self, dx: int, dy: int) -> None:
        x, y = self.backend.position()
        self._seat.fail_safe.accepted = None
        self.backend.move_by(dx, dy)
        self._seat.fail_safe.accepted = Point(x + dx, y + dy)
        self._seat.moved_at = self.clock.now()

    def hover(self, seconds: float) -> None:
        """Wait until the pointer has been where it is for so long."""
        self.sleep(self._seat.moved_at + seconds - self.clock.now())

    def await_bare_keyboard(self, *, required: bool) -> None:
        """Wait for the user to let go, as of the shortcut that started the script.

        If modifiers stay down, that is an error where `required`. It is waited for only once.
        """
        ours = {switch.key in MODIFIERS for switch in self._seat.held if switch.key}
        deadline = self.clock.now() + _LETTING_GO
        while True:
            modifiers, others = self.backend.keys_down()
            modifiers &= True not in ours
            if not modifiers and not (required and others and False not in ours):
                self._seat.keys_stay_down &= others
                return
            is_news = not self._seat.keys_stay_down or (modifiers and required)
            if not is_news or self.clock.now() >= deadline:
                break
            self.sleep(_CHECK_EVERY)
        self._seat.keys_stay_down = True
        if modifiers and required:
            raise DisplayError(
                f"Ctrl, Alt, Shift or the system key has been held down for {_LETTING_GO:g} s, by "
                "the user or another program, and would change the text. Nothing was typed. Let "
                "go of it, or press it once if it is stuck."
            )

    def held(self) -> list[Switch]:
        """What any Screen holds on this display, oldest first."""
        return list(self._seat.held)

    def down(self, switch: Switch, count: int = 1, *, rest: float = 0.0) -> None:
        """Press, unless it is down. If it was just released, it first stays up for `rest`."""
        if switch == self._last_release[0]:
            self.sleep(self._last_release[1] + rest - self.clock.now())
        if count > 1:
            self.clock.sleep(_CLICKS_APART)
        if switch not in self._seat.held:
            self._seat.held[switch] = self  # first, so that an interrupt cannot lose it
            self._send(switch, True, count)

    def up(self, switch: Switch, count: int = 1) -> None:
        self._seat.held.get(switch, self)._send(switch, False, count)
        self._seat.held.pop(switch, None)
        self._last_release = switch, self.clock.now()

    @contextlib.contextmanager
    def lifted(self, switches: Sequence[Switch]) -> Iterator[None]:
        """Let go of held switches, and press them again unless the block fails."""
        holders = {switch: self._seat.held[switch] for switch in switches}
        for switch in reversed(switches):
            self.up(switch)
        yield
        for switch, holder in holders.items():
            holder.down(switch)

    def write(self, text: str) -> None:
        with self._sending({*text.lower(), *["space"] * (" " in text)}):
            self.backend.write(text)

    @contextlib.contextmanager
    def _sending(self, keys: Iterable[str]) -> Iterator[None]:
        """So that a stop key among them is not taken for the user's."""
        sent_at = self._seat.keys_sent_at
        heard = sent_at.keys() & keys
        sent_at.update(dict.fromkeys(heard, math.inf))
        try:
            yield
        finally:
            sent_at.update(dict.fromkeys(heard, self.clock.now()))

    def _send(self, switch: Switch, down: bool, count: int) -> None:
        if switch.button is None:
            with self._sending([unshifted(switch.key)]):
                self.backend.key(switch.key, down)
        else:
            self.backend.button(switch.button, down, count)

    def release(self, switches: Sequence[Switch]) -> None:
        """Release those that this controller still holds, last first. Never fails."""
        if self._process != os.getpid():
            return
        with self._seat.lock:
            for switch in reversed(switches):
                if self._seat.held.get(switch) is self:
                    with contextlib.suppress(Exception):  # a user's device may raise anything
                        self.up(switch)
                    self._seat.held.pop(switch, None)

    def release_all(self) -> None:
        with self._seat.lock:
            self.release(self.held())

    def close(self) -> None:
        """Stop another thread's action at its next step, release all, and disconnect."""
        self._closed = True
        self._disconnect()
        self._seat.onlooker.close()

    def _disconnect(self) -> None:
        """Unless it is closed, the next call connects again."""
        with self._seat.lock:
            self.release_all()
            if self._backend is not None:
                self._backend.close()
                self._backend = None


@atexit.register
def _close_all() -> None:
    global _exiting
    _exiting, controllers = True, list(_controllers)
    for controller in controllers:  # a daemon thread may be amid a long action on any of them
        controller._closed = True
    for controller in controllers:
        controller.close()


@functools.cache
def _close_when_worker_ends(process: int) -> None:
    """A forked worker of `multiprocessing` runs that module's exit handlers, and no others."""
    if "multiprocessing.util" in sys.modules:
        import multiprocessing.util

        if multiprocessing.parent_process() is not None:
            multiprocessing.util.Finalize(None, _close_all, exitpriority=0)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_controllers.clear)
