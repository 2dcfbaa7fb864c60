"""Sprites: on any background, mirrored, covered and off the edge, but never their look-alikes."""

import pickle
import random

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps

import autoseg
from autoseg import AnyOf, Sprite, locate, locate_all
from benchmarks.corpus import outside
from tests.support.games import counter, creature, crop, photo, scene

BLUE, PINK = creature(), creature("#f080c0")
GROUNDS = ["#78a8f0", "#101010", "#f8f8f8", photo(), photo(200, 120)]


def centres(sprite, frame, **options):
    return sorted(match.center for match in locate_all(sprite, frame, **options))


@pytest.mark.parametrize("cut_on", range(len(GROUNDS)))
def test_the_background_does_not_count_but_the_colour_does(cut_on):
    sprite = Sprite(crop(BLUE, GROUNDS[cut_on]))
    for ground in GROUNDS:
        frame = scene(ground, (BLUE, 20, 30), (PINK, 100, 30), (BLUE, 250, 140))
        assert centres(sprite, frame) == [(40, 50), (270, 160)]


@pytest.mark.parametrize("visible", [1, 0.6])
def test_a_dimmed_or_grey_one_is_refused(visible):
    sprite, frame = Sprite(crop(BLUE), visible=visible), scene(photo(), (BLUE, 20, 30))
    assert locate(sprite, frame)
    assert not locate(sprite, frame.point(lambda level: 0.7 * level))
    assert not locate(sprite, frame.convert("L"))


def test_another_hat_is_another_sprite():
    frame = scene("#204020", (creature(hat="#20c040"), 20, 30))
    assert not locate(Sprite(crop(BLUE)), frame) and not locate(Sprite(BLUE), frame)


def test_a_tile_s_sign_is_not_found_within_a_larger_one():
    three = Sprite(counter("3", size=24).crop((2, 0, 28, 34)))
    assert len(locate_all(three, counter("3 8 9 3 6", size=24))) == 2


def test_alpha_and_a_saved_cut_serve_as_well_as_a_rectangle(tmp_path):
    Sprite(crop(BLUE, photo())).image().save(saved := tmp_path / "cut.png")
    for ground in GROUNDS:
        for source in BLUE, saved:
            assert centres(Sprite(source), scene(ground, (BLUE, 9, 7), (PINK, 90, 7))) == [(29, 27)]


def test_several_crops_need_not_be_cut_alike():
    sprite = Sprite(crop(BLUE, photo(90, 60)), crop(BLUE, "#101010", 6).crop((3, 0, 52, 49)))
    kept, true = np.asarray(sprite.image())[2:-2, 2:-2, 3] > 0, np.asarray(BLUE)[..., 3] > 250
    assert (kept != true).mean() < 0.08
    assert centres(sprite, scene(photo(200, 120), (BLUE, 20, 30))) == [(40, 50)]
    with pytest.raises(autoseg.ImageError, match=r"image 2.*same pose"):
        Sprite(crop(BLUE), crop(ImageOps.flip(PINK)))


def test_mirror():
    frame = scene(photo(), (BLUE, 20, 30), (ImageOps.mirror(BLUE), 120, 30))
    assert centres(Sprite(crop(BLUE)), frame) == [(40, 50)]
    found = locate_all(Sprite(crop(BLUE), mirror=True), frame)
    assert sorted((m.center.x, m.mirrored) for m in found) == [(40, False), (140, True)]


def test_a_symmetric_sprite_is_not_called_mirrored():
    ball = Image.new("RGBA", (21, 21))
    ImageDraw.Draw(ball).ellipse((0, 0, 20, 20), "white")
    (match,) = locate_all(Sprite(ball, mirror=True), scene("#204020", (ball, 50, 50)))
    assert not match.mirrored
    assert not locate(Sprite(ball), scene("white"))


@pytest.mark.parametrize("source", [BLUE, crop(BLUE)], ids=["alpha", "rectangle"])
def test_visible_is_the_least_share_that_shows(source):
    def covered(columns):
        return scene(
            "#204020", (BLUE, 100, 50), (Image.new("RGB", (60, 60), "gray"), 140 - columns, 40)
        )

    assert not locate(Sprite(source), covered(14))
    match = locate(Sprite(source, visible=0.6), covered(14))
    assert match.center == (120, 70) and 0.6 < match.score < 0.8
    assert not locate(Sprite(source, visible=0.6), covered(24))


def test_under_a_pointer_that_lies_wholly_within():
    pointer = Image.new("RGBA", (12, 16))
    ImageDraw.Draw(pointer).polygon([(0, 0), (11, 10), (0, 15)], "#20e020", "#004000")
    frame = scene("#204020", (large := creature(size=64), 100, 50), (pointer, 120, 88))
    assert not locate(Sprite(crop(large)), frame)
    assert locate(Sprite(crop(large), visible=0.8), frame).center == (132, 82)


