"""`Trace`: a bounded record of steps."""

import os
import sys
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Self

from .. import _files
from .._base.forks import ProcessLock
from .blotting import Blotter
from .steps import Shot, Step

_MOST_BYTES = 24 << 20

recording: list["Trace"] = []
"""The traces whose `with` block is open."""


class Trace:
    """Records the calls of every `Screen`, from any thread, for the length of a `with` block.

    Given a `path`, it writes its HTML page there when the block ends, however it ends. It keeps
    the last `max_steps` steps, and fewer if their pictures would pass 24 MB. Typed text is left
    out, but the pictures show whatever the screen did.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        title: str | None = None,
        max_steps: int = 200,
    ) -> None:
        if isinstance(max_steps, bool) or not isinstance(max_steps, int):
            raise TypeError(f"max_steps must be a whole number, not {max_steps!r}")
        if max_steps < 1:
            raise ValueError(f"max_steps must be 1 or more, not {max_steps}")
        self._path = None if path is None else _prepared(path)
        self._title = title or os.path.basename(sys.argv[0]) or "autoseg trace"
        self._max_steps = max_steps
        self._steps: deque[Step] = deque()
        self._nbytes = self._dropped = 0
        self._typed: set[str] = set()  # all of it, since the first text may be the password
        self._take_shot: Callable[[], Shot | None] = lambda: None
        self._started = time.monotonic()
        self._lock = ProcessLock()

    def _add(self, step: Step, typed: list[str], take_shot: Callable[[], Shot | None]) -> None:
        with self._lock():
            self._take_shot = take_shot
            self._typed.update(typed)
            step.started -= self._started
            if self._steps and step.is_like(self._steps[-1]):
                first = self._steps.pop()
                self._nbytes -= first.nbytes
                step.seconds += step.started - first.started
                step.started, step.repeats = first.started, first.repeats + 1
            self._steps.append(step)
            self._nbytes += step.nbytes
            while len(self._steps) > self._max_steps or self._nbytes > _MOST_BYTES:
                self._nbytes -= self._steps.popleft().nbytes
                self._dropped += 1

    def save(self, path: str | os.PathLike[str], *, error: BaseException | None = None) -> None:
        """Write the page now. `error` is shown first, with its explanation and the screen."""
        from .page import Page

        with self._lock():
            steps, dropped, typed = list(self._steps), self._dropped, list(self._typed)
        last_shot = None if error is None else self._take_shot()
        html = Page(Blotter(typed)).render(self._title, steps, dropped, error, last_shot)
        _files.write(_prepared(path), html.encode(errors="replace"))

    def __enter__(self) -> Self:
        recording.append(self)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        recording.remove(self)
        if self._path is None:
            return
        failure = None if isinstance(error, SystemExit) and not error.code else error
        try:
            self.save(self._path, error=failure)
        except (OSError, ValueError) as trouble:
            if failure is None:
                raise
            if sys.stderr is not None:  # the script's own error matters more
                print(f"autoseg: the trace could not be written: {trouble}", file=sys.stderr)


def _prepared(path: str | os.PathLike[str]) -> Path:
    """Fails now, rather than at the end of a long run, if there can be no such file."""
    file = Path(path).expanduser().absolute()
    if file.is_dir():
        raise ValueError(f"a trace is one HTML file, but {os.fspath(path)!r} is a folder")
    file.parent.mkdir(parents=True, exist_ok=True)
    return file
