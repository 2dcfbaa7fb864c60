"""How one look is searched for with one set of options: by probes, exactly, or both."""

import math
import weakref
from typing import NamedTuple

import numpy as np

from .._base.geometry import Region
from .._base.options import Settings
from .._matching import scales
from .._matching.keys import Demands, Key
from .._matching.pattern import Pattern
from .._matching.probing import Climber, KeySet
from .._matching.query import Leeway, Query
from .._targets.look import Look
from .._targets.match import Match
from .._targets.target import Target
from .._verifying import selection, tolerances
from .._verifying.overlay import Place
from .._verifying.patches import Patches
from .._verifying.rules import slack_of
from .._verifying.terms import Terms
from .frame import Frame

MAX_OVERLAP = 0.3

# What a place must reach to be a candidate. The pairs are for scale 1, and for any other.
_KEY_ALLOWANCES = 0.35, 0.2  # below the confidence: a label may lie between other pixels
_LEAST_RESEMBLANCE = 0.35
_KEY_LEEWAY = 0.125  # a share on top of the whole's: a few strokes vary more
_ROUNDING = 1e-4
_CLIMB = 2  # pixels, and as many more as the scale, by which a label may be off within its frame

# And to be judged by its content alone.
_FORGIVEN_ALLOWANCES, _LEAST_FORGIVEN = (0.05, 0.15), 0.75  # a line may cross the key
_DRIFT_ALLOWANCE, _LEAST_DRIFTED = 0.3, 0.6  # the same for a label: letters drift within a key too
_LEAST_HEIGHT = 7  # pixels; smaller letters cannot be told apart


class Subject(NamedTuple):
    """A look at one scale, and what finds and checks it as a whole."""

    look: Look
    pattern: Pattern
    patches: Patches
    climber: Climber


class Found(NamedTuple):
    """A look at a place of an area."""

    look: Look
    place: Place
    score: float

    def match(self, frame: Frame, area: Region, template: Target) -> Match:
        look, (left, top, scale) = self.look, self.place
        if scale == 1 == frame.density:  # as for a board's many pieces
            x, y = (
                frame.region.left + area.left - look.corner.x,
                frame.region.top + area.top - look.corner.y,
            )
            return Match(x + int(left), y + int(top), *look.size, self.score, 1.0, template)
        corner = area.left + left - look.corner.x * scale, area.top + top - look.corner.y * scale
        size = scales.size_at(*look.size, scale)
        return Match(*frame.place(*corner, *size), self.score, scale / frame.density, template)


