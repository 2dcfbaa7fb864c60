"""`Screen`: each call checks its arguments, and hands the work to an object that it holds."""

import functools
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from types import EllipsisType, TracebackType
from typing import Any, Self, TypeVar, Unpack, cast

from PIL import Image

from .. import _files
from .._base.geometry import Point, Region, RegionLike, Size, coordinates
from .._base.images import ImageLike
from .._base.options import (
    SEARCH_OPTIONS,
    SearchOptions,
    WaitOptions,
    checked,
    flag,
    repeats,
    seconds,
    share,
    wait_options,
)
from .._base.windows import Title
from .._desktop.connection import Connection
from .._desktop.device import Device
from .._desktop.drivers import driver_for
from .._desktop.scope import Scope
from .._desktop.stop_key import stop_key_name
from .._explaining.explanation import Explanation
from .._explaining.misses import ImageNotFoundError
from .._search.finder import check_selection
from .._search.plans import MAX_OVERLAP
from .._targets.any_of import TargetLike
from .._targets.controls import CheckBox, Field
from .._targets.match import Event, Match, best_of
from .._targets.text import Model, Text, characters, reader_of, recogniser
from .._tracing.tracer import Kind, Tracer
from .actor import Actor
from .aiming import Aimer
from .expectation import Expectation
from .explainer import explain_now
from .filling import Filler
from .handlers import Handler
from .keyboard import Keyboard
from .locate import explain_in_image, still
from .mouse import (
    ClickOptions,
    Mouse,
    Place,
    Press,
    button_of,
    is_target,
    notches,
    offset_of,
    optional_point,
    point_of,
)
from .observer import Observer, best, every
from .polling import Poller
from .reaction import USUAL_SECONDS, Reaction
from .scrolling import Direction, Scroller, direction_of
from .snapshot import Snapshot, snapshot_of
from .waiter import Waiter

_DRAG_SECONDS = 0.25

Method = TypeVar("Method", bound=Callable[..., Any])


def _as_step(kind: Kind, method: Method) -> Method:
    """Make a call one step of a trace, and let Ctrl-C anywhere in it release what is held."""

    @functools.wraps(method)
    def call(screen: "Screen", /, *arguments: Any, **keywords: Any) -> Any:
        try:
            action = functools.partial(method, screen, *arguments, **keywords)
            return screen._tracer.step(kind, method.__name__, arguments, keywords, action)
        except KeyboardInterrupt:
            screen.release_all()
            raise

    return cast("Method", call)


def _step(method: Method) -> Method:
    return _as_step("look", method)


def _pointer_step(method: Method) -> Method:
    return _as_step("pointer", method)


def _entry_step(method: Method) -> Method:
    return _as_step("entry", method)


def _keyboard_step(method: Method) -> Method:
    return _as_step("keyboard", method)


