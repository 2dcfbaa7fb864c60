"""Input on macOS, through Quartz events.

PyAutoGUI supplies the table of named keys and the media keys. Its other events carry no click
count, no modifier flags and no Unicode, its moves are never drags, and it knows only US keyboards.
"""

import importlib
import time
from collections.abc import Callable
from typing import Any, get_args

from ..._base.errors import DisplayError
from ..._base.geometry import Point
from ..backend import Backend, Button, KeysDown, pyperclip_text
from .api import MacApi
from .keys import MODIFIER_FLAGS, Key, KeyMap, changes_text, is_shortcut

_BUTTON_NUMBERS = {"left": 0, "right": 1, "middle": 2, "back": 3, "forward": 4}
_MEDIA_KEYS = {
    "volumeup": "KEYTYPE_SOUND_UP",
    "volumedown": "KEYTYPE_SOUND_DOWN",
    "volumemute": "KEYTYPE_MUTE",
    "playpause": "KEYTYPE_PLAY",
    "nexttrack": "KEYTYPE_NEXT",
    "prevtrack": "KEYTYPE_PREVIOUS",
}
_LONGEST_LAG = 0.5  # seconds for which the system may still report a place that we have left
_GAP = 0.004  # seconds after an event: programs lose some of those that come in one burst


