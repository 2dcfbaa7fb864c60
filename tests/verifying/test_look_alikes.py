"""The checks: what only resembles the template is refused, and what is merely redrawn is not."""

import pytest
from PIL import Image, ImageDraw

import autoseg
from tests.support.samples import BUTTON_CASES, DATA, PLAIN, button, corner, faded, page

SAVE = button("Save")


@pytest.mark.parametrize("method", ["auto", "fft"])
@pytest.mark.parametrize("case", BUTTON_CASES, ids=lambda c: f"{c['template']} in {c['image']}")
def test_button_case(case, method):
    template, image = (DATA / "buttons" / case[name] for name in ("template", "image"))
    scale = "auto" if case["kind"] == "scaled" else None
    match = autoseg.locate(template, image, scale=scale, method=method)
    if case["box"] is None:
        assert match is None
    else:
        assert autoseg.Region(*case["box"]).contains(match.center)
        assert match.scale == pytest.approx(case["scale"], rel=0.06)


@pytest.mark.parametrize(
    ("look_alike", "check"),
    [
        (faded(SAVE), "check_color"),
        (SAVE.point(lambda level: level // 2), "check_color"),
        (button("Save", "#c4313d"), "check_color"),
        (button("Sale"), "check_detail"),
    ],
    ids=["disabled", "dimmed", "recoloured", "relabelled"],
)
def test_each_check_can_be_turned_off(look_alike, check):
    image = page((look_alike, 50, 60))
    assert autoseg.locate(SAVE, image) is None
    assert autoseg.locate_all(SAVE, image) == []
    assert corner(autoseg.locate(SAVE, image, **{check: False})) == (50, 60)


def test_a_lower_confidence_loosens_both_checks():
    for look_alike in faded(SAVE), button("Sale"):
        match = autoseg.locate(SAVE, page((look_alike, 50, 60)), confidence=0.5)
        assert corner(match) == pytest.approx((50, 60), abs=1)


@pytest.mark.parametrize("method", ["segmented", "fft", "paper"])
def test_rejected_candidates_do_not_hide_a_good_one_that_scores_less(method):
    worn = SAVE.copy()
    worn.paste("#2a70d8", (10, 8, 30, 32))
    copies = [(faded(SAVE), x, y) for x in range(0, 500, 120) for y in range(0, 300, 50)]
    image = page(*copies, (worn, 333, 341))
    best, plain = (autoseg.locate(SAVE, image, method=method, **o) for o in ({}, PLAIN))
    assert corner(best) == (333, 341) != corner(plain)
    assert best.score < plain.score
    assert autoseg.locate_all(SAVE, image, method=method, limit=1) == [best]


def test_a_rejected_candidate_does_not_suppress_a_good_one_that_overlaps_it():
    image = Image.new("RGB", (60, 30), "white")
    ImageDraw.Draw(image).rectangle((10, 10, 11, 19), "red")
    template = image.crop((0, 5, 22, 25))
    ImageDraw.Draw(image).rectangle((10, 10, 11, 19), "blue")
    ImageDraw.Draw(image).rectangle((22, 10, 23, 19), "red")
    assert list(map(corner, autoseg.locate_all(template, image))) == [(12, 5)]


def test_a_grey_template_is_checked_for_brightness_but_not_for_hue():
    grey = SAVE.convert("L")
    assert corner(autoseg.locate(grey, page((button("Save", "#c4313d"), 5, 6)))) == (5, 6)
    assert autoseg.locate(grey, page((faded(SAVE), 5, 6))) is None


def checkbox(label, ticked):
    image = Image.new("RGB", (150, 28), "white")
    draw = ImageDraw.Draw(image)
    draw.rectangle((4, 6, 19, 21), outline="#555")
    draw.text((28, 8), label, "black")
    if ticked:
        draw.line([(8, 14), (11, 17), (16, 10)], "#555")
    return image


@pytest.mark.parametrize("width", [24, 150], ids=["the box alone", "with its label"])
def test_a_loop_that_ticks_every_checkbox_ends(stage, screen, width):
    unticked, ticked = (checkbox("Send me the newsletter", state) for state in (False, True))
    for row in range(5):
        stage.show(row, unticked, 100, 100 + 40 * row)
    for _ in range(6):
        if (match := screen.find(unticked.crop((0, 0, width, 28)))) is None:
            break
        screen.click(match)
        stage.show((match.top - 100) // 40, ticked, match.left, match.top)
    assert [y for _, y in stage.clicks(5)] == [114 + 40 * row for row in range(5)]


def test_unique_never_clicks_one_of_two(stage, screen):
    stage.show("one", SAVE, 100, 100)
    stage.show("look-alike", faded(SAVE), 300, 100)
    screen.find_and_click(SAVE, unique=True)
    stage.show("two", SAVE, 500, 100)
    with pytest.raises(autoseg.AmbiguousMatchError, match=r"\(155, 120\).*\(555, 120\)"):
        screen.find_and_click(SAVE, unique=True)
    assert stage.clicks(1) == [(155, 120)]
