"""The kernels for morphology, blurs and blobs, against numpy's and OpenCV's."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from autoseg._imaging import filters, pixels
from autoseg._imaging.blobs import find_blobs
from autoseg._native.structs import address
from tests.support.samples import noise

SHAPES = [(1, 1), (1, 40), (33, 1), (7, 16), (20, 61)]


def windows(values, width, height, passes=1):
    x, y = passes * (width - 1) // 2, passes * (height - 1) // 2
    padding = [(y, y), (x, x), (0, 0)][: values.ndim]
    return sliding_window_view(np.pad(values, padding, "edge"), (height, width), (0, 1))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", [bool, np.float32])
@pytest.mark.parametrize(("x", "y"), [(0, 0), (1, 1), (9, 0), (2, 30)])
def test_morphology(shape, kind, x, y):
    values = (
        (noise(0, *shape[::-1]).T.astype(np.float32) - 100)
        .clip(-50 * (kind is not bool))
        .astype(kind)
    )
    near = windows(values, 2 * x + 1, 2 * y + 1)
    assert (filters.dilate(values, x, y) == near.max((2, 3))).all()
    assert (filters.erode(values, x, y) == near.min((2, 3))).all()
    near, size = windows(values, x + 1, y + 1, passes=2), (y + 1, x + 1)
    opened = sliding_window_view(near.min((2, 3)), size).max((2, 3))
    closed = sliding_window_view(near.max((2, 3)), size).min((2, 3))
    assert (filters.opening(values, x + 1, y + 1) == opened).all()
    assert (filters.closing(values, x + 1, y + 1) == closed).all()


def test_morphology_keeps_the_channels_apart():
    values = noise(0, 9, 21, 3).astype(np.float32)
    each = [filters.dilate(values[..., channel], 2, 1) for channel in range(3)]
    assert (filters.dilate(values, 2, 1) == np.dstack(each)).all()


@pytest.mark.parametrize("shape", [*SHAPES, (9, 21, 3)])
def test_blurs(shape):
    values, taps = noise(1, *shape), np.array([0.25, 0.5, 0.25])
    for reach in 0, 1, 6:
        mean = windows(values, 2 * reach + 1, 2 * reach + 1).mean((-2, -1))
        assert filters.box_blur(values, reach) == pytest.approx(mean, abs=1e-3)
    assert filters.soften(values, 0.5) == pytest.approx(
        windows(values, 3, 3) @ taps @ taps, abs=1e-3
    )


@pytest.mark.parametrize("shape", SHAPES)
def test_quantiles(shape):
    values = noise(2, *shape)
    for share in 0, 0.03, 0.5, 0.85, 1:
        assert pixels.quantile(values, share) == pytest.approx(np.quantile(values, share))


def test_the_address_of_an_array_is_numpys():
    values = noise(0, 9, 9)
    for view in values, values[3:, 2:], values.T[::-1], np.frombuffer(b"read only", np.uint8):
        assert address(view) == view.ctypes.data


@pytest.mark.parametrize("seed", range(6))
def test_blobs_are_opencvs_components(seed):
    cv2 = pytest.importorskip("cv2")
    mask = noise(seed, 40 + seed, 61 + 7 * seed) < 40 * (seed + 1)
    stats = cv2.connectedComponentsWithStats(mask.astype(np.uint8))[2][1:].tolist()
    wanted = sorted([x, y, x + width, y + height, area] for x, y, width, height, area in stats)
    assert sorted(find_blobs(mask).boxes.tolist()) == wanted
