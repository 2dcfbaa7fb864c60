"""Working out why a picture is missed, by trying the searches that tell the causes apart."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, TypeGuard

from .._base.geometry import Region
from .._matching import scales
from .._search.frame import Frame
from .._search.pictures import PictureFinder
from .._search.plans import MAX_OVERLAP
from .._search.wanted import Pictured, Wanted
from .._targets.causes import Finding
from .._targets.match import Match
from .differences import describe, describe_content
from .suspects import Suspect, suspects

_UNCHECKED = {"check_color": False, "check_detail": False}
_RESEMBLANCE = 0.7  # below this score, the best place is just the best of a bad lot
_ZOOMS = (0.5, 2.0)  # beyond the display scales: a browser's zoom, a game in a window
_BETTER_FIT = 0.015  # by which a zoom must outscore a display scale
_FINE = 0.995  # a score that is enough for any zoom
_MOST_ZOOMED_PIXELS = 40_000  # a larger template takes seconds to try at every zoom
# Of the content's likeness: from where it is the thing itself, and from where it may be.
_SURE, _LIKELY = 0.93, 0.8
_RIVAL_SHARE, _RIVAL_MARGIN = 1.5, 0.012  # of and on what the likest place lacks
_MOSTLY_SAME, _ONE_SPOT, _MOST_COPIES = 0.55, 3.2, 20
_COVERED = "part of it is hidden or added, as by a pointer, a tooltip or a border in the template"
_RENDERING = (
    "it is drawn differently all over, as with other font hinting or smoothing, or it has other "
    "text. If it is the same, cut the template again on this screen"
)
MARGIN = 10  # around a match, in a region that is suggested


def diagnose(
    frame: Frame, item: Pictured, default_scales: Sequence[float], reach: Region
) -> Finding:
    """`reach` is the most that any `region` could cover."""
    return next(_Inquiry(frame, item, default_scales, reach).findings())


def _where(match: Match) -> str:
    scale = "" if match.scale == 1 else f" and {match.scale:.0%} of its size"
    return f"{match.score:.3f} at {tuple(match.center)}{scale}"


class _Inquiry:
    def __init__(
        self, frame: Frame, item: Pictured, default_scales: Sequence[float], reach: Region
    ) -> None:
        self._frame, self._default_scales, self._reach = frame, default_scales, reach
        self._template, self._settings = item.template, item.settings
        self._area = frame.area(item.settings.region)
        self._scales = PictureFinder(default_scales).scales(item, frame.density)

    def _with(self, **changes: Any) -> Pictured:
        return Wanted(self._template, self._settings._replace(unique=False, **changes))

    def _best(self, **changes: Any) -> Match | None:
        return PictureFinder(self._default_scales).best(self._frame, [self._with(**changes)])[0]

    def findings(self) -> Iterator[Finding]:
        """The causes that apply, the most telling first. There is always one."""
        if match := self._best():
            yield self._found(match)
        if self._settings.method == "paper" and (match := self._best(method="auto")):
            text = f"scores {_where(match)}, but the paper's approximation loses it."
            yield Finding("method", match, text, {"method": "auto"})
        self._settings = self._settings._replace(method="auto")
        yield from self._no_room()
        elsewhere = next(self._elsewhere(), None)
        nearest_scale = min(self._scales, key=lambda scale: abs(math.log(scale)))
        places = suspects(self._frame, self._with(), nearest_scale)
        if elsewhere and not self._is_here_too(elsewhere, places):
            yield elsewhere
        yield from self._blank()
        if self._settings.strict and (match := self._best(strict=False)):
            text = f"scores {_where(match)}, but has another ring, line, caret or tint."
            yield Finding("dress", match, text, self._fix(match, {"strict": False}))
        scaled = self._at_another_scale()
        if scaled and not (places and _outweighs(places[0], scaled)):
            yield scaled
        yield self._closest(places)

    def _found(self, match: Match) -> Finding:
        if self._settings.unique:
            every = PictureFinder(self._default_scales).every(
                self._frame, self._with(), None, MAX_OVERLAP
            )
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
        if other := next(self._elsewhere(), None) or self._at_another_scale():
            yield other._replace(cause=finding.cause, text=f"{text} It {other.text}")
        yield finding

    def _elsewhere(self) -> Iterator[Finding]:
        region = self._settings.region
        if region is None or self._area == self._frame.picture.bounds:
            return
        if match := self._best(region=self._reach):
            place, fix = "the region", {"region": tuple(match.region.grow(MARGIN))}
        elif self._reach != self._frame.region and (match := self._best(region=None)):
            place, fix = "this screen's window or monitor, searched at", {}
        else:
            return
        outside = f"{'partly ' if region & match.region else ''}outside {place} {tuple(region)}"
        text = f"is there, but {outside}: it scores {_where(match)}."
        yield Finding("outside region", match, text, fix)

    def _is_here_too(self, elsewhere: Finding, places: list[Suspect]) -> bool:
        """Whether the region has a copy of its own, and the question is why that is refused."""
        region, other = self._settings.region, elsewhere.candidate
        if not (places and region and other) or region & other.region:
            return False
        return places[0].likeness >= _SURE or self._best(check_color=False) is not None

    def _at_another_scale(self) -> Finding | None:
        template, found = self._template, None
        if template._looks[0].patterns(1)[0].is_flat:
            return None  # any speck of its colour would pass for it, shrunk
        # Strictly, whatever the caller allows: among so many sizes, something always comes close.
        checked = {"check_color": True, "check_detail": True, "strict": False}
        strict_enough = {**checked, "confidence": max(self._settings.confidence, 0.9)}
        least = max(self._settings.confidence, 0.95)
        if self._settings.scale != "auto" and _is_telling(
            match := self._best(scale="auto", **strict_enough)
        ):
            found, least = _scaled(match, "auto"), max(min(match.score + _BETTER_FIT, _FINE), least)
            if match.score >= _FINE - _BETTER_FIT / 2:
                return found
        if template.width * template.height <= _MOST_ZOOMED_PIXELS:
            low = max(_ZOOMS[0], scales.least_scale(template.width, template.height))
            strict_enough |= {"confidence": least, "strict": True}
            if _is_telling(match := self._best(scale=(low, _ZOOMS[1]), **strict_enough)):
                rounded = round(match.scale, 3)
                works = self._best(scale=rounded, region=match.region.grow(MARGIN))
                return _scaled(match, rounded if works else match.scale)
        return found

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

    def _closest(self, places: list[Suspect]) -> Finding:
        confidence = self._settings.confidence
        # One that fails only on colour is more surely the thing itself than one that scores higher.
        match = self._best(check_color=False) or self._best(
            scale="auto",
            confidence=max(confidence, 0.95),
            check_color=False,
            check_detail=True,
            strict=True,
        )
        if match and (match.scale in self._scales or _is_telling(match)):
            return self._differing(match, None)
        if not places or (
            places[0].likeness < _LIKELY
            and places[0].match.score < _RESEMBLANCE
            and places[0].same < _MOSTLY_SAME
        ):
            scale = min(self._scales, key=lambda scale: abs(math.log(scale)))
            if (match := self._best(confidence=0, scale=scale, **_UNCHECKED)) is None:
                return Finding("absent", None, "is not there, and nothing resembles it.")
            if match.score < min(confidence, _RESEMBLANCE):
                needed = f"{confidence:g} is needed"
                text = f"is not there: the best score is {_where(match)}, and {needed}."
                return Finding("absent", match, text)
            return self._differing(match, None)._replace(fix=None)
        first, *others = places
        finding = self._differing(first.match, first)
        lack = (1 - first.likeness) * _RIVAL_SHARE + _RIVAL_MARGIN
        if rivals := [other.match for other in others if 1 - other.likeness <= lack]:
            listed = "; ".join(str(tuple(rival.center)) for rival in rivals[:4])
            text = f"{finding.text} Other places are about as close: {listed}."
            return finding._replace(text=text, fix=None)
        return (
            finding
            if first.likeness >= _SURE or first.same >= _MOSTLY_SAME
            else finding._replace(fix=None)
        )

    def _differing(self, match: Match, suspect: Suspect | None) -> Finding:
        confidence = self._settings.confidence
        if suspect and suspect.is_inverted:
            place = f"is probably at {tuple(match.center)}"
            if match.score:
                place = f"scores only {_where(match)}, where it probably is"
            text = (
                f"{place}, but with light and dark swapped, as when it is highlighted, selected or "
                "in another colour theme. Cut a template of that look too."
            )
            return Finding("color", match, text)
        if around := describe_content(self._frame, self._with(), match):
            return Finding(
                around[0], match, f"is probably at {tuple(match.center)}, but {around[1]}."
            )
        cause, differences = describe(self._frame, self._with(), match)
        is_low = match.score < confidence
        if suspect and suspect.same >= _MOSTLY_SAME and match.score < _RESEMBLANCE + 0.1:
            cause, differences = "covered", _COVERED
        elif (
            suspect
            and cause == "detail"
            and suspect.likeness >= _LIKELY
            and suspect.same < _MOSTLY_SAME
            and suspect.unevenness < _ONE_SPOT
        ):
            cause, differences = "rendering", _RENDERING
        elif is_low:
            cause = "low score"
        score = (
            f"only {_where(match)}, and {confidence:g} is needed:"
            if is_low
            else f"{_where(match)}, but"
        )
        return Finding(cause, match, f"scores {score} {differences}.", self._fix(match))

    def _fix(self, match: Match, given: dict[str, Any] | None = None) -> dict[str, Any]:
        """The fewest changes with which the search accepts this place, and nothing unlike it."""
        needed = given or ({} if match.scale in self._scales else {"scale": "auto"})
        if match.score < _RESEMBLANCE:
            return {}
        if match.score < self._settings.confidence:
            needed["confidence"] = math.floor(match.score * 100) / 100
        for switches in {}, {"check_color": False}, {"check_detail": False}, _UNCHECKED:
            item = self._with(**needed | switches)
            found = PictureFinder(self._default_scales).every(
                self._frame, item, _MOST_COPIES, MAX_OVERLAP
            )
            if any(match.region.contains(each.center) for each in found):
                are_copies = all(abs(each.score - found[0].score) < 1e-4 for each in found)
                return needed | switches if are_copies else {}
        return {}


def _is_telling(match: Match | None) -> TypeGuard[Match]:
    """A size near its own only blurs a difference away, and a speck resembles anything."""
    if match is None:
        return False
    is_speck = match.scale < 0.65 and match.width * match.height < 300
    return abs(math.log(match.scale)) > 0.06 and not is_speck


def _outweighs(suspect: Suspect, scaled: Finding) -> bool:
    """Whether what is there at its own size is better evidence than a match at another."""
    match, other = suspect.match, scaled.candidate
    assert other is not None
    is_near = abs(math.log(other.scale / match.scale)) < 0.16 or not other.region & match.region
    return suspect.likeness >= (min(_SURE, other.score) if is_near else other.score)


def _scaled(match: Match, scale: float | str) -> Finding:
    text = (
        f"is there at {match.scale:.0%} of its size, scoring {match.score:.3f} at "
        f"{tuple(match.center)}: it was probably cut at another display scale or zoom."
    )
    return Finding("scale", match, text, {"scale": scale})
