"""A quick sample of the accuracy benchmark's drawn cases, so that a wrong click fails a test."""

from collections import Counter

import pytest

import autoseg
from benchmarks.corpus.hinted import hinted_cases
from benchmarks.corpus.keypads import keypad_cases
from benchmarks.corpus.sprites import sprite_cases
from benchmarks.corpus.stored import stored_cases
from tests.support.x_servers import need


def hinted():
    need("dpkg-query")  # Debian's Python draws them
    return hinted_cases("DejaVu Sans 9")


@pytest.mark.parametrize(
    ("cases", "step", "kind", "least"),
    [
        (stored_cases, 7, "normal, other scale", 0.85),
        (keypad_cases, 3, "key", 0.45),
        (sprite_cases, 5, "normal", 1),
        pytest.param(hinted, 3, "other hinting", 0.8, marks=pytest.mark.x11),
    ],
)
def test_no_click_is_wrong_and_enough_is_found(cases, step, kind, least):
    wrong, found = [], Counter()
    for case in list(cases())[::step]:
        match = autoseg.locate(case.template, case.image, **case.options)
        if match and not (case.box and case.box.contains(match.center)):
            wrong.append((case.sheet, case.kind, match))
        found[match is not None] += case.kind == kind
    assert wrong == []
    assert found[True] >= least * found.total() > 0
