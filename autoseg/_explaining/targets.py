"""Explaining a search for any target. `diagnosis` has the causes that only a picture can have."""

from collections.abc import Sequence
from typing import cast

from .._base.geometry import Region
from .._search.finder import Finder, inside
from .._search.frame import Frame
from .._search.learning import why_not_learned
from .._search.plans import MAX_OVERLAP
from .._search.wanted import Item, Pictured, Wanted
from .._targets.color import Color
from .._targets.match import AmbiguousMatchError, Match
from .._targets.template import Template
from .._targets.text import Text
from .diagnosis import diagnose
from .explanation import Explanation, Finding, explanation

_MOST_LISTED, _MOST_LOOKS = 4, 6


def explain(
    frame: Frame, item: Item, default_scales: Sequence[float] = (1.0,), reach: Region | None = None
) -> Explanation:
    """Explain a search. What `frame` shows beyond the item's region is searched too.

    `reach` is the most that any `region` could cover, if that is less than the frame.
    """
    return _Examiner(frame, default_scales, reach or frame.region).explain(item)


def _places(matches: Sequence[Match]) -> str:
    listed = ", ".join(str(tuple(match.center)) for match in matches[:_MOST_LISTED])
    return listed + " and more" * (len(matches) > _MOST_LISTED)


class _Examiner:
    def __init__(self, frame: Frame, default_scales: Sequence[float], reach: Region) -> None:
        self._frame, self._default_scales, self._reach = frame, default_scales, reach
        self._finder = Finder(default_scales)

    def explain(self, item: Item) -> Explanation:
        finding = self._finding(item)
        if finding.cause not in ("found", "ambiguous") and (
            why := why_not_learned(self._finder, self._frame, item)
        ):
            finding = finding._replace(
                text=f"{finding.text} No new look is learned, because {why}."
            )
        return explanation(self._frame, item.template, finding)

    def _every(self, item: Item, limit: int | None = None) -> list[Match]:
        return self._finder.every(self._frame, item, limit, MAX_OVERLAP)

    def _finding(self, item: Item) -> Finding:
        target = item.template
        if isinstance(target, Template) and not item.anchors:
            return diagnose(self._frame, cast(Pictured, item), self._default_scales, self._reach)
        try:
            for match in self._every(item, 1):
                return Finding("found", match, f"is found at {tuple(match.center)}.")
        except AmbiguousMatchError as error:
            first, places = error.matches[0], _places(error.matches)
            if first.template is target:
                return Finding(
                    "ambiguous", first, f"matches several places: {places}.", {"unique": False}
                )
            text = f"has an anchor, {first.template.name!r}, that matches several places: {places}."
            return Finding("ambiguous", first, text)
        item = item._replace(settings=item.settings._replace(unique=False))
        if item.anchors:
            return self._anchored(item)
        if item.settings.region not in (None, self._reach):
            for match in self._every(item.within(self._reach), 1):
                region = tuple(item.settings.region or ())
                text = f"is at {tuple(match.center)}, outside the region {region}."
                return Finding(
                    "outside region", match, text, {"region": tuple(match.region.grow(10))}
                )
        if isinstance(target, Text):
            return self._text(target, item)
        return self._colour(target, item) if isinstance(target, Color) else self._looks(item)

    def _anchored(self, item: Item) -> Finding:
        anchors = self._finder.anchors(self._frame, item)
        if len(anchors) < len(item.anchors):
            side, missing = item.anchors[len(anchors)]
            assert isinstance(missing, Wanted)
            why = self.explain(inside(missing, item) or missing)
            text = f"was to be {side.replace('_', ' ')} an anchor that is missing: {why.reason}"
            return Finding("anchor", None, text)
        alone = item._replace(anchors=())
        if not (elsewhere := self._every(alone, _MOST_LISTED + 1)):
            return self._finding(alone)._replace(fix=None)
        where = " and ".join(f"{side.replace('_', ' ')} {tuple(place)}" for side, place in anchors)
        return Finding("anchor", elsewhere[0], f"is at {_places(elsewhere)}, but not {where}.")

    def _text(self, text: Text, item: Item) -> Finding:
        near = self._finder.reader.nearest(self._frame, text, item.settings.region, _MOST_LISTED)
        if not near:
            return Finding("absent", None, "is not there, and no label comes close.")
        *others, last = (f"{match.text!r} at {tuple(match.center)}" for match in near)
        listed = f"are {', '.join(others)} and {last}" if others else f"is {last}"
        return Finding("absent", near[0], f"is not found: no {text.name!r}; there {listed}.")

    def _colour(self, colour: Color, item: Item) -> Finding:
        def closest(tolerance: int, min_area: int) -> list[Match]:
            return self._every(item._replace(template=Color(colour.color, tolerance, min_area)), 1)

        for match in closest(colour.tolerance, 1):
            size = f"{match.width}×{match.height} at {tuple(match.center)}"
            return Finding(
                "detail", match, f"has only patches below `min_area`: the largest is {size}."
            )
        for tolerance in colour.tolerance + 8, colour.tolerance + 24, colour.tolerance + 48:
            for match in closest(min(tolerance, 255), colour.min_area):
                patch = f"a patch at {tuple(match.center)}"
                text = f"is not there, but {patch} is within a tolerance of {tolerance}."
                return Finding("color", match, text)
        return Finding("absent", None, "is not there, and no patch has a colour near it.")

    def _looks(self, item: Item) -> Finding:
        members = [inside(member, item) or member for member in item.members[:_MOST_LOOKS]]
        why = max(
            map(self.explain, members), key=lambda each: (each.cause != "absent", each.score or 0)
        )
        text = f"is there in none of its {len(item.members)} looks. The closest: {why.reason}"
        return Finding(why.cause, why.candidate, text, None, why.remedies)
