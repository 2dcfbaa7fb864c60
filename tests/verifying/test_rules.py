"""A refusal names its rule, and the search heeds the list of rules."""

import pytest

import autoseg
from autoseg._verifying import rules
from tests.support.pairs import PAIRS
from tests.support.samples import button, faded, page

# An explanation names the first rule that objects, which for these two is another.
CASES = {name: PAIRS[name] for name in PAIRS if name not in ("recoloured icon", "odd spot")} | {
    "dimmed": (button("Save"), page((faded(button("Save")), 50, 60))),
    "patch hue": (button("Save"), page((button("Save", "#c4313d"), 50, 60))),
    "patch detail": (button("Save"), page((button("Sale"), 50, 60))),
}


def test_each_rule_has_a_name_of_its_own():
    assert len({rule.name for rule in rules.RULES}) == len(rules.RULES)


@pytest.mark.parametrize("name", CASES)
def test_an_explanation_names_the_rule(name):
    assert f'by the rule "{name}"' in str(autoseg.explain(*CASES[name]))


@pytest.mark.parametrize("name", PAIRS)
def test_without_its_rule_a_look_alike_matches(name, monkeypatch):
    template, image = PAIRS[name]
    assert autoseg.locate(autoseg.Template(template), image) is None
    monkeypatch.setattr(rules, "RULES", tuple(each for each in rules.RULES if each.name != name))
    assert autoseg.locate(autoseg.Template(template), image)


def test_strict_lets_a_tint_pass_if_colour_is_not_checked():
    image = page((button("Save").point(lambda level: level - 12), 50, 60))
    assert autoseg.locate(button("Save"), image, strict=True) is None
    assert autoseg.locate(button("Save"), image, strict=True, check_color=False)