@pytest.mark.parametrize("place", [(-12, 50), (292, 50), (90, -14), (90, 172)])
def test_off_the_edge(place):
    frame = scene(photo(), (BLUE, *place))
    assert not locate(Sprite(BLUE), frame)
    assert locate(Sprite(BLUE, visible=0.6), frame).region == (*place, 40, 40)


def test_every_place_in_every_layout_of_pixels():
    rng, sprite = random.Random(0), Sprite(BLUE)
    for _ in range(30):
        size = rng.randint(40, 700), rng.randint(40, 500)
        x, y = (rng.choice([0, side - 40, rng.randint(0, side - 40)]) for side in size)
        rgb = np.asarray(scene("#204020", (BLUE, x, y), size=size))
        bgrx = np.dstack([rgb[..., ::-1], rgb[..., :1]])
        for pixels in rgb, bgrx[..., 2::-1]:
            assert [m.region for m in locate_all(sprite, pixels)] == [(x, y, 40, 40)]


def test_a_resampled_game():
    frame = scene(
        photo(), (large := creature(size=64), 100, 50), (creature("#f080c0", size=64), 200, 50)
    )
    frame = frame.resize((480, 300), Image.Resampling.BILINEAR)
    (match,) = locate_all(Sprite(crop(large)), frame, scale=1.5)
    assert abs(match.center.x - 198) <= 1 and match.scale == 1.5
    assert autoseg.explain(Sprite(crop(large)), frame).fix == {"scale": 1.5}


def test_a_miss_names_the_argument_that_would_accept_it():
    sprite = Sprite(crop(BLUE))
    assert "mirror=True" in str(
        autoseg.explain(sprite, scene(photo(), (ImageOps.mirror(BLUE), 9, 9)))
    )
    why = autoseg.explain(sprite, scene(photo(), (BLUE, -10, 9)))
    assert why.cause == "covered" and "visible=0." in str(why) and why.comparison()
    assert autoseg.explain(sprite, photo()).cause == "absent"


def test_a_board_is_one_call(tmp_path):
    blue, pink = Sprite(crop(BLUE)), Sprite(crop(PINK))
    (green := creature("#30b050")).save(path := str(tmp_path / "green.png"))
    frame = scene("#404040", (PINK, 0, 0), (BLUE, 50, 0), (green, 100, 0), (PINK, 150, 0))
    found = sorted(locate_all(board := AnyOf(blue, pink, path), frame), key=lambda m: m.left)
    assert [m.member for m in found] == [pink, blue, path, pink]
    assert {m.template for m in found} == {board}
    assert pickle.loads(pickle.dumps(found[2])).member == path
    assert locate(blue, frame).member is blue
    assert locate(tmp_path, frame).member == path


def test_a_pickled_sprite_keeps_its_arguments():
    sprite = pickle.loads(pickle.dumps(Sprite(crop(BLUE), mirror=True, visible=0.6)))
    assert locate(sprite, scene(photo(), (ImageOps.mirror(BLUE), -10, 9))).mirrored


@pytest.mark.parametrize(
    ("error", "words", "images", "options"),
    [
        (ValueError, "at least one", [], {}),
        (ValueError, "Did you mean 0.6", [BLUE], {"visible": 60}),
        (ValueError, "from 0.25", [BLUE], {"visible": 0}),
        (TypeError, "True or False", [BLUE], {"mirror": "yes"}),
        (autoseg.ImageError, "transparent", [Image.new("RGBA", (9, 9))], {}),
        (autoseg.ImageError, "only 1×9", [Image.new("RGB", (1, 9))], {}),
    ],
)
def test_bad_arguments(error, words, images, options):
    with pytest.raises(error, match=words):
        Sprite(*images, **options)


def test_any_small_picture_is_found_in_itself():
    rng = np.random.default_rng(0)
    for turn in range(60):
        pixels = rng.integers(0, 256, (*rng.integers(3, 24, 2), 3), np.uint8) // (
            1 + turn % 3 * 100
        )
        pixels = pixels * np.uint8(1 + turn % 3 * 100)
        sprite = Sprite(pixels, mirror=turn % 2 == 0, visible=(1, 0.5)[turn % 4 == 0])
        assert locate(sprite, pixels).region[:2] == (0, 0)


def test_frames_of_real_games(extra_data):
    for case in outside.games():
        if case.group != "covered":
            found = locate_all(Sprite(case.template), case.frame)
            assert len(found) == len(case.boxes), case.name
            assert all(any(box.contains(m.center) for box in case.boxes) for m in found)
