"""Typing, and pressing keys."""

import contextlib
from collections.abc import Iterable, Iterator

from .._base.errors import DisplayError
from .._desktop import gestures
from .._desktop.controller import Controller
from .._desktop.keys import CONTROL_CHARACTERS, MODIFIERS, canonical, pieces, unshifted
from .._desktop.seat import Switch
from .actor import Actor

_CHARACTERS_PER_CHECK = 32  # how much may be typed after the pointer has reached a corner
_COMMANDING = MODIFIERS - {"shift"}
_COMMITTING = frozenset(["enter", "tab", "esc"])  # they end an entry
_SHORTCUTS = frozenset(["apps", *(f"f{number}" for number in range(1, 25))])  # without a modifier


class Keyboard:
    """Checks every key of a call before it presses any."""

    def __init__(self, actor: Actor) -> None:
        self._actor, self._reaction = actor, actor.reaction

    @contextlib.contextmanager
    def _pressing(self, names: Iterable[str]) -> Iterator[Controller]:
        """An action that presses these keys, in step with what came before and what follows."""
        reaction, held = self._reaction, self._actor.connection.controller.held()
        keys = {unshifted(name).removesuffix("right") or name for name in names}
        keys |= {switch.key.removesuffix("right") for switch in held if switch.key in MODIFIERS}
        with_command = bool(keys & {"ctrl", "command"})
        copies = with_command and keys & {"c", "x", "insert"}
        pastes = (with_command and "v" in keys) or keys >= {"shift", "insert"}
        is_hotkey = pastes or keys & _SHORTCUTS or (keys & _COMMANDING and keys - MODIFIERS)
        reaction.await_redraw(for_shortcut=bool(keys & (_COMMANDING | _SHORTCUTS)))
        with contextlib.ExitStack() as around:
            if is_hotkey:
                around.enter_context(reaction.copying() if copies else reaction.commanding())
            else:
                around.enter_context(self._typing(keys))
            with self._actor.action() as controller:
                if reaction.seconds:
                    controller.await_bare_keyboard(required=False)
                yield controller
        if pastes:
            reaction.await_redraw()

    @contextlib.contextmanager
    def _typing(self, last_keys: set[str]) -> Iterator[None]:
        """Around keys that are no shortcut."""
        commits = last_keys & _COMMITTING
        with self._reaction.commanding(commits=True) if commits else contextlib.nullcontext():
            yield
        self._reaction.history.has_unread_keys = True

    def _patience(self, keys: Iterable[str]) -> float:
        """A window manager that misses the release of Alt+Tab swallows the next key."""
        return self._reaction.seconds if {"alt", "win", "command"}.intersection(keys) else 0

    @contextlib.contextmanager
    def _releasing(self, keys: Iterable[str]) -> Iterator[None]:
        with contextlib.ExitStack() as around:
            if patience := self._patience(keys):
                with contextlib.suppress(DisplayError):  # nothing may stop a release
                    around.enter_context(self._reaction.commanding())
                    self._reaction.catch_up(patience)
            yield

    def write(self, text: str, interval: float) -> None:
        parts = pieces(text, 1 if interval else _CHARACTERS_PER_CHECK)
        self._reaction.await_redraw()
        last_key = {CONTROL_CHARACTERS.get(part, "") for part in parts[-1:]}
        with self._typing(last_key), self._actor.action() as controller:
            gestures.write(controller, parts, interval, self._actor.press_time)

    def press(self, keys: object, presses: int, interval: float, press_time: float | None) -> None:
        names = [canonical(each) for each in _listed(keys)]
        press_time = self._actor.press_seconds(press_time)
        with self._pressing(names) as controller:
            in_hotkey = any(switch.key in MODIFIERS for switch in controller.held())
            switches = _switches(controller, map(unshifted, names) if in_hotkey else names)
            for done in range(presses * len(switches)):
                controller.sleep(interval if done else 0)
                gestures.tap(controller, [switches[done % len(switches)]], press_time)

    def hotkey(self, keys: Iterable[object], interval: float, press_time: float | None) -> None:
        names, press_time = _combination(keys), self._actor.press_seconds(press_time)
        with self._pressing(names) as controller:
            switches, patience = _switches(controller, names), self._patience(names)
            gestures.tap(controller, switches, press_time, interval=interval, patience=patience)

    def clipboard(self) -> str:
        """A click on a menu's Copy is given its time."""
        self._reaction.await_redraw()
        with self._actor.turn(stoppable=False) as controller:
            return controller.backend.clipboard()

    def down(self, key: str) -> None:
        name = unshifted(canonical(key))
        with self._pressing([name]) as controller:
            controller.down(_switches(controller, [name])[0])

    def up(self, key: str) -> None:
        name = unshifted(canonical(key))
        with self._releasing([name]), self._actor.action(stoppable=False) as controller:
            controller.up(_switches(controller, [name])[0])

    @contextlib.contextmanager
    def hold(self, keys: Iterable[object]) -> Iterator[None]:
        names = _combination(keys)
        controller = self._actor.connection.controller
        fresh: list[Switch] = []
        try:
            with self._pressing(names):
                fresh = [s for s in _switches(controller, names) if s not in controller.held()]
                for switch in fresh:
                    controller.down(switch)
            yield
        finally:
            with self._releasing(switch.key for switch in fresh):
                controller.release(fresh)


def _listed(keys: object) -> list[object]:
    return [keys] if isinstance(keys, str | bytes) or not isinstance(keys, Iterable) else list(keys)


def _combination(keys: Iterable[object]) -> list[str]:
    names = [unshifted(canonical(key)) for given in keys for key in _listed(given)]
    if not names:
        raise ValueError('at least one key is needed, as in ("ctrl", "c")')
    return names


def _switches(controller: Controller, names: Iterable[str]) -> list[Switch]:
    switches = [Switch(name) for name in names]
    for switch in switches:
        controller.backend.check_key(switch.key)
    return switches
