"""Pressing keys by their meaning. A symbol that the layout lacks borrows a keycode."""

import contextlib
import itertools
from collections.abc import Iterator

from ..._base.errors import DisplayError
from ..keys import MODIFIERS
from ..keysyms import KEYPAD, keysyms_of
from .focus import catch_up, catch_up_manager
from .key_layout import Layout, Stroke
from .server import KEY_PRESS, KEY_RELEASE, LOCK_MASK, SHIFT_MASK, Server
from .xkb import Row, Xkb

_LOOK_AHEAD = 1000  # characters
_READING_SECONDS = 0.25  # given to a program that cannot be asked whether it has read its keys
_REBINDING_SECONDS = 1.0  # the longest wait for a window manager to take its shortcuts again
# Browsers and games go by a key's place, so a Latin letter that the layout lacks gets its US one.
_US_KEYCODES = {
    character: first + index
    for first, row in (
        (10, "1234567890-="),
        (24, "qwertyuiop[]"),
        (38, "asdfghjkl;'`"),
        (51, "\\zxcvbnm,./"),
    )
    for index, character in enumerate(row)
}


class Keyboard:
    """Reads the layout for every call, since the user may switch it at any time."""

    def __init__(self, server: Server) -> None:
        self._server, self._xkb = server, Xkb(server)
        self._held: dict[str, int] = {}  # keycodes, which stay right if the layout changes
        self._passing: list[int] = []  # down only for the stroke under way
        self._borrowed: dict[int, tuple[Row, list[Row]]] = {}  # as it was, and as we made it
        self._old_locks: tuple[int, int] | None = None  # which we changed, and how they were
        self._ahead: str | None = None  # what is left to type in a `writing` block

    def _layout(self) -> Layout:
        self._server.take_events()  # every client is told of each change to the key map
        return Layout(self._xkb)

    @contextlib.contextmanager
    def _striking(self, layout: Layout, locks: int) -> Iterator[None]:
        """Sets the locked modifiers for a block, and tidies up however it ends."""
        try:
            if changed := locks ^ layout.state.locked:
                self._old_locks = changed, layout.state.locked
                self._xkb.lock(changed, locks)
            yield
        finally:
            self._tidy()

    def _tidy(self) -> None:
        self._release_passing()
        if self._old_locks:
            self._xkb.lock(*self._old_locks)
            self._old_locks = None
        self._server.sync()
        self._give_back()

    def close(self) -> None:
        """Finish any tidying that an interrupt cut short."""
        self._ahead = None
        self._tidy()

    @contextlib.contextmanager
    def writing(self, text: str) -> Iterator[None]:
        """Keycodes stay borrowed for the block: every program must read each new key map."""
        self._ahead = text
        try:
            yield
        finally:
            self._ahead = None
            self._give_back()

    def write(self, text: str) -> None:
        """`text` is the next part of what `writing` was given."""
        while text:
            layout = self._layout()
            locks = layout.state.locked & ~LOCK_MASK
            active = locks | layout.state.held
            strokes = {each: layout.stroke(keysyms_of(each), active) for each in set(text)}
            if strokes[text[0]] is None:
                strokes |= self._borrow_for(self._ahead or text, active)
            ready = list(itertools.takewhile(bool, map(strokes.get, text)))
            with self._striking(layout, locks):
                for keycode, modifiers in filter(None, ready):
                    self._press_passing(*modifiers, keycode)
                    self._release_passing()
            text, self._ahead = text[len(ready) :], self._ahead and self._ahead[len(ready) :]

    def _borrow_for(self, text: str, active: int) -> dict[str, Stroke | None]:
        """Bind as many as fit of the next symbols that the layout lacks, in place of the last."""
        if idle := self._idle():
            catch_up(self._server, otherwise=_READING_SECONDS)
        layout = Layout(self._xkb, without=idle)
        spare, shift = self._spare(layout), () if active & SHIFT_MASK else layout.shift
        strokes = {
            each: layout.stroke(keysyms_of(each), active)
            for each in dict.fromkeys(text[:_LOOK_AHEAD])
        }
        # Shift doubles the room. A keycode that needs only one meaning has it at both levels.
        missing = [each for each, stroke in strokes.items() if stroke is None]
        plain = dict(zip(spare, missing, strict=False))
        shifted = dict(zip(spare, missing[len(spare) :] if shift else (), strict=False))
        meanings = {code: (each, shifted.get(code, each)) for code, each in plain.items()}
        self._borrow(layout, meanings)
        strokes |= {each: Stroke(keycode) for keycode, each in plain.items()}
        return strokes | {each: Stroke(keycode, shift) for keycode, each in shifted.items()}

    def down(self, key: str) -> None:
        layout, keysyms = self._layout(), keysyms_of(key)
        locks = layout.state.locked
        if len(key) == 1:
            locks &= ~LOCK_MASK
        elif keysyms[0] in KEYPAD:
            locks |= layout.num_lock
        with self._striking(layout, locks):
            shifted = key.upper() if len(key) == len(key.upper()) == 1 else key
            stroke = layout.stroke(keysyms, locks)
            if stroke is None:
                usual = _US_KEYCODES.get(key)
                taken = usual in self._held.values() or usual in self._borrowed
                stroke = Stroke(usual if usual and not taken else self._spare(layout)[0])
                self._borrow(layout, {stroke.keycode: (key, shifted)})
            self._held[key] = stroke.keycode
            self._press_passing(*stroke.modifiers)
            self._server.fake_input(KEY_PRESS, stroke.keycode)
            if key in MODIFIERS and len(self._held) == 1:
                # A key from another keyboard than the last one announces a new key map. A window
                # manager then lets go of its shortcuts for a moment, and would miss the next key.
                catch_up_manager(self._server, _REBINDING_SECONDS)

    def up(self, key: str) -> None:
        keycode = self._held.get(key)
        if keycode is None:  # another program may have left it down
            stroke = self._layout().stroke(keysyms_of(key), 0)
            if stroke is None:
                return
            keycode = stroke.keycode
        self._server.fake_input(KEY_RELEASE, keycode)
        self._server.sync()
        self._held.pop(key, None)
        self._give_back()

    def _press_passing(self, *keycodes: int) -> None:
        self._passing += keycodes
        for keycode in keycodes:
            self._server.fake_input(KEY_PRESS, keycode)

    def _release_passing(self) -> None:
        for keycode in reversed(self._passing):
            self._server.fake_input(KEY_RELEASE, keycode)
        self._passing.clear()

    def _spare(self, layout: Layout) -> list[int]:
        if not layout.spare:
            raise DisplayError(
                "the keyboard layout lacks a symbol, and has no unused keycode to type it with. "
                "Switch to a layout that has it, or free one: `xmodmap -e 'keycode 248 ='`."
            )
        return layout.spare

    def _borrow(self, layout: Layout, meanings: dict[int, tuple[str, str]]) -> None:
        """Give keycodes a plain and a shifted meaning."""
        rows = {
            keycode: Row.of(keysyms_of(plain)[0], keysyms_of(shifted)[0])
            for keycode, (plain, shifted) in meanings.items()
        }
        if rows:
            for code, row in rows.items():
                was, ours = self._borrowed.get(code, (row, []))
                still_ours = layout.rows[code] in ours
                # Both are ours for now: an interrupt may come before or after the change.
                self._borrowed[code] = (
                    (was, [layout.rows[code], row]) if still_ours else (layout.rows[code], [row])
                )
            self._xkb.replace(rows, layout.rows)
            catch_up(self._server, otherwise=0)  # Chromium drops a key that comes with the news

    def _idle(self) -> dict[int, list[Row]]:
        """The borrowed keycodes that are not down, and what we made of each."""
        held = self._held.values()
        return {code: ours for code, (_, ours) in self._borrowed.items() if code not in held}

    def _give_back(self) -> None:
        """Programs look a keycode up when they get to its event, so they must get there first."""
        if self._ahead is not None or not (idle := self._idle()):
            return
        try:
            catch_up(self._server, otherwise=_READING_SECONDS)
        finally:
            now = self._xkb.key_map()[1]  # a layout that was loaded meanwhile must stay whole
            if rows := {c: self._borrowed[c][0] for c, ours in idle.items() if now[c] in ours}:
                self._xkb.replace(rows, now)
            for keycode in idle:
                del self._borrowed[keycode]
