"""Assertions that wait."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from .._base.geometry import Region, RegionLike, as_region
from .._base.options import flag, repeats, wait_options
from .._explaining.explanation import Explanation
from .._explaining.misses import ImageNotFoundError
from .._reading import finding
from .._search.wanted import Item
from .._targets.any_of import TargetLike
from .._targets.controls import CheckBox, Field
from .._targets.font import Font
from .._targets.match import Match
from .._targets.text import Text, reader_of
from .explainer import explain_now
from .observer import best, every

if TYPE_CHECKING:
    from .screen import Screen

__tracebackhide__ = True  # pytest leaves this module's frames out

Result = TypeVar("Result")
_MOST_PLACES = 5


class Expectation:
    """What `expect` returns. Each method waits up to `timeout`, then raises `AssertionError`."""

    def __init__(
        self,
        screen: "Screen",
        template: TargetLike | RegionLike | Match,
        options: Mapping[str, Any],
    ) -> None:
        self._observer, self._waiter, self._poller = (
            screen._observer,
            screen._waiter,
            screen._poller,
        )
        self._tracer, self._options = screen._tracer, wait_options(options)
        self._subject: Region | Item
        if isinstance(template, tuple | list | Match):
            self._subject = as_region(template)
            if unused := options.keys() - {"timeout", "settle", "window"}:
                raise TypeError(f"a region is not searched for, so it takes no {min(unused)!r}")
        else:
            (self._subject,) = self._observer.wanted([template], self._options)

    @property
    def _item(self) -> Item:
        if isinstance(self._subject, Region):
            raise TypeError("of a region only the text can be asserted; this needs a target")
        return self._subject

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

    def to_have_text(self, text: str | re.Pattern[str] | Text) -> str:
        """The region, or the target's best match, reads as this for `settle` seconds. Returns that.

        It is compared as a `Text` is, so a `Text` with `within_line` may be a part of it.
        """
        wanted = text if isinstance(text, Text) or text == "" else Text(text)
        return self._step(f"to_have_text({text!r})", lambda: self._text(wanted or None))

    def to_be_checked(self, checked: bool = True) -> Match:
        """The best match of a `CheckBox` shows this state for `settle` seconds. Returns it."""
        return self._state("checked", flag("checked", checked), ("unchecked", "checked"))

    def to_be_enabled(self, enabled: bool = True) -> Match:
        """The same for a `Text`, a `CheckBox` or a `Field`. An unsure state fails both ways."""
        return self._state("enabled", flag("enabled", enabled), ("disabled", "enabled"))

    def _state(self, name: str, wanted: bool, words: tuple[str, str]) -> Match:
        item, kinds = self._item, (CheckBox,) if name == "checked" else (Text, CheckBox, Field)
        if not any(isinstance(each.template, kinds) for each in (item, *item.members)):
            listed = " or a ".join(kind.__name__ for kind in kinds)
            raise TypeError(f"only a {listed} can be {name}, and {item.template.name!r} is none")

        def check() -> Match:
            self._observer.await_redraw()
            wait = self._poller.wait(item.settings.timeout)
            found = (sight.firsts[0] for sight in self._observer.sights(wait, [item], best))
            is_so, match = wait.until(
                found, lambda each: each and getattr(each, name) == wanted, item.settings.settle
            )
            goal = f"to be {words[wanted]}"
            if match is None:
                raise self._failure(goal, "", [], [explain_now(self._observer.connection, item)])
            if is_so:
                return match
            state = getattr(match, name)
            seen = (
                "the pixels do not tell: its state is unsure"
                if state is None
                else f"it is {words[state]}"
            )
            raise self._failure(goal, f", but at {tuple(match.center)} {seen}", [match], [])

        return self._step(f"to_be_{name}({'' if wanted else False})", check)

    def _text(self, wanted: Any) -> str:
        observer, subject = self._observer, self._subject
        own = None if isinstance(subject, Region) else getattr(subject.template, "model", None)
        given = (wanted and wanted.model) or (own if isinstance(own, Font) else None)
        model = reader_of(given, wanted.text if wanted and isinstance(wanted.text, str) else None)
        is_region = isinstance(subject, Region)
        settings = observer.settings(**self._options) if is_region else self._item.settings
        wait = self._poller.wait(settings.timeout)

        def is_right(seen: str | None) -> bool:
            return seen is not None and (
                finding.says(seen, wanted._wording) if wanted else not seen
            )

        texts = (
            observer.texts(wait, settings._replace(region=subject).where, model)
            if isinstance(subject, Region)
            else observer.texts_of(wait, subject, model)
        )
        has_text, seen = wait.until(texts, is_right, settings.settle)
        if has_text:
            return seen or ""
        goal = f"to have the text {wanted.name if wanted else ''!r}"
        if isinstance(subject, Region):
            raise AssertionError(
                f"expected {subject} {goal} within {settings.timeout:g} s, but it reads {seen!r}"
            )
        if seen is None:
            raise self._failure(goal, "", [], [explain_now(observer.connection, subject)])
        raise self._failure(goal, f", but it reads {seen!r}", [], [])

    def _step(self, assertion: str, action: Callable[[], Result]) -> Result:
        template = self._subject if isinstance(self._subject, Region) else self._subject.template
        return self._tracer.step(
            "look", "expect", [template], self._options, action, f".{assertion}"
        )

    def _visible(self) -> Match:
        try:
            return self._waiter.appear([self._item])
        except ImageNotFoundError as error:
            explanations = list(error.explanations)
        raise self._failure("to be visible", "", [], explanations)

    def _count(self, count: int, wanted: str) -> list[Match]:
        observer, settings = self._observer, self._item.settings
        item = self._item._replace(
            settings=settings._replace(unique=self._options.get("unique", False))
        )
        wait = self._poller.wait(settings.timeout)
        found = (sight.matches[0] for sight in observer.sights(wait, [item], every()))
        has_count, matches = wait.until(found, lambda each: len(each) == count, settings.settle)
        if has_count:
            return matches
        places = ", ".join(str(tuple(match.center)) for match in matches[:_MOST_PLACES])
        more = " and more" if len(matches) > _MOST_PLACES else ""
        seen = f", but it is in {_places(len(matches))}: {places}{more}" if matches else ""
        raise self._failure(wanted, seen, matches, [explain_now(observer.connection, item)])

    def _failure(
        self, wanted: str, seen: str, matches: list[Match], explanations: list[Explanation]
    ) -> AssertionError:
        template, settings = self._item.template, self._item.settings
        headline = f"expected {template.name!r} {wanted} within {settings.timeout:g} s{seen}"
        error = AssertionError("\n  ".join([headline, *map(str, explanations)]))
        vars(error).update(matches=matches, explanations=explanations)  # for a trace
        return error

    def __bool__(self) -> bool:
        raise TypeError("expect(...) checks nothing by itself: call .to_be_visible() on it")


def _places(count: int) -> str:
    return "1 place" if count == 1 else f"{count} places"
