"""The Windows desktop: monitors and windows, all in physical pixels."""

import ctypes
import sys
from collections.abc import Sequence
from ctypes import c_int, c_int32, c_ssize_t, c_uint32, c_void_p, pointer
from typing import TYPE_CHECKING, Any

from ..._base.errors import DisplayError
from ..._base.geometry import Region
from ..._base.windows import Window
from ..layout import Layout
from ..with_mss import mss_setting
from .api import declared_library
from .dpi import become_dpi_aware, physical_pixels

if TYPE_CHECKING:
    from mss import MSS

_SW_RESTORE, _GW_OWNER, _DWMWA_CLOAKED = 9, 4, 14
_GWL_EXSTYLE, _LETS_CLICKS_THROUGH, _SM_CYCAPTION = -20, 0x20, 4
_LONGEST_TITLE = 1024


class _Rect(ctypes.Structure):
    _fields_ = (("left", c_int32), ("top", c_int32), ("right", c_int32), ("bottom", c_int32))

    def region(self) -> Region:
        return Region(self.left, self.top, self.right - self.left, self.bottom - self.top)


if sys.platform == "win32":
    _callback = ctypes.WINFUNCTYPE
else:  # where tests stand in for the system
    _callback = ctypes.CFUNCTYPE

_EachMonitor = _callback(c_int, c_void_p, c_void_p, ctypes.POINTER(_Rect), c_ssize_t)
_EachWindow = _callback(c_int, c_void_p, c_ssize_t)
_USER32: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "AttachThreadInput": (c_int, c_uint32, c_uint32, c_int),
    "BringWindowToTop": (c_int, c_void_p),
    "EnumDisplayMonitors": (c_int, c_void_p, c_void_p, _EachMonitor, c_ssize_t),
    "EnumWindows": (c_int, _EachWindow, c_ssize_t),
    "GetClientRect": (c_int, c_void_p, c_void_p),
    "GetForegroundWindow": (c_void_p,),
    "GetLastActivePopup": (c_void_p, c_void_p),
    "GetWindow": (c_void_p, c_void_p, c_uint32),
    "GetSystemMetrics": (c_int, c_int),
    "GetWindowLongW": (c_int32, c_void_p, c_int),
    "GetWindowRect": (c_int, c_void_p, c_void_p),
    "GetWindowThreadProcessId": (c_uint32, c_void_p, c_void_p),
    "InternalGetWindowText": (c_int, c_void_p, c_void_p, c_int),
    "IsHungAppWindow": (c_int, c_void_p),
    "IsIconic": (c_int, c_void_p),
    "IsWindowEnabled": (c_int, c_void_p),
    "IsWindowVisible": (c_int, c_void_p),
    "MapWindowPoints": (c_int, c_void_p, c_void_p, c_void_p, c_uint32),
    "SetForegroundWindow": (c_int, c_void_p),
    "ShowWindowAsync": (c_int, c_void_p, c_int),
}
_DWMAPI = {"DwmGetWindowAttribute": (c_int32, c_void_p, c_uint32, c_void_p, c_uint32)}
_KERNEL32 = {"GetCurrentThreadId": (c_uint32,)}


class Win32Display:
    """A `Display`. Listing the monitors is a local call, so every look makes it."""

    template_scales: Sequence[float] = (1.0,)

    def __init__(self) -> None:
        become_dpi_aware()
        self._user32 = declared_library("user32", _USER32)
        self._windows = Win32Windows(self._user32)
        self._known: tuple[list[Region], Layout] | None = None

    def layout(self, *, fresh: bool = False) -> Layout:
        places: list[Region] = []

        def note(_monitor: int, _context: int, rectangle: Any, _data: int) -> bool:
            places.append(rectangle.contents.region())
            return True

        with physical_pixels():
            self._user32.EnumDisplayMonitors(None, None, _EachMonitor(note), 0)
        if self._known is None or self._known[0] != places:
            primary = next((place for place in places if place[:2] == (0, 0)), None)
            self._known = places, Layout(places, primary)
        return self._known[1]

    def open_mss(self) -> "MSS":
        import mss

        with physical_pixels():
            return mss.MSS()

    def grab(self, source: "MSS", box: dict[str, int]) -> object:
        # That flag hides the pointer at each grab. From Windows 8 on, it adds nothing to a frame.
        with physical_pixels(), mss_setting("mss.windows.gdi", "CAPTUREBLT", lambda _: 0):
            return source.grab(box)

    def windows(self) -> "Win32Windows":
        return self._windows

    def close(self) -> None:
        self._known = None


