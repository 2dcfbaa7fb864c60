"""Sprites, counters and a bot, on Debian's games. What is held out prints only its counts."""

import collections
import itertools
import os
import time
from collections.abc import Iterable
from functools import partial

import cv2
import mss
import numpy as np
from PIL import Image

import autoseg
from examples.gweled_bot import bot
from tests.support import samples
from tests.support.stage import Stage

from .corpus import artwork, counters, objects, played
from .measure import Report, side_by_side, table

os.environ.setdefault("AUTOSEG_MODELS", str(samples.TEXT_MODELS))


def _hunted(hunts: Iterable[objects.Hunt], is_held_out: bool) -> dict[str, list[int]]:
    """For each kind: found, wanted, wrong and searches."""
    counts: dict[str, list[int]] = collections.defaultdict(lambda: [0, 0, 0, 0])
    for hunt in hunts:
        matches = autoseg.locate_all(hunt.sprite, hunt.frame)
        missed = [box for box in hunt.wanted if not any(box.contains(m.center) for m in matches)]
        wrong = [
            match.region
            for match in matches
            if not any(box.contains(match.center) for box in hunt.wanted)
            and not hunt.may_be(match.region)
        ]
        new = len(hunt.wanted) - len(missed), len(hunt.wanted), len(wrong), 1
        counts[hunt.kind] = [a + b for a, b in zip(counts[hunt.kind], new, strict=True)]
        if (missed or wrong) and not is_held_out:
            print(f"{hunt.kind}: {hunt.name}: missed {len(missed)}, wrong {len(wrong)}")
    return counts


def _judge(report: Report, sets: dict[str, Iterable[objects.Hunt]], is_held_out: bool) -> None:
    results = {name: _hunted(hunts, is_held_out) for name, hunts in sets.items()}
    table(
        ["Frames", "Kind", "Found", "Wrong", "Searches"],
        [
            [name, kind, f"{found} of {wanted}" if wanted else "", wrong, searches]
            for name, counts in results.items()
            for kind, (found, wanted, wrong, searches) in counts.items()
        ],
    )
    for name, counts in results.items():
        for kind, target in ("whole", 98), ("a third covered", 90), ("a third off the edge", 90):
            if kind in counts:
                report.at_least(
                    f"{name}, {kind}", 100 * counts[kind][0] / counts[kind][1], target, "%"
                )
        report.at_most(f"{name}, wrong", sum(each[2] for each in counts.values()), 0, "")


def sprites(report: Report) -> None:
    sheets = itertools.chain.from_iterable(map(objects.on_sheets, artwork.TUNED + artwork.HELD_OUT))
    _judge(report, {"Labelled": objects.labelled(), "Sheets": sheets}, False)


def sprites_held_out(report: Report) -> None:
    sets = {
        "Circus Linux": objects.in_game(played.circus_linux),
        "Monsterz": objects.in_game(played.monsterz),
    }
    _judge(report, sets, True)


def _read(names: str, is_held_out: bool) -> list[list[object]]:
    rows = []
    for name in names.split():
        shown = played.kept(getattr(counters, name))
        for digits in "0123456789", "012345679":
            font = font_of(shown, digits)
            unused = [each for each in shown if each.text not in font._samples]
            seen = [autoseg.read_text(image=each.pixels, model=font) for each in unused]
            wanted = [x.text if "8" in digits else x.text.replace("8", "\ufffd") for x in unused]
            off = [(a, b) for a, b in zip(wanted, seen, strict=True) if a != b]
            wrong = [pair for pair in off if "\ufffd" not in pair[1]]
            if wrong and not is_held_out:
                print(name, wrong)
            samples = f"{len(font._samples)}" + ", with no 8" * ("8" not in digits)
            rows.append([name, samples, len(seen), len(seen) - len(off), len(wrong)])
    return rows


