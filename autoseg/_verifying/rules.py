"""The rules by which a look-alike is refused, in the order in which they are applied.

A candidate is the template if no rule objects. `tolerances.py` has every limit, and
`./run bench rules` shows what each rule is needed for.
"""

import math
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from .._base.geometry import Point
from .._imaging.pixels import chroma, grey_of, median, quantile
from . import paling, strokes, tolerances
from .artwork import MIDDLE
from .comparison import Comparison, Drawing
from .terms import Terms

Objection: TypeAlias = Point | bool | None
"""True, or the place of the flaw from the template's corner."""


class Rule(NamedTuple):
    name: str
    kind: Literal["colour", "detail", "strict", "strict colour"]
    """Which of the `Terms` governs it."""
    as_a_whole: Drawing
    """The drawings that it judges, of a candidate that was found as a whole."""
    by_content: Drawing
    """The same for one that was found by its content alone."""
    objects: Callable[[Comparison, float], Objection]
    """Its second argument widens its tolerance by so many times."""
    words: str
    """For an explanation. `{at}` is the flaw's place, and `{seen}` the `Differences`."""

    def slack(self, terms: Terms) -> float:
        """Infinite if the terms turn it off."""
        if self.kind.startswith("strict") and not terms.strict:
            return math.inf
        if self.kind.endswith("colour"):
            return terms.colour
        return terms.detail if self.kind == "detail" else 1


class Refusal(NamedTuple):
    rule: Rule
    at: Point | None


def _dimmed(it: Comparison, slack: float) -> Objection:
    return bool(it.differences.contrast < tolerances.CONTRAST**slack)


def _starker(it: Comparison, slack: float) -> Objection:
    return bool(it.differences.contrast > tolerances.CONTRAST**-slack)


def _brightness(it: Comparison, slack: float) -> Objection:
    return abs(it.differences.brightness) > tolerances.BRIGHTNESS * slack


def _patch_hue(it: Comparison, slack: float) -> Objection:
    return it.differences.hue > slack


def _patch_detail(it: Comparison, slack: float) -> Objection:
    return it.differences.detail > slack and it.differences.detail_at


def _shape_colour(it: Comparison, _slack: float) -> Objection:
    if it.shape_colours is None:
        return None
    own, seen = it.shape_colours
    allowed = tolerances.SHAPE_SHARE * abs(own).max() + tolerances.SHAPE_LEVELS
    return bool(abs(own).max() < tolerances.SHAPE_CONTRAST or abs(seen - own).max() > allowed)


def _tint(it: Comparison, _slack: float) -> Objection:
    shifts = (median(it.in_place.difference[..., channel]) for channel in range(3))
    return max(map(abs, shifts)) > tolerances.OWN_TINT


def _pale_box(it: Comparison, slack: float) -> Objection:
    return slack == 1 and paling.only_a_box_pales(it.in_place)


def _changed_mark(it: Comparison, slack: float) -> Objection:
    """Where the rest is the same to the pixel, nothing excuses a change."""
    return slack == 1 and it.in_place.is_drawn_alike and it.in_place.stray


def _ink_contrast(it: Comparison, slack: float) -> Objection:
    if not it.can_align:
        return None
    contrast, least = it.overlay.contrast, tolerances.INK_CONTRAST**slack
    may_be_hovered = it.drawing is Drawing.REDRAWN and 1 < contrast < tolerances.HOVERED_CONTRAST
    is_off = not least <= contrast <= 1 / least
    return is_off and not (may_be_hovered and paling.keeps_its_ink(it.in_place))


def _colours(it: Comparison, slack: float) -> Objection:
    if it.view is None:
        return None
    own, difference = it.view.colours()
    strength = np.maximum(chroma(own), chroma(own + difference))
    hues = chroma(difference) / (tolerances.HUE_LEVELS + tolerances.HUE_SHARE * strength)
    hue = max(quantile(hues, tolerances.HUE_QUANTILE), float(hues.max()) / tolerances.HUE_SPOT)
    return max(hue, abs(median(grey_of(difference))) / tolerances.BRIGHTNESS) > slack


def _lost_frame(it: Comparison, _slack: float) -> Objection:
    """A bare word is not the button."""
    return it.view is not None and not it.view.keeps_frame


def _lost_box(it: Comparison, _slack: float) -> Objection:
    return it.view is not None and not it.view.keeps_boxes


def _goes_on(it: Comparison, slack: float) -> Objection:
    return it.can_align and it.overlay.beyond > tolerances.INK_BEYOND * slack


def _faded(it: Comparison, slack: float) -> Objection:
    return it.is_icon and it.figure.contrast < tolerances.CONTRAST**slack


def _recoloured(it: Comparison, slack: float) -> Objection:
    return it.is_icon and it.figure.recoloured(slack) > tolerances.RECOLOURED


def _tiny(it: Comparison, slack: float) -> Objection:
    return it.is_tiny and it.figure.changed_part(tolerances.TINY_SLACK * slack, MIDDLE)


def _changed_part(it: Comparison, slack: float) -> Objection:
    return it.figure.changed_part(slack)


def _odd_spot(it: Comparison, slack: float) -> Objection:
    return it.figure.odd_spot(slack)


def _own_fill(it: Comparison, _slack: float) -> Objection:
    return it.figure.ground.has_changed and it.figure.ground.leaves_only_strokes()


def _lost_part(it: Comparison, _slack: float) -> Objection:
    return it.figure.ground.has_changed and it.figure.ground.takes_a_part()


