"""The private display: its pixels, its windows, and input to it."""

import subprocess
import time
from typing import NamedTuple

from PIL import Image, ImageChops, ImageGrab
from Xlib import X, error
from Xlib.display import Display
from Xlib.protocol.event import ClientMessage

from .nodes import Box

_DISPLAY = Display()
_ROOT = _DISPLAY.screen().root
SCREEN = 0, 0, _DISPLAY.screen().width_in_pixels, _DISPLAY.screen().height_in_pixels


class Window(NamedTuple):
    box: Box
    """With its title bar."""
    popup: bool


def windows() -> list[Window]:
    """The visible ones, from the bottom up."""
    found = []
    for window in _ROOT.query_tree().children:
        try:
            state, place = window.get_attributes(), window.get_geometry()
            if state.map_state == X.IsViewable and min(place.width, place.height) > 12:
                # Openbox's frames have no class.
                popup = bool(state.override_redirect and window.get_wm_class())
                found.append(Window((place.x, place.y, place.width, place.height), popup))
        except error.XError:  # It has just been closed.
            continue
    return found


def screenshot(box: Box = SCREEN) -> Image.Image:
    return ImageGrab.grab((box[0], box[1], box[0] + box[2], box[1] + box[3]))


def changed(before: Image.Image, after: Image.Image) -> Box | None:
    """Where more than a caret differs."""
    box = ImageChops.difference(before, after).getbbox()
    if box is None or box[2] - box[0] <= 4:
        return None
    return box[0], box[1], box[2] - box[0], box[3] - box[1]


def settle(pause: float = 0.25, tries: int = 6) -> Image.Image:
    """A screenshot, once two in a row agree."""
    time.sleep(pause)
    image = screenshot()
    for _ in range(tries):
        time.sleep(pause)
        before, image = image, screenshot()
        if not changed(before, image):
            break
    return image


def xdotool(*arguments: object) -> None:
    subprocess.run(["xdotool", *map(str, arguments)], check=True, timeout=120)


def click(box: Box) -> None:
    """Then parks the pointer, so that it raises no tooltip."""
    middle = box[0] + box[2] // 2, box[1] + box[3] // 2
    xdotool("mousemove", *middle, "click", 1, "mousemove", SCREEN[2] - 1, SCREEN[3] - 1)


def press(keys: str) -> None:
    xdotool("key", *keys.split())


def write(text: str, delay_ms: int = 12) -> None:
    xdotool("type", "--delay", delay_ms, "--", text.replace("\n", "\r"))


def add_keys() -> None:
    """For °, £ and €. Programs miss the keys that xdotool maps only for a moment."""
    spare = [code for code in range(9, 256) if not _DISPLAY.keycode_to_keysym(code, 0)]
    for code, symbol in zip(spare, (0xB0, 0xA3, 0x20AC), strict=False):
        _DISPLAY.change_keyboard_mapping(code, [(symbol, symbol)])
    _DISPLAY.sync()


def maximize() -> None:
    atom = _DISPLAY.intern_atom
    active = _ROOT.get_full_property(atom("_NET_ACTIVE_WINDOW"), X.AnyPropertyType).value[0]
    both = [atom(f"_NET_WM_STATE_MAXIMIZED_{way}") for way in ("VERT", "HORZ")]
    message = ClientMessage(
        window=active, client_type=atom("_NET_WM_STATE"), data=(32, [1, *both, 1, 0])
    )
    _ROOT.send_event(message, X.SubstructureRedirectMask | X.SubstructureNotifyMask)
    _DISPLAY.sync()
