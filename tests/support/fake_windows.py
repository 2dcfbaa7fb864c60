"""Windows as far as input goes: it reads the bytes given to SendInput, as a program would get them.

Offsets and numbers are those of winuser.h, and nothing is shared with the product.
"""

import ctypes
import os
import string
import struct
from types import SimpleNamespace
from typing import NamedTuple

from .fake_systems import Library

WIDE = ctypes.sizeof(ctypes.c_void_p) == 8
INPUT_SIZE, UNION_OFFSET = (40, 8) if WIDE else (28, 4)
HIGH_BITS = 0x7F00_0000_0000 if WIDE else 0  # a handle that is cut to 32 bits loses these
WINDOW, THREAD, PROCESS = HIGH_BITS + 0x10, 77, os.getpid() + 4
CONTROL, CONTROL_THREAD = WINDOW + 8, THREAD + 1
LAG = 0.04  # seconds by which the program in front is behind
MEDIUM, HIGH = 0x2000, 0x3000
SHIFT, CTRL, ALT, DEAD_KEY = 0x10, 0x11, 0x12, 0xDC
EXPORTS = {
    "user32": """GetAsyncKeyState GetCursorPos GetForegroundWindow GetKeyboardLayout
        GetSystemMetrics GetWindowThreadProcessId MapVirtualKeyExW SendInput SetCursorPos
        GetGUIThreadInfo GetKeyState ToUnicodeEx
        VkKeyScanExW WindowFromPoint SetProcessDpiAwarenessContext SetThreadDpiAwarenessContext""",
    "kernel32": "CloseHandle OpenProcess",
    "advapi32": "GetTokenInformation OpenProcessToken",
}


def _letters(characters, keys=string.ascii_uppercase):
    pairs = list(zip(characters, map(ord, keys), strict=True))
    return dict(pairs) | {character.upper(): key | 0x100 for character, key in pairs}


def _scan_codes(*rows):
    starts = zip((0x10, 0x1E, 0x2C), rows, strict=True)
    return {ord(key): start + place for start, row in starts for place, key in enumerate(row)}


LATIN = _letters(string.ascii_lowercase)
DIGITS = {digit: ord(digit) for digit in string.digits}
QWERTY = _scan_codes("QWERTYUIOP", "ASDFGHJKL", "ZXCVBNM")
LAYOUTS = {  # each character's virtual key and shift state, and each letter key's scan code
    "us": (LATIN | DIGITS | {"/": 0xBF, "?": 0x1BF, "@": 0x132, "[": 0xDB}, QWERTY),
    "de": (
        LATIN | DIGITS | {"/": 0x137, "?": 0x1DB, "@": 0x651, "ä": 0xDE, "^": DEAD_KEY},
        _scan_codes("QWERTZUIOP", "ASDFGHJKL", "YXCVBNM"),
    ),
    "fr": (
        LATIN | {d: k | 0x100 for d, k in DIGITS.items()} | {"&": 0x31, "é": 0x32, "@": 0x630},
        _scan_codes("AZERTYUIOP", "QSDFGHJKLM", "WXCVBN"),
    ),
    "ru": (_letters("фисвуапршолдьтщзйкыегмцчня") | DIGITS | {"х": 0xDB}, QWERTY),
    "dvorak": (LATIN | DIGITS, _scan_codes("   PYFGCRL", "AOEUIDHTNS", " QJKXBMWVZ")),
}
HANDLES = {name: HIGH_BITS + (number << 16) + 0x409 for number, name in enumerate(LAYOUTS)}
# As the real call does, this answers for the arrows with the number pad's codes.
OTHER_SCAN_CODES = {SHIFT: 0x2A, CTRL: 0x1D, ALT: 0x38, 0xA3: 0xE01D, 0x5B: 0xE05B, 0x0D: 0x1C}
OTHER_SCAN_CODES |= {0x25: 0x4B, 0x2E: 0x53, 0x64: 0x4B, 0x6F: 0xE035, 0x2C: 0x54, 0x13: 0xE11D}
SIDELESS = {0xA0: SHIFT, 0xA1: SHIFT, 0xA2: CTRL, 0xA3: CTRL, 0xA4: ALT, 0xA5: ALT}


class KeyDown(NamedTuple):
    virtual_key: int
    scan_code: int  # with 0xE0 for an extended key
    modifiers: frozenset


