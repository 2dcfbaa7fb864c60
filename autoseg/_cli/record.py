"""`record`: write a script of what the user does."""

import os
import signal
from argparse import Namespace
from pathlib import Path

from PIL import Image

import autoseg
from autoseg._recording.calls import Calls
from autoseg._recording.camera import Camera
from autoseg._recording.cutting import Cutter
from autoseg._recording.folder import Folder, Labels
from autoseg._recording.formats import FORMATS
from autoseg._recording.naming import Namer
from autoseg._recording.steps import Steps

from . import files
from .console import YES, complain

_SHORTEST_SECRET = 3


def record(given: Namespace) -> int:
    path = files.writable(given.script)
    replace = given.force or (os.path.lexists(path) and files.may_replace(path))
    old_script = path.read_bytes() if replace and path.is_file() else None
    script = _Script(path, given)
    with autoseg.Listener() as listener, autoseg.Screen(fail_safe=False) as screen:
        camera = Camera(screen, listener)
        if not os.path.lexists(path) or not replace:
            script.save(replace=False)

        def stop(*_: object) -> None:
            camera.stop()
            signal.signal(signal.SIGINT, signal.default_int_handler)  # a second one does not wait

        for number in signal.SIGINT, signal.SIGTERM:
            signal.signal(number, stop)
        keys = "keys, but no typed text," if given.no_text else "every key, passwords too,"
        complain(
            f"listening: recording the mouse and {keys} into {str(path)!r} until Ctrl-C. "
            f"Press {given.assert_key.title()} to assert what is under the pointer."
        )
        for count, moment in enumerate(camera):
            if not count and not given.pictures:  # only now are the text models worth loading
                script.prefer_labels()
            script.steps.add(moment)
            if script.steps.all and not script.steps.is_only_the_stop():
                script.save()
    if script.steps.all:
        script.steps.drop_the_stop()
        script.save(instead=None if script.steps.all else old_script)
    for count, step in enumerate(script.steps.all, 1):
        if step.kind == "gap":
            complain(f"warning: step {count} is missing: {step.name}")
    complain(f"recorded {len(script.steps.all)} step{'s' * (len(script.steps.all) != 1)}")
    return YES


class _Script:
    """It is written whole after every input, so that a crash loses nothing."""

    def __init__(self, path: Path, given: Namespace) -> None:
        self._path, self._with_text, self._labels = path, not given.no_text, Labels(complain)
        self._format = FORMATS[given.format or ("robot" if path.suffix == ".robot" else "script")]
        self._folder = Folder(path.with_name(f"{path.stem}_templates"), self._labels)
        self._cutter = Cutter(self._shows_typed_text)
        self.steps = Steps(self._cutter, given.assert_key)

    def prefer_labels(self) -> None:
        if self._labels.can_read():
            self._cutter.namer = Namer(self._was_typed)

    def _shows_typed_text(self, template: Image.Image) -> bool:
        return not self._with_text and self._was_typed(self._labels.read(template))

    def _was_typed(self, seen: str) -> bool:
        """And is to be left out."""
        texts = [step.name for step in self.steps.all if step.kind == "write"]
        if self._with_text or not texts:
            return False
        typed, read = " ".join(texts).casefold(), seen.casefold()
        words = (word for word in read.split() if len(word) >= _SHORTEST_SECRET)
        secrets = (word for word in typed.split() if len(word) >= _SHORTEST_SECRET)
        return any(word in typed for word in words) or any(word in read for word in secrets)

    def save(self, *, replace: bool = True, instead: bytes | None = None) -> None:
        """`instead` is the old script, which a recording without a step puts back."""
        made = list(Calls(self._folder.name, self._with_text).of(self.steps.all))
        lines = self._format(made, self._path.stem)
        data = ("\n".join(lines).rstrip() + "\n").encode() if instead is None else instead
        files.write(data, self._path, replace=replace)
        self._folder.tidy()
