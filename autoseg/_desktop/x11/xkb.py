"""The few requests of the X Keyboard Extension that typing needs."""

import struct
from typing import NamedTuple

from ..._base.errors import DisplayError
from .server import KEY_RELEASE, Server

_USE_EXTENSION, _GET_STATE, _LATCH_LOCK_STATE, _GET_MAP, _SET_MAP = 0, 4, 5, 8, 9
_CORE_KEYBOARD = 0x100
_KEY_TYPES, _KEY_SYMBOLS = 1, 2
_TWO_LEVEL = 1  # one of the key types that every keyboard has


class State(NamedTuple):
    """Masks of the modifiers that are held and locked, and the index of the active layout."""

    held: int
    locked: int
    group: int


class KeyType(NamedTuple):
    """Which modifiers choose among a key's symbols, and the level that each set of them picks."""

    relevant: int
    levels: dict[int, int]


class Row(NamedTuple):
    """One keycode's entry in the key map: `width` keysyms and a type for each of its layouts."""

    types: bytes
    group_info: int
    width: int
    keysyms: tuple[int, ...]

    @classmethod
    def of(cls, plain: int, shifted: int) -> "Row":
        """A key that is the same in every layout."""
        return cls(bytes([_TWO_LEVEL, 0, 0, 0]), 1, 2, (plain, shifted))

    def group(self, active: int) -> int:
        """A key with fewer layouts than the keyboard says whether to redirect, clamp or wrap."""
        count, redirect = self.group_info & 0x0F, self.group_info >> 4 & 0b11
        if active < count:
            return active
        if self.group_info & 0x80:
            return redirect if redirect < count else 0
        return count - 1 if self.group_info & 0x40 else active % count

    def packed(self) -> bytes:
        count = len(self.keysyms)
        head = self.types, self.group_info, self.width, count
        return struct.pack(f"=4sBBH{count}I", *head, *self.keysyms)


class Xkb:
    """The extension, on one connection."""

    def __init__(self, server: Server) -> None:
        self.server, self._opcode = server, server.required("XKEYBOARD", "use the keyboard")
        server.ask(self._opcode, _USE_EXTENSION, "HH", 1, 0)
        self._device = server.ask(self._opcode, _GET_STATE, "H", _CORE_KEYBOARD)[1]

    def state(self) -> State:
        reply = self.server.ask(self._opcode, _GET_STATE, "H", _CORE_KEYBOARD)
        return State(*struct.unpack_from("=9xBxBB", reply))

    def lock(self, affect: int, locks: int) -> None:
        """Set the locks of the modifiers in `affect`, without a key press."""
        values = _CORE_KEYBOARD, affect, locks & affect
        self.server.tell(self._opcode, _LATCH_LOCK_STATE, "HBB8x", *values)

    def key_map(self) -> tuple[list[KeyType], dict[int, Row]]:
        """The map that applies to our key events."""
        # The server uses the map of whichever keyboard spoke last. Releasing a key that is not
        # down reaches no window, but makes that keyboard ours.
        self.server.fake_input(KEY_RELEASE, self.server.keycodes[0])
        return self.present_map()

    def present_map(self) -> tuple[list[KeyType], dict[int, Row]]:
        """That of whichever keyboard spoke last."""
        parts = _KEY_TYPES | _KEY_SYMBOLS
        data = self.server.ask(self._opcode, _GET_MAP, "HH20x", _CORE_KEYBOARD, parts)
        type_count, first_key, key_count = struct.unpack_from("=15xBxB2xB", data)
        at, types, rows = 40, [], {}
        for _ in range(type_count):
            relevant, count, preserves = struct.unpack_from("=B4xBBx", data, at)
            entries = struct.iter_unpack("=BBB5x", data[at + 8 : at + 8 + 8 * count])
            types.append(KeyType(relevant, {mask: level for on, mask, level in entries if on}))
            at += 8 + count * (12 if preserves else 8)
        for keycode in range(first_key, first_key + key_count):
            kinds, groups, width, count = struct.unpack_from("=4sBBH", data, at)
            keysyms = struct.unpack_from(f"={count}I", data, at + 8)
            rows[keycode] = Row(kinds, groups, width, keysyms)
            at += 8 + 4 * count
        return types, rows

    def replace(self, changes: dict[int, Row], current: dict[int, Row]) -> None:
        """Change rows of the `current` map. The maps of the real keyboards are not touched."""
        # Every program reloads its map after each request, some window managers for 100 ms or
        # more, so all goes in one. The server refuses that if a row in between is irregular.
        whole = range(min(changes), max(changes) + 1)
        for spans in [whole], [range(keycode, keycode + 1) for keycode in changes]:
            for span in spans:
                self._set(span.start, [changes.get(code, current[code]) for code in span])
            now = self.key_map()[1]
            if all(now[keycode].keysyms == row.keysyms for keycode, row in changes.items()):
                return
        raise DisplayError(
            "the keyboard layout lacks a symbol, and the X server refused to add it. "
            "Switch to a layout that has it."
        )

    def _set(self, first_key: int, rows: list[Row]) -> None:
        keycodes, data = self.server.keycodes, b"".join(row.packed() for row in rows)
        whole = self._device, _KEY_SYMBOLS, keycodes[0], keycodes[-1]
        part = first_key, len(rows), sum(len(row.keysyms) for row in rows)
        self.server.post(self._opcode, _SET_MAP, f"HH2xBB2xBBH18x{len(data)}s", *whole, *part, data)
