"""A game's own lettering."""

import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base import images
from .._base.errors import ImageError
from .._base.images import ImageLike
from .._base.picture import Picture
from .._lettering.lettering import Lettering, Unlearnable
from .._lettering.reading import read
from .._reading.spelling import UNREAD

_TALLEST = 300  # pixels; such a sample is a whole screenshot, and would take minutes to learn
_ADVICE = "Cut it so that it shows that text alone, with a little background around it."


class Font:
    """A lettering, learned from a mapping of texts to pictures of them. It is passed as `model=`.

    It reads those characters in that size and colour, on any background, and needs no extra.
    Any other glyph reads as U+FFFD. Raises `ImageError` if a picture does not fit its text.
    """

    def __init__(self, samples: Mapping[str, ImageLike]) -> None:
        if not isinstance(samples, Mapping):
            raise TypeError(
                f'samples map texts to pictures, as {{"1139": "score.png"}}, not {samples!r}'
            )
        if not samples:
            raise ValueError("a Font needs at least one sample")
        self._samples = {
            _checked(text): np.array(images.decode(image).picture.rgb(), order="C")
            for text, image in samples.items()
        }
        for text, pixels in self._samples.items():
            if len(pixels) > _TALLEST:
                raise ImageError(f"the picture of {text!r} is {len(pixels)} pixels high. {_ADVICE}")
        try:
            self._lettering = Lettering(list(self._samples.items()))
        except Unlearnable as error:
            (text,) = error.args
            raise ImageError(
                f"cannot tell the characters of {text!r} apart in its picture. {_ADVICE}"
            ) from None
        for text, pixels in self._samples.items():
            picture = Picture(pixels)
            labels = read(self._lettering, picture, picture.bounds)
            seen = " ".join(each.text for each in sorted(labels, key=lambda x: x.boxes[0].left))
            if "".join(text.split()) not in "".join(seen.replace(UNREAD, "").split()):
                raise ImageError(
                    f"the picture of {text!r} reads as {seen!r} by what all the samples teach. "
                    f"Check its text, and that all are in one lettering. {_ADVICE}"
                )

    def __reduce__(self) -> tuple[Any, ...]:
        """As its samples, so that a later release can learn afresh."""
        return Font, (self._samples,)

    def __repr__(self) -> str:
        return f"<Font of {''.join(sorted(self._lettering.characters))!r}>"


def _checked(text: object) -> str:
    if not isinstance(text, str):
        raise TypeError(f'the text of a sample is a string such as "1139", not {text!r}')
    if not text.strip() or "\n" in text.strip():
        raise ValueError(f"the text of a sample is one line that is not blank, not {text!r}")
    return unicodedata.normalize("NFC", text.strip())
