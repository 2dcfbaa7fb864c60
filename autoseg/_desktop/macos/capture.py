"""The macOS desktop: monitors and windows, all in points, and the permission to see them."""

import contextlib
from collections.abc import Iterator, Sequence
from ctypes import c_uint32, pointer
from typing import TYPE_CHECKING, cast

from ..._base.errors import DisplayError
from ..._base.geometry import Region
from ..._base.paths import warn
from ..._base.windows import Window
from ..layout import Layout
from ..with_mss import mss_setting
from .api import MacApi, Rect
from .kit import Kit

if TYPE_CHECKING:
    from mss import MSS

_MOST_DISPLAYS = 32
_ALL, _ON_SCREEN_ONLY, _INCLUDING_WINDOW, _EXCLUDE_DESKTOP = 0, 1 << 0, 1 << 3, 1 << 4
_DOCK_LAYER = 20  # from here up are the Dock, the menu bar and its items, menus and tooltips
_MENU_LAYER = 101
_ANSWER_SECONDS = 1.0
_ONE_PIXEL_A_POINT = 1 << 4  # kCGWindowImageNominalResolution


def _refusal(permission: str, purpose: str) -> DisplayError:
    return DisplayError(
        f"macOS needs the {permission} permission to {purpose}. In System Settings > Privacy & "
        f"Security > {permission}, switch on the program that runs Python (your terminal or "
        "editor), then quit that program and start it again."
    )


class MacDisplay:
    """A `Display`. Listing the monitors costs little beside a grab, so every look does it."""

    # Our screenshots have a pixel for each point, and the system's two on a Retina display.
    template_scales: Sequence[float] = (1.0, 0.5)

    def __init__(self) -> None:
        self._api = MacApi()
        self._windows = MacWindows(self._api)
        self._known: tuple[list[Region], Layout] | None = None
        self._permitted = False
        self._kit, self._may_use_kit = cast("Kit | None", None), Kit.is_needed()

    def layout(self, *, fresh: bool = False) -> Layout:
        call, displays, count = self._api.call, (c_uint32 * _MOST_DISPLAYS)(), c_uint32()
        # A sleeping display is online, but not active.
        for list_displays in call.CGGetActiveDisplayList, call.CGGetOnlineDisplayList:
            if not list_displays(_MOST_DISPLAYS, displays, pointer(count)) and count.value:
                break
        places = [call.CGDisplayBounds(display).region() for display in displays[: count.value]]
        if self._known is None or self._known[0] != places:
            profiles = filter(None, map(self._api.profile, displays[: count.value]))
            self._known = places, Layout(places, places[0] if places else None, profiles)
        return self._known[1]

    def _check_permission(self) -> None:
        """Without it there is no error: frames show only the wallpaper, and titles are empty."""
        call = self._api.call
        if self._permitted or not hasattr(call, "CGPreflightScreenCaptureAccess"):
            return
        # Asking is what puts the program on the list in System Settings.
        if not (call.CGPreflightScreenCaptureAccess() or call.CGRequestScreenCaptureAccess()):
            raise _refusal("Screen Recording", "show other programs' windows")
        self._permitted = True

    def open_mss(self) -> "MSS":
        import mss

        self._check_permission()
        self._kit = None  # it knows the monitors of another layout
        return mss.MSS()

    def grab(self, source: "MSS", box: dict[str, int]) -> object:
        if self._may_use_kit:
            try:
                self._kit = self._kit or Kit()
                return self._kit.grab(Region(**box))
            except Exception as error:  # the older call still works, if less well
                self._may_use_kit = False
                warn(f"ScreenCaptureKit failed, so the older way to capture is used: {error!r}")
        with mss_setting("mss.darwin", "IMAGE_OPTIONS", lambda usual: usual & ~_ONE_PIXEL_A_POINT):
            return source.grab(box)

    def windows(self) -> "MacWindows":
        self._check_permission()
        return self._windows

    def close(self) -> None:
        self._known = None


