"""Assertions that wait."""

import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from .._base.options import repeats
from .._explaining.explanation import Explanation
from .._explaining.misses import ImageNotFoundError
from .._targets.match import Match
from .._targets.template import TemplateLike
from .._tracing.recorder import Recorder
from .explainer import explain_now
from .waiter import Waiter

__tracebackhide__ = True  # pytest leaves this module's frames out

Result = TypeVar("Result")
_MOST_PLACES = 5


class Expectation:
    """What `expect` returns. Each method waits up to `timeout`, then raises `AssertionError`."""

    def __init__(
        self, waiter: Waiter, recorder: Recorder, template: TemplateLike, options: Mapping[str, Any]
    ) -> None:
        self._waiter, self._recorder, self._options = waiter, recorder, dict(options)
        (self._item,) = waiter.looker.wanted([template], options)

    def to_be_visible(self) -> Match:
        """Something matches the template. Returns the best match."""
        return self._step("to_be_visible()", self._visible)

    def to_be_hidden(self) -> None:
        """Nothing matches the template."""
        self._step("to_be_hidden()", lambda: self._count(0, "to be hidden"))

    def to_have_count(self, count: int) -> list[Match]:
        """Exactly `count` copies match, and go on doing so for `settle` seconds. Returns them."""
        count = repeats("count", count)
        wanted = f"to be in {_places(count)}"
        return self._step(f"to_have_count({count})", lambda: self._count(count, wanted))

    def _step(self, assertion: str, action: Callable[[], Result]) -> Result:
        template = self._item.template
        return self._recorder.step(
            "look", "expect", [template], self._options, action, f".{assertion}"
        )

    def _visible(self) -> Match:
        try:
            return self._waiter.appear([self._item])
        except ImageNotFoundError as error:
            explanations = list(error.explanations)
        raise self._failure("to be visible", "", [], explanations)

    def _count(self, count: int, wanted: str) -> list[Match]:
        looker, settings = self._waiter.looker, self._item.settings
        item = self._item._replace(
            settings=settings._replace(unique=self._options.get("unique", False))
        )
        right_since = None
        for late in self._waiter.moments(time.monotonic() + settings.timeout):
            now, matches = time.monotonic(), looker.every(item)
            if len(matches) == count:
                right_since = right_since or now
                if now - right_since >= settings.settle:
                    return matches
            elif late:
                break
            else:
                right_since = None
        places = ", ".join(str(tuple(match.center)) for match in matches[:_MOST_PLACES])
        more = " and more" if len(matches) > _MOST_PLACES else ""
        seen = f", but it is in {_places(len(matches))}: {places}{more}" if matches else ""
        raise self._failure(wanted, seen, matches, [explain_now(looker.desktop, item)])

    def _failure(
        self, wanted: str, seen: str, matches: list[Match], explanations: list[Explanation]
    ) -> AssertionError:
        template, settings = self._item
        headline = f"expected {template.name!r} {wanted} within {settings.timeout:g} s{seen}"
        error = AssertionError("\n  ".join([headline, *map(str, explanations)]))
        vars(error).update(matches=matches, explanations=explanations)  # for a trace
        return error

    def __bool__(self) -> bool:
        raise TypeError("expect(...) checks nothing by itself: call .to_be_visible() on it")


def _places(count: int) -> str:
    return "1 place" if count == 1 else f"{count} places"
