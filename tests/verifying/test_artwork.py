"""Sprites on another ground, and artwork at another size."""

import pytest
from PIL import Image, ImageDraw, ImageFont

import autoseg
from tests.support.pairs import gem, key
from tests.support.samples import button, corner, label, page, screenshot

SKY, NIGHT = "#8caaff", "#241212"


def photograph(left=700, top=420):
    return Image.fromarray(screenshot("paint.png")).crop((left, top, left + 240, top + 240))


def on(ground, sprite):
    return page((sprite, 90, 60), size=(260, 180), background=ground)


@pytest.mark.parametrize("grounds", [(SKY, NIGHT), (NIGHT, "#4c3838"), ("#f0f8fa", SKY)])
def test_every_copy_on_a_chessboard_is_found_and_no_other_colour(grounds):
    cells = [
        (gem(grounds[(row + column) % 2], colour), 48 * column, 48 * row)
        for row, colour in enumerate([(90, 230, 60), (240, 40, 40), (90, 230, 60)])
        for column in range(4)
    ]
    found = autoseg.locate_all(gem(grounds[0]), page(*cells, size=(192, 144)))
    assert sorted(map(corner, found)) == [(48 * x, y) for x in range(4) for y in (0, 96)]


def test_a_copy_on_its_own_ground_comes_first_and_strict_finds_no_other():
    image = page((on(NIGHT, gem(NIGHT)), 0, 0), (on(SKY, gem(SKY)), 260, 0), size=(520, 180))
    assert list(map(corner, autoseg.locate_all(gem(SKY), image))) == [(350, 60), (90, 60)]
    assert list(map(corner, autoseg.locate_all(gem(SKY), image, strict=True))) == [(350, 60)]


@pytest.mark.parametrize(
    "other",
    [
        gem(NIGHT, crown=False),
        gem(NIGHT, (230, 230, 60)),
        gem(NIGHT).point(lambda level: level * 0.7),
        gem(NIGHT).convert("L").convert("RGB"),
    ],
    ids=["part missing", "recoloured", "dimmed", "greyed"],
)
def test_another_ground_excuses_no_other_change(other):
    assert autoseg.locate(gem(SKY), on(other.getpixel((0, 0)), other)) is None


def test_a_fill_is_a_state_and_no_ground():
    for plain, selected in (
        (label("Inbox"), label("Inbox", background="#9cc0f4")),
        (button("Save", "#d8d8d8", ink="black"), button("Save", "#78a8e8", ink="black")),
        (key("7"), key("7", fill="#78a8e8")),
    ):
        assert autoseg.locate(plain, on(selected.getpixel((0, 0)), selected)) is None


@pytest.mark.parametrize("height", [720, 768, 900, 1440])
@pytest.mark.parametrize("is_given", [True, False])
def test_artwork_is_found_at_the_resolutions_of_games(height, is_given):
    """A game resamples without smoothing first, and to no whole pixel."""
    scale, scene = (
        height / 2160,
        Image.fromarray(screenshot("paint.png")).crop((600, 340, 1100, 760)),
    )
    size = round(500 * scale), round(420 * scale)
    grid = 1 / scale, 0, 0.7, 0, 1 / scale, 0.4
    shown = scene.transform(size, Image.Transform.AFFINE, grid, Image.Resampling.BILINEAR)
    match = autoseg.locate(photograph(), shown, scale=scale if is_given else "auto")
    assert match.center == pytest.approx((220 * scale, 200 * scale), abs=2)
    dimmed = shown.point(lambda level: level * 0.6)
    assert autoseg.locate(photograph(), dimmed, scale=scale) is None
    why = autoseg.explain(photograph(), dimmed, scale=scale)
    assert why.cause == "color" and match.region.contains(why.candidate.center) and why.score > 0.9


@pytest.mark.parametrize("scale", [0.5, 0.75, 1.5])
def test_a_count_on_artwork_must_be_the_same(scale):
    def shown(count):
        image = on(SKY, gem(SKY, size=96))
        ImageDraw.Draw(image).text((112, 108), count, "black", ImageFont.load_default(16))
        return image

    template, size = shown("x3").crop((90, 60, 186, 156)), (round(260 * scale), round(180 * scale))
    assert autoseg.locate(template, shown("x3").resize(size), scale=scale)
    assert autoseg.locate(template, shown("x8").resize(size), scale=scale) is None


def test_a_shrunk_key_is_not_its_bare_sign():
    small = key("7", size=12)
    assert autoseg.locate(key("7"), on("#f4f4f4", small), scale=0.3)
    bare = key("7", ring="#c0c4cc", background="#c0c4cc", size=12)
    assert autoseg.locate(key("7"), on("#c0c4cc", bare), scale=0.3) is None
