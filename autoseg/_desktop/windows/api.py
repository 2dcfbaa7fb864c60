"""The Windows calls behind input, with their structures and their failures."""

import contextlib
import ctypes
import functools
import os
from ctypes import POINTER, c_int16, c_int32, c_size_t, c_uint16, c_uint32, c_void_p, pointer
from typing import Any, NamedTuple

from ..._base.errors import DisplayError
from ..._base.geometry import Point, Region

_INPUT_MOUSE, _INPUT_KEYBOARD = 0, 1
_EXTENDED, KEY_UP, UNICODE = 0x1, 0x2, 0x4
SHIFT, _CAPS_LOCK = 0x10, 0x14
_LEAVE_DEAD_KEYS_ALONE = 0x4
_SM_SWAPBUTTON = 23
_SM_VIRTUAL_SCREEN = (76, 77, 78, 79)  # left, top, width, height
_MAPVK_VK_TO_VSC_EX = 4
_PROCESS_QUERY_LIMITED_INFORMATION, _TOKEN_QUERY, _TOKEN_INTEGRITY_LEVEL = 0x1000, 0x8, 25


# Fields have fixed widths, because those of ctypes.wintypes differ on other systems, where the
# tests also run.
class _Point(ctypes.Structure):
    _fields_ = (("x", c_int32), ("y", c_int32))


class _ThreadInfo(ctypes.Structure):  # GUITHREADINFO
    _fields_ = (
        ("size", c_uint32),
        ("flags", c_uint32),
        ("active", c_void_p),
        ("focus", c_void_p),
        ("other_windows", c_void_p * 4),
        ("caret", c_int32 * 4),
    )


class _MouseInput(ctypes.Structure):
    _fields_ = (
        ("dx", c_int32),
        ("dy", c_int32),
        ("mouseData", c_int32),  # a DWORD, which the wheel reads as signed
        ("dwFlags", c_uint32),
        ("time", c_uint32),
        ("dwExtraInfo", c_size_t),
    )


class _KeyboardInput(ctypes.Structure):
    _fields_ = (
        ("wVk", c_uint16),
        ("wScan", c_uint16),
        ("dwFlags", c_uint32),
        ("time", c_uint32),
        ("dwExtraInfo", c_size_t),
    )


class _AnyInput(ctypes.Union):
    _fields_ = (("mi", _MouseInput), ("ki", _KeyboardInput))  # HARDWAREINPUT is smaller than both


class Input(ctypes.Structure):
    """One event: 28 bytes in a 32-bit process and 40 in a 64-bit one."""

    _fields_ = (("type", c_uint32), ("event", _AnyInput))


def mouse_input(flags: int, *, x: int = 0, y: int = 0, data: int = 0) -> Input:
    return Input(_INPUT_MOUSE, _AnyInput(mi=_MouseInput(x, y, data, flags)))


def keyboard_input(virtual_key: int, scan_code: int, flags: int) -> Input:
    return Input(_INPUT_KEYBOARD, _AnyInput(ki=_KeyboardInput(virtual_key, scan_code, flags)))


class Key(NamedTuple):
    """Programs read the virtual key, and games the scan code, so an event carries both."""

    virtual_key: int
    scan_code: int

    def event(self, down: bool) -> Input:
        flags = (0 if down else KEY_UP) | (_EXTENDED if self.scan_code >> 8 == 0xE0 else 0)
        return keyboard_input(self.virtual_key, self.scan_code & 0xFF, flags)


# Each function's result, then its arguments. Undeclared, a handle would be cut to 32 bits.
_USER32 = {
    "GetAsyncKeyState": (c_int16, c_int32),
    "GetCursorPos": (c_int32, POINTER(_Point)),
    "GetForegroundWindow": (c_void_p,),
    "GetGUIThreadInfo": (c_int32, c_uint32, c_void_p),
    "GetKeyState": (c_int16, c_int32),
    "GetKeyboardLayout": (c_void_p, c_uint32),
    "GetSystemMetrics": (c_int32, c_int32),
    "GetWindowThreadProcessId": (c_uint32, c_void_p, POINTER(c_uint32)),
    "MapVirtualKeyExW": (c_uint32, c_uint32, c_uint32, c_void_p),
    "SendInput": (c_uint32, c_uint32, POINTER(Input), c_int32),
    "SetCursorPos": (c_int32, c_int32, c_int32),
    "ToUnicodeEx": (c_int32, c_uint32, c_uint32, c_void_p, c_void_p, c_int32, c_uint32, c_void_p),
    "VkKeyScanExW": (c_int16, c_uint16, c_void_p),
    "WindowFromPoint": (c_void_p, _Point),
}
_KERNEL32 = {
    "CloseHandle": (c_int32, c_void_p),
    "OpenProcess": (c_void_p, c_uint32, c_int32, c_uint32),
}
_ADVAPI32 = {
    "GetTokenInformation": (c_int32, c_void_p, c_int32, c_void_p, c_uint32, POINTER(c_uint32)),
    "OpenProcessToken": (c_int32, c_void_p, c_uint32, POINTER(c_void_p)),
}
_windows_ctypes: Any = ctypes  # for the names that it has only on Windows


def declared_library(name: str, signatures: dict[str, Any]) -> Any:
    """A copy of our own: signatures set on `ctypes.windll` would reach every other package."""
    library = _windows_ctypes.WinDLL(name, use_last_error=True)
    for function_name, (result, *arguments) in signatures.items():
        function = getattr(library, function_name)
        function.restype, function.argtypes = result, arguments
    return library


