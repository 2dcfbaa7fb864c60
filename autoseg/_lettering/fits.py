"""What has been found in a line, in the pixels of the piece that is read."""

from typing import NamedTuple

from .lettering import Look


class Fit(NamedTuple):
    """A place where a look of a glyph fits. `error` is the mean of the squared differences."""

    error: int
    left: int
    top: int
    right: int
    bottom: int
    baseline: int
    look: Look


class Glyph(NamedTuple):
    left: int
    right: int
    baseline: int
    text: str
