"""Templates that plain NCC cannot take: with holes, of one colour, or flat in grey alone."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

import autoseg
from tests.support import oracle
from tests.support.samples import PLAIN, corner, noise, page, screenshot


def sprite(colour="gold"):
    large = Image.new("RGBA", (160, 160))
    draw = ImageDraw.Draw(large)
    draw.regular_polygon((80, 80, 76), 5, fill=colour, outline="black", width=6)
    draw.ellipse((50, 50, 75, 85), "navy")
    draw.ellipse((88, 88, 118, 118), (0, 0, 0, 0))
    return large.reduce(4)


BACKGROUNDS = {
    "black": Image.new("RGB", (640, 400)),
    "its own colour": Image.new("RGB", (640, 400), "gold"),
    "noise": Image.fromarray(noise(0, 400, 640, 3)),
    "a photograph": Image.fromarray(screenshot("paint.png")[300:700, 600:1240]),
}


@pytest.mark.parametrize("name", BACKGROUNDS)
def test_a_sprite_is_found_on_any_background(name):
    assert autoseg.locate(sprite(), BACKGROUNDS[name]) is None
    image = page((BACKGROUNDS[name], 0, 0), (sprite("pink"), 50, 50), (sprite(), 311, 207))
    (match,) = autoseg.locate_all(sprite(), image)
    assert corner(match) == (311, 207)
    assert match.score > 0.99


def test_a_sprite_at_another_scale():
    image = page((BACKGROUNDS["noise"], 0, 0), (sprite().resize((60, 60)), 311, 207))
    assert autoseg.locate(sprite(), image, scale="auto").region == (311, 207, 60, 60)


@pytest.mark.parametrize("method", ["segmented", "fft"])
@pytest.mark.parametrize("confidence", [0.3, 0.6, 0.9])
def test_a_large_ragged_mask_gives_exact_masked_ncc(method, confidence):
    image = screenshot("paint.png", "L")[300:460, 600:860]
    template = image[50:110, 80:170]
    rows, columns = np.ogrid[:60, :90]
    mask = ((rows - 30) ** 2 * 2 + (columns - 45) ** 2 < 1700) & (noise(1, 60, 90) > 4)
    scores = oracle.ncc_map(template, image, mask)
    matches = autoseg.locate_all(
        autoseg.Template(template, mask=mask),
        image,
        confidence=confidence,
        method=method,
        max_overlap=1,
        **PLAIN,
    )
    matches = [m for m in matches if autoseg.Region(0, 0, 260, 160).contains(m.region)]
    assert {corner(m) for m in matches} == {(x, y) for y, x in np.argwhere(scores >= confidence)}
    assert all(m.score == pytest.approx(scores[m.top, m.left], abs=1e-6) for m in matches)


def test_a_mask_is_the_same_as_transparency():
    alpha = np.asarray(sprite())[..., 3] == 255
    clear = np.dstack([np.asarray(sprite())[..., :3], alpha * np.uint8(255)])
    image = page((BACKGROUNDS["noise"], 0, 0), (sprite(), 311, 207))
    for template in (
        clear,
        autoseg.Template(sprite().convert("RGB"), mask=alpha),
        autoseg.Template(sprite().convert("RGB"), mask=Image.fromarray(alpha)),
        autoseg.Template(sprite().convert("RGB"), mask=clear),
    ):
        match = autoseg.locate(template, image)
        assert (corner(match), match.score) == ((311, 207), 1)


def block(colour, size=(20, 12)):
    return Image.new("RGB", size, colour)


def test_one_colour_is_found_by_its_colour():
    same_grey, too_small = block((0, 130, 0)), block("red", (19, 12))
    others = (same_grey, 10, 10), (too_small, 100, 10)
    assert autoseg.locate(block("red"), page(*others)) is None
    image = page(*others, (block("red"), 200, 300), (block((253, 1, 0)), 50, 200))
    assert autoseg.locate(block("red"), image).score == 1
    assert list(map(corner, autoseg.locate_all(block("red"), image))) == [(200, 300), (50, 200)]
    assert corner(autoseg.locate(block("red", (1, 1)), image)) == (100, 10)


def test_a_shape_of_one_colour_is_not_found_in_a_plain_area_of_that_colour():
    cross = Image.new("RGBA", (15, 15))
    cross.paste("black", (6, 0, 9, 15))
    cross.paste("black", (0, 6, 15, 9))
    image = page((block("black", (90, 90)), 0, 0), (cross, 300, 200))
    assert list(map(corner, autoseg.locate_all(cross, image))) == [(300, 200)]


def test_detail_in_colour_but_none_in_grey():
    flag = block("red")
    flag.paste((0, 130, 0), (4, 3, 11, 9))
    assert len(set(flag.convert("L").tobytes())) == 1
    others = (block("red"), 10, 10), (block((76, 76, 76)), 50, 10), (flag.rotate(180), 90, 10)
    assert autoseg.locate(flag, page(*others)) is None
    assert corner(autoseg.locate(flag, page(*others, (flag, 200, 100)))) == (200, 100)