class FakeWindows:
    """Two monitors, the second left of and above the primary, and one program in front."""

    def __init__(self):
        self.desktop = (-2560, -360, 4480, 1440)
        self.cursor, self.rounding_error = (100, 100), 0
        self.layout, self.caps_lock = "us", False
        self.swapped = self.locked = self.control_has_a_thread = False
        self.integrity = {os.getpid(): MEDIUM, PROCESS: MEDIUM}
        self.process_awareness = self.thread_awareness = None
        self.open_handles, self.buttons, self.keys = set(), set(), set()
        self.mouse, self.key_downs, self._units = [], [], b""
        self.clock, self._last_packet = 0, (0, -1)

    def install(self, monkeypatch):
        monkeypatch.setattr("autoseg._desktop.windows.text.time", self)
        shared = SimpleNamespace(  # all that PyAutoGUI's import calls
            SetProcessDPIAware=lambda: self.SetProcessDpiAwarenessContext(-2),
            VkKeyScanA=lambda character: -1,
        )
        for name, value in {
            "WinDLL": lambda name, **options: Library(self, EXPORTS[name]),
            "windll": SimpleNamespace(user32=shared),
            "get_last_error": lambda: 5,
        }.items():
            monkeypatch.setattr(ctypes, name, value, raising=False)

    @property
    def text(self):
        return self._units.decode("utf-16-le")

    @property
    def _scale(self):
        """A thread that is not aware of each monitor's scale gets made-up coordinates."""
        return 1 if (self.thread_awareness or self.process_awareness) in (-3, -4) else 2

    def SetProcessDpiAwarenessContext(self, context):
        if self.process_awareness is not None:
            return 0
        self.process_awareness = ctypes.c_ssize_t(context).value
        return 1

    def SetThreadDpiAwarenessContext(self, context):
        before = self.thread_awareness or self.process_awareness or -1
        self.thread_awareness = ctypes.c_ssize_t(context).value
        return before

    def GetSystemMetrics(self, index):
        return self.swapped if index == 23 else self.desktop[index - 76] // self._scale

    def GetCursorPos(self, point):
        ctypes.memmove(point, struct.pack("<ii", *(v // self._scale for v in self.cursor)), 8)
        return not self.locked

    def SetCursorPos(self, x, y):
        self.cursor = (x * self._scale, y * self._scale)
        return 1

    def GetForegroundWindow(self):
        return WINDOW

    def WindowFromPoint(self, point):
        return WINDOW if struct.unpack("<ii", bytes(point)) == self.cursor else None

    def GetWindowThreadProcessId(self, window, process):
        if process and window == WINDOW:
            process[0] = PROCESS
        return {WINDOW: THREAD, CONTROL: CONTROL_THREAD}.get(window, 0)

    def GetGUIThreadInfo(self, thread, info):
        assert thread == THREAD and ctypes.c_uint32.from_address(info).value == (72 if WIDE else 48)
        focus = ctypes.c_void_p.from_address(info + (16 if WIDE else 12))
        focus.value = CONTROL if self.control_has_a_thread else WINDOW
        return 1

    def GetKeyboardLayout(self, thread):
        return HANDLES[self.layout if thread == self._typing_thread else "us"]

    @property
    def _typing_thread(self):
        return CONTROL_THREAD if self.control_has_a_thread else THREAD

    def _layout(self, handle):
        return next(LAYOUTS[name] for name in LAYOUTS if HANDLES[name] == handle)

    def VkKeyScanExW(self, unit, layout):
        return self._layout(layout)[0].get(chr(unit), -1)

    def MapVirtualKeyExW(self, key, kind, layout):
        code = (self._layout(layout)[1] | OTHER_SCAN_CODES).get(key, 0)
        return {0: code & 0xFF, 4: code}[kind]

    def GetAsyncKeyState(self, key):
        return -0x8000 if key in self.keys or key in map(SIDELESS.get, self.keys) else 0

    def OpenProcess(self, access, inherit, process):
        if access != 0x1000 or process not in self.integrity:
            return None
        self.open_handles.add(process)
        return process

    def OpenProcessToken(self, process, access, token):
        token[0] = process + 1
        self.open_handles.add(process + 1)
        return access == 8

    def GetTokenInformation(self, token, kind, buffer, size, written):
        assert kind == 25
        label = struct.pack("PI0P", buffer + struct.calcsize("PI0P"), 0x60)
        label += b"\1\1\0\0\0\0\0\x10" + struct.pack("<I", self.integrity[token - 1])
        ctypes.memmove(buffer, label, min(size, len(label)))
        return size >= len(label)

    def CloseHandle(self, handle):
        self.open_handles.remove(handle)
        return 1

    def SendInput(self, count, inputs, size):
        if size != INPUT_SIZE or self.locked:
            return 0
        if self.integrity.get(PROCESS, 0) > self.integrity[os.getpid()]:
            return count  # dropped, without a word
        data = ctypes.string_at(inputs, count * size)
        for start in range(0, len(data), size):
            if struct.unpack_from("<I", data, start) == (0,):
                self._mouse(*struct.unpack_from("<iiiI", data, start + UNION_OFFSET))
            else:
                assert struct.unpack_from("<I", data, start) == (1,)
                self._keyboard(*struct.unpack_from("<HHI", data, start + UNION_OFFSET))
        return count

    def _mouse(self, x, y, data, flags):
        if flags & 1 and not flags & 0x8000:
            self.cursor = self.cursor[0] + 2 * x, self.cursor[1] + 2 * y  # accelerated
            self.mouse.append(("relative", (x, y)))
        elif flags & 1:
            left, top, width, height = self.desktop if flags & 0x4000 else (0, 0, 1920, 1080)
            self.cursor = left + x * width // 65536 + self.rounding_error, top + y * height // 65536
            self.mouse.append(("drag" if self.buttons else "move", self.cursor))
        first, second = ("right", "left") if self.swapped else ("left", "right")
        extra = {1: "back", 2: "forward"}.get(data)
        for bit, name in {0x2: first, 0x8: second, 0x20: "middle", 0x80: extra}.items():
            if flags & bit:
                self.buttons.add(bit)
                self.mouse.append((f"{name} down", self.cursor))
            if flags & bit << 1:
                self.buttons.discard(bit)
                self.mouse.append((f"{name} up", self.cursor))
        for bit, name in {0x800: "wheel", 0x1000: "horizontal wheel"}.items():
            if flags & bit:
                self.mouse.append((name, data))

    def _keyboard(self, key, scan_code, flags):
        if flags & 4:
            assert key == 0 and not flags & ~6
            if not flags & 2:
                self._packet(scan_code)
        elif flags & 2:
            self.keys.discard(key)
        else:
            assert 0 < key < 255 and scan_code < 0x80
            held = frozenset(SIDELESS.get(other, other) for other in self.keys)
            self.key_downs.append(KeyDown(key, scan_code | (0xE000 if flags & 1 else 0), held))
            self.keys.add(key)
            state = sum(0x100 << (modifier - SHIFT) for modifier in held & {SHIFT, CTRL, ALT})
            self._units += self._typed(key | state, self.caps_lock).encode("utf-16-le")

    def _typed(self, stroke, caps_lock):
        typed = "".join(
            c for c, its in LAYOUTS[self.layout][0].items() if its == stroke != DEAD_KEY
        )
        return typed.swapcase() if caps_lock else typed

    def _packet(self, unit):
        """As Notepad: a Unicode event that is still unread takes the character of the next."""
        packed, is_second_half = struct.pack("<H", unit), 0xDC00 <= unit < 0xE000
        at, when = self._last_packet
        if self.clock - when < LAG and not is_second_half:
            self._units = self._units[:at] + packed + self._units[at + 2 :]
        self._last_packet = len(self._units), self.clock
        self._units += packed

    def sleep(self, seconds):
        self.clock += seconds

    def GetKeyState(self, key):
        return int(key == 0x14 and self.caps_lock)

    def ToUnicodeEx(self, key, scan_code, state, out, room, flags, layout):
        assert flags & 4 and layout == HANDLES[self.layout]
        keys = ctypes.string_at(state, 256)
        typed = self._typed(key | (0x100 if keys[SHIFT] & 0x80 else 0), keys[0x14] & 1)
        ctypes.memmove(out, typed.encode("utf-16-le"), 2 * len(typed))
        return -1 if key == DEAD_KEY else len(typed)
