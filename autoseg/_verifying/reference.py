"""A template as the rules see it."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.forks import cached_property
from .._base.picture import Picture
from .._imaging.pixels import Levels, Mask, grey_of
from .artwork import is_artwork
from .content import Content, analyse

_SQUARE = 1.2  # the longer side over the shorter


class Reference:
    """Its pixels, those of them that count, and what is derived from them on first use.

    A shape of one colour has all its detail in `alpha`, which runs from 0 to 1.
    """

    def __init__(self, picture: Picture, mask: Mask | None = None, alpha: Levels | None = None):
        self.picture, self.mask, self.alpha = picture, mask, alpha
        self.verdicts: dict[Hashable, Any] = {}
        """On recent windows."""

    @property
    def nbytes(self) -> int:
        """Of what has been derived so far."""
        known = vars(self)
        ink = known["content"].ink.nbytes if "content" in known else 0
        return int(ink + sum(known[name].nbytes for name in ("colours", "grey") if name in known))

    @cached_property
    def colours(self) -> Levels:
        return self.picture.rgb().astype(np.float32, order="C")

    @cached_property
    def grey(self) -> Levels:
        return grey_of(self.picture.rgb())

    @cached_property
    def content(self) -> Content:
        return analyse(self.grey)

    @cached_property
    def is_artwork(self) -> bool:
        return is_artwork(self.picture)

    @cached_property
    def is_icon(self) -> bool:
        """Or else it is a label. A ring around one sign can pass for a label, but is square."""
        shorter, longer = sorted(self.picture.bounds[2:])
        return longer <= _SQUARE * shorter or self.is_artwork or not self.content.is_label

    def on(self, background: NDArray[np.float32] | int) -> Picture:
        """A shape of one colour, drawn on a plain background."""
        assert self.alpha is not None
        rgb, alpha = self.picture.rgb(), self.alpha[..., None]
        colour = rgb[np.unravel_index(self.alpha.argmax(), self.alpha.shape)]
        return Picture(np.rint(alpha * colour + (1 - alpha) * background).astype(np.uint8))
