"""What the mouse and the keyboard share: the settings of input, and the rules of safety."""

import contextlib
import threading
from collections.abc import Iterator

from .._base.options import seconds
from .._desktop.controller import Controller
from .._desktop.desktop import Desktop
from .reaction import Reaction


class Actor:
    """Each action is whole: no other thread's input on the same display comes within it."""

    def __init__(self, desktop: Desktop) -> None:
        self.desktop = desktop
        self.fail_safe, self.press_time = True, 0.0
        self.reaction = Reaction(desktop, self.pause)

    def press_seconds(self, given: float | None) -> float:
        return self.press_time if given is None else seconds("press_time", given)

    @contextlib.contextmanager
    def action(self, *, stoppable: bool = True) -> Iterator[Controller]:
        controller = self.desktop.controller
        with controller.action(self.desktop.monitors if stoppable and self.fail_safe else None):
            yield controller

    def pause(self, seconds: float) -> None:
        """Sleep between two looks, where the fail-safe and Ctrl-C must work too."""
        try:
            threading.Event().wait(seconds)
        except KeyboardInterrupt:
            self.desktop.release_all()
            raise
        if self.fail_safe:
            self.desktop.controller.watch(self.desktop.monitors)