class MacWindows:
    """`Windows`. The window server describes them; only accessibility calls can raise them."""

    def __init__(self, api: MacApi) -> None:
        self._api = api

    def listed(self) -> list[Window]:
        # Only the list of those on the screen is in order.
        lists = self._described(_ON_SCREEN_ONLY | _EXCLUDE_DESKTOP), self._described(_ALL)
        windows = {window.handle: window for described in lists for window, _ in described}
        return [window for window in windows.values() if window.title]

    def stacked(self) -> list[Window]:
        described = self._described(_ON_SCREEN_ONLY | _EXCLUDE_DESKTOP, with_menus=True)
        return [window._replace(process=process) for window, process in described if window.region]

    def get(self, handle: int) -> Window | None:
        for window, _ in self._described(_INCLUDING_WINDOW, handle):
            return window
        # Off the screen it may be minimised, or closed and kept for later: `listed` has both.
        return next((w for w, _ in self._described(_ALL) if w.handle == handle), None)

    def _described(
        self, options: int, handle: int = 0, *, with_menus: bool = False
    ) -> list[tuple[Window, int]]:
        """Programs' own windows, each with its process."""
        api, result = self._api, []
        with api.owning(api.call.CGWindowListCopyWindowInfo(options, handle)) as array:
            for entry in api.items(array):
                layer = api.number(api.field(entry, "kCGWindowLayer"))
                if not (0 <= layer < _DOCK_LAYER or (with_menus and layer == _MENU_LAYER)):
                    continue
                bounds = Rect()
                if api.truth(api.field(entry, "kCGWindowIsOnscreen")):
                    place = api.field(entry, "kCGWindowBounds")
                    api.call.CGRectMakeWithDictionaryRepresentation(place, pointer(bounds))
                window = Window(
                    int(api.number(api.field(entry, "kCGWindowNumber"))),
                    api.text(api.field(entry, "kCGWindowName")),
                    bounds.region() if bounds.width >= 1 and bounds.height >= 1 else None,
                    is_popup=layer == _MENU_LAYER,
                )
                result.append((window, int(api.number(api.field(entry, "kCGWindowOwnerPID")))))
        return result

    @contextlib.contextmanager
    def _program(self, handle: int) -> Iterator[tuple[int | None, str]]:
        """The accessibility element of a window's program, if it still runs, and its title."""
        api = self._api
        for window, process in self._described(_ALL):
            if window.handle == handle:
                with api.owning(api.call.AXUIElementCreateApplication(process)) as program:
                    api.call.AXUIElementSetMessagingTimeout(program, _ANSWER_SECONDS)
                    yield program, window.title
                return
        yield None, ""

    def _stands_for(self, element: int, handle: int, title: str) -> bool:
        api, number = self._api, c_uint32()
        get_number = getattr(api.call, "_AXUIElementGetWindow", None)
        if get_number and not get_number(element, pointer(number)):
            return number.value == handle
        with api.attribute(element, "AXTitle") as name:
            return api.text(name).startswith(title)  # browsers add their own name

    def activate(self, handle: int) -> None:
        api = self._api
        if not api.call.AXIsProcessTrusted():
            raise _refusal("Accessibility", "bring a window to the front")
        with self._program(handle) as (program, title):
            if program is None:
                return
            api.switch(program, "AXHidden", False)
            with api.attribute(program, "AXWindows") as elements, api.string("AXRaise") as action:
                for element in api.items(elements):
                    if self._stands_for(element, handle, title):
                        api.switch(element, "AXMinimized", False)
                        api.switch(element, "AXMain", True)
                        api.call.AXUIElementPerformAction(element, action)
                        break
            api.switch(program, "AXFrontmost", True)

    def is_active(self, handle: int) -> bool:
        api = self._api
        with self._program(handle) as (program, title):
            if program is None:
                return False
            with (
                api.attribute(program, "AXFrontmost") as in_front,
                api.attribute(program, "AXMainWindow") as main,
            ):
                return api.truth(in_front) and (not main or self._stands_for(main, handle, title))