def _refusal(action: str) -> DisplayError:
    return DisplayError(
        f"Windows refused to {action} (error {_windows_ctypes.get_last_error()}). Input needs an "
        "unlocked desktop: no lock screen, UAC prompt, service session, or minimised or "
        "disconnected Remote Desktop. If the program in front runs as administrator, run the "
        "script as administrator too."
    )


class WindowsApi:
    """Checked calls to user32. Windows and layouts are handles, and `None` is no window."""

    def __init__(self) -> None:
        self._user32 = declared_library("user32", _USER32)
        self._kernel32 = declared_library("kernel32", _KERNEL32)
        self._advapi32 = declared_library("advapi32", _ADVAPI32)
        self._own_integrity = self._integrity(os.getpid())

    def send(self, *events: Input) -> None:
        """Send events, with no one else's between them."""
        array = (Input * len(events))(*events)
        if self._user32.SendInput(len(events), array, ctypes.sizeof(Input)) != len(events):
            raise _refusal("take input")

    def cursor(self) -> Point:
        point = _Point()
        if not self._user32.GetCursorPos(pointer(point)):
            raise _refusal("say where the pointer is")
        return Point(point.x, point.y)

    def set_cursor(self, point: Point) -> None:
        if not self._user32.SetCursorPos(*point):
            raise _refusal("move the pointer")

    def desktop(self) -> Region:
        return Region(*map(self._user32.GetSystemMetrics, _SM_VIRTUAL_SCREEN))

    def buttons_are_swapped(self) -> bool:
        return bool(self._user32.GetSystemMetrics(_SM_SWAPBUTTON))

    def is_down(self, virtual_key: int) -> bool:
        return bool(self._user32.GetAsyncKeyState(virtual_key) & 0x8000)

    def foreground_window(self) -> int | None:
        window: int | None = self._user32.GetForegroundWindow()
        return window

    def window_at(self, point: Point) -> int | None:
        window: int | None = self._user32.WindowFromPoint(_Point(*point))
        return window

    def own_layout(self, window: int | None) -> int:
        """That of the window's focused control; 0 if it cannot be asked, as a console's."""
        thread = self._user32.GetWindowThreadProcessId(window, None)
        info = _ThreadInfo(ctypes.sizeof(_ThreadInfo))
        # The control may have a thread of its own, as in the Notepad of Windows 11.
        if thread and self._user32.GetGUIThreadInfo(thread, pointer(info)) and info.focus:
            thread = self._user32.GetWindowThreadProcessId(info.focus, None) or thread
        return int((thread and self._user32.GetKeyboardLayout(thread)) or 0)

    def layout(self, window: int | None) -> int:
        """The window's own layout, or else ours."""
        return self.own_layout(window) or int(self._user32.GetKeyboardLayout(0))

    def typed_by(self, key: Key, shifted: bool, layout: int) -> str:
        """What a key types, with Caps Lock as it is now; nothing for a dead key."""
        state, units = (ctypes.c_uint8 * 256)(), (c_uint16 * 4)()
        state[SHIFT], state[_CAPS_LOCK] = 0x80 * shifted, self._user32.GetKeyState(_CAPS_LOCK) & 1
        count = self._user32.ToUnicodeEx(*key, state, units, 4, _LEAVE_DEAD_KEYS_ALONE, layout)
        return chr(units[0]) if count == 1 else ""

    def key_for(self, character: str, layout: int) -> tuple[int, int] | None:
        """The virtual key that types it, and bits 1, 2 and 4 for Shift, Ctrl and Alt."""
        if ord(character) > 0xFFFF:
            return None
        found = self._user32.VkKeyScanExW(ord(character), layout)
        # Higher bits are shift states that we cannot enter, such as Hankaku; -1 is no key.
        return (found & 0xFF, found >> 8) if 0 <= found < 0x800 else None

    def scan_code(self, virtual_key: int, layout: int) -> int:
        """With 0xE0 in its high byte for an extended key; 0 if it has none."""
        return int(self._user32.MapVirtualKeyExW(virtual_key, _MAPVK_VK_TO_VSC_EX, layout))

    def check_reachable(self, window: int | None) -> None:
        """Windows drops input for a more privileged program, and `SendInput` may not say so."""
        process = c_uint32()
        self._user32.GetWindowThreadProcessId(window, pointer(process))
        theirs, ours = self._integrity(process.value), self._own_integrity
        if theirs is not None and ours is not None and theirs > ours:
            raise DisplayError(
                f"Windows would drop this input: the window's program (process {process.value}) "
                "has more privileges than this script. Run the script as administrator, or the "
                "program as a plain user."
            )

    def _integrity(self, process_id: int) -> int | None:
        """A process's integrity level, or `None` if Windows will not tell."""
        with contextlib.ExitStack() as handles:
            process = self._kernel32.OpenProcess(_PROCESS_QUERY_LIMITED_INFORMATION, 0, process_id)
            if not process:
                return None
            handles.callback(self._kernel32.CloseHandle, process)
            token = c_void_p()
            if not self._advapi32.OpenProcessToken(process, _TOKEN_QUERY, pointer(token)):
                return None
            handles.callback(self._kernel32.CloseHandle, token)
            label, size = (c_size_t * 32)(), c_uint32()
            if not self._advapi32.GetTokenInformation(
                token, _TOKEN_INTEGRITY_LEVEL, label, ctypes.sizeof(label), pointer(size)
            ):
                return None
            # The label starts with a pointer to the SID S-1-16-<level>, whose header is 8 bytes.
            return c_uint32.from_address(label[0] + 8).value


shared_api = functools.cache(WindowsApi)
