"""What the mouse and the keyboard share: the settings of input, and the rules of safety."""

import contextlib
from collections.abc import Iterator

from .._base.options import seconds
from .._desktop.controller import Controller
from .polling import Poller
from .reaction import Reaction


class Actor:
    """Each action is whole: no other thread's input on the same display comes within it."""

    def __init__(self, poller: Poller, reaction: Reaction) -> None:
        self.connection, self.poller, self.reaction = poller.connection, poller, reaction
        self.press_time = 0.0

    def press_seconds(self, given: float | None) -> float:
        return self.press_time if given is None else seconds("press_time", given)

    @contextlib.contextmanager
    def turn(self, *, stoppable: bool = True) -> Iterator[Controller]:
        """Keeps other threads out, for a block that need not send anything."""
        controller, is_guarded = self.connection.controller, stoppable and self.poller.is_stoppable
        with controller.action(
            self.connection.monitors if is_guarded else None, is_stoppable=stoppable
        ):
            yield controller

    @contextlib.contextmanager
    def action(self, *, stoppable: bool = True) -> Iterator[Controller]:
        with self.turn(stoppable=stoppable) as controller:
            yield controller
            controller.history.acted_at = controller.clock.now()
