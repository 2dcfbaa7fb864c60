"""The one loop in which every call waits, with its deadline and the fail-safe."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from .._base.errors import WaitTimeoutError
from .._desktop.connection import Connection

Seen = TypeVar("Seen")

# The pause between looks is a multiple of a look's own time, which bounds the share of a core
# that waiting takes, within limits that bound the time to react.
_PAUSE_PER_LOOK, _SHORTEST_PAUSE, _LONGEST_PAUSE = 10, 0.008, 0.04
LONGEST_REST = 0.1  # on a still screen: the fail-safe and `settle` need their turn
_ENDLESS = 1e6  # seconds without real time, by which a wait can only be one that will never end


class Poller:
    """Makes one screen's waits."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.fail_safe = connection, True
        self.handlers: list[Callable[[], None]] = []

    @property
    def is_stoppable(self) -> bool:
        return self.fail_safe and self.connection.driver.has_user

    def wait(self, timeout: float, *, is_urgent: bool = False) -> "Wait":
        """An urgent one is part of an action: it looks often, and no handler interrupts it."""
        return Wait(self, timeout, is_urgent, has_handlers=not is_urgent)

    def moment(self) -> "Wait":
        """For a call that looks once, and waits only to be in step."""
        return Wait(self, math.inf, is_urgent=False, has_handlers=False)

    def run_handlers(self) -> None:
        for handler in self.handlers[:]:
            handler()

    def pause(self, seconds: float) -> None:
        """Sleep between two looks, where the fail-safe and Ctrl-C must work too."""
        try:
            self.connection.clock.sleep(seconds)
        except KeyboardInterrupt:
            self.connection.release_all()
            raise
        self.connection.check_stop_key()
        if self.is_stoppable:
            self.connection.controller.watch(self.connection.monitors)


class Wait:
    """Iterating over it gives the time of each look, and pauses in between. It never ends.

    One look falls on the deadline. Its caller decides whether that is the last.
    """

    def __init__(self, poller: Poller, timeout: float, is_urgent: bool, has_handlers: bool) -> None:
        self._poller, self.timeout, self._has_handlers = poller, timeout, has_handlers
        self.started = self.now = poller.connection.clock.now()
        self.deadline = self.started + timeout
        self._is_urgent = self._hurries = is_urgent
        self._is_content = False  # with a program that has ended well

    @property
    def is_late(self) -> bool:
        """Whether the present look began at the deadline or after it."""
        return self.now >= self.deadline

    def hurry(self) -> None:
        """Have the next look come soon, even if nothing on the screen changes."""
        self._hurries = True

    def __iter__(self) -> Iterator[float]:
        took, clock = 0.0, self._poller.connection.clock
        for count in itertools.count():
            self.now, self._hurries = clock.now(), self._is_urgent
            if not self._is_urgent:
                self._poller.connection.check_program(needs_it=False)
                self._poller.connection.check_stop_key()
            # Their time counts, and the look after them is the last but one at the latest.
            if self._has_handlers and not (count and self.is_late):
                self._poller.run_handlers()
            yield self.now
            if not (self._is_content or self._hurries):
                self._poller.connection.check_program(needs_it=True)
            ended, last = clock.now(), math.inf if self.is_late else self.deadline
            usual, took = min(took, ended - self.now), ended - self.now  # one slow look is free
            pause = min(max(usual * _PAUSE_PER_LOOK, _SHORTEST_PAUSE), _LONGEST_PAUSE)
            self._poller.pause(
                max(min(_SHORTEST_PAUSE if self._hurries else pause, last - ended), 0)
            )
            if not self._hurries:
                rest = min(ended + self._rest(), last) - clock.now()
                self._poller.connection.capture.await_change(max(rest, 0))

    def _rest(self) -> float:
        """Where no real time passes, nothing changes by itself, and the rests can grow."""
        if self._poller.connection.clock.is_real:
            return LONGEST_REST
        if (waited := self.now - self.started) > _ENDLESS and self.deadline == math.inf:
            raise WaitTimeoutError("this wait has no timeout, and a Replay does not advance itself")
        return max(LONGEST_REST, waited / 4)

    def until(
        self, looks: Iterable[Seen], is_right: Callable[[Seen], object], settle: float = 0.0
    ) -> tuple[bool, Seen]:
        """Whether what this wait's looks see stays right for `settle` seconds, and the last of it.

        What is right at the deadline is given the rest of that time.
        """
        right_since = math.inf
        for seen in looks:
            right_since = min(right_since, self.now) if is_right(seen) else math.inf
            self._is_content = right_since != math.inf
            if self.now - right_since >= settle:
                return True, seen
            if self.is_late and right_since == math.inf:
                break
        return False, seen
