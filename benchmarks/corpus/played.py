"""Frames of Debian's games, which are run for the purpose. Nothing of theirs is stored here.

They are kept in `.venv/games`. Delete that folder to collect new ones.
"""

import contextlib
import pickle
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import autoseg
from tests.support.samples import ROOT

GAMES, DATA = Path("/usr/games"), Path("/usr/share/games")
_CACHE = ROOT / ".venv" / "games"


def kept(collect: Callable[[], Any]) -> Any:
    if not (file := _CACHE / f"{collect.__name__}.pickle").exists():
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(pickle.dumps(collect()))
    return pickle.loads(file.read_bytes())


@contextlib.contextmanager
def home() -> Iterator[Path]:
    """A private display, and a folder for a game's files."""
    with autoseg.VirtualDisplay((1400, 900), window_manager="openbox"):
        folder = Path(tempfile.mkdtemp())
        try:
            yield folder
        finally:
            shutil.rmtree(folder)


def started(folder: Path, *command: object) -> Any:
    variables = {"HOME": str(folder), "SDL_AUDIODRIVER": "dummy", "LC_ALL": "C.UTF-8"}
    options = {"reaction": 0, "press_time": 0.08, "fail_safe": False}
    return autoseg.launch(list(map(str, command)), env=variables, cwd=folder, **options)


def frames(screen: autoseg.Screen, count: int, pause: float) -> list[np.ndarray]:
    return [time.sleep(pause) or np.array(screen.snapshot().array) for _ in range(count)]


def rgba(path: Path) -> np.ndarray:
    return np.array(Image.open(path).convert("RGBA"))


# Each of these gives its frames, and its own pictures of the sprites by their kind.


def circus_linux() -> tuple[list[np.ndarray], dict[str, list[np.ndarray]]]:
    with home() as folder, started(folder, GAMES / "circuslinux", "--disable-sound") as screen:
        shown = frames(screen, 18, 0.7)[2:]
    sprites: dict[str, list[np.ndarray]] = {}
    for file in sorted((DATA / "circuslinux/data/images/balloons").glob("*t-[01].png")):
        picture = rgba(file)
        picture[(picture[..., :3] == 255).all(2), 3] = 0  # white is its transparent colour
        sprites.setdefault(file.stem.partition("-")[0], []).append(picture)
    return shown, sprites


def monsterz() -> tuple[list[np.ndarray], dict[str, list[np.ndarray]]]:
    shown = []
    for _ in range(4):
        with home() as folder:
            (folder / "scores").touch()
            game = "/usr/bin/python3", DATA / "monsterz/monsterz.py", "-m", "-s"
            with started(folder, *game, "--data", DATA / "monsterz", "--score", "scores") as screen:
                time.sleep(2)
                screen.press("n")
                left, top = screen.snapshot().region[:2]
                screen.click(left + 216, top + 142, duration=0.5)  # a classic game
                time.sleep(3)
                screen.click()  # past the level's title
                screen.move_by(320, 0)
                shown += frames(screen, 1, 4)
    tiles = rgba(DATA / "monsterz/graphics/tiles.png")
    return shown, {
        f"monster {row}": [tiles[48 * row :, 48 * pose :][:48, :48] for pose in range(4)]
        for row in range(5, len(tiles) // 48)
    }
