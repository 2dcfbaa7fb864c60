"""Colours, several looks and anchors."""

import pickle

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw

import autoseg
from autoseg import AnyOf, Color, Region
from tests.support.samples import button, corner, page

BOX = Image.new("RGB", (22, 22), "white")
ImageDraw.Draw(BOX).rectangle((3, 3, 18, 18), outline="black")
NAMES = [button(name, "white", (90, 22), "black") for name in ("Wrap", "Backup", "Spell")]
FORM = page(
    *((BOX, x, 40 + 24 * row) for x in (20, 100, 300) for row in (0, 2)),
    *((name, 130, 40 + 24 * row) for row, name in enumerate(NAMES)),
)


@pytest.mark.parametrize("seed", range(6))
def test_patches_are_opencvs(seed):
    rng = np.random.default_rng(seed)
    coarse = rng.choice(
        np.array([0, 5, 120, 137, 255], np.uint8), (23, 37, 3), p=[0.05, 0.05, 0.6, 0.2, 0.1]
    )
    image = coarse.repeat(2, 0).repeat(3, 1)
    colour, tolerance = [(120, 120, 120), (128, 128, 121), (0, 120, 120)][seed % 3], 16
    low, high = (np.clip(np.add(colour, way), 0, 255) for way in (-tolerance, tolerance))
    stats = cv2.connectedComponentsWithStats(cv2.inRange(image, low, high))[2][1:].tolist()
    areas = {tuple(each[:4]): each[4] for each in stats if each[4] >= 6}
    given = image if seed < 3 else np.dstack([image[..., ::-1], image[..., :1]])[..., 2::-1]
    found = [match.region for match in autoseg.locate_all(Color(colour, tolerance, 6), given)]
    assert areas and sorted(found) == sorted(areas)
    assert [areas[box] for box in found] == sorted(areas.values(), reverse=True)


def test_a_colour_that_is_missed_says_why():
    image = page(
        (Image.new("RGB", (3, 3), "red"), 5, 5), (Image.new("RGB", (9, 9), "#0000e0"), 50, 5)
    )
    causes = [
        autoseg.explain(Color(name), image).cause for name in ("red", "blue", "green", "white")
    ]
    assert causes == ["detail", "color", "absent", "found"]


@pytest.mark.parametrize("colour", ["no such", (1, 2), (0, 0, 256), (0.5, 0, 0), 7, "#ff000080"])
def test_a_bad_colour(colour):
    with pytest.raises((TypeError, ValueError), match="a colour is"):
        Color(colour)


def test_looks_that_overlap_are_one_match(tmp_path):
    light, dark = button("Save"), button("Save", "#222")
    image = page((light, 10, 10), (dark, 200, 10))
    looks = AnyOf(light, dark, light.crop((20, 5, 90, 35)))
    matches = autoseg.locate_all(looks, image)
    assert list(map(corner, matches)) == [(10, 10), (200, 10)]
    assert {match.template for match in matches} == {looks}
    with pytest.raises(autoseg.AmbiguousMatchError):
        autoseg.locate(looks, image, unique=True)
    with pytest.raises(autoseg.ImageError, match="0 image files"):
        autoseg.locate(tmp_path, image)
    dark.save(tmp_path / "dark.png")
    (tmp_path / "notes.txt").write_text("no image")
    assert corner(autoseg.locate(tmp_path, image)) == (200, 10)
    assert "none of its 1 looks" in str(autoseg.explain(tmp_path, page((light, 10, 10))))


def test_the_nearest_on_that_side_comes_first():
    def corners(**anchor):
        return list(map(corner, autoseg.locate_all(BOX, FORM, **anchor)))

    assert corners(left_of=NAMES[2]) == [(100, 88), (20, 88)]
    assert corners(right_of=autoseg.locate(NAMES[0], FORM)) == [(300, 40)]
    assert corners(below=Region(95, 0, 30, 10)) == [(100, 40), (100, 88)]
    assert corners(above=(295, 200, 30, 10), right_of=NAMES[0]) == [(300, 40)]
    assert corners(near=(330, 90, 5, 5))[:2] == [(300, 88), (300, 40)]
    assert corners(left_of=NAMES[1]) == []  # and not the box of the next row


def test_a_template_keeps_its_anchor_through_a_pickle():
    box = pickle.loads(pickle.dumps(autoseg.Template(BOX, left_of=autoseg.Template(NAMES[2]))))
    assert corner(autoseg.locate(AnyOf(box), FORM)) == (100, 88)


def test_an_anchor_that_is_missing_or_ambiguous_or_none():
    gone = autoseg.Template(button("Gone"), name="gone")
    assert autoseg.locate(BOX, FORM, left_of=gone) is None
    why = autoseg.explain(BOX, FORM, left_of=gone)
    assert why.cause == "anchor" and "anchor that is missing: 'gone'" in str(why)
    assert "but not left of" in str(autoseg.explain(BOX, FORM, left_of=NAMES[1]))
    with pytest.raises(autoseg.AmbiguousMatchError):
        autoseg.locate(NAMES[0], FORM, right_of=BOX)
    with pytest.raises(TypeError, match="left_of is None"):
        autoseg.locate(BOX, FORM, left_of=None)


def test_every_kind_on_the_screen(stage, screen):
    red = Color("#e01b24")
    stage.show("form", FORM, 100, 100)
    stage.show("bar", Image.new("RGB", (80, 9), "#e01b24"), 900, 300)
    screen.find_and_click(BOX, left_of=NAMES[2])
    assert stage.clicks(1) == [(211, 199)]
    assert screen.expect(red).to_have_count(1)[0].region == (900, 300, 80, 9)
    events = list(screen.watch([red, AnyOf(*NAMES)], timeout=0))
    assert [event.template == red for event in events] == [True, False, False, False]
    with pytest.raises(autoseg.ImageNotFoundError, match="anchor that is missing"):
        screen.find_and_click(BOX, left_of=Color("lime"), timeout=0)
    with pytest.warns(UserWarning, match="no effect on a text or a colour"):
        screen.find(red, confidence=0.5)
