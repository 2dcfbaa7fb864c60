"""The pointer, in step with the window manager.

To focus the window under a click, a window manager freezes the pointer. Until it lets go, the
server reports the old place, key events overtake the click and reach the wrong window, and a
further click can be swallowed.
"""

import time
from collections.abc import Callable

from ..._base.geometry import Point
from .focus import catch_up_manager
from .server import BUTTON_PRESS, BUTTON_RELEASE, MOTION, PointerState, Server

_MASKS = {button: 0x80 << button for button in range(1, 6)}  # the others have none
_USUAL_FREEZE, _LONGEST_FREEZE = 0.1, 2.0  # seconds
_LONGEST_GRIP = 0.5  # shorter, because a program may also be pinning the pointer on purpose
_WITHIN_DOUBLE_CLICK = 0.2


class Pointer:
    """Buttons are X's numbers for their meanings."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._place = Point(0, 0)  # of the last press or release
        self._just_pressed = False
        self._released = 0  # the mask of buttons that the server may still show as down

    def _await(self, condition: Callable[[PointerState], bool], patience: float) -> Point:
        state = self._poll(condition, _USUAL_FREEZE)
        if not condition(state):
            # A window manager can be seconds behind, as after the key map has changed often.
            catch_up_manager(self._server)
            state = self._poll(condition, patience - _USUAL_FREEZE)
        return state.place

    def _poll(self, condition: Callable[[PointerState], bool], patience: float) -> PointerState:
        deadline = time.monotonic() + patience
        while not condition(state := self._server.pointer()) and time.monotonic() < deadline:
            time.sleep(0.001)
        return state

    def position(self) -> Point:
        """Where it is, once every click so far has been delivered."""
        self._server.take_events()  # every client is told of each change to the key map
        released, self._released = self._released, 0
        return self._await(lambda state: not state.mask & released, _LONGEST_FREEZE)

    def settle(self) -> None:
        """Wait until every click so far has been delivered."""
        if self._released:
            self.position()

    def move(self, point: Point) -> None:
        # XTEST moves the pointer within whichever of the display's screens it is on.
        if len(self._server.roots) > 1 and not self._server.pointer().is_on_screen:
            self._server.warp_pointer(point)
        self._server.fake_input(MOTION, False, *point)
        self._server.sync()
        if self._just_pressed and point != self._place:
            self._await_grip()

    def move_by(self, dx: int, dy: int) -> None:
        self._server.fake_input(MOTION, True, dx, dy)
        self._server.sync()
        if self._just_pressed and (dx or dy):
            self._await_grip()

    def _await_grip(self) -> None:
        self._just_pressed = False
        self._await(lambda state: state.place != self._place, _LONGEST_GRIP)

    def button(self, meaning: int, down: bool, *, follows_at_once: bool = False) -> None:
        """The second click of a double one `follows_at_once`: a long wait would part the two."""
        if follows_at_once:
            self._poll(lambda state: not state.mask & self._released, _WITHIN_DOUBLE_CLICK)
        else:
            self._place = self.position()
        # A left-handed user's map applies to our events too.
        meanings = self._server.button_meanings()
        number = meanings.index(meaning) + 1 if meaning in meanings else meaning
        self._server.fake_input(BUTTON_PRESS if down else BUTTON_RELEASE, number)
        self._server.sync()
        self._just_pressed, mask = down, _MASKS.get(meaning, 0)
        self._released = self._released & ~mask if down else self._released | mask
