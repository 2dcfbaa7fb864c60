"""`find`, `wait`, `click`, `explain` and `read`."""

import contextlib
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image

import autoseg
from autoseg._demo.annotation import annotated
from autoseg._notation import target_of
from autoseg._origin import desktop_origin

from . import files, results
from .console import NO, YES, complain, say

_OPTIONS = "confidence region scale method check_color check_detail strict unique timeout settle"
_SIDES = "left_of", "right_of", "above", "below", "near"
_FLAGS_OF = {
    "a picture": ("mask", "trim"),
    "a text": ("ignore_case", "within_line", "model"),
    "a colour": ("tolerance", "min_area"),
}


def _target(given: Namespace) -> tuple[Any, dict[str, Any]]:
    """The target, and the options of its search. A flag for another kind of target is an error."""
    flags = {
        name: value
        for name, value in vars(given).items()
        if value is not None and value is not False
    }
    details = {
        name: flags[name]
        for name in (*_FLAGS_OF["a text"], *_FLAGS_OF["a colour"])
        if name in flags
    }
    target: Any = target_of(given.template, **details)
    anchors = {side: target_of(flags[side], **details) for side in _SIDES if side in flags}
    kinds = {
        {autoseg.Text: "a text", autoseg.Color: "a colour"}.get(type(each))
        for each in (target, *anchors.values())
    }
    if isinstance(target, str) and (given.mask or given.trim):
        target = autoseg.Template(target, mask=given.mask, trim=given.trim)
        kinds.add("a picture")
    elif isinstance(target, str):
        (target,) = autoseg.AnyOf(target).targets  # read once, as a pipe needs
    for kind, names in _FLAGS_OF.items():
        if kind not in kinds and (unused := flags.keys() & names):
            raise ValueError(f"--{min(unused).replace('_', '-')} is for {kind}, and there is none")
    options = {name: getattr(given, name, None) for name in _OPTIONS.split()}
    return target, {name: value for name, value in options.items() if value is not None} | anchors


class _Search:
    """A command's template, options and picture to write, all checked before anything is done."""

    def __init__(self, given: Namespace, screen: autoseg.Screen, picture: str | None) -> None:
        self._given, self.screen = given, screen
        image_name: str | None = getattr(given, "image", None)
        inputs = given.template, given.mask, image_name, *(getattr(given, side) for side in _SIDES)
        self.picture = None if picture is None else files.output(picture, inputs)
        self.template, self.options = _target(given)
        self.one_look = {k: v for k, v in self.options.items() if k not in ("timeout", "settle")}
        self.image = None if image_name is None else _rereadable(image_name)
        self._frame: tuple[Image.Image, tuple[int, int]] | None = None

    def explain(self) -> autoseg.Explanation:
        return self.screen.explain(self.template, self.image, **self.one_look)

    def keep_frame(self) -> None:
        """Take the picture for `--annotate` now, before the screen changes."""
        if self.picture is None or self._frame:
            return
        if self.image is not None:
            self._frame = self.explain().frame, (0, 0)  # as the library decodes and turns it
            return
        with autoseg.Screen(fail_safe=False) as whole:
            self._frame = whole.screenshot(), desktop_origin(whole.monitors())

    def annotate(self, matches: list[autoseg.Match]) -> None:
        self.keep_frame()
        if self.picture and self._frame:
            several = len(matches) > 1
            labelled = [
                (match, f"{number}: {match.score:.3f}" if several else f"{match.score:.3f}")
                for number, match in enumerate(matches, 1)
            ]
            files.save(annotated(*self._frame, labelled), self.picture)

    def hit(self, matches: list[autoseg.Match]) -> int:
        self.keep_frame()
        self.print(matches)
        self.annotate(matches)
        return YES

    def miss(self, error: autoseg.ImageNotFoundError | None = None) -> int:
        self.print([])
        if self._given.quiet and not self.picture:
            return NO
        explanation = (error and error.explanation) or self.explain()
        if not self._given.quiet:
            complain(results.why_missed(explanation, error))
        if self.picture:
            closest = explanation.candidate
            labelled = [(closest, f"no match ({explanation.cause})")] if closest else []
            origin = explanation.frame_region[:2]
            files.save(annotated(explanation.frame, origin, labelled, missed=True), self.picture)
        return NO

    def print(self, matches: list[autoseg.Match]) -> None:
        if self._given.json:
            say(results.as_json(matches, every=getattr(self._given, "all", False)))
        elif matches and not self._given.quiet:
            say("\n".join(map(results.as_line, matches)))


