"""A control's content must be the same to the last mark; its decoration need not be."""

import pytest
from PIL import Image, ImageDraw, ImageFont

import autoseg
from tests.support.samples import DATA, PLAIN, TOOLKIT_CASES, button, corner, page

OPTIONAL = "aliased", "hinting", "font", "theme"


def found(case):
    template, image = (DATA / "toolkits" / case[name] for name in ("template", "image"))
    return autoseg.locate(template, image, scale=1 if case["scale"] == 1 else "auto")


def test_no_disabled_control_matches():
    assert not [case for case in TOOLKIT_CASES if case["kind"] == "disabled" and found(case)]


def test_a_check_box_whose_outline_or_fill_alone_has_paled_is_disabled():
    def box(outline, fill="#3b3b3b"):
        image = page(
            (button("Loop", "#121212", (70, 26), background="#121212"), 20, 0),
            size=(90, 26),
            background="#121212",
        )
        ImageDraw.Draw(image).rectangle((5, 6, 18, 19), fill, outline)
        return image

    assert autoseg.locate(box("#858585"), page((box("#a0a0a0"), 30, 30), background="#121212"))
    assert not autoseg.locate(box("#858585"), page((box("#626262"), 30, 30), background="#121212"))
    darker = page((box("#858585", "#323232"), 30, 30), background="#121212")
    assert not autoseg.locate(box("#858585"), darker)


@pytest.mark.parametrize("kind", sorted({case["kind"] for case in TOOLKIT_CASES}))
def test_a_sample_of_qt_and_swing(kind):
    cases = [case for case in TOOLKIT_CASES if case["kind"] == kind]
    sample = cases[:: len(cases) // 30 + 1]
    matches = list(map(found, sample))
    for case, match in zip(sample, matches, strict=True):
        assert not match or (case["box"] and autoseg.Region(*case["box"]).contains(match.center))
    if cases[0]["box"] and kind not in OPTIONAL:
        least = {"scaled": 0.85, "hovered": 0.95, "focused": 0.95}.get(kind, 1)
        assert sum(map(bool, matches)) >= least * len(sample)


def label(text, size=14):
    image = Image.new("RGB", (130, 30), "#eee")
    ImageDraw.Draw(image).text((10, 21), text, "black", ImageFont.load_default(size), "ls")
    return image


@pytest.mark.parametrize("size", [12, 14, 18])
@pytest.mark.parametrize(
    "texts", [("Pay 12,583", "Pay 12.583"), ("Note: on", "Note; on"), ("Total 25", "Total 25.")]
)
def test_one_small_mark_makes_another_label(texts, size):
    for one, other in texts, texts[::-1]:
        assert autoseg.locate(label(one, size), page((label(other, size), 50, 60))) is None


def decorated(how):
    image = label("Order 4711")
    draw = ImageDraw.Draw(image)
    if how == "ring":
        draw.rectangle((3, 3, 126, 26), outline="#05c", width=2)
    elif how == "underline":
        draw.line((10, 24, 82, 24), "black")
    else:
        draw.line((90, 5, 90, 24), "black")
    return image


@pytest.mark.parametrize("how", ["ring", "underline", "caret"])
def test_decoration_is_forgiven_unless_the_options_forbid(how):
    own, image = label("Order 4711"), page((decorated(how), 50, 60))
    assert corner(autoseg.locate(own, image)) == (50, 60)
    assert autoseg.locate(label("Order 4712"), image) is None
    assert autoseg.locate(own, image, strict=True) is None
    assert autoseg.locate(own, image, confidence=1) is None
    assert autoseg.explain(own, image, strict=True).fix


def test_its_own_look_beats_a_forgiven_one():
    own = label("Order 4711")
    image = page((decorated("ring"), 50, 60), (own, 300, 200))
    assert corner(autoseg.locate(own, image)) == (300, 200)
    assert list(map(corner, autoseg.locate_all(own, image))) == [(300, 200), (50, 60)]
    assert list(map(corner, autoseg.locate_all(own, image, **PLAIN))) == [(300, 200)]


def test_a_transparent_margin_may_hang_off_the_image_or_be_trimmed():
    framed = Image.new("RGBA", (200, 100))
    framed.paste(button("Save"), (70, 50))
    image = page((button("Save"), 5, 10))
    assert autoseg.locate(framed, image).region == (-65, -40, 200, 100)
    assert autoseg.locate(autoseg.Template(framed, trim=True), image).region == (5, 10, 110, 40)


def icon(sides):
    large = Image.new("RGBA", (96, 96))
    ImageDraw.Draw(large).regular_polygon((48, 48, 42), sides, outline="#222", width=6)
    return large.reduce(4)


@pytest.mark.parametrize("background", ["white", "#fc8"])
def test_a_smooth_icon_of_one_colour(background):
    others = (icon(4), 20, 20), (label("Some plain text"), 200, 20)
    assert autoseg.locate(icon(5), page(*others, background=background), scale="auto") is None
    image = page(*others, (icon(5), 90, 150), background=background)
    assert corner(autoseg.locate(icon(5), image)) == (90, 150)
