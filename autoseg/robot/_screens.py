"""The screen that keywords act on: the library's own, or that of the program last launched."""

import contextlib
from typing import Any

import autoseg


class Screens:
    def __init__(self, options: dict[str, Any]) -> None:
        self._options, self._own = options, autoseg.Screen(**options)
        self._programs: list[tuple[autoseg.Screen, contextlib.ExitStack]] = []

    @property
    def current(self) -> autoseg.Screen:
        return self._programs[-1][0] if self._programs else self._own

    @property
    def launched(self) -> int:
        return len(self._programs)

    def launch(self, *command: str, cwd: str | None = None, **options: Any) -> Any:
        """Start a program, wait for its first window, and return its process.

        Later keywords see only its windows. It is stopped by `Close Program`, or else at the end of
        the test, or of the suite whose setup launched it.
        """
        stack, words = contextlib.ExitStack(), command[0] if len(command) == 1 else command
        app = stack.enter_context(autoseg.launch(words, cwd=cwd, **self._options | options))
        self._programs.append((app, stack))
        return app.process

    def close_program(self) -> None:
        """Stop the program that was launched last, and its children."""
        if not self._programs:
            raise ValueError("no program has been launched that is still open")
        self.keep(self.launched - 1)

    def keep(self, count: int) -> None:
        """Stop all programs but the first so many."""
        while self.launched > count:
            self._programs.pop()[1].close()

    def close(self) -> None:
        self.keep(0)
        self._own.close()
