"""Explaining a search for any target. `diagnosis` has the causes that only a picture can have."""

from collections.abc import Sequence

from .._base.geometry import Region
from .._search.finder import Finder
from .._search.frame import Frame
from .._search.learning import why_not_learned
from .._search.plans import MAX_OVERLAP
from .._search.wanted import Item, Pictured, Wanted
from .._targets.causes import MOST_LISTED, Finding
from .._targets.match import AmbiguousMatchError, Match
from .diagnosis import MARGIN, diagnose
from .explanation import Explanation, explanation


def explain(
    frame: Frame, item: Item, default_scales: Sequence[float] = (1.0,), reach: Region | None = None
) -> Explanation:
    """Explain a search. What `frame` shows beyond the item's region is searched too.

    `reach` is the most that any `region` could cover, if that is less than the frame.
    """
    return Examiner(frame, default_scales, reach or frame.region).explain(item)


def _places(matches: Sequence[Match]) -> str:
    listed = ", ".join(str(tuple(match.center)) for match in matches[:MOST_LISTED])
    return listed + " and more" * (len(matches) > MOST_LISTED)


class Examiner:
    """Explains searches of one frame. The causes that any kind of target can have are here."""

    def __init__(self, frame: Frame, default_scales: Sequence[float], reach: Region) -> None:
        self.frame, self.finder = frame, Finder(default_scales)
        self._default_scales, self._reach = default_scales, reach

    def explain(self, item: Item) -> Explanation:
        finding = self._finding(item)
        if finding.cause not in ("found", "ambiguous") and (
            why := why_not_learned(self.finder, self.frame, item)
        ):
            finding = finding._replace(
                text=f"{finding.text} No new look is learned, because {why}."
            )
        return explanation(self.frame, item.template, finding)

    def _finding(self, item: Item) -> Finding:
        if item.anchors:
            return self.if_found(item) or self._anchored(_not_unique(item))
        return item.template._diagnose(self, item)

    def diagnose_picture(self, item: Pictured) -> Finding:
        return diagnose(self.frame, item, self._default_scales, self._reach)

    def if_found(self, item: Item) -> Finding | None:
        """That it matches once, or too often."""
        try:
            match = self.finder.first(self.frame, item)
        except AmbiguousMatchError as error:
            first, places = error.matches[0], _places(error.matches)
            if first.template is item.template:
                text = f"matches several places: {places}."
                return Finding("ambiguous", first, text, {"unique": False})
            text = f"has an anchor, {first.template.name!r}, that matches several places: {places}."
            return Finding("ambiguous", first, text)
        return Finding("found", match, f"is found at {tuple(match.center)}.") if match else None

    def if_outside(self, item: Item) -> Finding | None:
        """That it matches outside its region."""
        if (region := item.settings.region) is None or region == self._reach:
            return None
        if not (match := self.finder.first(self.frame, _not_unique(item).within(self._reach))):
            return None
        text = f"is at {tuple(match.center)}, outside the region {tuple(region)}."
        return Finding("outside region", match, text, {"region": tuple(match.region.grow(MARGIN))})

    def _anchored(self, item: Item) -> Finding:
        anchors = self.finder.anchors(self.frame, item)
        if len(anchors) < len(item.anchors):
            side, missing = item.anchors[len(anchors)]
            assert isinstance(missing, Wanted)
            why = self.explain(missing.inside(item) or missing)
            text = f"was to be {side.replace('_', ' ')} an anchor that is missing: {why.reason}"
            return Finding("anchor", None, text)
        alone = item._replace(anchors=())
        if not (elsewhere := self.finder.every(self.frame, alone, MOST_LISTED + 1, MAX_OVERLAP)):
            return self._finding(alone)._replace(fix=None)
        where = " and ".join(f"{side.replace('_', ' ')} {tuple(place)}" for side, place in anchors)
        return Finding("anchor", elsewhere[0], f"is at {_places(elsewhere)}, but not {where}.")


def _not_unique(item: Item) -> Item:
    return item._replace(settings=item.settings._replace(unique=False))
