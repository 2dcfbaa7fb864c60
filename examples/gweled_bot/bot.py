"""Play Gweled by sight: python bot.py [MOVES]. It cuts its pictures from the game as it goes."""

import contextlib
import itertools
import os
import sys
import tempfile
from pathlib import Path

import autoseg

SIDE, CELL, SPARKLE = 8, 48, 0.01  # a hint sparkles on so much of the board
CELLS = list(itertools.product(range(SIDE), repeat=2))
SETTINGS = "[General]\ntile_size=48\nmusic_on=false\nsounds_on=false\nhints_off=true\n"


def find_board(screen):
    """It begins where the first of its dark squares does."""
    dark = autoseg.Color("#241212", tolerance=6, min_area=20)
    screen.wait(dark, timeout=30)
    screen.wait_stable(tolerance=SPARKLE, timeout=30)
    lefts, tops, *_ = zip(*(patch.region for patch in screen.find_all(dark)), strict=True)
    return autoseg.Region(min(lefts), min(tops), SIDE * CELL, SIDE * CELL)


def square(board, cell):
    return autoseg.Region(board.left + cell[0] * CELL, board.top + cell[1] * CELL, CELL, CELL)


def look(screen, board, gems):
    """Which gem each cell shows. `member` is the sprite that matched."""
    matches = screen.snapshot(board).find_all(autoseg.AnyOf(*gems)) if gems else []
    return {((m.left - board.left) // CELL, (m.top - board.top) // CELL): m.member for m in matches}


def learn(screen, board):
    """Cut a sprite from each cell that no known one explains."""
    gems = []
    for cell in CELLS:
        if cell not in look(screen, board, gems):
            gems.append(autoseg.Sprite(screen.screenshot(region=square(board, cell).grow(-3))))
    return gems


def good_swaps(shown):
    """Each pair of neighbours that would make three in a row."""
    for (x, y), (dx, dy) in itertools.product(shown, [(1, 0), (0, 1)]):
        if (other := (x + dx, y + dy)) in shown:
            after = shown | {(x, y): shown[other], other: shown[x, y]}
            for (a, b), (i, j) in itertools.product(after, [(1, 0), (0, 1)]):
                if after[a, b] == after.get((a + i, b + j)) == after.get((a - i, b - j)):
                    yield (x, y), other


def play(screen, moves):
    gems = learn(screen, board := find_board(screen))
    for _ in range(moves):
        screen.wait_stable(0.4, board, timeout=30, tolerance=SPARKLE)
        for cell in next(good_swaps(look(screen, board, gems)), ()):
            screen.click(square(board, cell))


@contextlib.contextmanager
def gweled():
    display = contextlib.nullcontext() if os.environ.get("DISPLAY") else autoseg.VirtualDisplay()
    with display, tempfile.TemporaryDirectory() as folder:
        Path(folder, "gweled.conf").write_text(SETTINGS)
        with autoseg.launch(["/usr/games/gweled"], env={"XDG_CONFIG_HOME": folder}) as screen:
            screen.press_time = 0.06  # the game takes one click a frame
            screen.wait_stable(timeout=20)
            menu = screen.snapshot().region
            screen.click(menu.center.x, menu.bottom - 260)  # a normal game
            yield screen


if __name__ == "__main__":
    with gweled() as game:
        play(game, int(sys.argv[1]) if sys.argv[1:] else 10)
