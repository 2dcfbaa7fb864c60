"""Scrolling until a target shows."""

import itertools
import math
from collections.abc import Iterator
from typing import Literal, TypeAlias, get_args

import numpy as np

from .._base.geometry import Point, Region
from .._base.options import Where
from .._forms.lists import Listing, Shift, lists_of, outlines, shift_between
from .._reading.networks import Pixels
from .._reading.page import Page
from .._search.wanted import Item
from .._targets.match import Match
from .explainer import miss
from .mouse import Mouse
from .observer import Observer, best
from .polling import Poller
from .shots import frame_of
from .waiter import Waiter

Direction: TypeAlias = Literal["down", "up", "left", "right"]
Step: TypeAlias = Literal["shift", "leap", "none"]
"""The content has moved within the view, or beyond it, or not at all."""

_NOTCH = {"down": (0, -1), "up": (0, 1), "left": (-1, 0), "right": (1, 0)}
_STRIDE = 0.6  # of the view: whatever is smaller than the rest of it shows whole at some step
_PATIENCE = 0.8  # seconds for which a list must stand still at its end, as it may be loading more
_AT_REST = 0.15  # seconds
_MOST_LISTS, _MOST_NOTCHES = 3, 40
_BESIDE = 150  # pixels around what has moved, where more of the list may change later


def direction_of(value: object) -> Direction:
    for each in get_args(Direction):
        if value == each:
            direction: Direction = each
            return direction
    raise ValueError(f"direction must be one of {get_args(Direction)}, not {value!r}")


class Scroller:
    def __init__(self, observer: Observer, waiter: Waiter, poller: Poller, mouse: Mouse) -> None:
        self._observer, self._waiter, self._poller, self._mouse = observer, waiter, poller, mouse
        self._connection = poller.connection

    def scroll_to(self, item: Item, at: Point | None, *directions: Direction) -> Match:
        """If nothing scrolls yet, the list is waited for until the timeout."""
        wait, steps = self._waiter.begin([item]), list[Step]()
        for _ in wait:
            if self._connection.area(item.settings.where):
                self._observer.picture(item.settings.where)
                if match := self._found(item):
                    return match
                points = [at] if at else self._handles(item.settings.where)
                for point, direction in itertools.product(points, directions):
                    for step in self._steps(item, point, direction):
                        steps.append(step)
                        if match := self._found(item):
                            return match
            if "shift" in steps or wait.is_late:
                break
        raise miss(self._connection, None, [item], [None], _ending(steps, " and ".join(directions)))

    def _found(self, item: Item) -> Match | None:
        match = self._observer.once([item], best).firsts[0]
        return self._waiter.appear([item]) if match and item.settings.settle else match

    def _handles(self, where: Where) -> list[Point]:
        """Where to turn the wheel: over an open menu, or else over each list in turn."""
        area, windows = self._connection.shown(where), self._connection.stacked()
        for window in windows:
            if window.is_popup and window.region and (part := window.region & area):
                return [part.center]
        active = (x.region & area for x in windows if x.is_active and x.region)
        shot = self._observer.picture(where._replace(region=next(filter(None, active), area)))
        frame, page = frame_of(shot), Page(shot.picture, shot.picture.bounds)
        pointer = self._connection.controller.position()

        def rank(listing: Listing) -> tuple[bool, bool]:
            ground = page.ground_behind(listing.middle) or listing.box
            rows = Region(ground.left, listing.box.top, ground.width, listing.box.height)
            place = frame.place(*rows)
            return not place.contains(pointer), not place.contains(shot.region.center)

        lists = sorted(lists_of(page), key=rank)
        handles = [frame.place(*each.handle, 1, 1).center for each in lists[:_MOST_LISTS]]
        return [x for x in handles if shot.region.contains(x)] or [shot.region.center]

    def _steps(self, item: Item, point: Point, direction: Direction) -> Iterator[Step]:
        """Scrolls to the end, and says after each step what it did."""
        (region, window), (dx, dy) = item.settings.where, _NOTCH[direction]
        where = Where(region if region and region.contains(point) else None, window)

        def look() -> Pixels:
            pixels = self._observer.picture(where).picture.rgb()
            return pixels.swapaxes(0, 1) if dx else pixels

        self._mouse.move_to(point, 0)
        before, notches, most, view = look(), 1, _MOST_NOTCHES, None
        seen, still_since = {_fingerprint(before, view)}, math.inf
        wait = self._poller.wait(item.settings.timeout + _PATIENCE, is_urgent=True)
        for now in wait:
            self._mouse.scroll(dx * notches, dy * notches, point)
            after = look()
            is_new = (fingerprint := _fingerprint(after, view)) not in seen
            is_alike = is_new and before.shape == after.shape
            step: Step = "none"
            if shift := shift_between(before, after) if is_alike else None:
                step, view = "shift", view or shift.view
                notches = min(_stride(shift, notches), most)
            elif is_new and notches > 1:  # it has gone farther than the list shows
                self._mouse.scroll(-dx * notches, -dy * notches, point)
                before, notches, most = look(), 1, notches // 2
                continue
            elif is_new:
                self._poller.pause(_AT_REST)  # an animation goes on by itself
                step = "leap" if _fingerprint(look(), view) == fingerprint else "none"
            if step != "none":
                wait.deadline = now + wait.timeout
            seen |= {fingerprint, _fingerprint(after, view)}
            before, still_since = after, math.inf if is_new else min(still_since, now)
            yield step
            if wait.is_late or now - still_since >= (_PATIENCE if view else _AT_REST):
                return


def _ending(steps: list[Step], way: str) -> str:
    if "shift" in steps:
        return f", though it scrolled {way} to the end of the list"
    if steps.count("leap") > 1:  # a hover or a scroll bar may count as one
        return (
            f", though it scrolled {way} to the end of the list. One notch may move that farther "
            "than it shows, and so skip rows"
        )
    return f", and nothing scrolls {way} there: it is the end of the list, or no list"


def _stride(shift: Shift, notches: int) -> int:
    """It grows by degrees, since a system may speed up a longer turn of the wheel."""
    fitting = int(_STRIDE * shift.view.height * notches / abs(shift.pixels))
    return max(min(fitting, 4 * notches), 1)


def _fingerprint(pixels: Pixels, view: Region | None) -> int:
    """Of the list alone, once it is known where that is."""
    if view:
        pixels = pixels[view.top : view.bottom, max(view.left - _BESIDE, 0) : view.right + _BESIDE]
    return hash(np.packbits(outlines(pixels)).tobytes())