def _highlight(it: Comparison, _slack: float) -> Objection:
    return it.figure.ground.is_new and it.figure.ground.is_a_highlight()


def _on_strokes(
    measure: Callable[[strokes.Inks, float], Point | None],
) -> Callable[[Comparison, float], Objection]:
    return lambda it, slack: it.can_align and it.overlay.in_pixels(measure(it.overlay.inks, slack))


# A candidate that is found by its content is excused from the first rules, which take the window
# as it is. Those that never judge a whole one stand in for them.
_NEVER, _WINDOW, _PAINTED = Drawing(0), Drawing.WINDOW, Drawing.PAINTED
_ANY = ~(_WINDOW | _PAINTED)
_DECORATED, _SCALED = Drawing.DECORATED, Drawing.SCALED
_REDRAWN, _OWN_SIZE = Drawing.REDRAWN, _ANY & ~_SCALED
_ANEW = _REDRAWN | _SCALED

_OF_CONTRAST = "({seen.contrast:.0%} of the template's contrast)"
_OTHER_GREY = "it is off by {seen.brightness:+.0f} grey levels"
_PALE, _RECOLOURED = "it is greyed out or dimmed", "it has another colour"
_OTHER_TEXT, _LINED = "it has other text or detail near {at}", "it has a ring, line or caret"

RULES = (
    Rule("dimmed", "colour", _WINDOW, _NEVER, _dimmed, f"{_PALE} {_OF_CONTRAST}"),
    Rule("starker", "colour", _WINDOW, _NEVER, _starker, f"it is starker {_OF_CONTRAST}"),
    Rule("patch hue", "colour", _WINDOW, _NEVER, _patch_hue, _RECOLOURED),
    Rule("brightness", "colour", _WINDOW, _NEVER, _brightness, _OTHER_GREY),
    Rule("patch detail", "detail", _WINDOW, _NEVER, _patch_detail, _OTHER_TEXT),
    Rule("patch fading", "detail", _WINDOW, _NEVER, _patch_detail, _OTHER_TEXT),
    Rule("shape colour", "colour", _ANY | _PAINTED, _NEVER, _shape_colour, _RECOLOURED),
    Rule("tint", "strict colour", _OWN_SIZE, _NEVER, _tint, "it has another tint"),
    Rule("decoration", "strict", _DECORATED, _NEVER, lambda *_: True, _LINED),
    Rule("pale box", "colour", _OWN_SIZE, _OWN_SIZE, _pale_box, "its box is greyed out"),
    Rule("changed mark", "detail", _REDRAWN, _REDRAWN, _changed_mark, _OTHER_TEXT),
    Rule("ink contrast", "colour", _NEVER, _ANEW, _ink_contrast, "its content is paler or starker"),
    Rule("stray ink", "detail", _ANEW, _ANEW, _on_strokes(strokes.stray_ink), _OTHER_TEXT),
    Rule("jump", "detail", _NEVER, _ANEW, _on_strokes(strokes.jump), _OTHER_TEXT),
    Rule("lost bar", "detail", _ANEW, _ANEW, _on_strokes(strokes.lost_bar), _OTHER_TEXT),
    Rule("lost frame", "detail", _DECORATED, _ANY, _lost_frame, "it lacks the template's frame"),
    Rule("colours", "colour", _SCALED, _ANY, _colours, _RECOLOURED),
    Rule("lost mark", "detail", _ANEW, _ANEW, _on_strokes(strokes.lost_mark), _OTHER_TEXT),
    Rule("tail", "detail", _ANEW, _ANEW, _on_strokes(strokes.tail), _OTHER_TEXT),
    Rule("open counter", "detail", _ANEW, _ANEW, _on_strokes(strokes.open_counter), _OTHER_TEXT),
    Rule("residue", "detail", _ANEW, _ANEW, _on_strokes(strokes.residue), _OTHER_TEXT),
    Rule("goes on", "detail", _ANEW, _ANEW, _goes_on, "its label goes on, or stands in a sentence"),
    Rule("lost box", "detail", _ANY, _ANY, _lost_box, "it lacks the template's box or ring"),
    Rule("tiny", "detail", _SCALED, _SCALED, _tiny, _OTHER_TEXT),
    Rule("faded icon", "colour", _OWN_SIZE, _OWN_SIZE, _faded, _PALE),
    Rule("recoloured icon", "colour", _ANY, _ANY, _recoloured, _RECOLOURED),
    Rule("changed part", "detail", _PAINTED, _PAINTED, _changed_part, "it differs near {at}"),
    Rule("odd spot", "detail", _PAINTED, _PAINTED, _odd_spot, _OTHER_TEXT),
    Rule("own fill", "colour", _PAINTED, _PAINTED, _own_fill, "its fill has another colour"),
    Rule("lost part", "detail", _PAINTED, _PAINTED, _lost_part, "a part of it is missing"),
    Rule("highlight", "colour", _PAINTED, _PAINTED, _highlight, "it is selected or highlighted"),
)


def slack_of(name: str, terms: Terms) -> float:
    """For the kernels, of one of the rules that they apply."""
    return next((rule.slack(terms) for rule in RULES if rule.name == name), math.inf)


def refusals(it: Comparison, terms: Terms, drawing: Drawing) -> Iterator[Refusal]:
    """Of the rules that judge this drawing."""
    for rule in RULES:
        applies = drawing in (rule.by_content if terms.by_content else rule.as_a_whole)
        slack = rule.slack(terms) if applies else math.inf
        if slack < math.inf and (objection := rule.objects(it, slack)):
            yield Refusal(rule, objection if isinstance(objection, Point) else None)
