"""The one loop in which every call waits, with its deadline and the fail-safe."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from .._desktop.connection import Connection

Seen = TypeVar("Seen")

# The pause between looks is a multiple of a look's own time, which bounds the share of a core
# that waiting takes, within limits that bound the time to react.
_PAUSE_PER_LOOK, _SHORTEST_PAUSE, _LONGEST_PAUSE = 10, 0.008, 0.04
LONGEST_REST = 0.1  # on a still screen: the fail-safe and `settle` need their turn


class Poller:
    """Makes one screen's waits."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.fail_safe = connection, True

    @property
    def is_stoppable(self) -> bool:
        return self.fail_safe and self.connection.driver.has_user

    def wait(self, timeout: float, *, is_urgent: bool = False) -> "Wait":
        return Wait(self, timeout, is_urgent)

    def pause(self, seconds: float) -> None:
        """Sleep between two looks, where the fail-safe and Ctrl-C must work too."""
        try:
            threading.Event().wait(seconds)
        except KeyboardInterrupt:
            self.connection.release_all()
            raise
        if self.is_stoppable:
            self.connection.controller.watch(self.connection.monitors)


class Wait:
    """Iterating over it gives the time of each look, and pauses in between. It never ends.

    One look falls on the deadline. Its caller decides whether that is the last.
    """

    def __init__(self, poller: Poller, timeout: float, is_urgent: bool) -> None:
        self._poller, self.timeout = poller, timeout
        self.started = self.now = time.monotonic()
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
        took = 0.0
        while True:
            self.now, self._hurries = time.monotonic(), self._is_urgent
            if not self._is_urgent:
                self._poller.connection.check_program(needs_it=False)
            yield self.now
            if not (self._is_content or self._hurries):
                self._poller.connection.check_program(needs_it=True)
            ended, last = time.monotonic(), math.inf if self.is_late else self.deadline
            usual, took = min(took, ended - self.now), ended - self.now  # one slow look is free
            pause = min(max(usual * _PAUSE_PER_LOOK, _SHORTEST_PAUSE), _LONGEST_PAUSE)
            self._poller.pause(
                max(min(_SHORTEST_PAUSE if self._hurries else pause, last - ended), 0)
            )
            if not self._hurries:
                rest = min(ended + LONGEST_REST, last) - time.monotonic()
                self._poller.connection.capture.await_change(max(rest, 0))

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
