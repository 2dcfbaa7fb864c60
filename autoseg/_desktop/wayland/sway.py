"""Windows on sway, by its own socket. No Wayland protocol tells where a window is."""

import json
import os
import socket
import struct
from collections.abc import Callable, Iterator
from typing import Any

from ..._base.errors import DisplayError
from ..._base.geometry import Point, Region, shifted
from ..._base.windows import Window
from .outputs import Monitor
from .wire import linux

_RUN_COMMAND, _GET_TREE = 0, 4
_HEADER = struct.Struct("=6sII")

NO_WINDOWS = (
    "this Wayland desktop does not tell programs where its windows are, so a search cannot be kept "
    "to one. Of Wayland desktops only sway does. Search the whole screen, or a region."
)


class SwayWindows:
    """`Windows`."""

    def __init__(self, monitors: Callable[[], list[Monitor]]) -> None:
        self._path, self._monitors = os.environ.get("SWAYSOCK", ""), monitors
        if not self._path:
            raise DisplayError(NO_WINDOWS)

    def _ask(self, kind: int, text: str = "") -> Any:
        try:
            with socket.socket(linux.AF_UNIX) as link, link.makefile("rb") as answer:
                link.settimeout(10)
                link.connect(self._path)
                link.sendall(_HEADER.pack(b"i3-ipc", len(text), kind) + text.encode())
                return json.loads(answer.read(_HEADER.unpack(answer.read(_HEADER.size))[1]))
        except (OSError, struct.error, ValueError) as error:
            raise DisplayError(f"sway does not answer at SWAYSOCK, {self._path}: {error}") from None

    def _views(self, node: Any = None) -> Iterator[Any]:
        node = node or self._ask(_GET_TREE)
        if node.get("pid"):
            yield node
        for child in *reversed(node["floating_nodes"]), *node["nodes"]:
            yield from self._views(child)

    def _window(self, view: Any) -> Window:
        outer, inner = view["rect"], view["window_rect"]
        place = Region(
            outer["x"] + inner["x"], outer["y"] + inner["y"], inner["width"], inner["height"]
        )
        region = None
        for monitor in self._monitors() if view.get("visible") and all(place[2:]) else ():
            if monitor.logical.contains(place.center):
                own = shifted(place, -monitor.logical.left, -monitor.logical.top)
                left, top, width, height = (round(n * monitor.scale) for n in own)
                corner = Point(monitor.region.left + left, monitor.region.top + top)
                region = Region(*corner, width, height)
        return Window(view["id"], view["name"] or "", region, view["pid"])

    def listed(self) -> list[Window]:
        return [self._window(view) for view in self._views() if view["name"]]

    def stacked(self) -> list[Window]:
        """sway does not list menus."""
        return [window for window in map(self._window, self._views()) if window.region]

    def get(self, handle: int) -> Window | None:
        return next((self._window(view) for view in self._views() if view["id"] == handle), None)

    def activate(self, handle: int) -> None:
        self._ask(_RUN_COMMAND, f"[con_id={handle}] focus")

    def is_active(self, handle: int) -> bool:
        return any(view["id"] == handle and view["focused"] for view in self._views())