class Plan:
    """For areas of one size. `at` are the scales in the picture's pixels."""

    def __init__(
        self,
        look: Look,
        settings: Settings,
        size: tuple[int, int],
        at: tuple[float, ...],
        dense: bool,
    ) -> None:
        # The look keeps its plans. In a circle, its pixels would wait for the garbage collector.
        self.look: Look = weakref.proxy(look)
        self._settings = settings
        confidence, method = settings.confidence, settings.method
        self.terms = Terms.of(
            confidence, settings.check_color, settings.check_detail, settings.strict
        )
        is_checked = settings.check_color or settings.check_detail
        self.is_judged = is_checked and confidence > tolerances.LEAST_CONFIDENCE
        """Whether the rules on content apply."""
        self.forgives = is_checked and confidence < 1 and not settings.strict and method != "paper"
        self._whole = self.terms.for_window(look.reference)
        self._leeway = selection.leeway_of(self._whole)
        self._tools: weakref.WeakKeyDictionary[Pattern, tuple[Patches, Climber]]
        self._tools = weakref.WeakKeyDictionary()

        # Probes are a test of detail, and they find one position for each object.
        self.trusts_probes = (
            self.terms.detail < math.inf and confidence < 1 and method == "auto" and not dense
        )
        fitting = tuple(scale for scale in at if _fits(look, scale, size))
        aligned = at if len(at) > 1 and look.reference.is_artwork else scales.worth_aligning(at)
        self._aligned = aligned if self.forgives else ()
        self.groups = [
            (key, near)
            for scale, near in scales.grouped(fitting).items()
            if (self.trusts_probes or scale in self._aligned) and (key := look.key(scale))
        ]
        """Each key, and the scales that it stands for."""
        keys = [key for key, _ in self.groups]
        self.least_forgiven = np.array(list(map(self._least_forgiven, keys)))
        """For each key, the score from which its place is judged by its content."""
        demands = list(map(self._demands, keys))
        self.keys = self.keys_to_first_copy = KeySet(keys, demands) if keys else None
        if self.trusts_probes and [key.scale for key in keys] == [1]:
            self.keys_to_first_copy = KeySet(keys, demands, look.picture)
        probed = {scale for _, near in self.groups for scale in near if self.trusts_probes}
        self.exact_scales = [scale for scale in fitting if scale not in probed]

    def _demands(self, key: Key) -> Demands:
        confidence, leeway = self._settings.confidence, self._leeway
        share = min(confidence / tolerances.USUAL_CONFIDENCE, 1)
        score = min(confidence, tolerances.USUAL_CONFIDENCE) - _KEY_ALLOWANCES[key.scale != 1]
        if leeway:
            brightness, least, most = leeway
            most = max(most, tolerances.HOVERED_CONTRAST)
            leeway = Leeway(brightness * (1 + _KEY_LEEWAY), least * (1 - _KEY_LEEWAY), most)
        if not self.trusts_probes:
            share, score = 1, min(self._least_forgiven(key), 1)
        elif key.scale == 1:
            # A window leaves at most 1 − confidence² unexplained, which bounds its score on a part.
            (whole,) = self.look.patterns(1)
            unexplained = (1 - confidence**2) * whole.variance / key.pattern.variance
            needed = math.sqrt(max(1 - unexplained, 0)) - _ROUNDING
            score = max(score, min(needed, self._least_forgiven(key)))
        # No rule lets a whole key be further off than one spot.
        spot = tolerances.HUE_SPOT * slack_of("patch hue", self.terms)
        hue = (
            (tolerances.HUE_LEVELS * spot, tolerances.HUE_SHARE * spot) if spot < math.inf else None
        )
        return Demands(share, score, leeway, _LEAST_RESEMBLANCE * share, hue)

    def _least_forgiven(self, key: Key) -> float:
        assert self.look.lettering is not None
        if key.scale not in self._aligned or self.look.lettering.height * key.scale < _LEAST_HEIGHT:
            return math.inf
        if key.scale == 1 and self.look.lettering.is_label:
            return max(self._settings.confidence - _DRIFT_ALLOWANCE, _LEAST_DRIFTED)
        score = self._settings.confidence - _FORGIVEN_ALLOWANCES[key.scale != 1]
        return max(score, _LEAST_FORGIVEN)

    def subjects(self, scale: float) -> list[Subject]:
        subjects = []
        for pattern in self.look.patterns(scale):
            if (tools := self._tools.get(pattern)) is None:
                reach = _CLIMB + math.ceil(scale)
                climber = Climber(pattern, self._settings.confidence, self._leeway, reach)
                tools = self._tools[pattern] = selection.patches_of(pattern, self._whole), climber
            subjects.append(Subject(self.look, pattern, *tools))
        return subjects

    def query(self, subject: Subject, area: Region) -> Query:
        """For the exact search."""
        settings = self._settings
        paper = settings.paper if settings.method == "paper" else None
        options = settings.method, self._leeway, settings.check_detail, paper
        return Query(subject.pattern, area, settings.confidence, False, *options)


def plan_for(
    look: Look, settings: Settings, area: Region, at: tuple[float, ...], max_overlap: float
) -> Plan:
    size, dense = (area.width, area.height), max_overlap > MAX_OVERLAP
    paper = settings.method == "paper" and settings.paper
    checks = settings.check_color, settings.check_detail, settings.strict
    name = settings.confidence, settings.method, paper, checks, size, at, dense
    plan: Plan | None = look.plans.get(name)
    if plan is None:
        look.keep_plan(name, plan := Plan(look, settings, size, at, dense))
    return plan


def _fits(look: Look, scale: float, size: tuple[int, int]) -> bool:
    width, height = scales.size_at(look.picture.width, look.picture.height, scale)
    return width <= size[0] and height <= size[1]
