"""The public interface. A name listed here must keep working in every later release."""

import sys

from ._base import picture
from ._base.errors import (
    AutosegError,
    DisplayError,
    FailSafeError,
    ImageError,
    WaitTimeoutError,
)
from ._base.geometry import Point, Region, Size
from ._base.paper_parameters import PaperParameters
from ._base.paths import get_search_path, set_search_path
from ._base.threads import get_threads, set_threads
from ._desktop.device import Device
from ._desktop.inputs import Input
from ._desktop.replay import Replay
from ._desktop.wayland.consent import forget_consent
from ._desktop.x11.virtual import VirtualDisplay
from ._explaining.explanation import Explanation
from ._explaining.misses import ImageNotFoundError
from ._matching.paper import Segment
from ._native.library import warm_up
from ._screen.default import (
    click,
    clipboard,
    default_screen,
    double_click,
    drag_by,
    drag_to,
    expect,
    explain,
    fill,
    find,
    find_all,
    find_and_click,
    find_and_move,
    find_any,
    find_each,
    hold,
    hotkey,
    key_down,
    key_up,
    middle_click,
    monitors,
    mouse_down,
    mouse_up,
    move_by,
    move_to,
    on,
    pixel,
    position,
    press,
    read_table,
    read_text,
    release_all,
    right_click,
    screenshot,
    scroll,
    scroll_to,
    set_checked,
    size,
    snapshot,
    wait,
    wait_any,
    wait_stable,
    wait_vanish,
    watch,
    write,
)
from ._screen.expectation import Expectation
from ._screen.launching import launch
from ._screen.listener import Listener
from ._screen.locate import locate, locate_all
from ._screen.screen import Screen
from ._screen.snapshot import Snapshot
from ._targets.any_of import AnyOf
from ._targets.color import Color
from ._targets.controls import CheckBox, Field
from ._targets.font import Font
from ._targets.match import AmbiguousMatchError, Event, Match
from ._targets.sprite import Sprite
from ._targets.stored_looks import PendingLook, pending_looks
from ._targets.template import Template
from ._targets.text import Text
from ._tracing.trace import Trace

__all__ = [
    "AmbiguousMatchError",
    "AnyOf",
    "AutosegError",
    "CheckBox",
    "Color",
    "Device",
    "DisplayError",
    "Event",
    "Expectation",
    "Explanation",
    "FailSafeError",
    "Field",
    "Font",
    "ImageError",
    "ImageNotFoundError",
    "Input",
    "Listener",
    "Match",
    "PaperParameters",
    "PendingLook",
    "Point",
    "Region",
    "Replay",
    "Screen",
    "Segment",
    "Size",
    "Snapshot",
    "Sprite",
    "Template",
    "Text",
    "Trace",
    "VirtualDisplay",
    "WaitTimeoutError",
    "click",
    "clipboard",
    "default_screen",
    "double_click",
    "drag_by",
    "drag_to",
    "expect",
    "explain",
    "fill",
    "find",
    "find_all",
    "find_and_click",
    "find_and_move",
    "find_any",
    "find_each",
    "forget_consent",
    "get_search_path",
    "get_threads",
    "hold",
    "hotkey",
    "key_down",
    "key_up",
    "launch",
    "locate",
    "locate_all",
    "middle_click",
    "monitors",
    "mouse_down",
    "mouse_up",
    "move_by",
    "move_to",
    "on",
    "pending_looks",
    "pixel",
    "position",
    "press",
    "read_table",
    "read_text",
    "release_all",
    "right_click",
    "screenshot",
    "scroll",
    "scroll_to",
    "set_checked",
    "set_search_path",
    "set_threads",
    "size",
    "snapshot",
    "wait",
    "wait_any",
    "wait_stable",
    "wait_vanish",
    "warm_up",
    "watch",
    "write",
]

# Pickles and tracebacks name a class by this path, which stays put however the files are arranged.
for _name in __all__:
    if isinstance(_class := globals()[_name], type):
        _class.__module__ = "autoseg"
# An `Explanation` that the first release pickled holds its pixels under this name.
sys.modules["autoseg._picture"] = picture
