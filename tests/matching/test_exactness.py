"""The exact methods against the oracle, on inputs chosen to upset a bound or a sum."""

import numpy as np
import pytest
from PIL import Image

import autoseg
from autoseg._matching import sweep
from tests.support import oracle
from tests.support.samples import PLAIN, corner, noise

METHODS = ["segmented", "fft", "auto"]


def _blocks(rng, shape):
    size = rng.integers(2, 12)
    coarse = rng.integers(0, 256, (shape[0] // size + 1, shape[1] // size + 1))
    return np.kron(coarse, np.ones((size, size)))[: shape[0], : shape[1]]


def _tiled(rng, shape):
    unit = rng.integers(0, 256, rng.integers(2, 9, 2))
    return np.tile(unit, (shape[0], shape[1]))[: shape[0], : shape[1]]


def _ramp(rng, shape):
    y, x = np.indices(shape)
    return (x * rng.uniform(0, 2) + y * rng.uniform(0, 2) + rng.normal(0, 1, shape)) % 256


TEXTURES = {
    "noise": lambda rng, shape: rng.integers(0, 256, shape),
    "blocks": _blocks,
    "ties": _tiled,
    "ramp": _ramp,
    "extremes": lambda rng, shape: rng.integers(0, 2, shape) * 255,
    "nearly white": lambda rng, shape: 255 - (rng.random(shape) < 0.01),
    "nearly black": lambda rng, shape: rng.random(shape) < 0.02,
    "faint blocks": lambda rng, shape: 250 + _blocks(rng, shape) // 64,
    "sparse marks": lambda rng, shape: np.where(rng.random(shape) < 0.004, 0, 240),
}


def random_case(rng, texture, masked):
    """An image holding altered copies of a template, some of them at its borders."""
    shape = rng.integers(2, 150, 2)
    image = TEXTURES[texture](rng, shape).astype(np.uint8)
    height, width = (rng.integers(1, min(side, 40) + 1) for side in shape)
    width = max(width, 3 - height)
    y, x = rng.integers(0, shape - (height, width) + 1)
    template = image[y : y + height, x : x + width].copy()
    mask = (
        rng.random(template.shape) < rng.choice([0.5, 0.95])
        if masked
        else np.ones_like(template, bool)
    )
    mask.flat[[0, -1]] = True
    if np.ptp(template[mask]) == 0:
        template[0, 0] ^= 1
    noisy = np.clip(template + rng.normal(0, template.std() * 0.4, template.shape), 0, 255)
    for copy in 255 - template, template // 2 + 7, noisy:
        y, x = (rng.choice([0, last, rng.integers(last + 1)]) for last in shape - (height, width))
        image[y : y + height, x : x + width] = copy
    return template, image, mask


def assert_agrees(template, image, mask, confidence, method):
    scores = oracle.ncc_map(template, image, mask)
    prepared = autoseg.Template(template, mask=mask, confidence=confidence, method=method, **PLAIN)
    matches = autoseg.locate_all(prepared, image, max_overlap=1)
    found = {corner(match): match.score for match in matches}
    assert len(found) == len(matches)
    certain = {(x, y) for y, x in np.argwhere(scores >= confidence - 1e-13).tolist()}
    assert certain <= found.keys()
    for (x, y), score in found.items():
        assert score >= confidence
        assert abs(score - scores[y, x]) < 1e-9
    assert matches == sorted(matches, key=lambda m: (-m.score, m.top, m.left))
    best = autoseg.locate(prepared, image)
    assert best == (matches[0] if matches else None)
    if certain:
        assert corner(best) == oracle.best_position(scores)


@pytest.fixture(params=["one tile", "many tiles"])
def tiling(request, monkeypatch):
    if request.param == "many tiles":
        monkeypatch.setattr(sweep, "_TILE_COLUMNS", 16)
        monkeypatch.setattr(sweep, "_TILE_ROWS", 11)
    return request.param


@pytest.mark.parametrize("masked", [False, True], ids=["whole", "masked"])
@pytest.mark.parametrize("texture", TEXTURES)
def test_random_cases(texture, masked, tiling):
    rng = np.random.default_rng(list(f"{texture}{masked}{tiling}".encode()))
    for confidence in 0.3, 0.5, 0.7, 0.9, 0.99, 1.0:
        case = random_case(rng, texture, masked)
        for method in METHODS:
            assert_agrees(*case, confidence, method)


@pytest.mark.parametrize("texture", TEXTURES)
def test_the_bound_keeps_a_position_that_only_just_qualifies(texture):
    rng = np.random.default_rng(list(texture.encode()))
    for _ in range(5):
        template, image, _ = random_case(rng, texture, masked=False)
        scores = oracle.ncc_map(template, image)
        for y, x in rng.permutation(np.argwhere(scores > 0.3))[:8].tolist():
            options = {"confidence": scores[y, x] - 1e-11, "method": "segmented", **PLAIN}
            assert (x, y) in map(
                corner, autoseg.locate_all(template, image, max_overlap=1, **options)
            )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("texture", ["extremes", "nearly white", "blocks"])
@pytest.mark.parametrize("shape", [(256, 256), (257, 256), (300, 420), (2, 40_000)])
def test_templates_around_and_past_the_32_bit_limits(shape, texture, method):
    rng = np.random.default_rng(5)
    image = TEXTURES[texture](rng, np.add(shape, (5, 19))).astype(np.uint8)
    template = image[3 : 3 + shape[0], 17 : 17 + shape[1]]
    assert_agrees(template, image, np.ones(shape, bool), 0.3, method)


@pytest.mark.parametrize("method", METHODS)
def test_an_8k_frame_with_a_small_template_and_with_itself(method):
    frame = np.full((4320, 7680), 255, np.uint8)
    frame[-24:, -32:] = mark = noise(1, 24, 32)
    assert corner(autoseg.locate(mark, frame, method=method)) == (7648, 4296)
    match = autoseg.locate(frame[1:, 2:], frame, method=method, confidence=1)
    assert (corner(match), match.score) == ((2, 1), 1)


@pytest.mark.parametrize("method", METHODS)
def test_a_flat_window_scores_zero(method):
    image = np.full((9, 40), 77, np.uint8)
    matches = autoseg.locate_all(
        noise(0, 8, 8), image, confidence=0, max_overlap=1, method=method, **PLAIN
    )
    assert [match.score for match in matches] == [0] * 2 * 33


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("damage", [0, 60], ids=["perfect", "imperfect"])
def test_ties_go_to_the_top_most_then_the_left_most(threads, method, damage):
    template, image = noise(2, 12, 12) // 2, np.zeros((700, 1500), np.uint8)
    for x, y in (1400, 301), (30, 302), (900, 301), (5, 650):
        image[y : y + 12, x : x + 12] = template
        image[y, x] += damage
    autoseg.set_threads(threads)
    try:
        for _ in range(5):
            assert corner(autoseg.locate(template, image, method=method, **PLAIN)) == (900, 301)
    finally:
        autoseg.set_threads(None)


@pytest.mark.parametrize("channels", [3, 4])
def test_grey_is_pillows(channels):
    image, template = noise(3, 40, 131, channels), noise(4, 5, 7, 3)
    grey_template, grey = (np.asarray(Image.fromarray(a).convert("L")) for a in (template, image))
    scores = oracle.ncc_map(grey_template, grey)
    matches = autoseg.locate_all(template, image, confidence=0.1, max_overlap=1, **PLAIN)
    assert len(matches) == (scores >= 0.1).sum()
    assert all(abs(match.score - scores[match.top, match.left]) < 1e-9 for match in matches)


@pytest.mark.parametrize("max_overlap", [0, 0.3, 0.8])
def test_overlapping_matches_are_dropped_best_first(max_overlap):
    image = _blocks(np.random.default_rng(6), (90, 120)).astype(np.uint8)
    template = autoseg.Template(image[20:31, 30:47], confidence=0.4, **PLAIN)
    everything = autoseg.locate_all(template, image, max_overlap=1)
    kept = autoseg.locate_all(template, image, max_overlap=max_overlap)
    assert kept == oracle.suppress(everything, max_overlap)
    assert 3 < len(kept) < len(everything)
    assert autoseg.locate_all(template, image, max_overlap=max_overlap, limit=3) == kept[:3]


def test_there_is_no_cap_on_matches():
    checkers = (np.indices((400, 900)).sum(axis=0) % 2 * 255).astype(np.uint8)
    assert (
        len(autoseg.locate_all(checkers[:2, :2], checkers, max_overlap=1)) == (399 * 899 + 1) // 2
    )