def _rereadable(name: str) -> str | bytes:
    """An explanation reads the image a second time, which a pipe does not allow."""
    if name == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("`--in -` reads an image from stdin, but nothing is piped in")
        return sys.stdin.buffer.read()
    return Path(name).read_bytes() if os.path.exists(name) and Path(name).is_fifo() else name


def _screen(given: Namespace) -> autoseg.Screen:
    if getattr(given, "image", None) is not None:
        for name in "monitor", "window", "display":
            if getattr(given, name) is not None:
                raise ValueError(f"--{name} chooses a part of the screen, and --in searches a file")
    fail_safe = getattr(given, "fail_safe", False)
    return autoseg.Screen(monitor=given.monitor, window=given.window, fail_safe=fail_safe)


@contextlib.contextmanager
def _search(given: Namespace, picture: str | None) -> Iterator[_Search]:
    with _screen(given) as screen:
        yield _Search(given, screen, picture)


def find(given: Namespace) -> int:
    selection = {"limit": given.limit, "max_overlap": given.max_overlap}
    selection = {name: value for name, value in selection.items() if value is not None}
    if selection and not given.all:
        raise ValueError("--limit and --max-overlap need --all")
    with _search(given, given.annotate) as search:
        template, image, screen = search.template, search.image, search.screen
        options = search.options | selection
        if not given.all:
            best = (
                screen.find(template, **options)
                if image is None
                else autoseg.locate(template, image, **options)
            )
            matches = [best] if best else []
        elif image is None:
            matches = screen.find_all(template, **options)
        else:
            matches = autoseg.locate_all(template, image, **options)
        return search.hit(matches) if matches else search.miss()


def wait(given: Namespace) -> int:
    with _search(given, given.annotate) as search:
        if given.vanish:
            return _wait_vanish(given, search)
        try:
            return search.hit([search.screen.wait(search.template, **search.options)])
        except autoseg.ImageNotFoundError as error:
            return search.miss(error)


def _wait_vanish(given: Namespace, search: _Search) -> int:
    try:
        search.screen.wait_vanish(search.template, **search.options)
    except autoseg.WaitTimeoutError as error:
        remaining = search.screen.find(search.template, **search.one_look)
        search.hit([remaining] if remaining else [])
        if not given.quiet:
            complain(str(error))
        return NO
    return search.hit([])


def click(given: Namespace) -> int:
    with _search(given, given.annotate) as search:
        try:
            match = search.screen.wait(search.template, **search.options)
        except autoseg.ImageNotFoundError as error:
            return search.miss(error)
        search.keep_frame()
        search.screen.click(
            match.center.x + given.offset[0],
            match.center.y + given.offset[1],
            button=given.button,
            clicks=given.clicks,
            duration=given.duration,
            press_time=given.press_time,
        )
        return search.hit([match])


def explain(given: Namespace) -> int:
    with _search(given, given.output) as search:
        explanation = search.explain()
        say((results.explanation_json if given.json else results.in_words)(explanation))
        if search.picture:
            files.save(explanation.comparison(), search.picture)
        return YES if explanation.found else NO


def read(given: Namespace) -> int:
    with _screen(given) as screen:
        image = given.image and _rereadable(given.image)
        text = screen.read_text(given.region, image, model=given.model, alphabet=given.alphabet)
        if text:
            say(text)
    return YES if text else NO
