"""The threads that share a search."""

import contextlib
import os
import queue
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_BY_DEFAULT = 16  # a 1080p frame has too few tiles to keep more threads busy

_count: int | None = None


def set_threads(count: int | None) -> None:
    """Set how many threads share one search, for the whole process.

    `None` restores the default: the AUTOSEG_THREADS variable, else every core up to 16.
    Results never depend on it.
    """
    global _count
    if count is not None:
        if isinstance(count, bool) or not isinstance(count, int):
            raise TypeError(f"the thread count must be an int or None, not {count!r}")
        if count < 1:
            raise ValueError(f"the thread count must be at least 1, not {count}")
    _count = count


def get_threads() -> int:
    """How many threads share one search."""
    global _count
    count = _count = _count or _default_count()
    return count


def _default_count() -> int:
    if chosen := os.environ.get("AUTOSEG_THREADS", "").strip():
        if not chosen.isdecimal() or int(chosen) < 1:
            raise ValueError(f"AUTOSEG_THREADS must be a whole number from 1 up, not {chosen!r}")
        return int(chosen)
    cores = os.cpu_count() or 1
    if sys.platform == "linux":
        cores = len(os.sched_getaffinity(0))
    return min(cores, _MOST_BY_DEFAULT)


class _Offer:
    """Work that the first of two threads to ask gets: a helper, or the one that offered it.

    This and `_help` stand in for `concurrent.futures`, whose bookkeeping costs a tenth of a search.
    """

    def __init__(self, work: Callable[[], None]) -> None:
        self._work: Callable[[], None] | None = work
        self._error: BaseException | None = None
        self._running = threading.Lock()

    def accept(self) -> None:
        with self._running:
            try:
                if self._work is not None:
                    self._work()
            except BaseException as error:
                self._error = error

    def withdraw(self) -> None:
        """Wait for the helper if it has begun, and raise what it raised."""
        with self._running:
            self._work = None
        if self._error is not None:
            raise self._error


_offers: queue.SimpleQueue[_Offer] = queue.SimpleQueue()
_helpers: list[threading.Thread] = []


def _help(offers: "queue.SimpleQueue[_Offer]") -> None:
    while True:
        offers.get().accept()


def share(work: Callable[[], None], most: int, cancel: Callable[[], None] = lambda: None) -> None:
    """Call `work` on this thread and on up to `most - 1` others, and wait for them.

    The calls must draw on one queue, for a thread that is busy elsewhere is not waited for.
    `cancel` empties that queue after an exception.
    """
    wanted = min(most, get_threads()) - 1
    if not wanted:
        return work()
    while len(_helpers) < wanted:
        helper = threading.Thread(target=_help, args=[_offers], name="autoseg", daemon=True)
        try:
            helper.start()
        except RuntimeError:  # Python is exiting, or the system has no thread to spare
            wanted = len(_helpers)
        else:
            _helpers.append(helper)
    offers = [_Offer(work) for _ in range(wanted)]
    try:
        for offer in offers:
            _offers.put(offer)
        work()
        for offer in offers:
            offer.withdraw()
    except BaseException:
        cancel()
        raise
    return None


def each(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`map`, on all threads."""
    waiting, results = deque(enumerate(items)), {}

    def take() -> tuple[int, Item] | None:
        with contextlib.suppress(IndexError):
            return waiting.popleft()
        return None

    def work() -> None:
        for index, item in iter(take, None):
            results[index] = function(item)

    share(work, len(items), waiting.clear)
    return [results[index] for index in range(len(items))]


def _forget_helpers() -> None:
    global _offers, _helpers
    _offers, _helpers = queue.SimpleQueue(), []


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget_helpers)
