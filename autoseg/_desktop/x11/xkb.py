"""The few requests of the X Keyboard Extension that typing needs; Xlib has none of them."""

import struct
from typing import Any, NamedTuple

from Xlib import X
from Xlib.ext.xtest import fake_input
from Xlib.protocol import rq

from ..._base.errors import DisplayError

_CORE_KEYBOARD = 0x100
_KEY_TYPES, _KEY_SYMBOLS = 1, 2
_TWO_LEVEL = 1  # one of the key types that every keyboard has


def _request(minor: int, *fields: Any) -> Any:
    return rq.Struct(rq.Card8("opcode"), rq.Opcode(minor), rq.RequestLength(), *fields)


def _reply(*fields: Any) -> Any:
    header = rq.ReplyCode(), rq.Card8("device"), rq.Card16("sequence_number"), rq.ReplyLength()
    return rq.Struct(*header, *fields)


class _UseExtension(rq.ReplyRequest):  # type: ignore[misc]
    _request = _request(0, rq.Card16("major"), rq.Card16("minor"))
    _reply = _reply(rq.Pad(24))


class _GetState(rq.ReplyRequest):  # type: ignore[misc]
    _request = _request(4, rq.Card16("device"), rq.Pad(2))
    _reply = _reply(*map(rq.Card8, ("mods", "base", "latched", "locked", "group")), rq.Pad(19))


class _LatchLockState(rq.Request):  # type: ignore[misc]
    _request = _request(5, rq.Card16("device"), rq.Card8("affect"), rq.Card8("locks"), rq.Pad(8))


class _GetMap(rq.ReplyRequest):  # type: ignore[misc]
    _request = _request(8, rq.Card16("device"), rq.Card16("full"), rq.Pad(20))
    _reply = _reply(
        rq.Pad(7),
        rq.Card8("types"),
        rq.Pad(1),
        rq.Card8("first_key"),
        rq.Pad(2),
        rq.Card8("keys"),
        rq.Pad(19),
        rq.List("words", rq.Card32Obj),
    )


class _SetMap(rq.Request):  # type: ignore[misc]
    _request = _request(
        9,
        rq.Card16("device"),
        rq.Card16("present"),
        rq.Pad(2),
        rq.Card8("min_keycode"),
        rq.Card8("max_keycode"),
        rq.Pad(2),
        rq.Card8("first_key"),
        rq.Card8("keys"),
        rq.Card16("symbols"),
        rq.Pad(18),
        rq.List("words", rq.Card32Obj),
    )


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

    def words(self) -> tuple[int, ...]:
        head = struct.pack("=4sBBH", self.types, self.group_info, self.width, len(self.keysyms))
        return *struct.unpack("=2I", head), *self.keysyms


class Xkb:
    """The extension, on one connection."""

    def __init__(self, display: Any) -> None:
        self.display = display
        opcode = display.query_extension("XKEYBOARD").major_opcode
        self._common = {"display": display.display, "opcode": opcode}
        _UseExtension(**self._common, major=1, minor=0)
        self._device = _GetState(**self._common, device=_CORE_KEYBOARD).device

    def state(self) -> State:
        reply = _GetState(**self._common, device=_CORE_KEYBOARD)
        return State(reply.base, reply.locked, reply.group)

    def lock(self, affect: int, locks: int) -> None:
        """Set the locks of the modifiers in `affect`, without a key press."""
        _LatchLockState(**self._common, device=_CORE_KEYBOARD, affect=affect, locks=locks & affect)

    def key_map(self) -> tuple[list[KeyType], dict[int, Row]]:
        """The map that applies to our key events."""
        # The server uses the map of whichever keyboard spoke last. Releasing a key that is not
        # down reaches no window, but makes that keyboard ours.
        fake_input(self.display, X.KeyRelease, self.display.display.info.min_keycode)
        return self.present_map()

    def present_map(self) -> tuple[list[KeyType], dict[int, Row]]:
        """That of whichever keyboard spoke last."""
        reply = _GetMap(**self._common, device=_CORE_KEYBOARD, full=_KEY_TYPES | _KEY_SYMBOLS)
        data, at, types, rows = struct.pack(f"={len(reply.words)}I", *reply.words), 0, [], {}
        for _ in range(reply.types):
            relevant, count, preserves = struct.unpack_from("=B4xBBx", data, at)
            entries = struct.iter_unpack("=BBB5x", data[at + 8 : at + 8 + 8 * count])
            types.append(KeyType(relevant, {mask: level for on, mask, level in entries if on}))
            at += 8 + count * (12 if preserves else 8)
        for keycode in range(reply.first_key, reply.first_key + reply.keys):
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
        info = self.display.display.info
        _SetMap(
            **self._common,
            device=self._device,
            present=_KEY_SYMBOLS,
            min_keycode=info.min_keycode,
            max_keycode=info.max_keycode,
            first_key=first_key,
            keys=len(rows),
            symbols=sum(len(row.keysyms) for row in rows),
            words=[word for row in rows for word in row.words()],
        )
