"""A miss names its cause, and the option that it names really does fix it."""

import pickle
import re

import pytest
from PIL import Image

import autoseg
from autoseg._screen import explainer
from tests.support.samples import (
    BUTTON_CASES,
    DATA,
    TOOLKIT_CASES,
    button,
    corner,
    faded,
    noise,
    page,
)

BUTTONS = DATA / "buttons"
SAVE = autoseg.Template(button("Save"), name="save.png")
ON_PAGE = page((SAVE.image(), 300, 200))

WORDS = {
    "disabled": "greyed out",
    "dimmed": "dimmed",
    "recoloured": "colour|grey levels|contrast",
    "relabelled": "other text",
    "scaled": "% of its size",
}


@pytest.mark.parametrize("kind", WORDS)
def test_real_buttons(kind):
    cases = [case for case in BUTTON_CASES if case["kind"] == kind]
    for case in cases[:: len(cases) // 7 + 1]:
        template, image = BUTTONS / case["template"], BUTTONS / case["image"]
        why = autoseg.explain(template, image)
        assert not why.found
        assert re.search(WORDS[kind], str(why)), why
        assert f"{why.score:.3f} at {tuple(why.candidate.center)}" in str(why)
        if why.fix or kind in ("disabled", "dimmed", "scaled"):
            fixed = autoseg.locate(template, image, **why.fix)
            assert why.candidate.region.contains(fixed.center)


def test_a_match():
    why = autoseg.explain(SAVE, ON_PAGE)
    assert (why.found, why.fix, why.candidate) == (True, {}, autoseg.locate(SAVE, ON_PAGE))
    assert str(why) == "'save.png' (110×40) is found: it scores 1.000 at (355, 220)."


@pytest.mark.parametrize(
    ("shown", "options", "cause", "words"),
    [
        (faded(SAVE.image()), {}, "color", "greyed out.*pass check_color=False"),
        (button("Save", "#c4313d"), {}, "color", "another colour.*pass check_color=False"),
        (button("Sale"), {}, "detail", "other text.*pass check_detail=False"),
        (SAVE.image().resize((138, 50)), {}, "scale", 'at 125% .*pass scale="auto"'),
        (SAVE.image().resize((205, 75)), {}, "scale", "at 18.% .*pass scale="),
        (button("Sale"), {"confidence": 0.99}, "low score", "0.99 is needed.*confidence="),
        (SAVE.image(), {"region": (0, 0, 200, 200)}, "outside region", "outside the region"),
        (SAVE.image(), {"region": (0, 0, 350, 400)}, "outside region", "partly outside"),
        (SAVE.image(), {"region": (300, 200, 50, 50)}, "too large", "larger than the region"),
    ],
)
def test_causes_with_a_fix(shown, options, cause, words):
    image = page((shown, 300, 200))
    why = autoseg.explain(SAVE, image, **options)
    assert why.cause == cause
    assert re.search(words, str(why)), why
    fixed = autoseg.locate(SAVE, image, **options | dict(why.fix))
    assert autoseg.Region(300, 200, *shown.size).contains(fixed.center)


@pytest.mark.parametrize(
    ("image", "cause", "words"),
    [
        (Image.new("RGB", (640, 400)), "blank", r"blank: every pixel is \(0, 0, 0\)"),
        (noise(0, 400, 640, 3), "absent", r"not there: the best score is 0\.\d+ at \("),
        (noise(0, 20, 20, 3), "too large", "larger than the region"),
    ],
    ids=["blank", "absent", "too large"],
)
def test_causes_without_a_fix(image, cause, words):
    why = autoseg.explain(SAVE, image)
    assert (why.cause, why.fix) == (cause, {})
    assert re.search(words, str(why)), why
    assert why.comparison().width > SAVE.width


@pytest.mark.parametrize("kind", ["aliased", "hinting", "font", "theme"])
def test_a_fix_never_leads_to_another_control(kind):
    cases, causes = [case for case in TOOLKIT_CASES if case["kind"] == kind], []
    paths = [(*(DATA / "toolkits" / c[name] for name in ("template", "image")), c) for c in cases]
    missed = [each for each in paths if not autoseg.locate(*each[:2])]
    for template, image, case in missed[:: max(len(missed) // 10, 1)]:
        why = autoseg.explain(template, image)
        causes.append(why.cause)
        if why.fix:
            fixed = autoseg.locate(template, image, **why.fix)
            assert autoseg.Region(*case["box"]).contains(fixed.center), why
    assert ("color" if kind == "theme" else "rendering") in causes


def test_rivals_are_shown_and_no_fix_is_offered():
    why = autoseg.explain(SAVE, page((button("Sale"), 20, 20), (button("Sane"), 300, 200)))
    assert why.fix == {}
    assert "(75, 40)" in str(why)
    assert "(355, 220)" in str(why)


def test_a_highlighted_row_is_pointed_at():
    row = button("Open recent", "white", (160, 30), "black")
    why = autoseg.explain(row, page((button("Open recent", "#26d", (160, 30)), 200, 100)))
    assert "highlighted" in str(why)
    assert why.candidate.center == pytest.approx((280, 115), abs=2)


def test_a_covered_target_is_not_blamed_on_its_scale():
    why = autoseg.explain(
        SAVE, page((SAVE.image(), 300, 200), (Image.new("RGB", (40, 50)), 372, 195))
    )
    assert (why.cause, corner(why.candidate)) == ("covered", (300, 200))


def test_two_places_where_one_is_wanted():
    why = autoseg.explain(SAVE, page((SAVE.image(), 0, 0), (SAVE.image(), 300, 9)), unique=True)
    assert why.cause == "ambiguous"
    assert "matches 2 places" in str(why)


def test_a_flat_template_of_nearly_the_right_colour():
    image = page((Image.new("RGB", (30, 30), (248, 0, 0)), 10, 20))
    why = autoseg.explain(Image.new("RGB", (30, 30), "red"), image)
    assert corner(why.candidate) == (10, 20)
    assert "7 levels off" in str(why)


def test_the_error_of_a_wait(stage, screen, tmp_path):
    stage.show("save", faded(SAVE.image()), 300, 200)
    with pytest.raises(autoseg.ImageNotFoundError) as caught:
        screen.wait_any([noise(0, 30, 30), SAVE], timeout=0)
    stage.hide("save")
    screen.close()
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        headline, first, second = str(error).splitlines()
        assert headline == "did not find '<array>' or 'save.png' within 0 s:"
        assert re.search(r"'save\.png'.* at \(355, 220\), but it is greyed out", first)
        assert "is not there" in second
        assert error.frame.crop((300, 200, 410, 240)).tobytes() == faded(SAVE.image()).tobytes()
    caught.value.save(tmp_path / "why.png")
    with Image.open(tmp_path / "why.png") as picture:
        colours = {colour for _, colour in picture.getcolors(1 << 24)}
    assert {each.getpixel((10, 20)) for each in (SAVE.image(), faded(SAVE.image()))} <= colours


def test_a_screen_sees_what_lies_outside_its_region(stage):
    stage.show("save", SAVE.image(), 700, 500)
    with autoseg.Screen(region=(0, 0, 400, 300), timeout=0) as screen:
        with pytest.raises(autoseg.ImageNotFoundError, match=r"outside the region.*\(755, 520\)"):
            screen.wait(SAVE)
        assert corner(screen.find(SAVE, **screen.explain(SAVE).fix)) == (700, 500)
        assert screen.explain(SAVE, region=(0, 0, 20, 20)).cause == "too large"
        assert screen.explain(SAVE, ON_PAGE).found


def test_a_target_that_never_stops(stage, screen):
    stage.show("save", SAVE.image(), 0, 200)
    stage.slide("save", 1, 1000)
    with pytest.raises(autoseg.ImageNotFoundError, match=r"not stopped moving.*settle=0"):
        screen.wait(SAVE, settle=5, timeout=0.1)


def test_nothing_is_worked_out_until_it_is_read(screen, monkeypatch):
    calls, diagnose = [], explainer.explain
    monkeypatch.setattr(explainer, "explain", lambda *a: calls.append(a) or diagnose(*a))
    assert screen.find(SAVE) is None
    with pytest.raises(autoseg.ImageNotFoundError) as caught:
        screen.wait(SAVE, timeout=0)
    assert calls == []
    assert str(caught.value) == str(caught.value)
    assert len(calls) == 1


def test_a_refused_copy_in_the_region_is_explained_though_another_matches_elsewhere():
    image = page((button("Gem"), 20, 20), (button("Gem", "#1e963c"), 200, 120))
    cell = autoseg.Region(190, 110, 130, 60)
    why = autoseg.explain(button("Gem"), image, region=cell)
    assert why.cause == "color" and cell.contains(why.candidate.center)
    assert (
        autoseg.explain(button("Gem"), image, region=(400, 200, 130, 60)).cause == "outside region"
    )
