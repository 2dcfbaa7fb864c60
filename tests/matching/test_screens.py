"""Real screenshots and photographs with known answers."""

import pytest

import autoseg
from tests.support.samples import PAPER_CASES, PLAIN, SCREEN_CASES, corner, paper_case, screen_case


@pytest.mark.parametrize("method", ["segmented", "fft", "auto"])
@pytest.mark.parametrize(
    "case", SCREEN_CASES, ids=lambda c: f"{c['source']}{c['crop']}{c['image']}"
)
def test_screen_case(case, method):
    template, image = screen_case(case)
    best = autoseg.locate(template, image, confidence=0.1, method=method, **PLAIN)
    assert corner(best) == tuple(case["best"])
    assert best.score == pytest.approx(case["score"], abs=1e-6)
    everything = autoseg.locate_all(template, image, max_overlap=1, method=method, **PLAIN)
    assert len(everything) == case["positions"]


def test_default_options_find_what_is_there_and_nothing_else():
    for case in SCREEN_CASES:
        template, image = screen_case(case)
        match = autoseg.locate(template, image)
        assert (match is not None) == (case["positions"] > 0), case
        assert match is None or match.score == 1


@pytest.mark.parametrize("method", ["paper", "segmented", "fft", "auto"])
@pytest.mark.parametrize(("name", "number"), PAPER_CASES)
def test_paper_case(name, number, method, extra_data):
    extra_data("paper")
    match = autoseg.locate(*paper_case(name, number, "RGB"), method=method)
    assert corner(match) == PAPER_CASES[name, number]
    assert method == "paper" or match.score == 1
