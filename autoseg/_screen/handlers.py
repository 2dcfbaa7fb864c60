"""What `on` registers: handlers for things that may turn up at any time."""

import threading
from collections.abc import Callable
from typing import Self

from .._search.wanted import Item
from .._targets.match import Match
from .observer import Observer, best
from .polling import Poller
from .reaction import Reaction


class Handler:
    """In force from its making until its `with` block ends."""

    def __init__(
        self,
        item: Item,
        handle: Callable[[Match], object],
        observer: Observer,
        poller: Poller,
        reaction: Reaction,
    ) -> None:
        if not callable(handle):
            raise TypeError(f"a handler is a function that takes the match, not {handle!r}")
        self._item, self._handle = item, handle
        self._observer, self._poller, self._reaction = observer, poller, reaction
        self._running = threading.Lock()  # which keeps out its own calls, and other threads'
        poller.handlers.append(self._run)

    def _run(self) -> None:
        if not self._running.acquire(blocking=False):
            return
        try:
            if match := self._observer.once([self._item], best).firsts[0]:
                acted_at = self._reaction.history.acted_at
                self._handle(match)
                if self._reaction.history.acted_at != acted_at:
                    self._await_leaving()
        finally:
            self._running.release()

    def _await_leaving(self) -> None:
        """A pop-up that is still closing must not be dismissed twice, nor take the next click."""
        wait = self._poller.wait(self._reaction.seconds, is_urgent=True)
        wait.until(wait, lambda _: not self._observer.look([self._item], best).firsts[0])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._run in self._poller.handlers:
            self._poller.handlers.remove(self._run)
