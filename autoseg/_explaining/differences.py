"""Saying in words which rule a candidate breaks."""

from .._matching import flat
from .._search.frame import Frame
from .._search.plans import plan_for
from .._search.wanted import Pictured
from .._targets.causes import Cause
from .._targets.match import Match
from .._verifying import patches
from .._verifying.comparison import Comparison, Drawing
from .._verifying.overlay import Place
from .._verifying.rules import Refusal, refusals
from .._verifying.terms import Terms

_CLEARLY = 1.5  # times the tolerance; a change of colour alone disturbs the detail by less
_ALL_OVER = "it is drawn a little differently all over"
_AROUND = "goes on", "lost box"  # rules on what lies around the content
_TELLING = "dimmed", "starker", "brightness"  # rules that other text does not break


def describe(frame: Frame, item: Pictured, match: Match) -> tuple[Cause, str]:
    """The check that objects most, and a clause that starts with "it" and names its rule."""
    unchecked = item.settings._replace(confidence=0, check_color=False, check_detail=False)
    area, scale = frame.area(match.region.grow(1)), match.scale * frame.density
    plans = [plan_for(look, unchecked, area, (scale,), 0) for look in item.template._looks if area]
    plan = next((each for each in plans if each.exact_scales), None)
    if area is None or plan is None:
        return "detail", "part of it lies beyond the edge"
    subject = plan.subjects(scale)[0]
    if subject.pattern.is_flat:
        if match.score >= item.settings.confidence:
            return "detail", "it is part of a larger area of its colour, not a shape of its own"
        return "color", f"its colour is up to {round((1 - match.score) * flat.LEVELS)} levels off"
    (hits,) = frame.search([plan.query(subject, area)._replace(best_only=True)])
    if not len(hits):
        return "detail", "it is drawn differently all over"
    _, x, y, _, _ = hits.tolist()[0]
    picture = frame.picture.crop(area)
    comparison = Comparison(plan.look.reference, picture, Place(x, y, scale), drifts=False)
    seen = comparison.differences = patches.differences(subject.pattern, picture, x, y)

    def first(terms: Terms) -> Refusal | None:
        of_window = refusals(comparison, terms.for_window(plan.look.reference), Drawing.WINDOW)
        return next(of_window, None) or next(refusals(comparison, terms, comparison.drawing), None)

    def words(refusal: Refusal) -> str:
        return _words(refusal, frame, match, seen)

    detail = first(Terms.of(1, check_color=False, check_detail=True, strict=False))
    colour = first(Terms.of(1, item.settings.check_color, check_detail=False, strict=False))
    is_clear = detail and (seen.detail > _CLEARLY or seen.detail <= 1)
    # Ink in other places disturbs the colours a little.
    if colour and not (is_clear and colour.rule.name not in _TELLING and seen.hue < _CLEARLY):
        both = detail and seen.detail > _CLEARLY
        return "color", words(colour) + (f", and {words(detail)}" if detail and both else "")
    return "detail", words(detail) if detail else _ALL_OVER


def describe_content(frame: Frame, item: Pictured, match: Match) -> tuple[Cause, str] | None:
    """The same, if its content is right and the flaw lies around that, at the template's scale."""
    look, area = item.template._looks[0], frame.area(match.region)
    if area is None or area[2:] != look.picture.bounds[2:] or look.lettering is None:
        return None
    it = Comparison(look.reference, frame.picture, Place(area.left, area.top, 1), drifts=True)
    is_sprite = it.is_icon and not it.figure.is_soft and it.figure.ground.is_new
    for refusal in refusals(it, Terms().forgiving(), Drawing.PAINTED if is_sprite else it.drawing):
        if not (is_sprite or refusal.rule.name in _AROUND):
            break
        cause: Cause = "color" if refusal.rule.kind == "colour" else "detail"
        return cause, _words(refusal, frame, match, None)
    return None


def _words(refusal: Refusal, frame: Frame, match: Match, seen: patches.Differences | None) -> str:
    x, y = (round(offset / frame.density) for offset in refusal.at or (0, 0))
    clause = refusal.rule.words.format(seen=seen, at=(match.left + x, match.top + y))
    return f'{clause}, by the rule "{refusal.rule.name}"'