def fonts(report: Report) -> None:
    rows = _read("fifteen supertux lbreakout2", False) + _read("ltris", True)
    table(["Game", "Samples", "Readings", "Right", "Wrong, with no U+FFFD"], rows)
    report.at_most("wrong values", sum(row[-1] for row in rows), 0, "")
    for name in "fifteen", "supertux", "lbreakout2", "ltris":
        shown = played.kept(getattr(counters, name))
        font, some = font_of(shown), [each.pixels for each in shown[:: len(shown) // 20]]
        ours, theirs = side_by_side(
            lambda font=font, some=some: [autoseg.read_text(image=x, model=font) for x in some],
            lambda some=some: [autoseg.read_text(image=x) for x in some],
            rounds=3,
        )
        report.at_least(
            f"{name}: {ours / len(some):.2f} ms, against the text models", theirs / ours, 20
        )


def boards(report: Report) -> None:
    """48 of the games' pictures, each once on a 1080p screen on which every pixel changes."""
    pieces = artwork.pieces_of("creatures")[:48]
    sheet = artwork.sheet_of(pieces, artwork.GROUNDS["creatures"][1])
    crops = [
        sheet.crop((*(x := artwork.box_of(*each))[:2], x.right, x.bottom))
        for each in enumerate(pieces)
    ]
    with (
        autoseg.VirtualDisplay(),
        Stage() as stage,
        autoseg.Screen() as screen,
        mss.MSS() as capture,
    ):
        stage.show("even", sheet, 0, 0)
        stage.show("odd", Image.fromarray(np.asarray(sheet) ^ 1), 1920, 0)
        places = itertools.cycle((0, 1920))

        def change() -> None:
            stage.move("odd", next(places), 0)

        for kind in autoseg.Sprite, autoseg.Template:
            members = list(map(kind, crops))
            any_of = autoseg.AnyOf(*members)
            every, each = side_by_side(
                lambda any_of=any_of: screen.find_all(any_of),
                lambda members=members: screen.find_each(members),
                before=change,
                rounds=15,
            )
            what = f"find_all of 48 {kind.__name__}s ({every:.1f} ms), against find_each"
            report.at_most(what, every / each, 1.5)
        ours, _, theirs = side_by_side(
            lambda: screen.snapshot().array,
            lambda: None,
            lambda: capture.grab(capture.monitors[0]),
            before=change,
            rounds=41,
        )
        report.at_most(f"snapshot().array ({ours:.1f} ms), against mss", ours / theirs, 1.5)


def _opencv_look(capture: mss.MSS, board: autoseg.Region, gems: list[np.ndarray]) -> dict:
    """The bot's `look`. It is in grey, which is OpenCV's fastest and is enough for these gems."""
    frame = cv2.cvtColor(np.asarray(capture.grab(board._asdict())), cv2.COLOR_BGRA2GRAY)
    best: dict[tuple[int, int], tuple[float, int]] = {}
    for number, gem in enumerate(gems):
        scores = cv2.matchTemplate(frame, gem, cv2.TM_CCOEFF_NORMED)
        for y, x in np.argwhere(scores > 0.8).tolist():
            cell = x // bot.CELL, y // bot.CELL
            best[cell] = max(best.get(cell, (0, 0)), (scores[y, x], number))
    return {cell: number for cell, (_, number) in best.items()}


def gweled(report: Report) -> None:
    with autoseg.VirtualDisplay(), bot.gweled() as screen, mss.MSS() as capture:
        gems = bot.learn(screen, board := bot.find_board(screen))
        greys = [np.asarray(gem.image().convert("L")) for gem in gems]
        shown = {cell: gems.index(gem) for cell, gem in bot.look(screen, board, gems).items()}
        agree = len(shown.items() & _opencv_look(capture, board, greys).items())
        print(f"{len(gems)} gems in {len(shown)} cells, of which OpenCV agrees on {agree}")
        looks = partial(bot.look, screen, board, gems), partial(_opencv_look, capture, board, greys)
        screen.reaction, rates = 0, []
        for look in looks * 2:  # each plays for a while, and looks as often as it can
            began, count, clicked, due = time.monotonic(), 0, 0.0, []
            while (now := time.monotonic()) < began + 8:
                cells, count = look(), count + 1
                if not due and len(cells) == len(bot.CELLS) and now > clicked + 0.5:
                    due = list(next(bot.good_swaps(cells), ()))
                if due and now > clicked + 0.1:
                    screen.click(bot.square(board, due.pop(0)))
                    clicked = time.monotonic()
                    began += clicked - now  # a click's time counts for neither
            rates.append(count / 8)
        ours, theirs = sum(rates[::2]) / 2, sum(rates[1::2]) / 2
        print(screen.read_text((board.right - 110, board.bottom, 110, 50)))
        report.at_least(
            f"looks a second in play: {ours:.0f}, against {theirs:.0f}", ours / theirs, 15
        )

        def change() -> None:
            screen.click(bot.square(board, (0, 0)))  # which draws or removes a cursor
            screen.wait_stable(0.1, tolerance=bot.SPARKLE)

        ours, _, theirs = side_by_side(looks[0], lambda: None, looks[1], before=change, rounds=15)
        print(f"at a changed frame: {ours:.2f} ms, against {theirs:.2f} ms: {theirs / ours:.1f}×")


def font_of(shown: Iterable[counters.Counter], digits: str = "0123456789") -> autoseg.Font:
    """From the first counters that teach something new, as a user would gather them."""
    samples: dict[str, object] = {}
    for text, pixels in shown:
        if set(text) <= set(digits) and not set(text) <= set("".join(samples)):
            samples[text] = pixels
    return autoseg.Font(samples)


if __name__ == "__main__":
    Report().run(sprites, sprites_held_out, fonts, boards, gweled)
