"""Large requests are answered without waste, or refused."""

import math
import random

import pytest

import autoseg
from autoseg._search.events import events_between
from tests.support.samples import PLAIN, button, corner, noise, page


def test_the_best_few_at_confidence_0_do_not_need_every_position(monkeypatch):
    image = page(*((button(f"Item {n}"), 120 * (n % 5), 50 * (n // 5)) for n in range(35)))
    expected = autoseg.locate_all(button("Save"), image, confidence=0)[:10]
    monkeypatch.setattr("autoseg._matching.query.MOST_HITS", 100_000)
    assert autoseg.locate_all(button("Save"), image, confidence=0, limit=10) == expected
    with pytest.raises(ValueError, match=r"positions reach the confidence.*limit"):
        autoseg.locate_all(button("Save"), image, confidence=0, **PLAIN)


def test_the_best_few_are_found_if_none_scores_much():
    template, image = noise(0, 6, 6), noise(1, 60, 60)
    every = autoseg.locate_all(template, image, confidence=0.3, **PLAIN)
    assert len(every) > 3
    assert every[0].score < 0.8
    assert autoseg.locate_all(template, image, confidence=0.3, limit=3, **PLAIN) == every[:3]


@pytest.mark.parametrize("seed", range(5))
def test_copies_are_paired_nearest_first(seed):
    rng, template = random.Random(seed), autoseg.Template(button("?"))
    before, after = (
        [
            autoseg.Match(rng.randrange(900), rng.randrange(900), 9, 9, 1, 1, template)
            for _ in range(n)
        ]
        for n in (40, 30)
    )
    pairs = sorted(
        (math.dist(a.center, b.center), i, j)
        for i, a in enumerate(before)
        for j, b in enumerate(after)
    )
    expected = {}
    for _, old, new in pairs:
        if old not in expected and new not in expected.values():
            expected[old] = new
    events = list(events_between(before, after))
    moves = {(corner(e.previous), corner(e.match)) for e in events if e.kind == "move"}
    assert moves == {(corner(before[old]), corner(after[new])) for old, new in expected.items()}
    assert sum(event.kind == "vanish" for event in events) == 10


def test_a_miss_of_many_templates_examines_some_and_lists_ten(screen, monkeypatch):
    monkeypatch.setattr("autoseg._explaining.misses._EXAMINING_SECONDS", 0)
    with pytest.raises(autoseg.ImageNotFoundError, match=r"(?s)or 30 more.*and 30 more") as caught:
        screen.wait_any([noise(seed, 20, 20) for seed in range(40)], timeout=0)
    assert [each.cause for each in caught.value.explanations].count("unexamined") == 39
