"""The pass of probes never loses a copy, and gives the exact search's score where it finds one."""

import gc
import tracemalloc
import weakref

import numpy as np
import pytest
from PIL import Image

import autoseg
from autoseg import Region
from autoseg._base.picture import Picture
from autoseg._matching import probing
from autoseg._matching.history import KnownFrame
from autoseg._matching.keys import Demands, Key, Lettering
from autoseg._matching.pattern import Channel, Pattern
from autoseg._search.frame import Frame
from autoseg._search.pictures import PictureFinder
from autoseg._search.wanted import wanted
from tests.support import oracle
from tests.support.samples import button, corner, label, noise, page, screenshot

from .test_exactness import TEXTURES

SCREENS = "paint.png", "spreadsheet.png", "tiles.png", "writer.png"


@pytest.fixture(params=["usual tiles", "small tiles"])
def tiling(request, monkeypatch):
    if request.param == "small tiles":
        monkeypatch.setattr(probing, "_TILE_COLUMNS", 70)
        monkeypatch.setattr(probing, "_TILE_ROWS", 11)
    return request.param


def assert_copy_is_found(image, rng, most):
    height, width = (rng.integers(1, min(side, most) + 1) for side in image.shape[:2])
    y, x = (
        rng.choice([0, last, rng.integers(last + 1)])
        for last in np.subtract(image.shape[:2], (height, width))
    )
    template = autoseg.Template(image[y : y + height, x : x + width])
    best = autoseg.locate(template, image)
    assert best == autoseg.locate(template, image, method="segmented")
    assert best.score == 1
    assert (best.top, best.left) <= (y, x)
    assert autoseg.locate_all(template, image, limit=2)[0] == best


@pytest.mark.parametrize("texture", TEXTURES)
def test_a_copy_is_found_in_any_texture(texture, tiling):
    rng = np.random.default_rng(list(f"{texture}{tiling}".encode()))
    for _ in range(25):
        assert_copy_is_found(
            TEXTURES[texture](rng, rng.integers(2, 200, 2)).astype(np.uint8), rng, 70
        )


@pytest.mark.parametrize("name", SCREENS)
@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA"])
def test_a_copy_is_found_on_a_screen(name, mode, tiling):
    rng = np.random.default_rng(list(f"{name}{mode}{tiling}".encode()))
    for _ in range(15):
        x, y = rng.integers(0, (1500, 200))
        assert_copy_is_found(screenshot(name, mode)[y : y + 260, x : x + 420], rng, 250)


@pytest.mark.parametrize("seed", range(4))
def test_the_score_is_the_exact_one(seed):
    own = np.asarray(button("Export").convert("L"))
    worn = (own + np.random.default_rng(seed).normal(0, 4, own.shape)).clip(0, 255).astype(np.uint8)
    image = np.asarray(page((Image.fromarray(worn), 41, 17), size=(200, 90)).convert("L"))
    match = autoseg.locate(own, image)
    assert corner(match) == (41, 17)
    assert match.score == pytest.approx(oracle.ncc_map(own, image)[17, 41], abs=1e-9)
    assert match.score == autoseg.locate(own, image, method="fft").score < 1


def test_a_copy_in_grey_alone_does_not_end_the_search():
    own, other = button("Save", (200, 80, 60)), button("Save", (60, 141, 115))
    grey = Image.merge("RGB", [own.convert("L")] * 3)
    image = page((grey, 10, 10), (other, 10, 120), (own, 300, 300))
    assert corner(autoseg.locate(own, image)) == (300, 300)


def test_a_brighter_copy_that_ties_comes_first_if_it_lies_higher():
    own = label("Brighter or not", ink="#222", background="#ddd")
    image = page((own.point(lambda level: level + 9), 300, 50), (own, 10, 200), background="#ddd")
    assert corner(autoseg.locate(own, image)) == (300, 50)


def test_a_key_that_is_seen_all_over_leaves_the_search_to_the_bound():
    stripes = np.tile(np.repeat(np.array([30, 220], np.uint8), 3), (300, 300))
    stripes[200:204, 900:904] = 128
    assert corner(autoseg.locate(stripes[190:214, 850:970], stripes)) == (850, 190)