class Win32Windows:
    """`Windows`, through calls that do not wait for the window's own program."""

    def __init__(self, user32: Any) -> None:
        self._user32 = user32
        self._dwmapi, self._kernel32 = (
            declared_library("dwmapi", _DWMAPI),
            declared_library("kernel32", _KERNEL32),
        )

    def listed(self) -> list[Window]:
        return [window for window in self._all() if window.title]

    def stacked(self) -> list[Window]:
        found, process, frame = [], c_uint32(), _Rect()
        for window in (each for each in self._all() if each.region):
            if self._user32.GetWindowLongW(window.handle, _GWL_EXSTYLE) & _LETS_CLICKS_THROUGH:
                continue
            self._user32.GetWindowThreadProcessId(window.handle, pointer(process))
            with physical_pixels():
                self._user32.GetWindowRect(window.handle, pointer(frame))
            # A menu bar lies outside the client area, and only the caption above it is no content.
            outline = frame.region()
            caption = self._user32.GetSystemMetrics(_SM_CYCAPTION) if window.title else 0
            assert window.region is not None
            top = min(outline.top + caption, window.region.top)
            region = window.region._replace(top=top, height=window.region.bottom - top)
            found.append(Window(*window[:2], region, process.value, outline, not window.title))
        return found

    def _all(self) -> list[Window]:
        handles: list[int] = []

        def note(handle: int, _data: int) -> bool:
            handles.append(handle)
            return True

        if not self._user32.EnumWindows(_EachWindow(note), 0):
            raise DisplayError("Windows does not list its windows: is this an interactive session?")
        return [window for window in map(self.get, handles) if window]

    def get(self, handle: int) -> Window | None:
        user32 = self._user32
        if not user32.IsWindowVisible(handle):  # a minimised window counts as visible
            return None
        # GetWindowText would wait for a window of this process, whose thread may be waiting for us.
        text = (ctypes.c_uint16 * _LONGEST_TITLE)()
        length = user32.InternalGetWindowText(handle, text, _LONGEST_TITLE)
        title = bytes(text)[: 2 * length].decode("utf-16-le", "replace")
        cloaked, client = c_uint32(), _Rect()  # cloaked: on another virtual desktop, or suspended
        self._dwmapi.DwmGetWindowAttribute(handle, _DWMWA_CLOAKED, pointer(cloaked), 4)
        if cloaked.value or user32.IsIconic(handle):
            return Window(handle, title, None)
        with physical_pixels():
            if not user32.GetClientRect(handle, pointer(client)):
                return None
            # Given two points, it keeps left below right in a right-to-left window.
            user32.MapWindowPoints(handle, None, pointer(client), 2)
        region = client.region()
        return Window(handle, title, region if region.width > 0 and region.height > 0 else None)

    def activate(self, handle: int) -> None:
        user32 = self._user32
        if user32.IsIconic(handle):
            user32.ShowWindowAsync(handle, _SW_RESTORE)
        if not user32.IsWindowEnabled(handle):  # it has a modal dialog
            handle = user32.GetLastActivePopup(handle)
        if user32.SetForegroundWindow(handle):
            return
        # Only the program in front may give that place away, or a thread that shares its input.
        front = user32.GetForegroundWindow()
        if not front or user32.IsHungAppWindow(front) or user32.IsHungAppWindow(handle):
            return
        threads = self._kernel32.GetCurrentThreadId(), user32.GetWindowThreadProcessId(front, None)
        if user32.AttachThreadInput(*threads, True):
            try:
                user32.BringWindowToTop(handle)
                user32.SetForegroundWindow(handle)
            finally:
                user32.AttachThreadInput(*threads, False)

    def is_active(self, handle: int) -> bool:
        front = self._user32.GetForegroundWindow()
        while front and front != handle:
            front = self._user32.GetWindow(front, _GW_OWNER)
        return bool(front)
