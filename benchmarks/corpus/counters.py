"""Numbers that Debian's games draw in their own letterings. Each game is told what to show."""

import random
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import autoseg
from autoseg import Region

from .played import DATA, GAMES, home, started


class Counter(NamedTuple):
    """A piece of a frame that shows nothing but the text and its background."""

    text: str
    pixels: np.ndarray


def _piece(frame: np.ndarray, box: Region) -> np.ndarray:
    return np.array(frame[box.top : box.bottom, box.left : box.right])


def _values(seed: int, count: int, digits: int) -> list[int]:
    rng = random.Random(seed)
    return [rng.randrange(10 ** rng.randint(2, digits)) for _ in range(count)]


def fifteen() -> list[Counter]:
    """The tiles of Simon Tatham's puzzle, in smoothed letters that fall between pixels."""
    tiles, side, counters = list(range(144)), 48, []
    for seed in range(2):
        random.Random(seed).shuffle(tiles)
        game = f"12x12:{','.join(map(str, tiles))}"
        with home() as folder, started(folder, GAMES / "sgt-fifteen", game) as screen:
            screen.wait_stable(1)
            frame = screen.snapshot().array
        for index, tile in enumerate(tiles):
            box = Region(24 + index % 12 * side, 51 + index // 12 * side, side, side)
            counters += [Counter(str(tile), _piece(frame, box.grow(-5, -12)))] * bool(tile)
    return counters


def _chart(game: str, table: str, rows: Region, pitch: int, rounds: int) -> list[Counter]:
    """The high scores of an LGames game. A copy of it is made to keep them in the folder."""
    counters = []
    with home() as folder:
        program = Path(folder, game)
        program.write_bytes((GAMES / game).read_bytes().replace(b"/var/games", b"./vargames"))
        program.chmod(0o755)
        (folder / "vargames").mkdir()
        for seed in range(rounds):
            scores = sorted(_values(seed, 10, 6), reverse=True)
            entries = "".join(f"name\n1\n{score}\n" for score in scores)
            (folder / f"vargames/{game}.hscr").write_text(f">>>{table}\n{entries}")
            with started(folder, program) as screen:
                time.sleep(1.5)
                frame = screen.snapshot().array
            counters += [
                Counter(str(score), _piece(frame, rows._replace(top=rows.top + pitch * row)))
                for row, score in enumerate(scores)
            ]
    return counters


def lbreakout2() -> list[Counter]:
    return _chart("lbreakout2", "LBreakout2", Region(546, 280, 76, 13), 13, 15)


def ltris() -> list[Counter]:
    return _chart("ltris", "classic", Region(530, 250, 76, 13), 13, 15)


_LEVEL = """(supertux-level (version 3) (name "numbers") (sector (name "main")
  (init-script "
    local mark = FloatingImage(\\"images/engine/editor/rubber.png\\");
    mark.set_anchor_point(ANCHOR_TOP_LEFT);
    mark.set_visible(true);
    Text.set_visible(true);
    foreach (index, value in {values}) {{
      Text.set_text(value.tostring());
      mark.set_pos(index * 2, 100);
      wait(0.08);
    }}")
  (background (speed 0) (scroll-speed-x 170) (scroll-speed-y 230) (z-pos -200)
    (image "images/background/{ground}"))
  (camera (name "Camera") (mode "normal")) (spawnpoint (name "main") (x 32) (y 32))
  (tilemap (solid #t) (z-pos 0) (width 50) (height 30) (tiles {tiles}))))
"""
_GROUNDS = (
    "antarctic/semi_arctic.jpg",
    "ghostforest/ghostforest.jpg",
    "halloween/intro.jpg",
    "christmas/intro.jpg",
)


def supertux() -> list[Counter]:
    """Outlined letters over a moving picture. The place of an eraser tells which number shows."""
    counters: dict[tuple[int, int], Counter] = {}
    mark = autoseg.Template(DATA / "supertux2/images/engine/editor/rubber.png")
    for seed, ground in enumerate(_GROUNDS):
        values, tiles = _values(seed, 130, 6), "0 " * 1450 + "47 " * 50
        with home() as folder:
            level = folder / "numbers.stl"
            level.write_text(_LEVEL.format(values=values, ground=ground, tiles=tiles))
            window = "--window", "--geometry", "1368x800", "--renderer", "sdl"
            with started(folder, GAMES / "supertux2", *window, level) as screen:
                time.sleep(3)
                screen.press("enter")
                screen.wait(mark, timeout=30)
                index = 0
                while index < len(values) - 1:
                    shot = screen.snapshot()
                    if index := (shot.find(mark).left - shot.region.left) // 2:
                        piece = _piece(shot.array, Region(630, 616, 108, 30))
                        counters[seed, index] = Counter(str(values[index]), piece)
    return list(counters.values())