@pytest.mark.parametrize("seed", range(4))
def test_a_changed_frame_gets_the_answer_of_a_fresh_search(seed, tiling):
    rng = np.random.default_rng(seed)
    sprites = [button("Save"), label("A label that is rather long", 16), button("Sale")]
    items = wanted(sprites[:2], {}, {}) + wanted(
        sprites[:1], {"scale": 1.25, "region": (30, 20, 400, 250)}, {}
    )
    sprites.append(sprites[0].resize((138, 50), Image.Resampling.LANCZOS))
    image, snapshot, seen = page(size=(600, 300)), None, 0
    for _ in range(25):
        x, y = rng.integers(0, (480, 270)).tolist()
        image.paste(
            sprites[rng.integers(4)] if rng.random() < 0.7 else Image.new("RGB", (90, 40)), (x, y)
        )
        picture = Picture(np.array(image.convert("RGBX")))
        snapshot = snapshot.followed_by(picture) if snapshot else KnownFrame(picture)
        for item in (item for item in items if rng.random() < 0.7):
            again, fresh = (
                PictureFinder().every(
                    Frame(picture, picture.bounds, each.search, True), item, None, 0.3
                )
                for each in (snapshot, KnownFrame(picture))
            )
            assert again == fresh
            seen += len(fresh)
    assert seen > 20


def test_a_repeated_call_heeds_its_options_and_its_image():
    template, image = autoseg.Template(button("Save")), page((button("Sale"), 50, 60))
    for _ in range(2):
        assert autoseg.locate(template, image) is None
        assert corner(autoseg.locate(template, image, check_detail=False)) == (50, 60)
        assert corner(autoseg.locate(template, page((button("Save"), 7, 8)))) == (7, 8)
        with pytest.raises(TypeError, match="must be a number"):
            autoseg.locate(template, image, confidence=True)
        with pytest.raises(ValueError, match="larger than the image"):
            autoseg.locate(template, noise(0, 20, 20))


def test_a_range_of_scales_prepares_only_those_that_are_sighted():
    template, image = (
        autoseg.Template(screenshot("paint.png")[300:600, 500:900]),
        screenshot("writer.png"),
    )
    autoseg.locate(template, image)
    tracemalloc.start()
    try:
        assert autoseg.locate(template, image, scale=(0.5, 2)) is None
        gc.collect()
        assert tracemalloc.get_traced_memory()[0] < 20 << 20
    finally:
        tracemalloc.stop()


def test_a_template_is_freed_as_soon_as_it_is_dropped():
    image = page((button("Sale"), 50, 60), (button("Save"), 250, 60))
    template = autoseg.Template(button("Save"))
    pixels = weakref.ref(template._pictures[0].array)
    gc.disable()
    try:
        assert len(autoseg.locate_all(template, image)) == 1
        assert autoseg.locate(template, image)
        assert autoseg.locate(template, image, scale=(0.7, 0.9)) is None
        del template
        assert pixels() is None
    finally:
        gc.enable()


def test_a_key_may_have_no_strong_ink_on_its_own_line():
    grey = np.asarray(label("Faint").convert("L"))
    pattern, piece = Pattern(Picture(grey), None, Channel()), Region(2, 2, 24, 12)
    lettering = Lettering(pattern, np.zeros(grey.shape, bool), 9, piece, piece)
    keys = probing.KeySet([Key(lettering, piece, 1.25)], [Demands(1, 0.9, None, 0.5)])
    shown = Image.fromarray(grey).resize(keys.keys[0].size, Image.Resampling.BICUBIC)
    picture = Picture(np.asarray(page((shown, 30, 20))))
    (sightings,) = probing.probe(picture, [probing.ProbeQuery(keys, picture.bounds)])
    assert sightings[["x", "y"]].tolist() == [
        (30 + keys.keys[0].corner.x, 20 + keys.keys[0].corner.y)
    ]
