"""The sprites, icons and portraits of Debian's games, on other grounds and at other resolutions.

LBreakoutHD shows a sheet of them behind its menu, at each resolution.
Nothing of theirs is stored here.
"""

import itertools
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFont

import autoseg
from autoseg import Region
from tests.support.editors import running
from tests.support.stage import eventually
from tests.support.x_servers import await_window_manager

from . import Case

TUNED, HELD_OUT = ("creatures", "objects"), ("signs",)

_GAMES = Path("/usr/share/games")
_TUX, _PINGUS = _GAMES / "supertux2/images", _GAMES / "pingus/data/images"
_THEME = _GAMES / "lbreakouthd/themes/Standard"
_SIZE, _MENU_WIDTH, _CELL = (1920, 1080), 520, 140
_COLUMNS, _ROWS = (_SIZE[0] - _MENU_WIDTH) // _CELL, _SIZE[1] // _CELL
GROUNDS: dict[str, list[Path | str]] = {
    "creatures": [
        "#8caaff",
        _TUX / "background/christmas/intro.jpg",
        "#241212",
        _TUX / "background/ghostforest/ghostforest.jpg",
    ],
    "objects": [
        "#4c7838",
        _THEME / "back1.jpg",
        "#e8e0c8",
        _TUX / "background/ice_cave/cave2.jpg",
    ],
    "signs": [
        "#d8c8a0",
        _TUX / "background/halloween/intro.jpg",
        "#304860",
        _TUX / "background/antarctic/semi_arctic.jpg",
    ],
}
_HEIGHTS = (2160, 720), (2160, 900), (1440, 768), (1080, 720), (900, 1440)  # cut at, shown at


def _files(part: str) -> Iterator[Image.Image]:
    if part == "signs":
        yield from map(Image.open, sorted(_PINGUS.glob("hotspots/*/*.png"))[::2])
        yield from map(
            Image.open, sorted(Path("/usr/share/icons/Tango/32x32/devices").glob("*.png"))[::4]
        )
        yield from map(Image.open, sorted(_TUX.glob("tiles/doodads/*.png")))
        return
    is_first = part == "creatures"
    portraits = _GAMES / "renpy/the_question/game/images"
    for file in sorted(portraits.glob(f"sylvie {'blue' if is_first else 'green'} *.png")):
        yield Image.open(file).crop((90, 10, 330, 250)).reduce(2)
    extras = Image.open(_THEME / "extras.png")
    for index in range(12) if is_first else range(22, 29):
        yield extras.crop((90 * index, 0, 90 * index + 90, extras.height))
    for kind in ("powerups", "creatures") if is_first else ("objects",):
        for folder in sorted((_TUX / kind).iterdir()):
            yield from map(Image.open, sorted(folder.glob("*.png"))[:1])
    if not is_first:
        yield from map(Image.open, sorted(_PINGUS.glob("exits/*.png")))


def pieces_of(part: str) -> list[Image.Image]:
    """Those that fit a cell and are solid, unlike a flame or a glow."""
    pieces: list[Image.Image] = []
    for image in _files(part):
        piece = image.convert("RGBA")
        piece = piece.crop(piece.getchannel("A").point(lambda alpha: alpha > 40).getbbox())
        alpha = np.asarray(piece)[..., 3]
        is_solid = np.count_nonzero(alpha > 240) > 0.7 * np.count_nonzero(alpha > 40)
        if (
            is_solid
            and piece not in pieces
            and min(piece.size) >= 20
            and max(piece.size) <= _CELL - 20
        ):
            pieces.append(piece)
    return pieces[: _COLUMNS * _ROWS]


def box_of(index: int, piece: Image.Image) -> Region:
    row, column = divmod(index, _COLUMNS)
    return Region(_MENU_WIDTH + column * _CELL + 10, row * _CELL + 10, *piece.size)


def sheet_of(pieces: list[Image.Image], ground: Path | str) -> Image.Image:
    is_plain = isinstance(ground, str)
    sheet = Image.new("RGB", _SIZE, ground) if is_plain else Image.open(ground).convert("RGB")
    sheet = sheet.resize(_SIZE)
    for index, piece in enumerate(pieces):
        sheet.paste(piece, box_of(index, piece)[:2], piece)
    return sheet