class MacBackend(Backend):
    """A `Backend` whose coordinates are points, from the top left of the main display."""

    def __init__(self, pyautogui: Any) -> None:
        self._quartz = importlib.import_module("Quartz")  # PyAutoGUI depends on it
        self._platform = pyautogui.platformModule
        self._key_map = KeyMap(self._platform.keyboardMapping)
        self._permitted = False
        self._held_keys: dict[str, Key | None] = {}
        self._held_buttons: dict[Button, int] = {}  # with the click count of each
        self._event_numbers: dict[Button, int] = {}  # of each button's last press
        self._destination = Point(0, 0)
        self._left_at: dict[Point, float] = {}  # when we moved away from each recent place

    def position(self) -> Point:
        # Posting is asynchronous, so just after a move the system reports an earlier place.
        location = self._quartz.CGEventGetLocation(self._made(self._quartz.CGEventCreate(None)))
        reported = Point(int(location.x // 1), int(location.y // 1))
        oldest = time.monotonic() - _LONGEST_LAG
        self._left_at = {place: when for place, when in self._left_at.items() if when > oldest}
        return self._destination if reported in self._left_at else reported

    def move(self, point: Point) -> None:
        start = self.position()
        button = min(self._held_buttons, key=_BUTTON_NUMBERS.__getitem__, default=None)
        if button is None:
            event = self._mouse_event(self._quartz.kCGEventMouseMoved, point, "left", 0)
        else:
            kind = self._event_type(button, "Dragged")
            event = self._mouse_event(kind, point, button, self._held_buttons[button])
        # Games, and some drags, read only the distance.
        set_field = self._quartz.CGEventSetIntegerValueField
        set_field(event, self._quartz.kCGMouseEventDeltaX, point.x - start.x)
        set_field(event, self._quartz.kCGMouseEventDeltaY, point.y - start.y)
        self._post(event, self._flags(), gap=0)
        self._left_at[start], self._destination = time.monotonic(), point

    def button(self, button: Button, down: bool, count: int = 1) -> None:
        self._check_permission()
        if down:
            self._held_buttons[button] = count
            self._event_numbers[button] = self._next_event_number()
        else:
            count = self._held_buttons.pop(button, count)
        kind = self._event_type(button, "Down" if down else "Up")
        self._post(self._mouse_event(kind, self.position(), button, count), self._flags())

    def scroll(self, dx: int, dy: int) -> None:
        quartz, place = self._quartz, self.position()
        # The first wheel counts up and the second counts left.
        notches = [(1 if dy > 0 else -1, 0)] * abs(dy) + [(0, -1 if dx > 0 else 1)] * abs(dx)
        for wheels in notches:
            event = self._made(
                quartz.CGEventCreateScrollWheelEvent(
                    None, quartz.kCGScrollEventUnitLine, 2, *wheels
                )
            )
            quartz.CGEventSetLocation(event, tuple(place))
            self._post(event, self._flags())

    def check_key(self, key: str) -> None:
        if key not in _MEDIA_KEYS and not self._key_map.has(key):
            raise ValueError(f"macOS has no {key!r} key that a program can press")

    def key(self, key: str, down: bool) -> None:
        self.check_key(key)
        self._check_permission()
        if key in _MEDIA_KEYS:
            self._platform._specialKeyEvent(_MEDIA_KEYS[key], "down" if down else "up")
            return
        flags = self._flags()
        # What went down must come up, even if the layout changes meanwhile.
        found = self._held_keys[key] if key in self._held_keys else self._key_map.find(key, flags)
        if not down:
            self._held_keys.pop(key, None)
        elif found is None and is_shortcut(flags):
            raise DisplayError(
                f"the active keyboard layout has no {key!r} key to make a shortcut with; "
                "switch to a layout that has"
            )
        else:
            self._held_keys[key] = found
        if found is not None:
            self._stroke(found, down)
        elif down:
            self.write(key)

    def write(self, text: str) -> None:
        # One character an event: macOS cuts longer strings, and some programs read only the first.
        for character in text:
            units = len(character.encode("utf-16-le")) // 2
            for down in True, False:
                event = self._made(self._quartz.CGEventCreateKeyboardEvent(None, 0, down))
                self._quartz.CGEventKeyboardSetUnicodeString(event, units, character)
                self._post(event, 0)

    def clipboard(self) -> str:
        return pyperclip_text()

    def keys_down(self) -> KeysDown:
        flags = self._quartz.CGEventSourceFlagsState(self._quartz.kCGEventSourceStateHIDSystemState)
        return KeysDown(changes_text(flags))

    def watcher(self, name: str) -> Callable[[], bool]:
        """It tells whether a key is down on a real keyboard."""
        quartz = self._quartz
        if not self._key_map.has(name) or (key := self._key_map.find(name, 0)) is None:
            raise DisplayError(f"macOS has no {name!r} key that a program can listen for")
        # Without the permission, every key may simply seem to be up.
        if hasattr(quartz, "CGPreflightListenEventAccess") and not (
            quartz.CGPreflightListenEventAccess() or quartz.CGRequestListenEventAccess()
        ):
            raise DisplayError(
                "macOS does not let this program hear the stop key. In System Settings > Privacy "
                "& Security > Input Monitoring, allow the app that runs Python, then restart it."
            )
        state = quartz.kCGEventSourceStateHIDSystemState
        return lambda: bool(quartz.CGEventSourceKeyState(state, key.code))

    def _flags(self) -> int:
        """The modifiers that we hold. The system's own record of them lags behind our events."""
        flags = 0
        for key in filter(None, self._held_keys.values()):
            flags |= MODIFIER_FLAGS.get(key.code, 0)
        return flags

    def _stroke(self, key: Key, down: bool) -> None:
        """Press or release a key, within the Shift or Option that its character needs."""
        held = flags = self._flags()
        wanted = [code for code in key.modifiers if not MODIFIER_FLAGS[code] & held]
        try:
            for code in wanted:
                flags |= MODIFIER_FLAGS[code]
                self._post_key(code, True, flags)
            self._post_key(key.code, down, flags | key.flags)
        finally:  # Ctrl-C must not leave them down
            for code in reversed(wanted):
                flags &= ~MODIFIER_FLAGS[code]
                self._post_key(code, False, flags)

    def _post_key(self, code: int, down: bool, flags: int) -> None:
        event = self._made(self._quartz.CGEventCreateKeyboardEvent(None, code, down))
        if code in MODIFIER_FLAGS:
            self._quartz.CGEventSetType(event, self._quartz.kCGEventFlagsChanged)
        self._post(event, flags)

    def _event_type(self, button: Button, action: str) -> int:
        side = button.title() if button in ("left", "right") else "Other"
        return int(getattr(self._quartz, f"kCGEvent{side}Mouse{action}"))

    def _mouse_event(self, kind: int, point: Point, button: Button, count: int) -> Any:
        quartz, number = self._quartz, _BUTTON_NUMBERS[button]
        event = self._made(quartz.CGEventCreateMouseEvent(None, kind, tuple(point), number))
        quartz.CGEventSetIntegerValueField(event, quartz.kCGMouseEventButtonNumber, number)
        quartz.CGEventSetIntegerValueField(event, quartz.kCGMouseEventClickState, count)
        if count and button in self._event_numbers:
            serial = self._event_numbers[button]
            quartz.CGEventSetIntegerValueField(event, quartz.kCGMouseEventNumber, serial)
        return event

    def _next_event_number(self) -> int:
        """A number that a press shares with its drags and its release, above all earlier ones.

        Without it, from macOS 26 on, a click activates no window and title bars do not drag.
        """
        quartz, state = self._quartz, self._quartz.kCGEventSourceStateHIDSystemState
        kinds = {self._event_type(button, "Down") for button in get_args(Button)}
        presses: int = sum(quartz.CGEventSourceCounterForEventType(state, kind) for kind in kinds)
        return max([presses, *self._event_numbers.values()]) + 1

    def _post(self, event: Any, flags: int, gap: float = _GAP) -> None:
        self._check_permission()
        self._quartz.CGEventSetFlags(event, flags)
        self._quartz.CGEventPost(self._quartz.kCGHIDEventTap, event)
        time.sleep(gap)

    def _check_permission(self) -> None:
        """Without it, macOS drops events in silence. Reading the position does not need it."""
        self._permitted = self._permitted or self._may_post()
        if not self._permitted:
            raise DisplayError(
                "macOS does not let this program send input: it lacks the Accessibility "
                "permission. In System Settings > Privacy & Security > Accessibility, allow the "
                "app that runs Python (such as Terminal or your editor), then restart that app."
            )

    def _may_post(self) -> bool:
        quartz = self._quartz
        if not hasattr(quartz, "CGPreflightPostEventAccess"):  # before macOS 11
            return bool(MacApi().call.AXIsProcessTrusted())
        # Asking puts the app on the list in Settings.
        return bool(quartz.CGPreflightPostEventAccess() or quartz.CGRequestPostEventAccess())

    @staticmethod
    def _made(event: Any) -> Any:
        if event is None:
            raise DisplayError(
                "macOS gave no access to the window server. Run the script in the session of a "
                "user who is logged in at the screen, not over SSH or as a daemon."
            )
        return event
