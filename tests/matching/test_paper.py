"""The published algorithm, against a literal reading of its equations."""

import numpy as np
import pytest

import autoseg
from tests.support import oracle
from tests.support.samples import PAPER_CASES, PLAIN, corner, noise, paper_case, screenshot


def approximation(template, level, **options):
    result = np.full((template.height, template.width), np.nan)
    for x, y, width, height, mean in template.segments(level, **options):
        assert np.isnan(result[y : y + height, x : x + width]).all(), "segments overlap"
        result[y : y + height, x : x + width] = mean
    assert not np.isnan(result).any(), "segments leave a gap"
    return result


@pytest.mark.parametrize("precision", [0.5, 0.9])
def test_matches_are_those_that_pass_both_stages(precision):
    image = screenshot("writer.png", "L")[60:130, :420]
    pixels = image[25:55, 150:190]
    template = autoseg.Template(pixels)
    passed = True
    for level in "coarse", "fine":
        flat = approximation(template, level)
        scores = oracle.ncc_map(flat, image)
        passed &= scores >= precision * oracle.ncc_map(flat, pixels)[0, 0]
    found = autoseg.locate_all(
        template, image, method="paper", confidence=precision, max_overlap=1, **PLAIN
    )
    assert found
    assert sorted(map(corner, found)) == sorted((x, y) for y, x in np.argwhere(passed).tolist())
    assert all(match.score == pytest.approx(scores[match.top, match.left]) for match in found)


def test_segments_hold_their_means_and_stay_under_the_limit():
    pixels = screenshot("paint.png", "L")[500:577, 700:791]
    paper = autoseg.PaperParameters(fine=0.25)
    for x, y, width, height, mean in autoseg.Template(pixels).segments(paper=paper):
        part = pixels[y : y + height, x : x + width]
        assert mean == pytest.approx(part.mean())
        assert part.std() < 0.25 * pixels.std()


def test_equal_neighbours_merge():
    pixels = np.zeros((16, 16), np.uint8)
    pixels[:, 12:] = 200
    template = autoseg.Template(pixels)
    assert template.segments() == [(0, 0, 12, 16, 0), (12, 0, 4, 16, 200)]
    assert np.array_equal(template.draw_segments(), pixels)


def test_the_segment_count_is_capped():
    template = autoseg.Template(screenshot("paint.png", "L")[500:600, 700:800])
    capped = template.segments(paper=autoseg.PaperParameters(max_segments=200))
    assert 100 < len(capped) <= 200 < len(template.segments())


@pytest.mark.parametrize(
    "pixels", [screenshot("spreadsheet.png", "L")[828:1028, 589:909], noise(0, 200, 320)]
)
def test_meeting_the_cap_never_flattens_the_approximation(pixels):
    for level in "coarse", "fine":
        assert np.ptp(approximation(autoseg.Template(pixels), level)) > 0
    assert corner(autoseg.locate(pixels, np.pad(pixels, 9), method="paper")) == (9, 9)


def test_segment_counts_of_the_papers_templates(extra_data):
    extra_data("paper")
    templates = [autoseg.Template(paper_case(*case)[0]) for case in PAPER_CASES]
    counts = [(len(t.segments("coarse")), len(t.segments("fine"))) for t in templates]
    assert counts == [(111, 4145), (114, 1153), (23, 1155), (30, 4909), (148, 4854), (11, 1160)]


@pytest.mark.parametrize("bad", [{"coarse": 0}, {"fine": 1.5}, {"max_segments": 1}])
def test_bad_parameters(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        autoseg.PaperParameters(**bad)
