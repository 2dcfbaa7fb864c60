"""Running PP-OCR's networks, each call on one thread."""

import functools
import hashlib
import itertools
import os
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._base.errors import AutosegError
from .._base.forks import no_fork
from . import models

Pixels: TypeAlias = NDArray[np.uint8]
"""(height, width, 3), in RGB."""
Result = TypeVar("Result")

_HEIGHT, _STEP_WIDTH = 48, 8  # of a recogniser's input, and of one step of its output
_FAINTEST = 0.001  # less likely letters are left out
_MEAN = np.array([0.485, 0.456, 0.406], np.float32)
_DEVIATION = np.array([0.229, 0.224, 0.225], np.float32)


class Guess(NamedTuple):
    """One letter or space, as a recogniser sees it."""

    x: float
    """Roughly its middle, in the columns of the pixels."""
    options: dict[str, float]
    """What it may be, with the probabilities, likeliest first. "" is nothing."""

    @property
    def letter(self) -> str:
        return next(iter(self.options))


class Memory:
    """Recent results, by a digest of the arrays that they came from."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._recent: dict[Any, Any] = {}
        self._older: dict[Any, Any] = {}

    def recall(self, make: Callable[..., Result], *given: Any) -> Result:
        """`make(*given)`."""
        key = tuple([_digest(each) if isinstance(each, np.ndarray) else each for each in given])
        known: tuple[Result] = self._recent.get(key) or self._older.get(key) or (make(*given),)
        if len(self._recent) >= self._most:
            self._older, self._recent = self._recent, {}
        self._recent[key] = known
        return known[0]


def _digest(array: NDArray[Any]) -> tuple[bytes, tuple[int, ...]]:
    return hashlib.sha1(array.tobytes(), usedforsecurity=False).digest(), array.shape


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


def _run(session: Any, given: NDArray[Any]) -> NDArray[np.float32]:
    with no_fork():  # the runtime has locks of its own
        result: NDArray[np.float32] = session.run(None, {"x": given})[0]
    return result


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

    def read(self, pixels: Pixels, stretch: float) -> list[Guess]:
        """`pixels` hold the line and its margin, and may be grey. Less `stretch` is quicker."""
        return self._memory.recall(self._read, pixels, stretch)

    def _read(self, pixels: Pixels, stretch: float) -> list[Guess]:
        height, width = pixels.shape[:2]
        steps = max(round(width * stretch * _HEIGHT / height / _STEP_WIDTH), 2)
        size = steps * _STEP_WIDTH, _HEIGHT
        scaled = Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC).convert("RGB")
        given = np.asarray(scaled).transpose(2, 0, 1)[None, ::-1] / np.float32(127.5) - 1
        chances = _run(self._session, given)[0]
        guesses, step = [], 0
        # A letter may last for several steps. Class 0 is a pause.
        for index, run in itertools.groupby(chances.argmax(1).tolist()):
            length = len(list(run))
            if index:
                row = chances[step + chances[step : step + length, index].argmax()]
                likely = sorted(np.flatnonzero(row > _FAINTEST).tolist(), key=lambda i: -row[i])
                options = {self._classes[each]: float(row[each]) for each in likely or [index]}
                guesses.append(Guess((step + length / 2) * width / steps, options))
            step += length
        return guesses


class Detector:
    """Marks the cores of lines of text, on any background."""

    def __init__(self) -> None:
        self._session = _session(models.DETECTOR)

    def chances(self, pixels: Pixels) -> NDArray[np.float32]:
        """For each pixel."""
        height, width, _ = pixels.shape
        padded = np.pad(pixels, ((0, -height % 32), (0, -width % 32), (0, 0)), "edge")
        given = ((padded[..., ::-1] / np.float32(255) - _MEAN) / _DEVIATION).transpose(2, 0, 1)
        return _run(self._session, given[None])[0, 0, :height, :width]


_loading = threading.Lock()


@functools.lru_cache(maxsize=8)
def _loaded(model: str, _folder: str | None) -> Any:
    return Detector() if model == models.DETECTOR else Recogniser(model)


def load(model: str) -> Any:
    """The `Recogniser` of this name, or the `Detector`."""
    with no_fork(), _loading:
        return _loaded(model, os.environ.get("AUTOSEG_MODELS"))
