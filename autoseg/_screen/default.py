"""The module-level calls: the methods of a `Screen` that is made on first use."""

import functools
import inspect
import os
from collections.abc import Callable, Hashable
from typing import Concatenate, ParamSpec, TypeVar, Unpack

from .._base.geometry import RegionLike
from .._base.images import ImageLike
from .._base.options import WaitOptions, wait_options
from .._base.windows import Title
from .._desktop.system import default_display, system
from .._explaining.explanation import Explanation
from .._targets.any_of import TargetLike
from .._targets.match import Match
from .._targets.text import Model, Text
from .locate import explain_in_image, still
from .screen import Screen

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_screens: dict[str | None, tuple[Hashable, Screen]] = {}


def default_screen() -> Screen:
    """The `Screen` behind the module-level calls. There is one for each display.

    Once it is closed, or a new X server has taken the name, a new one with the same `fail_safe`,
    `press_time` and `reaction` takes its place.
    """
    display = default_display()
    server = system(display).identify(display)
    known_server, old = _screens.get(display, (server, None))
    if old is None:
        return _screens.setdefault(display, (server, Screen()))[1]
    if not old._connection.closed and known_server == server:
        return old
    new = Screen(fail_safe=old.fail_safe, press_time=old.press_time, reaction=old.reaction)
    if _screens[display][1] is old:  # no other thread has been quicker
        _screens[display] = server, new
        old.close()
    return _screens[display][1]


def _on_default(
    method: Callable[Concatenate[Screen, Arguments], Result],
) -> Callable[Arguments, Result]:
    @functools.wraps(method)
    def function(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        return method(default_screen(), *args, **kwargs)

    signature = inspect.signature(method)
    without_self = signature.replace(parameters=list(signature.parameters.values())[1:])
    vars(function)["__signature__"] = without_self
    function.__module__, function.__qualname__ = "autoseg", method.__name__
    return function


def explain(
    template: TargetLike, image: ImageLike | None = None, **options: Unpack[WaitOptions]
) -> Explanation:
    """Look once, at the screen or at `image`, and say why the template matches or not.

    With an image it needs no display.
    """
    if image is None:
        return default_screen().explain(template, **options)
    return explain_in_image(template, image, wait_options(options), {})


def read_text(
    region: RegionLike | Match | None = None,
    image: ImageLike | None = None,
    *,
    model: Model | None = None,
    alphabet: str | None = None,
    window: Title | None = None,
) -> str:
    """The text in a region of the screen or of `image`, in reading order: a line for each row.

    Ink that may be text but cannot be read is U+FFFD, and so is any character that is not in
    `alphabet`. It needs the extra `text`. With an image it needs no display.
    """
    if image is None:
        return default_screen().read_text(region, model=model, alphabet=alphabet, window=window)
    return still(image, window).read_text(region, model=model, alphabet=alphabet)


def read_table(
    region: RegionLike | Match | Text | None = None,
    image: ImageLike | None = None,
    *,
    model: str | os.PathLike[str] | None = None,
    window: Title | None = None,
) -> list[list[str]]:
    """The table in a region of the screen or of `image`: a list of rows, the headings first.

    Each row is a list of strings, and an empty cell is "". One of the headings, as a `Text`, can
    stand for the region. It needs the extra `text`. With an image it needs no display.
    """
    if image is None:
        return default_screen().read_table(region, model=model, window=window)
    return still(image, window).read_table(region, model=model)


find = _on_default(Screen.find)
find_all = _on_default(Screen.find_all)
find_any = _on_default(Screen.find_any)
find_each = _on_default(Screen.find_each)
wait = _on_default(Screen.wait)
wait_any = _on_default(Screen.wait_any)
wait_vanish = _on_default(Screen.wait_vanish)
wait_stable = _on_default(Screen.wait_stable)
expect = _on_default(Screen.expect)
on = _on_default(Screen.on)
snapshot = _on_default(Screen.snapshot)
watch = _on_default(Screen.watch)
find_and_click = _on_default(Screen.find_and_click)
find_and_move = _on_default(Screen.find_and_move)
fill = _on_default(Screen.fill)
set_checked = _on_default(Screen.set_checked)
scroll_to = _on_default(Screen.scroll_to)

screenshot = _on_default(Screen.screenshot)
clipboard = _on_default(Screen.clipboard)
pixel = _on_default(Screen.pixel)
size = _on_default(Screen.size)
monitors = _on_default(Screen.monitors)

position = _on_default(Screen.position)
move_to = _on_default(Screen.move_to)
move_by = _on_default(Screen.move_by)
click = _on_default(Screen.click)
double_click = _on_default(Screen.double_click)
right_click = _on_default(Screen.right_click)
middle_click = _on_default(Screen.middle_click)
mouse_down = _on_default(Screen.mouse_down)
mouse_up = _on_default(Screen.mouse_up)
drag_to = _on_default(Screen.drag_to)
drag_by = _on_default(Screen.drag_by)
scroll = _on_default(Screen.scroll)

write = _on_default(Screen.write)
press = _on_default(Screen.press)
hotkey = _on_default(Screen.hotkey)
key_down = _on_default(Screen.key_down)
key_up = _on_default(Screen.key_up)
hold = _on_default(Screen.hold)
release_all = _on_default(Screen.release_all)
