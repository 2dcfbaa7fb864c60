"""Searches for sprites, whole and partly hidden, with all the places that are right."""

import itertools
import random
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageOps

from autoseg import Region, Sprite

from . import artwork, outside, played

_TWO_THIRDS = {"visible": 0.6}
_BUSY = {  # they are laid side by side in their own size
    "creatures": played.DATA / "supertux2/images/tiles/snow/convex.png",
    "objects": played.DATA / "ltris/gfx/menuback.bmp",
    "signs": played.DATA / "lbreakout2/gfx/AbsoluteB/menuback.png",
}


def _sheet(pieces: list[Image.Image], ground: Any) -> Image.Image:
    if ground not in _BUSY.values():
        return artwork.sheet_of(pieces, ground)
    tile = np.asarray(Image.open(ground).convert("RGB"))
    sheet = Image.fromarray(np.tile(tile, (1080 // len(tile) + 1, 1920 // tile.shape[1] + 1, 1)))
    for index, piece in enumerate(pieces):
        sheet.paste(piece, artwork.box_of(index, piece)[:2], piece)
    return sheet.crop((0, 0, 1920, 1080))


class Hunt(NamedTuple):
    """Each of `wanted` should be found. A match is wrong unless it `may_be` there."""

    kind: str
    sprite: Sprite
    frame: Any
    wanted: list[Region]
    may_be: Callable[[Region], bool] = lambda _: False
    name: str = ""


def labelled() -> Iterator[Hunt]:
    cases = outside.games()
    for number, case in enumerate(cases):
        is_covered = case.group == "covered"
        kind = "covered by the game" if is_covered else "whole"
        sprite = Sprite(
            case.template, mirror=case.group == "mirrored", **_TWO_THIRDS if is_covered else {}
        )
        yield Hunt(kind, sprite, case.frame, case.boxes, name=case.name)
        if not is_covered:
            lax = Sprite(case.template, **_TWO_THIRDS)
            yield Hunt("whole, visible=0.6", lax, case.frame, case.boxes, name=case.name)
        if not is_covered and min(case.template.shape[:2]) >= 30:
            body, cover = np.asarray(lax.image())[..., 3] > 0, Sprite(cases[number - 1].template)
            for turn, box in enumerate(case.boxes * 2):
                near, here = _cut(Image.fromarray(case.frame), box.grow(8)), Region(8, 8, *box[2:])
                _cover(near, here, body, _opaque(cover.image()), turn)
                yield Hunt("a third covered", lax, near, [here], name=case.name)


def _opaque(image: Image.Image) -> Image.Image:
    image.putalpha(image.getchannel("A").point(lambda alpha: 255 * (alpha > 0)))
    return image


def _cut(image: Image.Image, box: Region) -> Image.Image:
    return image.crop((box.left, box.top, box.right, box.bottom))


def _cover(
    image: Image.Image, box: Region, body: np.ndarray, cover: Image.Image, turn: int
) -> None:
    """Slide another picture in from one of eight sides, until it hides a third of the body."""
    dx, dy = [way for way in itertools.product((-1, 0, 1), repeat=2) if any(way)][turn % 8]
    cover = cover.resize((box.width, box.height), Image.Resampling.NEAREST)
    for step in range(100, -1, -1):
        x, y = dx * step * box.width // 100, dy * step * box.height // 100
        hidden = Image.new("L", box[2:])
        hidden.paste(cover.getchannel("A"), (x, y))
        if (np.asarray(hidden)[body] > 128).mean() >= 0.32:
            break
    image.paste(cover, (box.left + x, box.top + y), cover)


def _off_edge(image: Image.Image, box: Region, body: np.ndarray, turn: int) -> tuple[Any, Region]:
    """A frame whose edge cuts off a third of the body."""
    around, lines = box.grow(12), body.sum(turn % 2)
    cut = int((np.cumsum(lines[::-1] if turn & 2 else lines) <= lines.sum() / 3).sum()) + 12
    edges = [around.left, around.top, around.right, around.bottom]
    edges[turn % 4] += -cut if turn & 2 else cut
    return image.crop(edges), box._replace(left=box.left - edges[0], top=box.top - edges[1])


def on_sheets(part: str) -> Iterator[Hunt]:
    """The games' own pictures on their backgrounds. The pieces are each other's look-alikes."""
    pieces, grounds = artwork.pieces_of(part), [*artwork.GROUNDS[part], _BUSY[part]]
    # A blank tile is no object, and is the same as any patch of its colour.
    pieces = [x for x in pieces if np.asarray(x.convert("L")).std() > 3]
    boxes = list(itertools.starmap(artwork.box_of, enumerate(pieces)))
    bodies = [np.asarray(piece)[..., 3] > 128 for piece in pieces]
    sheets = [_sheet(pieces, ground) for ground in grounds]
    for one, other in (0, 1), (1, 3), (2, 4), (3, 0), (4, 2):
        shown = sheets[other]
        red, green, blue = shown.split()
        moved = shown.transform(
            shown.size, Image.Transform.AFFINE, (1, 0, 0.4, 0, 1, 0.3), Image.Resampling.BILINEAR
        )
        others = {
            "recoloured": Image.merge("RGB", (green, blue, red)),
            "dimmed": shown.point(lambda level: level * 0.7),
            "part recoloured": _sheet([*map(artwork.part_recoloured, pieces)], grounds[other]),
        }
        flipped = _sheet([*map(ImageOps.mirror, pieces)], grounds[other])
        whole = np.asarray(shown)
        for index, box in enumerate(boxes):
            name, near = f"{part} {index}, ground {one} to {other}", box.grow(14)
            crop, here = _cut(sheets[one], box.grow(index % 3 * 2)), [Region(14, 14, *box[2:])]
            plain, lax = Sprite(crop), Sprite(crop, **_TWO_THIRDS)
            covered = _cut(shown, near)
            _cover(covered, here[0], bodies[index], pieces[(index + 7) % len(pieces)], index + one)
            second = _cut(
                sheets[(one + 1) % 4],
                Region(box.left - 3, box.top - 1, box.width + 4, box.height + 5),
            )
            yield Hunt("whole", plain, whole, [box], name=name)
            yield Hunt("whole, visible=0.6", lax, whole, [box], name=name)
            yield Hunt("whole, with alpha", Sprite(pieces[index]), whole, [box], name=name)
            yield Hunt("whole, as snipped", Sprite(plain.image()), whole, [box], name=name)
            yield Hunt("whole, two crops", Sprite(crop, second), whole, [box], name=name)
            yield Hunt("between pixels", plain, _cut(moved, near), here, name=name)
            yield Hunt("mirrored", Sprite(crop, mirror=True), _cut(flipped, near), here, name=name)
            yield Hunt("a third covered", lax, covered, here, name=name)
            frame, place = _off_edge(shown, box, bodies[index], index + one)
            yield Hunt("a third off the edge", lax, frame, [place], name=name)
            yield Hunt("covered, but wanted whole", plain, covered, [], name=name)
            for state, image in others.items():
                change = abs(np.asarray(_cut(image, box), int) - _cut(shown, box)).max(2)
                if (change[bodies[index]] > 40).mean() > 0.15:  # a grey stone stays what it is
                    yield Hunt(state, plain, _cut(image, near), [], name=name)
                    if state != "part recoloured":
                        yield Hunt(state, lax, _cut(image, near), [], name=name)


def _share(picture: np.ndarray, frame: np.ndarray, left: int, top: int) -> float:
    """Of a game's own picture, that the frame shows there. It allows for a display of 16 bits."""
    window = np.asarray(_cut(Image.fromarray(frame), Region(left, top, *picture.shape[1::-1])), int)
    return float((abs(window - picture[..., :3]).max(2) <= 8)[picture[..., 3] == 255].mean())


def _copies(picture: np.ndarray, frame: np.ndarray) -> list[Region]:
    mask = (picture[..., 3] == 255).astype(np.uint8)
    errors = cv2.matchTemplate(frame, picture[..., :3].copy(), cv2.TM_SQDIFF, mask=mask)
    places = np.argwhere(errors < 150 * mask.sum()).tolist()
    size = picture.shape[1::-1]
    return [Region(x, y, *size) for y, x in places if _share(picture, frame, x, y) == 1]


def in_game(collect: Callable[[], Any]) -> Iterator[Hunt]:
    """The right places are where the game's own files show. Crops come from other frames."""
    frames, kinds = played.kept(collect)
    rng = random.Random(0)
    covers = [Image.fromarray(poses[0]) for poses in kinds.values()]
    for number, (kind, poses) in enumerate(kinds.items()):
        for pose in poses:
            copies = [_copies(pose, frame) for frame in frames]
            sources = [(at, box) for at, boxes in enumerate(copies) for box in boxes]
            body = pose[..., 3] > 128
            ys, xs = np.nonzero(body)
            for turn, (source, box) in enumerate(rng.sample(sources, min(len(sources), 3))):
                tight = Region(xs.min(), ys.min(), np.ptp(xs) + 1, np.ptp(ys) + 1).grow(turn)
                crop = _cut(
                    Image.fromarray(frames[source]),
                    tight._replace(left=box.left + tight.left, top=box.top + tight.top),
                )
                plain, lax = Sprite(crop), Sprite(crop, **_TWO_THIRDS)
                for at, frame in enumerate(frames):

                    def may_be(found: Region, frame=frame, poses=poses, tight=tight) -> bool:
                        """Its kind is there, in any pose, though it may be half hidden."""
                        left, top = found.left - tight.left, found.top - tight.top
                        near = itertools.product(poses, range(-4, 5), range(-4, 5))
                        return any(_share(x, frame, left + a, top + b) > 0.4 for x, a, b in near)

                    if at != source:
                        yield Hunt("whole", plain, frame, copies[at], may_be, kind)
                        covered = Image.fromarray(frame)
                        for each in copies[at][::4]:
                            _cover(covered, each, body, covers[number - 1], rng.randrange(8))
                        yield Hunt("a third covered", lax, covered, copies[at][::4], may_be, kind)
