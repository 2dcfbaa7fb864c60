"""Running PP-OCR's networks, each call on one thread."""

import functools
import hashlib
import os
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._base.errors import AutosegError
from . import models

Pixels: TypeAlias = NDArray[np.uint8]
"""(height, width, 3), in RGB."""
Result = TypeVar("Result")

_HEIGHT, _STEP_WIDTH = 48, 8  # of a recogniser's input, and of one step of its output
_FAINTEST = 0.001
_MEAN = np.array([0.485, 0.456, 0.406], np.float32)
_DEVIATION = np.array([0.229, 0.224, 0.225], np.float32)


class Reading(NamedTuple):
    """For each step from left to right: what may be there, likeliest first. "" is nothing."""

    steps: list[dict[str, float]]
    letters: list[tuple[str, int, float]]
    """The likeliest spelling: each letter, its step and its probability."""

    @property
    def text(self) -> str:
        return "".join(letter for letter, _, _ in self.letters).strip()

    @property
    def certainty(self) -> float:
        """The mean probability of its letters."""
        chances = [chance for letter, _, chance in self.letters if letter != " "]
        return sum(chances) / len(chances) if chances else 0.0


class Memory:
    """Recent results, by a digest of the pixels that they came from. No pixel is kept."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._recent: dict[Any, Any] = {}
        self._older: dict[Any, Any] = {}

    def recall(self, make: Callable[..., Result], pixels: NDArray[Any], *more: Any) -> Result:
        """`make(pixels, *more)`."""
        key = hashlib.sha1(pixels.tobytes(), usedforsecurity=False).digest(), pixels.shape, more
        known: tuple[Result] = (
            self._recent.get(key) or self._older.get(key) or (make(pixels, *more),)
        )
        if len(self._recent) >= self._most:
            self._older, self._recent = self._recent, {}
        self._recent[key] = known
        return known[0]


def _session(model: str) -> Any:
    runtime = models.extra("onnxruntime")
    runtime.disable_telemetry_events()
    options = runtime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    data = models.read(model, models.NETWORK)
    try:
        return runtime.InferenceSession(data, options, providers=["CPUExecutionProvider"])
    except Exception as error:  # its errors share no base class
        raise AutosegError(f"the text model {model!r} does not load: {error}") from error


class Recogniser:
    """Reads one line. Threads may share it."""

    def __init__(self, model: str) -> None:
        self._session, self._memory = _session(model), Memory(4000)
        yaml = models.extra("yaml")
        try:
            loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
            settings = yaml.load(models.read(model, models.SETTINGS), loader)
            self._classes = ["", *settings["PostProcess"]["character_dict"], " "]
        except (yaml.YAMLError, KeyError, TypeError):
            self._classes = []
        if len(self._classes) != self._session.get_outputs()[0].shape[-1]:
            raise AutosegError(
                f"{model!r} is not a PP-OCR recogniser, or its {models.SETTINGS} is damaged: it "
                "must list the network's alphabet as PostProcess.character_dict."
            )
        self.alphabet = frozenset(self._classes)

    def read(self, pixels: Pixels, stretch: float = 1.0) -> Reading:
        """`pixels` hold the line and its margin. Less `stretch` is quicker, and less sure."""
        return self._memory.recall(self._read, pixels, stretch)

    def _read(self, pixels: Pixels, stretch: float) -> Reading:
        steps = max(round(pixels.shape[1] * stretch * _HEIGHT / len(pixels) / _STEP_WIDTH), 2)
        size = steps * _STEP_WIDTH, _HEIGHT
        scaled = np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC))
        given = scaled.transpose(2, 0, 1)[None, ::-1] / np.float32(127.5) - 1
        chances = self._session.run(None, {"x": given})[0][0]
        options: list[dict[str, float]] = [{} for _ in chances]
        places = np.flatnonzero(chances > _FAINTEST)
        values = chances.ravel()[places]
        for chance, place in sorted(zip(values.tolist(), places.tolist(), strict=True))[::-1]:
            step, index = divmod(place, len(self._classes))
            options[step].setdefault(self._classes[index], chance)
        letters: list[tuple[str, int, float]] = []
        last = ""
        for step, option in enumerate(options):
            letter, chance = next(iter(option.items()), ("", 0.0))
            if letter and letter != last:
                letters.append((letter, step, chance))
            elif letter and chance > letters[-1][2]:
                letters[-1] = letter, step, chance
            last = letter
        return Reading(options, letters)


class Detector:
    """Marks the cores of lines of text, on any background."""

    def __init__(self) -> None:
        self._session = _session(models.DETECTOR)

    def chances(self, pixels: Pixels) -> NDArray[np.float32]:
        """For each pixel."""
        height, width, _ = pixels.shape
        padded = np.pad(pixels, ((0, -height % 32), (0, -width % 32), (0, 0)), "edge")
        given = ((padded[..., ::-1] / np.float32(255) - _MEAN) / _DEVIATION).transpose(2, 0, 1)
        found: NDArray[np.float32] = self._session.run(None, {"x": given[None]})[0]
        return found[0, 0, :height, :width]


_loading = threading.Lock()


@functools.lru_cache(maxsize=8)
def _loaded(model: str, _folder: str | None) -> Any:
    return Detector() if model == models.DETECTOR else Recogniser(model)


def load(model: str) -> Any:
    """The `Recogniser` of this name, or the `Detector`."""
    with _loading:
        return _loaded(model, os.environ.get("AUTOSEG_MODELS"))