def _in_game(sheet: Image.Image, height: int) -> Image.Image:
    size = height * 16 // 9, height
    expected = np.asarray(sheet.resize((96, 54)), int)
    with (
        tempfile.TemporaryDirectory() as folder,
        autoseg.VirtualDisplay(size),
        running("openbox", "--sm-disable"),
        autoseg.Screen() as screen,
    ):
        await_window_manager(os.environ["DISPLAY"])
        theme = shutil.copytree(_THEME, Path(folder, ".lbreakouthd/themes/Sheet"))
        sheet.save(theme / "menuback.jpg", "PNG", compress_level=1)  # the game goes by the content
        Path(folder, ".lbreakouthd/lbreakouthd.conf").write_text("theme_id=1\ntheme_count=2\n")

        def is_shown() -> bool:
            return bool(abs(np.asarray(screen.screenshot().resize((96, 54))) - expected).mean() < 4)

        screen.move_to(9, 9)
        with running("env", f"HOME={folder}", "SDL_AUDIODRIVER=dummy", "/usr/games/lbreakouthd"):
            eventually(is_shown, 60)
            screen.wait_stable(region=(size[0] // 3, 0, size[0] // 2, height), timeout=30)
            return screen.screenshot()


def _scaled(box: Region, scale: float) -> Region:
    return Region._make(round(side * scale) for side in box)


def _cut(image: Image.Image, box: Region) -> Image.Image:
    return image.crop((box.left, box.top, box.right, box.bottom))


def _cases(
    name: str, kind: str, source: Image.Image, shown: Image.Image, boxes: list[Region]
) -> Iterator[Case]:
    """The pieces are each other's look-alikes, so each is also sought where it is gone."""
    cut_at, shown_at = (image.height / _SIZE[1] for image in (source, shown))
    without = shown.copy(), shown.copy()
    for index, box in enumerate(boxes):
        there = _scaled(box.grow(4), shown_at)
        without[index % 2].paste(shown.getpixel(there[:2]), (*there[:2], there.right, there.bottom))
    red, green, blue = shown.split()
    altered = {
        "recoloured": Image.merge("RGB", (green, blue, red)),
        "greyed": shown.convert("L").convert("RGB"),
        "dimmed": shown.point(lambda level: level * 0.6),
    }
    for index, box in enumerate(boxes):
        template = _cut(source, _scaled(box.grow(index % 3 * 2), cut_at))
        there, scale = _scaled(box, shown_at), shown_at / cut_at
        yield Case(name, kind, template, shown, there, scale, is_scale_given=True)
        yield Case(name, f"{kind}, absent", template, without[index % 2], None, scale, True)
        for state, image in altered.items():
            middle = there.grow(-there.width // 4, -there.height // 4)
            change = np.asarray(ImageChops.difference(_cut(shown, middle), _cut(image, middle)))
            if change.max(2).mean() > 40:  # a grey stone stays what it is
                yield Case(name, f"{kind}, {state}", template, image, None, scale, True)


def part_recoloured(piece: Image.Image) -> Image.Image:
    """Its lowest third, as for other leaves or shoes."""
    pixels = np.array(piece)
    pixels[-piece.height // 3 :] = pixels[-piece.height // 3 :, :, [1, 2, 0, 3]]
    return Image.fromarray(pixels)


def _part_missing(piece: Image.Image) -> Image.Image:
    """Its highest quarter, as for a lost hat."""
    pixels = np.array(piece)
    pixels[: piece.height // 4] = 0
    return Image.fromarray(pixels)


def _counted(name: str, sheet: Image.Image, boxes: list[Region]) -> Iterator[Case]:
    """With a count on each piece, as in an inventory."""
    three, eight = sheet.copy(), sheet.copy()
    for (image, count), box in itertools.product(((three, "x3"), (eight, "x8")), boxes):
        draw, font = ImageDraw.Draw(image), ImageFont.load_default(16)
        draw.text(box.center, count, "white", font, "mm", stroke_width=1, stroke_fill="black")
    for scale in 0.75, 1.5:
        shown = eight.resize(_scaled(Region(0, 0, *_SIZE), scale)[2:], Image.Resampling.BILINEAR)
        for box in boxes:
            yield Case(
                name,
                "artwork, given scale, other count",
                _cut(three, box),
                shown,
                None,
                scale,
                True,
            )


def artwork_cases(part: str) -> Iterator[Case]:
    pieces = pieces_of(part)
    boxes = list(itertools.starmap(box_of, enumerate(pieces)))
    sheets = [sheet_of(pieces, ground) for ground in GROUNDS[part]]
    for one, other in (0, 1), (0, 2), (1, 3), (2, 1), (3, 0):
        name = f"{part}, ground {one} to {other}"
        yield from _cases(name, "sprite, other ground", sheets[one], sheets[other], boxes)
        for state, alter in ("part recoloured", part_recoloured), ("part missing", _part_missing):
            altered = [alter(piece) for piece in pieces]
            image = sheet_of(altered, GROUNDS[part][other])
            for box in boxes:
                change = ImageChops.difference(_cut(sheets[other], box), _cut(image, box))
                if (np.asarray(change).max(2) > 60).mean() > 0.06:
                    kind = f"sprite, other ground, {state}"
                    yield Case(name, kind, _cut(sheets[one], box), image, None)
    yield from _counted(part, sheets[1], boxes)
    shots = {height: _in_game(sheets[1], height) for height in set(itertools.chain(*_HEIGHTS))}
    for one, other in _HEIGHTS:
        name = f"{part}, {one} to {other}"
        yield from _cases(name, "artwork, given scale", shots[one], shots[other], boxes)
