"""An X display: its monitors, news of changes to them, and whether it can be used at all."""

import contextlib
import select
import struct
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from ..._base.errors import DisplayError
from ..._base.geometry import Region
from ..layout import Layout
from ..with_mss import mss_setting
from .server import STRUCTURE_NOTIFY, Server
from .windows import X11Windows
from .xcb import Refused
from .xwayland import in_wayland_session, is_xwayland

if TYPE_CHECKING:
    from mss import MSS


_RR_QUERY_VERSION, _RR_SELECT_INPUT = 0, 4
_RR_GET_CRTC_INFO, _RR_GET_RESOURCES, _RR_GET_MONITORS = 20, 25, 42
_RR_SCREEN_CRTC_AND_OUTPUT_CHANGES = 1 | 2 | 4


class X11Display:
    """A `Display` whose connection is silent until the layout changes or the server dies."""

    template_scales: Sequence[float] = (1.0,)

    def __init__(self, display: str | None) -> None:
        self._server = server = _connect(display)
        self._windows: X11Windows | None = None
        self._layout: Layout | None = None
        self._size, self._randr, self._version = (0, 0), server.extension("RANDR") or 0, (0, 0)
        if self._randr:
            reply = server.ask(self._randr, _RR_QUERY_VERSION, "II", 1, 5)
            self._version = struct.unpack_from("=II", reply, 8)
        if is_xwayland(server):
            server.close()
            raise DisplayError(
                f"the display {display!r} is Xwayland, through which the screen cannot be read. To "
                "use the Wayland desktop itself, name no display, and have WAYLAND_DISPLAY set.",
                remedies=["virtual display"],
            )
        # `xrandr --setmonitor` is announced only as a ConfigureNotify of the root window.
        server.select_events(server.root, STRUCTURE_NOTIFY)
        if self._version >= (1, 2):
            changes = _RR_SCREEN_CRTC_AND_OUTPUT_CHANGES
            server.tell(self._randr, _RR_SELECT_INPUT, "IH", server.root, changes)
        poller = vars(select)["poll"]()  # which Windows lacks
        poller.register(server.descriptor, vars(select)["POLLIN"])
        self._news = poller.poll

    def _controllers(self) -> Sequence[int]:
        if self._version < (1, 3):
            return ()
        reply = self._server.ask(self._randr, _RR_GET_RESOURCES, "I", self._server.root)
        return struct.unpack_from(f"={struct.unpack_from('=H', reply, 16)[0]}I", reply, 32)

    def layout(self, *, fresh: bool = False) -> Layout:
        known = self._layout
        if known and not fresh and not self._news(0):
            return known
        self._layout, known_size = None, self._size  # so that an interrupted call is made again
        self._server.take_events()
        layout = self._read_layout()
        while self._server.take_events():  # they came with the replies, unseen by the poll
            layout = self._read_layout()
        same = known and (known.monitors, known_size) == (layout.monitors, self._size)
        self._layout = layout = known if known and same else layout
        return layout

    def _read_layout(self) -> Layout:
        server = self._server
        self._size = server.geometry(server.root)[0][2:]
        whole, places, primary = Region(0, 0, *self._size), [], None
        if self._version >= (1, 5):
            reply, at = server.ask(self._randr, _RR_GET_MONITORS, "IB", server.root, True), 32
            for _ in range(struct.unpack_from("=I", reply, 12)[0]):
                is_primary, outputs, *place = struct.unpack_from("=4x?xHhhHH", reply, at)
                places.append(Region(*place))
                primary = whole & places[-1] if is_primary and all(place[2:]) else primary
                at += 24 + 4 * outputs
        else:
            with contextlib.suppress(Refused):  # one was unplugged meanwhile: an event follows
                for crtc in self._controllers():
                    info = server.ask(self._randr, _RR_GET_CRTC_INFO, "II", crtc, 0)
                    places.append(Region(*struct.unpack_from("=hhHH", info, 12)))
        # A monitor can be off, or outlast the part of the screen that it showed.
        shown = [part for p in places if p.width and p.height and (part := whole & p)]
        return Layout(shown or [whole], primary)

    def open_mss(self) -> "MSS":
        import mss
        import mss.linux.xcb

        display, depth = self._server.display, self._server.depth
        if depth not in (24, 32):
            raise DisplayError(
                f"the display {display!r} has a colour depth of {depth} bits, and capture needs "
                "24. Start Xvfb with `-screen 0 1920x1080x24`, a VNC server with `-depth 24`, or "
                "Xorg with `DefaultDepth 24`."
            )
        with mss_setting("mss.linux.xcb", "screen_allowed_depths", _root_first):
            return mss.MSS(display=display)

    def grab(self, source: "MSS", box: dict[str, int]) -> object:
        return source.grab(box)

    def windows(self) -> X11Windows:
        # On a connection of their own: waiting for a reply would swallow the news on this one.
        self._windows = self._windows or X11Windows(Server(self._server.display))
        return self._windows

    def close(self) -> None:
        self._layout = None
        self._server.close()
        if self._windows:
            self._windows.close()


def _root_first(depths_of: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """TigerVNC lists its depth twice, and mss looks for the root's visual only in the first."""
    from mss.linux.xcbgen import depth_visuals

    def lacks_root(screen: Any, depth: Any) -> bool:
        return all(each.visual_id != screen.root_visual for each in depth_visuals(depth))

    return lambda screen: sorted(depths_of(screen), key=lambda depth: lacks_root(screen, depth))


def _connect(display: str | None) -> Server:
    if not display:
        raise DisplayError(
            "there is no display: DISPLAY is not set. Run from a desktop session, or on a "
            "virtual screen: `autoseg virtual python script.py`.",
            remedies=["virtual display", "image"],
        )
    try:
        return Server(display)
    except DisplayError as error:
        if in_wayland_session():
            hint = "To use this session's Wayland desktop, unset DISPLAY."
            raise DisplayError(f"{error.cause} {hint}", remedies=error.remedies) from None
        raise
