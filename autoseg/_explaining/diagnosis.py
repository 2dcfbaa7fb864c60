"""Working out why a search fails, by trying the searches that would tell the causes apart."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from .._base.geometry import Region
from .._matching import scales
from .._search.finder import MAX_OVERLAP, Finder, Frame, Wanted
from .._targets.match import Match
from .differences import describe
from .explanation import Explanation, Finding, explanation

_UNCHECKED = {"check_color": False, "check_detail": False}
_RESEMBLANCE = 0.7  # below this score, the best place is just the best of a bad lot
_ZOOMS = (0.5, 2.0)  # beyond the display scales: a browser's zoom, a game in a window
_MOST_ZOOMED_PIXELS = 40_000  # a larger template takes seconds to try at every zoom
_MARGIN = 10  # around a match, in a region that is suggested


def diagnose(
    frame: Frame,
    item: Wanted,
    default_scales: Sequence[float] = (1.0,),
    reach: Region | None = None,
) -> Explanation:
    """Explain a search. What `frame` shows beyond the item's region is searched too.

    `reach` is the most that any `region` could cover, if that is less than the frame.
    """
    inquiry = _Inquiry(frame, item, default_scales, reach or frame.region)
    return explanation(frame, item.template, next(inquiry.findings()))


def _where(match: Match) -> str:
    scale = "" if match.scale == 1 else f" and {match.scale:.0%} of its size"
    return f"{match.score:.3f} at {tuple(match.center)}{scale}"


class _Inquiry:
    def __init__(
        self, frame: Frame, item: Wanted, default_scales: Sequence[float], reach: Region
    ) -> None:
        self._frame, self._default_scales, self._reach = frame, default_scales, reach
        self._template, self._settings = item
        self._area = frame.area(item.settings.region)
        self._scales = Finder(default_scales).scales(item)

    def _with(self, **changes: Any) -> Wanted:
        return Wanted(self._template, self._settings._replace(unique=False, **changes))

    def _best(self, **changes: Any) -> Match | None:
        return Finder(self._default_scales).best(self._frame, [self._with(**changes)])[0]

    def findings(self) -> Iterator[Finding]:
        """The causes that apply, the most telling first. There is always one."""
        if match := self._best():
            yield self._found(match)
        if self._settings.method == "paper" and (match := self._best(method="auto")):
            text = f"scores {_where(match)}, but the paper's approximation loses it."
            yield Finding("method", match, text, {"method": "auto"})
        self._settings = self._settings._replace(method="auto")
        yield from self._no_room()
        yield from self._elsewhere()
        yield from self._at_another_scale()
        yield from self._blank()
        yield self._closest()

    def _found(self, match: Match) -> Finding:
        if self._settings.unique:
            every = Finder(self._default_scales).every(self._frame, self._with(), None, MAX_OVERLAP)
            if len(every) > 1:
                text = f"matches {len(every)} places: {'; '.join(map(_where, every[:5]))}."
                return Finding("ambiguous", match, text, {"unique": False})
        return Finding("found", match, f"is found: it scores {_where(match)}.")

    def _no_room(self) -> Iterator[Finding]:
        area, region = self._area, tuple(self._settings.region or self._frame.region)
        least = min(self._scales) * self._frame.density
        width, height = scales.size_at(self._template.width, self._template.height, least)
        if area is None:
            text = f"cannot match: the region {region} lies outside the image."
            finding = Finding("hidden", None, text)
        elif width > area.width or height > area.height:
            text = f"is larger than the region searched, {region}, so it cannot match."
            finding = Finding("too large", None, text, remedies=("widen",))
        else:
            return
        if other := next(self._elsewhere(), None) or next(self._at_another_scale(), None):
            yield other._replace(cause=finding.cause, text=f"{text} It {other.text}")
        yield finding

    def _elsewhere(self) -> Iterator[Finding]:
        region = self._settings.region
        if region is None or self._area == self._frame.picture.bounds:
            return
        if match := self._best(region=self._reach):
            place, fix = "the region", {"region": tuple(match.region.grow(_MARGIN))}
        elif self._reach != self._frame.region and (match := self._best(region=None)):
            place, fix = "this screen's window or monitor, searched at", {}
        else:
            return
        outside = f"{'partly ' if region & match.region else ''}outside {place} {tuple(region)}"
        text = f"is there, but {outside}: it scores {_where(match)}."
        yield Finding("outside region", match, text, fix)

    def _at_another_scale(self) -> Iterator[Finding]:
        template = self._template
        if template._patterns(1)[0].is_flat:
            return  # any speck of its colour would pass for it, shrunk
        # Strictly, whatever the caller allows: among so many sizes, something always comes close.
        strict = {"check_color": True, "check_detail": True}
        strict_enough = {**strict, "confidence": max(self._settings.confidence, 0.9)}
        if self._settings.scale != "auto" and (match := self._best(scale="auto", **strict_enough)):
            yield _scaled(match, "auto")
        if template.width * template.height <= _MOST_ZOOMED_PIXELS:
            low = max(_ZOOMS[0], scales.least_scale(template.width, template.height))
            if match := self._best(scale=(low, _ZOOMS[1]), **strict_enough):
                rounded = round(match.scale, 3)
                works = self._best(scale=rounded, region=match.region.grow(_MARGIN))
                yield _scaled(match, rounded if works else match.scale)

    def _blank(self) -> Iterator[Finding]:
        assert self._area is not None
        pixels = self._frame.picture.crop(self._area).rgb()
        colour = pixels[0, 0]
        if (pixels[0] == colour).all() and (pixels == colour).all():
            text = (
                "cannot match, because the capture is blank: every pixel is "
                f"{tuple(colour.tolist())}. The program may not have drawn yet, or may be on "
                "another display; the screen may be locked, or capture not permitted."
            )
            yield Finding("blank", None, text)

    def _closest(self) -> Finding:
        confidence = self._settings.confidence
        resemblance = min(confidence, _RESEMBLANCE)
        nearest_scale = min(self._scales, key=lambda scale: abs(math.log(scale)))
        # One that fails only on colour is more surely the thing itself than one that scores higher.
        only_colour_differs = {"check_color": False, "check_detail": True}
        match = (
            self._best(check_color=False)
            or self._best(**_UNCHECKED)
            or self._best(scale="auto", confidence=max(confidence, 0.95), **only_colour_differs)
            or self._best(confidence=resemblance, **_UNCHECKED)
            or self._best(confidence=0, scale=nearest_scale, **_UNCHECKED)
        )
        if match is None:
            return Finding("absent", None, "is not there, and nothing resembles it.")
        if match.score < resemblance:
            text = f"is not there: the best score is {_where(match)}, and {confidence:g} is needed."
            return Finding("absent", match, text)
        cause, differences = describe(self._frame, self._with(), match)
        fix = self._fix(match)
        if match.score >= confidence:
            return Finding(cause, match, f"scores {_where(match)}, but {differences}.", fix)
        text = f"scores only {_where(match)}, and {confidence:g} is needed: {differences}."
        return Finding("low score", match, text, fix)

    def _fix(self, match: Match) -> dict[str, Any]:
        """The fewest changes with which the search accepts this place."""
        needed: dict[str, Any] = {} if match.scale in self._scales else {"scale": "auto"}
        if match.score < self._settings.confidence:
            needed["confidence"] = math.floor(match.score * 100) / 100
        for switches in {}, {"check_color": False}, {"check_detail": False}, _UNCHECKED:
            if self._best(region=match.region.grow(1), **needed, **switches):
                return needed | switches
        return {}


def _scaled(match: Match, scale: float | str) -> Finding:
    text = (
        f"is there at {match.scale:.0%} of its size, scoring {match.score:.3f} at "
        f"{tuple(match.center)}: it was probably cut at another display scale or zoom."
    )
    return Finding("scale", match, text, {"scale": scale})
