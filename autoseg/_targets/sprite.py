"""A game object to look for, on any background."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from PIL import Image

from .._base import images as decoding
from .._base.errors import ImageError
from .._base.forks import cached_property
from .._base.images import ImageLike
from .._base.options import flag, share
from .._matching import scales
from .._sprites.cutting import UNSURE_ALPHA, cut_out
from .._sprites.shape import Shape
from .causes import Cause, Finding
from .match import Match
from .target import Target
from .template import Template

if TYPE_CHECKING:
    from .._explaining.examiner import Examiner
    from .._search.finder import Finder, Request
    from .._search.frame import Frame
    from .._search.wanted import Item, Wanted

_LEAST_VISIBLE = 0.25  # less of an object could be a part of too many others
_LEAST_SIDE, _MOST_SCALES = 3, 64
_REFUSALS: dict[str | None, tuple[Cause, str]] = {
    "tinted": ("color", "is lighter, darker or of another tint"),
    "recoloured": ("color", "has a part of another colour"),
    "altered": ("detail", "differs in a way that no cover explains"),
    "faint": ("detail", "does not stand out from its background"),
}


class Sprite(Target):
    """A game object, cut as a rectangle or with alpha. Its background does not count.

    Several images are crops of one pose on different backgrounds. `mirror` also finds it flipped
    from left to right. `visible` is the least share of it that must be uncovered and on the screen.
    """

    _is_picture = True

    def __init__(self, *images: ImageLike, mirror: bool = False, visible: float = 1.0) -> None:
        if not images:
            raise ValueError("a Sprite needs at least one image")
        self._mirror, self._visible = flag("mirror", mirror), share("visible", visible)
        if self._visible < _LEAST_VISIBLE:
            raise ValueError(
                f"visible must be from {_LEAST_VISIBLE} to 1, not {visible!r}: so small a part "
                "could belong to anything"
            )
        self._names, self._pixels = zip(*map(_read, images), strict=True)
        cutout = cut_out([(x[..., :3].astype(np.float32), x[..., 3]) for x in self._pixels])
        if isinstance(cutout, int):
            raise ImageError(
                f"image {cutout + 1}, {self._names[cutout]!r}, does not show the object in the "
                f"same pose as {self.name!r}. For several poses, put a Sprite of each in an AnyOf."
            )
        self._cutout, self._by_scale = cutout, dict[float, list[Shape]]()

    @property
    def name(self) -> str:
        return cast(str, self._names[0])

    @property
    def width(self) -> int:
        return int(self._cutout.body.shape[1])

    @property
    def height(self) -> int:
        return int(self._cutout.body.shape[0])

    def image(self) -> Image.Image:
        """The first image, with its background transparent and its soft parts less opaque."""
        pixels, (_, body, sure, is_given, gaps, _) = self._pixels[0].copy(), self._cutout
        if not is_given:
            solid = sure & ~gaps if 2 * (sure & gaps).sum() < sure.sum() else sure
            pixels[..., 3] = np.where(solid, 255, body * UNSURE_ALPHA)
        return Image.fromarray(pixels)

    @cached_property
    def _template(self) -> Template:
        """It stands for the sprite where scales are chosen."""
        return Template(self._pixels[0][..., :3])

    def _shapes(self, scale: float) -> list[Shape]:
        if (shapes := self._by_scale.get(scale)) is None:
            cutout = self._cutout
            if scale != 1:
                cutout = cutout.resized(scales.size_at(self.width, self.height, scale))
            ways = [cutout, cutout.mirrored()] if self._mirror else [cutout]
            shapes = [
                Shape(each, self._visible, scale, each is not cutout)
                for each in ways
                if each.sure.any()
            ]
            if len(self._by_scale) >= _MOST_SCALES:
                self._by_scale.clear()
            self._by_scale[scale] = shapes
        return shapes

    @property
    def _subject(self) -> str:
        return f"The sprite {self.name!r}"

    def _least_size(self, finder: Finder, item: Item) -> tuple[int, int]:
        sizes = [
            (x.width - x.overhang[0] - x.overhang[2], x.height - x.overhang[1] - x.overhang[3])
            for x in finder.sprites.shapes(cast("Wanted[Sprite]", item))
        ]
        return min(sizes, default=(1, 1))

    def _matches(self, finder: Finder, request: Request) -> list[Match]:
        return self._matches_of_each(finder, [request])[0]

    @classmethod
    def _matches_of_each(cls, finder: Finder, requests: Sequence[Request]) -> list[list[Match]]:
        frame, _, _, most, max_overlap = requests[0]
        items = [cast("Wanted[Sprite]", each.item) for each in requests]
        return finder.sprites.every_of_each(frame, items, most, max_overlap)

    @classmethod
    def _best_of_each(
        cls, finder: Finder, frame: Frame, items: Sequence[Item]
    ) -> list[Match | None]:
        found = finder.sprites.every_of_each(frame, cast("Sequence[Wanted[Sprite]]", items), 1, 0)
        return [each[0] if each else None for each in found]

    def _why_absent(self, examiner: Examiner, item: Item) -> Finding:
        finder, frame = examiner.finder, examiner.frame
        laxer = Sprite(*self._pixels, mirror=True, visible=min(self._visible, 0.5))
        laxer._names = self._names
        settings = item.settings._replace(unique=False)
        anyhow = item._replace(template=laxer, settings=settings._replace(confidence=0))
        closest = finder.sprites.closest(frame, cast("Wanted[Sprite]", anyhow))
        if closest and not closest[1].refusal:
            return self._if_laxer(closest[0], closest[1].share, closest[1].likeness, item)
        if settings.scale is None:
            resized = item._replace(settings=settings._replace(scale="auto"))
            if match := finder.first(frame, resized):
                text = f"is at {tuple(match.center)}, but at {match.scale:.3g} times its size."
                return Finding("scale", match, text, {"scale": round(match.scale, 4)})
        if closest and closest[1].refusal in _REFUSALS:
            cause, clause = _REFUSALS[closest[1].refusal]
            text = f"is not there. The closest, at {tuple(closest[0].center)}, {clause}."
            return Finding(cause, closest[0], text)
        return Finding("absent", None, "is not there in its pose and its colours.")

    def _if_laxer(self, match: Match, shown: float, likeness: float, item: Item) -> Finding:
        place = f"is at {tuple(match.center)}, but"
        if likeness < item.settings.confidence:
            fix = {"confidence": math.floor(100 * likeness) / 100}
            return Finding("low score", match, f"{place} scores only {likeness:.3f}.", fix)
        faults, ways = [], []
        if match.mirrored and not self._mirror:
            faults.append("it is mirrored")
            ways.append("mirror=True")
        if shown < self._visible or not faults:
            faults.append(f"only {min(shown, 0.99):.0%} of it shows")
            ways.append(f"visible={max(math.floor(10 * shown - 0.1) / 10, _LEAST_VISIBLE):g}")
        text = f"{place} {' and '.join(faults)}. A Sprite with {' and '.join(ways)} accepts that."
        return Finding("covered" if shown < 1 else "detail", match, text)

    def __reduce__(self) -> tuple[Any, ...]:
        """As its arguments, so that a later release can cut it afresh."""
        make = functools.partial(Sprite, mirror=self._mirror, visible=self._visible)
        return make, self._pixels, {"_names": self._names}

    def __repr__(self) -> str:
        more = ", mirror=True" * self._mirror + f", visible={self._visible}" * (self._visible < 1)
        return f"Sprite({', '.join(map(repr, self._names))}{more})"


def _read(source: ImageLike | Template) -> tuple[str, Any]:
    """Its name, and its own pixels in RGBA."""
    if isinstance(source, Template):
        return source.name, _read(source.image())[1]
    encoded = decoding.read_encoded(source)
    name = encoded.name if encoded else decoding.name_of(source)
    picture, alpha, _ = decoding.decode(encoded or source, as_template=True)
    if alpha is not None and not alpha.any():
        raise ImageError(f"{name!r} is fully transparent, so there is nothing to look for")
    if min(picture.width, picture.height) < _LEAST_SIDE:
        size = f"{picture.width}×{picture.height}"
        raise ImageError(f"{name!r} is only {size}. For a dot of one colour, use a Color.")
    opaque = np.full(picture.array.shape[:2], 255, np.uint8)
    return name, np.dstack([picture.rgb(), opaque if alpha is None else alpha])
