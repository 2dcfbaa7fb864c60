"""The pointer, in step with the window manager.

To focus the window under a click, a window manager freezes the pointer. Until it lets go, the
server reports the old place, key events overtake the click and reach the wrong window, and a
further click can be swallowed.
"""

import time
from collections.abc import Callable
from typing import Any

from Xlib import X
from Xlib.ext.xtest import fake_input

from ..._base.geometry import Point
from .focus import catch_up_manager
from .link import Link

_MASKS = {1: X.Button1Mask, 2: X.Button2Mask, 3: X.Button3Mask, 4: X.Button4Mask, 5: X.Button5Mask}
_USUAL_FREEZE, _LONGEST_FREEZE = 0.1, 2.0  # seconds
_LONGEST_GRIP = 0.5  # shorter, because a program may also be pinning the pointer on purpose
_WITHIN_DOUBLE_CLICK = 0.2


class Pointer:
    """Buttons are X's numbers for their meanings."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._place = Point(0, 0)  # of the last press or release
        self._just_pressed = False
        self._released = 0  # the mask of buttons that the server may still show as down

    def _query(self) -> Any:
        with self._link.use() as display:
            return display.screen().root.query_pointer()

    def _await(self, condition: Callable[[Any], bool], patience: float) -> Point:
        state = self._poll(condition, _USUAL_FREEZE)
        if not condition(state):
            # A window manager can be seconds behind, as after the key map has changed often.
            with self._link.use() as display:
                catch_up_manager(display)
            state = self._poll(condition, patience - _USUAL_FREEZE)
        return Point(state.root_x, state.root_y)

    def _poll(self, condition: Callable[[Any], bool], patience: float) -> Any:
        deadline = time.monotonic() + patience
        while not condition(state := self._query()) and time.monotonic() < deadline:
            time.sleep(0.001)
        return state

    def position(self) -> Point:
        """Where it is, once every click so far has been delivered."""
        released, self._released = self._released, 0
        return self._await(lambda state: not state.mask & released, _LONGEST_FREEZE)

    def settle(self) -> None:
        """Wait until every click so far has been delivered."""
        if self._released:
            self.position()

    def move(self, point: Point) -> None:
        with self._link.use() as display:
            # XTEST moves the pointer within whichever of the display's screens it is on.
            if display.screen_count() > 1 and not self._query().same_screen:
                display.screen().root.warp_pointer(point.x, point.y)
            fake_input(display, X.MotionNotify, x=point.x, y=point.y)
            display.sync()
        if self._just_pressed and point != self._place:
            self._await_grip()

    def move_by(self, dx: int, dy: int) -> None:
        with self._link.use() as display:
            fake_input(display, X.MotionNotify, True, x=dx, y=dy)
            display.sync()
        if self._just_pressed and (dx or dy):
            self._await_grip()

    def _await_grip(self) -> None:
        self._just_pressed = False
        self._await(lambda state: (state.root_x, state.root_y) != self._place, _LONGEST_GRIP)

    def button(self, meaning: int, down: bool, *, follows_at_once: bool = False) -> None:
        """The second click of a double one `follows_at_once`: a long wait would part the two."""
        if follows_at_once:
            self._poll(lambda state: not state.mask & self._released, _WITHIN_DOUBLE_CLICK)
        else:
            self._place = self.position()
        with self._link.use() as display:
            # A left-handed user's map applies to our events too.
            meanings = list(display.get_pointer_mapping())
            number = meanings.index(meaning) + 1 if meaning in meanings else meaning
            fake_input(display, X.ButtonPress if down else X.ButtonRelease, number)
            display.sync()
        self._just_pressed, mask = down, _MASKS.get(meaning, 0)
        self._released = self._released & ~mask if down else self._released | mask
