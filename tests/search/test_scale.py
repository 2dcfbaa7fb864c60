"""Templates cut at one display scale, and searched for at another."""

import pytest
from PIL import Image

import autoseg
from autoseg._search import pictures
from tests.support.samples import DATA, corner, page, pixels

BUTTONS = DATA / "buttons"
SAVE = BUTTONS / "templates" / "save.png"


def zoomed(path, scale):
    image = Image.fromarray(pixels(path))
    return image.resize([round(side * scale) for side in image.size], Image.Resampling.LANCZOS)


@pytest.mark.parametrize("scale", [1.5, (1.2, 1.7), "auto"])
def test_a_match_has_its_size_on_screen(scale):
    template = autoseg.Template(SAVE)
    match = autoseg.locate(template, BUTTONS / "scale_150.png", scale=scale)
    assert match.scale == pytest.approx(1.5, abs=0.02)
    assert match.region[2:] == pytest.approx((template.width * 1.5, template.height * 1.5), abs=2)


def test_no_other_scale_is_tried_unasked():
    assert autoseg.locate(SAVE, BUTTONS / "scale_125.png") is None
    assert autoseg.locate(SAVE, BUTTONS / "scale_200.png", scale=(1, 1.5)) is None


@pytest.mark.parametrize("cut_at", [100, 125, 150, 175, 200, 250, 300])
@pytest.mark.parametrize("shown_at", [100, 125, 150, 175, 200, 250, 300])
def test_auto_covers_the_usual_display_scales_both_ways(cut_at, shown_at):
    source = BUTTONS / "templates" / "save@200.png"
    shown = zoomed(source, shown_at / 200)
    match = autoseg.locate(zoomed(source, cut_at / 200), page((shown, 51, 37)), scale="auto")
    assert match.region == pytest.approx((51, 37, *shown.size), abs=2)


@pytest.mark.parametrize("scale", [0.73, 0.9, 1.1, 1.37])
def test_a_range_covers_any_zoom(scale):
    shown = zoomed(SAVE, scale)
    match = autoseg.locate(SAVE, page((shown, 51, 37)), scale=(0.7, 1.4))
    assert match.region == pytest.approx((51, 37, *shown.size), abs=1)


def test_copies_at_several_scales_are_one_match_each():
    image = page(
        (zoomed(SAVE, 1), 10, 10), (zoomed(SAVE, 2), 200, 10), (zoomed(SAVE, 1.25), 9, 200)
    )
    matches = autoseg.locate_all(SAVE, image, scale="auto")
    assert sorted((m.scale, corner(m)) for m in matches) == [
        (1, (10, 10)),
        (1.25, (9, 200)),
        (2, (200, 10)),
    ]


def test_a_template_larger_than_the_image_is_shrunk_to_fit():
    template = BUTTONS / "templates" / "save@200.png"
    assert autoseg.locate(template, zoomed(template, 0.5), scale="auto").scale == 0.5


@pytest.mark.parametrize("scale", ["auto", (1.2, 1.6)])
def test_a_screen_tries_the_scale_that_last_worked_first(stage, screen, monkeypatch, scale):
    tried, search = [], pictures.Search

    def noting(frame, item, at):
        tried.extend(at)
        return search(frame, item, at)

    monkeypatch.setattr(pictures, "Search", noting)
    stage.show("save", zoomed(SAVE, 1.5), 100, 100)
    assert screen.find(SAVE, scale=scale).scale == 1.5
    tried.clear()
    stage.move("save", 300, 200)
    assert corner(screen.find(SAVE, scale=scale)) == (300, 200)
    assert tried == [1.5]
    stage.show("save", zoomed(SAVE, 1.25), 100, 100)
    assert screen.find(SAVE, scale=scale).scale == 1.25


@pytest.mark.parametrize(
    ("name", "scale"),
    [("room", "auto"), ("room", (0.7, 0.9)), ("icon", "auto"), ("icon", (0.9, 1.1))],
)
def test_a_neighbouring_scale_does_not_let_a_look_alike_in(name, scale):
    template, other, same = (
        DATA / "near_scales" / f"{name}{end}.png" for end in ("", "_other", "_same")
    )
    assert autoseg.locate(template, other, scale=scale) is None
    assert autoseg.locate_all(template, other, scale=scale) == []
    both = page((Image.fromarray(pixels(other)), 0, 0), (Image.fromarray(pixels(same)), 300, 0))
    assert autoseg.locate(template, both, scale=scale).left >= 300


def test_max_overlap_1_keeps_every_position_at_every_scale():
    image = page((zoomed(SAVE, 1.5), 20, 20), size=(200, 120))
    found = [
        {match.region for match in autoseg.locate_all(SAVE, image, scale=scale, max_overlap=1)}
        for scale in (1.48, 1.5, (1.48, 1.5))
    ]
    assert all(found)
    assert found[0] | found[1] == found[2]
