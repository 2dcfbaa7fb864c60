"""Which keys give a symbol under the layout that is active now."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..keysyms import LEVEL_3, NUM_LOCK, SHIFT
from .xkb import KeyType, Row, Xkb

_LAST_MAIN_KEYCODE = 65  # the keys that every keyboard has, and that remote desktops pass on


class Stroke(NamedTuple):
    """A key, and the modifier keys to hold while pressing it."""

    keycode: int
    modifiers: tuple[int, ...] = ()


class _Key(NamedTuple):
    keysyms: tuple[int, ...]
    kind: KeyType

    def keysym(self, modifiers: int) -> int:
        level = self.kind.levels.get(modifiers & self.kind.relevant, 0)
        return self.keysyms[level] if level < len(self.keysyms) else 0


class Layout:
    """A reading of the server's key map and state. The rows in `without` count as empty."""

    def __init__(self, xkb: Xkb, without: Mapping[int, Sequence[Row]] | None = None) -> None:
        types, self.rows = xkb.key_map()
        self.state = xkb.state()
        self._keys: dict[int, _Key] = {}
        for keycode, row in self.rows.items():
            if any(row.keysyms) and row not in (without or {}).get(keycode, ()):
                group = row.group(self.state.group)
                keysyms = row.keysyms[group * row.width :][: row.width]
                self._keys[keycode] = _Key(keysyms, types[row.types[group]])
        self._masks = xkb.server.modifier_masks()
        # Keycode 8 is the kernel's "no key", which some programs drop.
        self.spare = sorted(self.rows.keys() - self._keys.keys() - self._masks.keys() - {8})
        self.num_lock = sum(self._masks[keycode] for keycode in self._modifier_key(NUM_LOCK))
        self.shift, level_3 = self._modifier_key(SHIFT), self._modifier_key(LEVEL_3)
        self._chords = list(dict.fromkeys([(), self.shift, level_3, level_3 + self.shift]))

    def _modifier_key(self, keysym: int) -> tuple[int, ...]:
        keycodes = (code for code, key in self._keys.items() if key.keysym(0) == keysym)
        return tuple(keycode for keycode in keycodes if keycode in self._masks)[:1]

    def stroke(self, keysyms: Sequence[int], active: int) -> Stroke | None:
        """The simplest way to the first of the keysyms that has one, under `active` modifiers."""
        for keysym in keysyms:
            ways = [
                Stroke(keycode, chord)
                for keycode, key in self._keys.items()
                if keysym in key.keysyms
                for chord in self._chords
                if key.keysym(active | sum({self._masks[code] for code in chord})) == keysym
            ]
            if ways:
                keycode, chord = min(
                    ways, key=lambda way: (way.keycode > _LAST_MAIN_KEYCODE, len(way.modifiers))
                )
                # Releasing a modifier that is already held would take it from its holder.
                wanted = (code for code in chord if not self._masks[code] & self.state.held)
                return Stroke(keycode, tuple(wanted))
        return None
