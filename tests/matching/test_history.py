"""Searching again only where a frame changed gives the answer of a fresh search."""

import numpy as np
import pytest

from autoseg import Region
from autoseg._base.picture import Picture
from autoseg._matching import scales, sweep
from autoseg._matching.history import KnownFrame
from autoseg._matching.query import Leeway, Query, ranked
from autoseg._matching.search import search
from tests.support.samples import noise


def bgrx(pixels):
    return Picture(np.dstack([pixels, np.zeros(pixels.shape[:2], np.uint8)]), bgr=True)


@pytest.mark.parametrize("seed", range(6))
def test_random_edits(seed, monkeypatch):
    monkeypatch.setattr(sweep, "_TILE_COLUMNS", 48)
    monkeypatch.setattr(sweep, "_TILE_ROWS", 24)
    rng = np.random.default_rng(seed)
    sprites = [
        np.kron(noise(seed + i, 3 + i, 4, 3), np.ones((5, 5, 1), np.uint8)) for i in range(2)
    ]
    sprites.append(np.full((9, 9, 3), 90, np.uint8))
    queries = [
        Query(
            scales.prepare(Picture(sprite[..., ::-1].copy()), None, scale),
            area,
            0.7,
            best,
            method,
            Leeway(32, 0.8, 1.25) if check else None,
        )
        for sprite in sprites
        for best in (True, False)
        for area, scale, method, check in [
            (Region(0, 0, 500, 210), 1, "auto", True),
            (Region(131, 17, 300, 150), 1, "fft", False),
            (Region(0, 0, 500, 210), 1.05, "segmented", False),
        ]
    ]
    frame = np.full((210, 500, 3), 200, np.uint8)
    snapshot, placed, hits_seen = KnownFrame(bgrx(frame)), [(0, 0)], 0
    for _ in range(40):
        edit = rng.choice(["add", "add damaged", "erase", "touch", "nothing"])
        y, x = placed[rng.integers(len(placed))]
        if edit.startswith("add"):
            sprite = sprites[rng.integers(3)]
            y, x = rng.integers(0, np.subtract(frame.shape[:2], sprite.shape[:2]) + 1)
            damage = rng.integers(0, 40, sprite.shape, np.uint8) if "damaged" in edit else 0
            frame[y : y + sprite.shape[0], x : x + sprite.shape[1]] = sprite ^ damage
            placed.append((y, x))
        elif edit == "erase":
            frame[y : y + 20, x : x + 20] = 200
        elif edit == "touch":
            frame[y + rng.choice([0, 8]), x + rng.choice([0, 8]), rng.integers(3)] ^= 128
        snapshot = snapshot.followed_by(bgrx(frame))
        asked = [query for query in queries if rng.random() < 0.6]
        for again, fresh in zip(snapshot.search(asked), search(bgrx(frame), asked), strict=True):
            assert ranked(again).tolist() == ranked(fresh).tolist()
            hits_seen += len(fresh)
    assert hits_seen > 100


def test_removing_the_best_match_reveals_the_second_in_an_unchanged_place():
    sprite, frame = noise(0, 20, 20, 3), np.zeros((800, 1500, 3), np.uint8)
    frame[30:50, 40:60], frame[700:720, 1400:1420] = sprite, sprite ^ (noise(1, 20, 20, 3) >> 4)
    query = Query(
        scales.prepare(Picture(sprite[..., ::-1].copy()), None), Region(0, 0, 1500, 800), 0.9
    )
    first = KnownFrame(bgrx(frame))
    assert first.search([query])[0][["x", "y"]].tolist() == [(40, 30)]
    frame[30:50, 40:60] = 0
    assert first.followed_by(bgrx(frame)).search([query])[0][["x", "y"]].tolist() == [(1400, 700)]


def test_every_byte_counts_as_a_change():
    frame = noise(0, 19, 131, 4)
    snapshot = KnownFrame(Picture(frame))
    assert snapshot.followed_by(Picture(frame.copy())) is snapshot
    for index in range(frame.size):
        changed = frame.copy()
        changed.flat[index] ^= 1
        assert snapshot.followed_by(Picture(changed)) is not snapshot
