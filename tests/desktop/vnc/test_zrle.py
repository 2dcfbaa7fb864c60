"""The decoder, against an encoder that is slow, plain, and shares no code with it."""

import itertools
import random

import numpy as np
import pytest

from autoseg._desktop.vnc.encodings import decoded
from autoseg._desktop.vnc.wire import Malformed


def length_of(run):
    return bytes([255] * ((run - 1) // 255) + [(run - 1) % 255])


def encoded_tile(tile, rng):
    pixels = [bytes(pixel) for row in tile.tolist() for pixel in row]
    palette, width = list(dict.fromkeys(pixels)), tile.shape[1]
    runs = [(colour, len(list(run))) for colour, run in itertools.groupby(pixels)]
    fitting = {"raw": True, "runs": True, "solid": len(palette) == 1}
    fitting |= {"packed": 2 <= len(palette) <= 16, "indexed runs": 2 <= len(palette) <= 127}
    kind = rng.choice([name for name, fits in fitting.items() if fits])
    if kind == "raw":
        return kind, b"\0" + b"".join(pixels)
    if kind == "solid":
        return kind, b"\1" + palette[0]
    if kind == "runs":
        return kind, b"\x80" + b"".join(colour + length_of(run) for colour, run in runs)
    data = bytes([len(palette) + 128 * (kind != "packed")]) + b"".join(palette)
    if kind == "packed":
        bits = 1 if len(palette) == 2 else 2 if len(palette) <= 4 else 4
        for start in range(0, len(pixels), width):
            row = "".join(f"{palette.index(x):0{bits}b}" for x in pixels[start : start + width])
            row += "0" * (-len(row) % 8)
            data += int(row, 2).to_bytes(len(row) // 8)
        return kind, data
    for colour, run in runs:
        index = palette.index(colour)
        data += bytes([index]) if run == 1 else bytes([index + 128]) + length_of(run)
    return kind, data


def case(seed):
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    height, width = (rng.choice([1, 7, 63, 64, 65, rng.randint(1, 140)]) for _ in "hw")
    palette = numbers.integers(0, 256, (rng.choice([1, 2, 3, 4, 5, 16, 17, 127, 200]), 3), np.uint8)
    lengths = numbers.choice([1, 1, 2, rng.choice([3, 255, 256, 511])], height * width)
    indices = np.repeat(numbers.integers(0, len(palette), len(lengths)), lengths)
    pixels = palette[indices[: height * width]].reshape(height, width, 3)
    corners = itertools.product(range(0, height, 64), range(0, width, 64))
    kinds, tiles = zip(
        *(encoded_tile(pixels[y : y + 64, x : x + 64], rng) for y, x in corners), strict=True
    )
    return pixels, b"".join(tiles), kinds


def test_every_kind_of_tile_comes_back():
    seen = set()
    for seed in range(150):
        pixels, data, kinds = case(seed)
        result = decoded(data, *pixels.shape[1::-1])
        assert np.array_equal(result[..., :3], pixels) and not result[..., 3].any(), seed
        seen.update(kinds)
    assert len(seen) == 5


def test_too_little_or_too_much_is_malformed():
    for seed in range(60):
        pixels, data, _ = case(seed)
        for wrong in data[:-1], data[: random.Random(seed).randrange(len(data))], data + b"\0":
            with pytest.raises(Malformed):
                decoded(wrong, *pixels.shape[1::-1])


def test_damaged_data_never_writes_outside_the_rectangle(monkeypatch):
    guarded, empty = [], np.empty

    def with_guards(shape, kind):
        guarded.append(whole := np.full(np.prod(shape) + 2000, 77, kind))
        return whole[1000:-1000].reshape(shape)

    refused = 0
    for seed in range(60):
        pixels, data, _ = case(seed)
        monkeypatch.setattr(np, "empty", with_guards)
        for rng in map(random.Random, range(20)):
            damaged = bytearray(data)
            for _ in range(rng.randint(1, 4)):
                damaged[rng.randrange(rng.choice([1, len(data)]))] = rng.choice(
                    [255, 128, rng.randrange(256)]
                )
            try:
                decoded(damaged, *pixels.shape[1::-1])
            except Malformed:
                refused += 1
        monkeypatch.setattr(np, "empty", empty)
    assert refused > 300 and len(guarded) == 2400
    assert all((each[:1000] == 77).all() and (each[-1000:] == 77).all() for each in guarded)


@pytest.mark.parametrize(
    "data",
    [
        b"\x11" + bytes(51) + b"\0",
        b"\x81" + bytes(3) + b"\x80\x01",
        b"\x03" + bytes(9) + b"\xf0",
        b"\x82" + bytes(6) + b"\x02\x00",
        b"\x80" + bytes(3) + b"\x02",
    ],
    ids=["unused kind", "runs of one colour", "packed index", "index of a run", "long run"],
)
def test_what_the_format_forbids(data):
    with pytest.raises(Malformed):
        decoded(data, 2, 1)
