"""Making sure, just before a press on a match, that it is still there."""

import math
from collections.abc import Mapping
from typing import Any

from .._base.geometry import Region, bounding
from .._base.options import wait_options
from .._base.paths import warn
from .._desktop.seat import Shot
from .._imaging.pixels import correlation, grey_of
from .._search.wanted import Item
from .._targets.match import Match
from .actor import Actor
from .evidence import Evidence, evidence_of
from .mouse import Mouse, Press, is_target, optional_point
from .observer import Observer
from .shots import differ, part_of
from .waiter import Waiter

_REACH = 100  # pixels, or its own size if that is more: how far a match that has moved is followed
_INSTANT = 0.05  # seconds; a look that is over so soon is as good a check as any other
_SAME_SHAPE = 0.85  # correlation; a highlighted label keeps over 0.9, and another one has under 0.6
_RIM = 0.15  # the share of each side that is left out of that, since two buttons share their frames


class Aimer:
    def __init__(self, observer: Observer, waiter: Waiter, actor: Actor, mouse: Mouse) -> None:
        self._observer, self._waiter, self._actor, self._mouse = observer, waiter, actor, mouse
        self._clock = actor.connection.clock

    def press_target(self, item: Item, press: Press) -> Match:
        """Wait for it, and go on while it is disabled, or has changed by the time of the press."""
        wait, tries = self._waiter.begin([item]), 0

        def attempt(match: Match) -> Match | None:
            nonlocal tries
            if match.enabled is False and match.region.contains(match.at(*press.offset)):
                return None
            tries += 1
            self._actor.reaction.await_idle(match.center, wait.deadline)
            if tries == 1:
                return self._press(match, press, self._actor.connection.driver.lag())
            # A sprite that outruns every check, or a slow pointer, must still be clicked.
            return self._press(match, press._replace(duration=0), _INSTANT)

        return self._waiter.appear([item], wait, attempt)

    def _item(self, x: Any, y: object, options: Mapping[str, Any]) -> Item | None:
        """If the place is a target."""
        call = wait_options(options)
        if y is None and is_target(x):
            return self._observer.wanted([x], call)[0]
        if call:
            raise TypeError(f"{min(call)!r} is for a place that is a target, which is waited for")
        return None

    def placed(self, x: object, y: object, options: Mapping[str, Any]) -> tuple[object, object]:
        """With a target's match, once it has one, in place of the target."""
        item = self._item(x, y, options)
        return self._waiter.appear([item]) if item else x, y

    def press_place(self, x: object, y: object, press: Press, options: Mapping[str, Any]) -> None:
        """A bot must outlive a coin that vanished, so a match that has gone is only a warning."""
        if item := self._item(x, y, options):
            self.press_target(item, press)
            return
        point, match = optional_point(x, y), x if isinstance(x, Match) else None
        self._actor.poller.run_handlers()
        evidence = evidence_of(match) if match else None
        if match is None or evidence is None or self._is_mere_place(match, evidence):
            press.act(point, None, press.duration)
            return
        self._actor.reaction.await_idle(
            match.center, self._clock.now() + evidence.item.settings.timeout
        )
        if self._press(match, press, 0) is None:
            warn(
                f"{match.template.name!r} was not clicked, because it is no longer where it was "
                "found. `find_and_click` would wait for it. To click that place whatever it "
                "shows, pass `match.center`."
            )

    def _is_mere_place(self, match: Match, evidence: Evidence) -> bool:
        """The script itself has clicked it or pointed at it, and so expects it to have changed."""
        controller = self._actor.connection.controller
        return (
            evidence.history is not controller.history
            or match.region in evidence.used
            or (_has_acted_since(evidence) and match.region.contains(controller.position()))
        )

    def _press(self, match: Match, press: Press, trusted_age: float) -> Match | None:
        with self._actor.turn():
            there, left = self._confirmed(match, trusted_age), press.duration
            if there and left:
                left = self._mouse.approach(there.region, there.at(*press.offset), left)
                there = self._confirmed(there, 0)
            if there:
                press.act(there.at(*press.offset), there, left)
                for each in match, there:
                    _evidence(each).used.add(each.region)
            return there

    def _confirmed(self, match: Match, trusted_age: float) -> Match | None:
        """The match itself, the same target found again close by, or `None`."""
        evidence = _evidence(match)
        if self._clock.now() - evidence.time < trusted_age:
            return match
        boxes = [
            box
            for each in (match.region, *evidence.anchors)
            if (box := each & evidence.shot.region)
        ]
        near = bounding(boxes).grow(max(match.width, match.height, _REACH))
        if not match.template._is_local:
            near = evidence.item.settings.region or near
        if (shot := self._observer.glance(near)) is None:
            return None
        if not any(differ(evidence.shot, shot, box) for box in boxes):
            return match
        found = [
            other
            for other in self._observer.search_again(evidence.item, shot, near)
            if _says_the_same(match, other) and _may_be(match, other, evidence, shot)
        ]
        if found:
            return min(found, key=lambda other: math.dist(other.center, match.center))
        # The script's own input may have highlighted it.
        is_highlighted = _has_acted_since(evidence) and all(
            _has_same_shape(evidence.shot, shot, box) for box in boxes
        )
        return match if is_highlighted else None


def _evidence(match: Match) -> Evidence:
    evidence = evidence_of(match)
    assert evidence is not None
    return evidence


def _has_acted_since(evidence: Evidence) -> bool:
    return evidence.history.acted_at > evidence.time


def _says_the_same(match: Match, other: Match) -> bool:
    is_greyed = other.enabled is False and match.enabled is not False
    return (other.text, other.checked) == (match.text, match.checked) and not is_greyed


def _may_be(match: Match, other: Match, evidence: Evidence, shot: Shot) -> bool:
    """Whether it is the match after a move, and not a twin that has stood there all along."""
    if other.region & match.region or evidence.anchors:
        return True
    before = evidence.whole()
    return before is not None and differ(before, shot, other.region)


def _has_same_shape(before: Shot, now: Shot, box: Region) -> bool:
    """In any colours, even with light and dark swapped."""
    inner = box.grow(-int(_RIM * box.width), -int(_RIM * box.height))
    old, new = part_of(before, inner), part_of(now, inner)
    if old is None or new is None or old.bounds != new.bounds:
        return False
    return abs(correlation(grey_of(old.rgb()), grey_of(new.rgb()))) >= _SAME_SHAPE
