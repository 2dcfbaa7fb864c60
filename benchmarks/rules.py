"""What each rule is needed for: the accuracy cases are searched again with that rule off.

A rule earns its place by the wrong matches that appear without it. Its price is the right matches
that do. The looks that are held out have no part in this.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import autoseg
from autoseg import Region
from autoseg._verifying import rules
from autoseg._verifying.comparison import Drawing
from tests.support.pairs import PAIRS

from .accuracy import tuned_cases
from .corpus import outside
from .corpus.stored import stored_cases
from .measure import Report, table


class Trial(NamedTuple):
    template: Any
    image: Any
    boxes: list[Region]
    options: dict[str, Any]


def _trials() -> Iterator[Trial]:
    for case in *stored_cases(), *tuned_cases():
        yield Trial(case.template, case.image, [case.box] if case.box else [], case.options)
        if case.kind in ("hovered", "focused") and case.sheet == "fusion":
            yield Trial(case.template, case.image, [], {"strict": True})
    yield from (Trial(template, image, [], {}) for template, image in PAIRS.values())
    for sample in outside.needles() + outside.games():
        yield Trial(sample.template, sample.frame, sample.boxes, {})


def _outcomes(trials: list[Trial], before: Callable[[int], None] = lambda _: None) -> list[str]:
    """With new templates, since a template remembers what the rules were."""
    prepare, outcomes = cache(lambda index: autoseg.Template(trials[index].template)), []
    firsts: dict[int, int] = {}
    for index, (template, image, boxes, options) in enumerate(trials):
        before(index)
        prepared = prepare(firsts.setdefault(id(template), index))
        for look in prepared._looks:
            look.reference.verdicts.clear()
        match = autoseg.locate(prepared, image, **options)
        is_right = match and any(box.contains(match.center) for box in boxes)
        outcomes.append("right" if is_right else "wrong" if match else "none")
    return outcomes


def ablation(report: Report) -> None:
    trials, all_rules, now = list(_trials()), rules.RULES, [0]
    refused: dict[str, set[int]] = defaultdict(set)

    def noting(rule: rules.Rule, *arguments: Any) -> rules.Objection:
        if objection := rule.objects(*arguments):
            refused[rule.name].add(now[0])
        return objection

    rules.RULES = tuple(rule._replace(objects=partial(noting, rule)) for rule in all_rules)
    usual, rows = _outcomes(trials, partial(now.__setitem__, 0)), []
    for rule in all_rules:
        # The kernels do not say what they refuse.
        is_unnoted = rule.as_a_whole is Drawing.WINDOW
        chosen = range(len(trials)) if is_unnoted else sorted(refused[rule.name])
        rules.RULES = tuple(other for other in all_rules if other is not rule)
        without = _outcomes([trials[index] for index in chosen])
        new = Counter(after for i, after in zip(chosen, without, strict=True) if after != usual[i])
        rows.append((rule.name, new["wrong"], new["none"], new["right"]))
    rules.RULES = all_rules
    print(f"{len(trials)} cases")
    table(("Without the rule", "New wrong matches", "Lost matches", "New right matches"), rows)
    idle = [name for name, wrong, lost, _ in rows if not wrong + lost]
    report.at_most(f"rules that no case needs {idle}", len(idle), 0, "")


if __name__ == "__main__":
    Report().run(ablation)