class Screen:
    """A display, or a part of one, to search and to act on. Threads may share it.

    `display` names an X display, or a VNC server as "vnc://host:port", which may need a `password`.
    The default is DISPLAY as it is when the screen is made.
    With a `device` instead, all pixels come from that, and all input goes to it.
    Searches cover all monitors, or one `monitor` (an index into `monitors()`, or one of its
    regions), or the `window` with a title, wherever it moves. Places stay those of the desktop.
    `fail_safe`, `press_time` and `reaction` set the attributes of those names. Pressing `stop_key`
    stops the script as the fail-safe does. The other keywords are search options
    for every call. Use it in a `with` block, or `close` it.

    A place is `x, y`, a point, or the centre of a `Region` or `Match`; one that no monitor shows is
    a `ValueError`. A target is a place too: the call waits for it, with the options of `wait`.
    A key is one character, or a name such as "enter" or "f5" in any letter case; an unknown one is
    a `ValueError`, before anything is pressed.
    """

    def __init__(  # type: ignore[misc]  # its `window` is one of the options too
        self,
        *,
        display: str | None = None,
        password: str | None = None,
        device: Device | None = None,
        monitor: int | RegionLike | None = None,
        window: Title | None = None,
        fail_safe: bool = True,
        stop_key: str | None = None,
        press_time: float = 0.0,
        reaction: float = USUAL_SECONDS,
        **options: Unpack[WaitOptions],
    ) -> None:
        __tracebackhide__ = True  # pytest would show the password
        scope, given = Scope(monitor, window), wait_options(options)
        key = None if stop_key is None else stop_key_name(stop_key)
        settings = flag("fail_safe", fail_safe), seconds("press_time", press_time)
        reaction = seconds("reaction", reaction)
        self._connection = Connection(driver_for(display, device, password), scope, key)
        self._poller = Poller(self._connection)
        self._actor = Actor(self._poller, Reaction(self._poller))
        self._observer = Observer(self._poller, given, self._actor.reaction)
        self._waiter = Waiter(self._observer, self._poller)
        self._mouse, self._keyboard = Mouse(self._actor), Keyboard(self._actor)
        self._aimer = Aimer(self._observer, self._waiter, self._actor, self._mouse)
        self._scroller = Scroller(self._observer, self._waiter, self._poller, self._mouse)
        parts = self._observer, self._waiter, self._poller, self._aimer, self._scroller
        self._filler = Filler(*parts, self._mouse, self._keyboard)
        self._tracer = Tracer(self._connection, self._observer.options.get("region"))
        self.fail_safe, self.press_time, self.reaction = *settings, reaction

    @property
    def fail_safe(self) -> bool:
        """Whether pushing the pointer into a corner stops actions and waits: `FailSafeError`."""
        return self._poller.fail_safe

    @fail_safe.setter
    def fail_safe(self, value: bool) -> None:
        self._poller.fail_safe = flag("fail_safe", value)

    @property
    def press_time(self) -> float:
        """The seconds for which a click or a key press stays down, unless the call says."""
        return self._actor.press_time

    @press_time.setter
    def press_time(self, value: float) -> None:
        self._actor.press_time = seconds("press_time", value)

    @property
    def reaction(self) -> float:
        """The most seconds that a call waits for the program to react to the last action."""
        return self._actor.reaction.seconds

    @reaction.setter
    def reaction(self, value: float) -> None:
        self._actor.reaction.seconds = seconds("reaction", value)

    # Looking

    @_step
    def find(self, template: TargetLike, **options: Unpack[SearchOptions]) -> Match | None:
        """Look once. The best match, or `None`."""
        return self.find_each([template], **options)[0]

    @_step
    def find_each(
        self, templates: Iterable[TargetLike], **options: Unpack[SearchOptions]
    ) -> list[Match | None]:
        """Look once. For each template, its best match or `None`."""
        items = self._observer.wanted(templates, checked(options, SEARCH_OPTIONS))
        sight = self._observer.once(items, best)
        if self._observer.learn(items, sight):
            sight = self._observer.once(items, best)
        return sight.firsts

    @_step
    def find_any(
        self, templates: Iterable[TargetLike], **options: Unpack[SearchOptions]
    ) -> Match | None:
        """Look once. The best match of any template, or `None`; `match.template` says which."""
        return best_of(self.find_each(templates, **options))

    @_step
    def find_all(
        self,
        template: TargetLike,
        *,
        limit: int | None = None,
        max_overlap: float = MAX_OVERLAP,
        **options: Unpack[SearchOptions],
    ) -> list[Match]:
        """Look once. One match for each copy of the template, best first.

        A match is dropped when a better one covers more than `max_overlap` of its area.
        """
        limit, max_overlap = check_selection(limit, max_overlap)
        call = {"unique": False, **checked(options, SEARCH_OPTIONS)}
        items = self._observer.wanted([template], call)
        return self._observer.once(items, every(limit, max_overlap)).matches[0]

    def explain(
        self,
        template: TargetLike,
        image: ImageLike | None = None,
        **options: Unpack[WaitOptions],
    ) -> Explanation:
        """Look at the screen or at `image`, and say why the template matches or not.

        It looks once, unless the call itself has a `timeout` or `settle`.
        """
        call = wait_options(options)
        if image is not None:
            return explain_in_image(
                template, image, call, self._observer.options | {"region": None}
            )
        (item,) = self._observer.wanted([template], call)
        if call.keys() - SEARCH_OPTIONS:  # `timeout` or `settle`: explain that wait
            try:
                self._waiter.appear(
                    self._observer.wanted([template], {"timeout": 0, **call, "unique": False})
                )
            except ImageNotFoundError as error:
                return error.explanations[0]
        return explain_now(self._connection, item)

    @_step
    def read_text(
        self,
        region: RegionLike | Match | None = None,
        image: ImageLike | None = None,
        *,
        model: Model | None = None,
        alphabet: str | None = None,
        window: Title | None = None,
    ) -> str:
        """The text in a region of the screen or of `image`, in reading order: a line for each row.

        Ink that may be text but cannot be read is U+FFFD, and so is any character that is not in
        `alphabet`. `model` is as for `Text`. Unless that is a `Font`, it needs the extra `text`.
        """
        if image is not None:
            return still(image, window).read_text(region, model=model, alphabet=alphabet)
        where = self._observer.settings(region=region, window=window).where
        letters = characters(alphabet)
        return self._observer.read(where, reader_of(model, letters), letters)

    @_step
    def read_table(
        self,
        region: RegionLike | Match | Text | None = None,
        image: ImageLike | None = None,
        *,
        model: str | os.PathLike[str] | None = None,
        window: Title | None = None,
    ) -> list[list[str]]:
        """The table in a region of the screen or of `image`: a list of rows, the headings first.

        Each row is a list of strings, and an empty cell is "". One of the headings, as a `Text`,
        can stand for the region. It needs the extra `text`.
        """
        if image is not None:
            return still(image, window).read_table(region, model=model)
        heading = self.wait(region, window=window) if isinstance(region, Text) else None
        where = self._observer.settings(region=None if heading else region, window=window).where
        return self._observer.table(where, recogniser(model), heading)

    def clipboard(self) -> str:
        """The text on the clipboard; empty if it holds none."""
        return self._keyboard.clipboard()

    def monitors(self) -> list[Region]:
        """Each monitor's place on the desktop: the primary first, then from left to right."""
        return self._connection.monitors(fresh=True)

    def size(self) -> Size:
        """The size of the rectangle around all monitors."""
        return Size._make(self._connection.capture.layout(fresh=True).bounds[2:])

    def screenshot(
        self,
        path: str | os.PathLike[str] | None = None,
        region: RegionLike | None = None,
        *,
        window: Title | None = None,
    ) -> Image.Image:
        """An RGB picture of `region`, or of all that this screen searches; also saved to `path`.

        It has one pixel for each of the pointer's units.
        """
        image = self._observer.screenshot(
            self._observer.settings(region=region, window=window).where
        )
        if path is not None:
            _files.save(os.path.expanduser(path), image)
        return image

    def snapshot(
        self, region: RegionLike | None = None, *, window: Title | None = None
    ) -> Snapshot:
        """One still frame of `region`, or of all that this screen searches, to search and read.

        It has this screen's options, and its places are those of the desktop.
        """
        return snapshot_of(self._observer, region, window)

    def pixel(self, x: int, y: int) -> tuple[int, int, int]:
        """The (red, green, blue) at a point of the desktop."""
        return self._observer.pixel(*coordinates((x, y), 2, "a point is two numbers"))

    # Waiting

    @_step
    def wait(self, template: TargetLike, **options: Unpack[WaitOptions]) -> Match:
        """Wait for a template to appear and return its match, or raise `ImageNotFoundError`."""
        return self.wait_any([template], **options)

    @_step
    def wait_any(self, templates: Iterable[TargetLike], **options: Unpack[WaitOptions]) -> Match:
        """Wait for any of the templates and return the best match, or raise `ImageNotFoundError`.

        If their own timeouts differ, the longest holds.
        """
        items = self._observer.wanted(templates, wait_options(options))
        if not items:
            raise ValueError("wait_any needs at least one template")
        return self._waiter.appear(items)

    @_step
    def wait_vanish(self, template: TargetLike, **options: Unpack[WaitOptions]) -> None:
        """Wait until nothing has matched for `settle` seconds, or raise `WaitTimeoutError`."""
        call = {"unique": False, **wait_options(options)}
        self._waiter.vanish(self._observer.wanted([template], call)[0])

    @_step
    def wait_stable(
        self,
        duration: float = 0.3,
        region: RegionLike | None = None,
        timeout: float | None = None,
        *,
        window: Title | None = None,
        tolerance: float = 0,
    ) -> None:
        """Wait until no pixel of the region has changed for `duration` seconds.

        `tolerance` is the share of its pixels that may keep changing.
        Raises `WaitTimeoutError` if it is still changing after `timeout`.
        """
        duration = seconds("duration", duration)
        settings = self._observer.settings(region=region, timeout=timeout, window=window)
        self._waiter.stable(duration, share("tolerance", tolerance), settings)

    @_step
    def watch(
        self,
        templates: Iterable[TargetLike],
        *,
        timeout: float = math.inf,
        **options: Unpack[SearchOptions],
    ) -> Iterator[Event]:
        """Yield an `Event` whenever a copy of a template appears, moves or vanishes.

        What is there at the start appears first. The iterator ends after `timeout` seconds.
        """
        timeout = seconds("timeout", timeout, finite=False)
        items = self._observer.wanted(
            templates, {"unique": False, **checked(options, SEARCH_OPTIONS)}
        )
        if not items:
            raise ValueError("watch needs at least one template")
        return self._waiter.events(items, timeout)

    def on(
        self,
        target: TargetLike,
        handler: Callable[[Match], object],
        **options: Unpack[SearchOptions],
    ) -> AbstractContextManager[object]:
        """From now on, each wait and click first calls `handler(match)` if the target shows.

        That lasts until the `with` block of the result ends. The handler may wait and click.
        """
        (item,) = self._observer.wanted(
            [target], {"unique": False, **checked(options, SEARCH_OPTIONS)}
        )
        return Handler(item, handler, self._observer, self._poller, self._actor.reaction)

    def expect(
        self, template: TargetLike | RegionLike | Match, **options: Unpack[WaitOptions]
    ) -> Expectation:
        """Begin an assertion that waits, as in `expect("ok.png").to_be_visible()`.

        Of a region or a `Match`, only the text can be asserted.
        """
        return Expectation(self, template, options)

    @_step
    def bring_to_front(
        self, *, timeout: float | None = None, window: Title | None = None
    ) -> Region:
        """Restore and raise a window, or this screen's, give it the keyboard, and return its place.

        Waits up to `timeout` for the window to exist, then raises `WaitTimeoutError`.
        """
        return self._waiter.in_front(self._observer.settings(timeout=timeout, window=window))

    @_pointer_step
    def find_and_move(
        self,
        template: TargetLike,
        *,
        offset: tuple[int, int] = (0, 0),
        duration: float = 0.0,
        **options: Unpack[WaitOptions],
    ) -> Match:
        """Wait for a template and move to its centre plus `offset`. A miss only raises."""
        dx, dy = offset_of(offset)
        duration = seconds("duration", duration)
        match = self.wait(template, **options)
        self.move_to(match.at(dx, dy), duration=duration)
        return match

    @_pointer_step
    def find_and_click(
        self,
        template: TargetLike,
        *,
        offset: tuple[int, int] = (0, 0),
        button: str = "left",
        clicks: int = 1,
        interval: float = 0.0,
        duration: float = 0.0,
        press_time: float | None = None,
        **options: Unpack[WaitOptions],
    ) -> Match:
        """Wait for a template and click its centre plus `offset`. A miss only raises."""
        checked_clicks = self._mouse.clicks(button, clicks, interval, duration, press_time)
        press = self._mouse.clicking(checked_clicks)._replace(offset=offset_of(offset))
        (item,) = self._observer.wanted([template], wait_options(options))
        return self._aimer.press_target(item, press)

    # Forms and lists

    @_entry_step
    def fill(self, target: TargetLike, text: str, **options: Unpack[WaitOptions]) -> None:
        """Click a field, replace its content, and make sure that it shows the text.

        A string is the label of a `Field`. In a drop-down, the item of that name is chosen.
        """
        field = Field(target) if isinstance(target, str | re.Pattern) else target
        (item,) = self._observer.wanted([field], wait_options(options))
        self._filler.fill(item, text)

    @_pointer_step
    def set_checked(
        self, target: CheckBox | Text | str, checked: bool = True, **options: Unpack[WaitOptions]
    ) -> Match:
        """Click a check box, radio button or switch if need be, and wait for it to show the state.

        A string or a `Text` is the label of a `CheckBox`.
        """
        box = target if isinstance(target, CheckBox) else CheckBox(target)
        (item,) = self._observer.wanted([box], wait_options(options))
        return self._filler.set_checked(item, flag("checked", checked))

    @_pointer_step
    def scroll_to(
        self,
        target: TargetLike,
        at: Place | None = None,
        direction: Direction = "down",
        **options: Unpack[WaitOptions],
    ) -> Match:
        """Scroll until a target shows and return its match, or raise `ImageNotFoundError`.

        The wheel is turned over the place `at`, or else over an open menu or each list in turn.
        """
        way, call = direction_of(direction), wait_options(options)
        (item,) = self._observer.wanted([target], call)
        shared = {name: value for name, value in call.items() if name in ("timeout", "window")}
        place = (
            None if at is None else self._aimer.placed(at, None, shared if is_target(at) else {})
        )
        return self._scroller.scroll_to(item, place and point_of(*place), way)

    # The mouse

    def position(self) -> Point:
        """Where the pointer is. It does not wait for another thread's action."""
        return self._connection.controller.position()

    @_pointer_step
    def move_to(
        self,
        x: Place | float,
        y: float | None = None,
        *,
        duration: float = 0.0,
        **options: Unpack[WaitOptions],
    ) -> None:
        """Move the pointer to a place, in a straight line that takes `duration` seconds."""
        duration = seconds("duration", duration)
        self._mouse.move_to(point_of(*self._aimer.placed(x, y, options)), duration)

    @_pointer_step
    def move_by(self, dx: float, dy: float, *, duration: float = 0.0) -> None:
        """Move the pointer right by `dx` and down by `dy`, in `duration` seconds."""
        self._mouse.move_by(offset_of((dx, dy)), seconds("duration", duration))

    @_pointer_step
    def click(
        self,
        x: Place | float | EllipsisType = ...,
        y: float | None = None,
        *,
        button: str = "left",
        clicks: int = 1,
        interval: float = 0.0,
        duration: float = 0.0,
        press_time: float | None = None,
        **options: Unpack[WaitOptions],
    ) -> None:
        """Click at a place, or where the pointer is, `clicks` times, `interval` seconds apart.

        `button` is "left", "middle", "right", "back" or "forward".
        """
        checked_clicks = self._mouse.clicks(button, clicks, interval, duration, press_time)
        self._aimer.press_place(x, y, self._mouse.clicking(checked_clicks), options)

    @_pointer_step
    def double_click(
        self,
        x: Place | float | EllipsisType = ...,
        y: float | None = None,
        *,
        button: str = "left",
        interval: float = 0.0,
        **options: Unpack[ClickOptions],
    ) -> None:
        """Double-click at a place, or where the pointer is."""
        self.click(x, y, button=button, clicks=2, interval=interval, **options)

    @_pointer_step
    def right_click(
        self,
        x: Place | float | EllipsisType = ...,
        y: float | None = None,
        **options: Unpack[ClickOptions],
    ) -> None:
        """Click the right button at a place, or where the pointer is."""
        self.click(x, y, button="right", **options)

    @_pointer_step
    def middle_click(
        self,
        x: Place | float | EllipsisType = ...,
        y: float | None = None,
        **options: Unpack[ClickOptions],
    ) -> None:
        """Click the middle button at a place, or where the pointer is."""
        self.click(x, y, button="middle", **options)

    @_pointer_step
    def mouse_down(
        self,
        x: Place | float | EllipsisType = ...,
        y: float | None = None,
        *,
        button: str = "left",
        **options: Unpack[WaitOptions],
    ) -> None:
        """Press a button at a place, or where the pointer is, and keep it down."""
        pressed = button_of(button)
        press = Press(lambda point, *_: self._mouse.down(pressed, point))
        self._aimer.press_place(x, y, press, options)

    @_pointer_step
    def mouse_up(
        self,
        x: Place | float | EllipsisType = ...,
        y: float | None = None,
        *,
        button: str = "left",
        **options: Unpack[WaitOptions],
    ) -> None:
        """Release a button at a place, or where the pointer is."""
        self._mouse.up(button_of(button), optional_point(*self._aimer.placed(x, y, options)))

    @_pointer_step
    def drag_to(
        self,
        x: Place | float,
        y: float | None = None,
        *,
        start: Place | EllipsisType = ...,
        button: str = "left",
        duration: float = _DRAG_SECONDS,
        **options: Unpack[WaitOptions],
    ) -> None:
        """Drag to a place from `start`, or from where the pointer is.

        The move takes `duration` seconds, and at least 0.1, with a short rest at either end.
        """
        pressed, duration = button_of(button), seconds("duration", duration)
        end = point_of(*self._aimer.placed(x, y, options if is_target(x) else {}))
        press = Press(lambda point, *_: self._mouse.drag_to(point, end, pressed, duration))
        self._aimer.press_place(
            start, None, press, options if is_target(start) or not is_target(x) else {}
        )

    @_pointer_step
    def drag_by(
        self, dx: float, dy: float, *, button: str = "left", duration: float = _DRAG_SECONDS
    ) -> None:
        """Drag right by `dx` and down by `dy` from where the pointer is, as `drag_to` does."""
        self._mouse.drag_by(offset_of((dx, dy)), button_of(button), seconds("duration", duration))

    @_pointer_step
    def scroll(
        self,
        dy: int = 0,
        dx: int = 0,
        *,
        at: Place | EllipsisType = ...,
        **options: Unpack[WaitOptions],
    ) -> None:
        """Turn the wheel by whole notches, over the place `at` or where the pointer is.

        Positive is up and right.
        """
        turns = notches("dx", dx), notches("dy", dy)
        self._mouse.scroll(*turns, optional_point(*self._aimer.placed(at, None, options)))

    # The keyboard

    @_keyboard_step
    def write(self, text: str, *, interval: float = 0.0) -> None:
        """Type exactly this text, under any layout, with `interval` seconds between characters.

        A line break presses Enter, and a tab Tab.
        """
        self._keyboard.write(text, seconds("interval", interval))

    @_keyboard_step
    def press(
        self,
        key: str | Iterable[str],
        *,
        presses: int = 1,
        interval: float = 0.0,
        press_time: float | None = None,
    ) -> None:
        """Press and release a key, or a list of keys in turn, `presses` times.

        `interval` is the seconds between presses. A capital letter is pressed with Shift.
        """
        self._keyboard.press(
            key, repeats("presses", presses), seconds("interval", interval), press_time
        )

    @_keyboard_step
    def hotkey(self, *keys: str, interval: float = 0.0, press_time: float | None = None) -> None:
        """Press keys in order, `interval` seconds apart, and release them in reverse.

        A letter names its key, so "C" is "c": add "shift" for Shift.
        """
        self._keyboard.hotkey(keys, seconds("interval", interval), press_time)

    @_keyboard_step
    def key_down(self, key: str) -> None:
        """Press a key and keep it down, until `key_up`, `release_all`, `close` or exit."""
        self._keyboard.down(key)

    @_keyboard_step
    def key_up(self, key: str) -> None:
        """Release a key. The fail-safe never stops this."""
        self._keyboard.up(key)

    @_keyboard_step
    def hold(self, *keys: str) -> AbstractContextManager[None]:
        """Keep keys down for a `with` block, however it ends. Other threads may act meanwhile."""
        return self._keyboard.hold(keys)

    # Letting go

    def release_all(self) -> None:
        """Release every key and button that this screen holds."""
        self._connection.release_all()

    def close(self) -> None:
        """Release every key and button that is held, and the display. Safe to call twice."""
        self._connection.close()
        self._observer.forget()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()
