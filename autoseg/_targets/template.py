"""A picture to look for, prepared once."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack, cast

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._base import images
from .._base.errors import ImageError
from .._base.images import Decoded, ImageLike
from .._base.options import WAIT_OPTIONS, WaitOptions, checked, flag, wait_options
from .._base.paper_parameters import PaperParameters
from .._base.picture import Picture
from .._imaging.pixels import bounds_of
from .._matching import paper, scales
from .._matching.paper import Segment
from .._matching.pattern import Channel, Pattern
from . import stored_looks
from .causes import Finding
from .look import Look
from .match import Match
from .stored_looks import Stored
from .target import Target

if TYPE_CHECKING:
    from .._explaining.examiner import Examiner
    from .._search.finder import Finder, Request
    from .._search.frame import Frame
    from .._search.wanted import Item, Pictured

_PICKLE_FORMAT = 2
_ANCHOR_SLACK = 8  # pixels beyond its own size by which a match may reach out of an anchor's row
_OPAQUE = 0.9  # of the greatest alpha; more of the background than that would show through
_ONE_COLOUR = 12  # levels; storing colours premultiplied by alpha leaves them this uneven


class Template(Target):
    """A picture to look for, read and segmented once. It can be pickled and shared by threads.

    Pixels that are transparent in `image`, or black or false in `mask`, are ignored. `trim`
    cuts such margins away, so that a match and its centre are those of the visible part. `name`
    appears in messages. The other keywords are search options for every use of this template.

    Raises `ImageError` if the image cannot be read or leaves no pixel to compare.
    """

    _is_picture = True
    _path: str | None
    """Of its file, where new looks can be stored beside that."""
    _accepted: list["Template"]
    _pending: list["Template"]

    def __init__(
        self,
        image: "TemplateLike",
        *,
        mask: ImageLike | None = None,
        name: str | None = None,
        trim: bool = False,
        **options: Unpack[WaitOptions],
    ) -> None:
        given = wait_options(options)
        stored = image if isinstance(image, Stored) else None
        if isinstance(image, Template):
            own_name, pictures, counted = image.name, image._pictures, image._mask
            given, alpha = {**image._options, **given}, image._alpha
        else:
            encoded = stored.own if stored else images.read_encoded(image)
            stored = stored or (encoded and stored_looks.with_looks(encoded))
            own_name = encoded.name if encoded else images.name_of(image)
            decoded = images.decode(encoded or image, as_template=True)
            pictures = [_own_copy(p) for p in (decoded.picture, decoded.in_srgb) if p is not None]
            counted = _opaque(decoded, name or own_name)
            alpha = _silhouette(decoded, counted)
        if mask is not None:
            counted = _masked(counted, mask, pictures[0], name or own_name)
            alpha = None
        if flag("trim", trim) and counted is not None:
            box = bounds_of(counted if alpha is None else alpha > 0)
            place = np.s_[box.top : box.bottom, box.left : box.right]
            pictures, counted = [_own_copy(p.crop(box)) for p in pictures], counted[place]
            alpha = None if alpha is None else alpha[place]
        self._set_up(own_name if name is None else str(name), pictures, counted, alpha, given)
        if mask is None and isinstance(image, Template):
            self._path, self._accepted, self._pending = image._path, image._accepted, image._pending
        elif mask is None and stored:
            self._path = stored.own.path
            self._accepted, self._pending = self._own(stored.accepted), self._own(stored.pending)
            for look in stored.pending:
                stored_looks.report_later(look.name)

    def _own(self, files: tuple[images.Encoded, ...]) -> list["Template"]:
        looks = [Template(cast(Any, Stored(file))) for file in files]
        pairs = zip(looks, files, strict=True)
        return [look for look, file in pairs if stored_looks.belongs_to(file, self.image())]

    def _set_up(
        self,
        name: str,
        pictures: list[Picture],
        mask: NDArray[np.bool_] | None,
        alpha: NDArray[np.uint8] | None,
        options: dict[str, Any],
    ) -> None:
        # A file with a colour profile has two pictures. A screenshot tagged with its monitor's
        # profile matches as stored; one converted to another space matches once back in sRGB.
        self._name, self._pictures, self._options = name, pictures, options
        self._mask = None if mask is None or mask.all() else mask
        self._alpha = alpha
        self._own_looks = [Look(picture, self._mask, alpha) for picture in pictures]
        self._path, self._accepted, self._pending = None, [], []
        self._searches: dict[Hashable, Any] = {}
        """Those that `locate` has prepared for it."""

    @property
    def _looks(self) -> list[Look]:
        is_learning = self._pending and stored_looks.is_learning()
        others = self._accepted + self._pending if is_learning else self._accepted
        return self._own_looks + [look for other in others for look in other._own_looks]

    @property
    def name(self) -> str:
        """The path as it was given, or the name that the caller chose."""
        return self._name

    @property
    def width(self) -> int:
        return self._pictures[0].width

    @property
    def height(self) -> int:
        return self._pictures[0].height

    def image(self) -> Image.Image:
        """A copy of the pixels: RGB, or RGBA with the ignored ones transparent."""
        image = self._pictures[0].image()
        if self._alpha is not None:
            image.putalpha(Image.fromarray(self._alpha))
        elif self._mask is not None:
            image.putalpha(Image.fromarray(self._mask))
        return image

    def segments(
        self, level: Literal["coarse", "fine"] = "fine", *, paper: PaperParameters | None = None
    ) -> list[Segment]:
        """The flat rectangles by which `method="paper"` approximates the grey template."""
        return _segments(self, level, paper)

    def draw_segments(
        self, level: Literal["coarse", "fine"] = "fine", *, paper: PaperParameters | None = None
    ) -> Image.Image:
        """The approximation as a greyscale picture of the template's size."""
        canvas = np.zeros((self.height, self.width), np.uint8)
        for x, y, width, height, mean in self.segments(level, paper=paper):
            canvas[y : y + height, x : x + width] = round(mean)
        return Image.fromarray(canvas)

    @property
    def _subject(self) -> str:
        return f"{self.name!r} ({self.width}×{self.height})"

    @property
    def _as_argument(self) -> str:
        return repr(self.name)

    def _least_size(self, finder: "Finder", item: "Item") -> tuple[int, int]:
        least = min(finder.pictures.scales(cast("Pictured", item)))
        return min(scales.size_at(*look.size, least) for look in self._looks)

    def _matches(self, finder: "Finder", request: "Request") -> list[Match]:
        return self._matches_of_each(finder, [request])[0]

    @classmethod
    def _matches_of_each(cls, finder: "Finder", requests: Sequence["Request"]) -> list[list[Match]]:
        items = {at: item for at, each in enumerate(requests) if (item := _narrowed(finder, each))}
        frame, _, _, most, max_overlap = requests[0]
        found = finder.pictures.every_of_each(frame, list(items.values()), most, max_overlap)
        by_index = dict(zip(items, found, strict=True))
        return [by_index.get(index, []) for index in range(len(requests))]

    @classmethod
    def _best_of_each(
        cls, finder: "Finder", frame: "Frame", items: Sequence["Item"]
    ) -> list[Match | None]:
        return finder.pictures.best(frame, cast("Sequence[Pictured]", items))

    def _diagnose(self, examiner: "Examiner", item: "Item") -> Finding:
        return examiner.diagnose_picture(cast("Pictured", item))

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._options.items())
        return f"Template({self.name!r}{options})"

    def __getstate__(self) -> dict[str, Any]:
        # Plain values only. The segments follow from the pixels, in less time than a search takes.
        options = dict(self._options)
        if "region" in options:
            options["region"] = tuple(options["region"])
        if "paper" in options:
            options["paper"] = vars(options["paper"]).copy()
        return {
            "format": _PICKLE_FORMAT,
            "name": self.name,
            "shape": self._pictures[0].array.shape,
            "pixels": [picture.array.tobytes() for picture in self._pictures],
            "mask": None if self._mask is None else self._mask.tobytes(),
            "alpha": None if self._alpha is None else self._alpha.tobytes(),
            "options": options,
            "looks": [look.__getstate__() for look in self._accepted],
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _PICKLE_FORMAT:
            raise ImageError("this Template was pickled by a newer autoseg; upgrade to read it")
        shape, mask, options = state["shape"], state["mask"], dict(state["options"])
        alpha = state.get("alpha")  # from format 2 on
        if "paper" in options:
            options["paper"] = PaperParameters(**options["paper"])
        self._set_up(
            state["name"],
            [Picture(np.frombuffer(data, np.uint8).reshape(shape)) for data in state["pixels"]],
            None if mask is None else np.frombuffer(mask, np.bool_).reshape(shape[:2]),
            None if alpha is None else np.frombuffer(alpha, np.uint8).reshape(shape[:2]),
            wait_options(options),
        )
        for each in state.get("looks", ()):
            self._accepted.append(look := Template.__new__(Template))
            look.__setstate__(each)

    def _nbytes(self) -> int:
        return sum(look.nbytes for look in self._looks)


TemplateLike: TypeAlias = Template | ImageLike


def _narrowed(finder: "Finder", request: "Request") -> "Pictured | None":
    """The item, kept to where its anchors allow a match."""
    item, region = cast("Pictured", request.item), request.item.settings.region
    if not request.anchors:
        return item
    largest = max(max(look.size) for look in item.template._looks)
    margin = round(largest * max(finder.pictures.scales(item))) + _ANCHOR_SLACK
    for reach in filter(None, (anchor.reach(margin) for anchor in request.anchors)):
        if (region := reach & (region or request.frame.region)) is None:
            return None
    return item.within(region)


def _segments(template: Template, level: str, given: PaperParameters | None) -> list[Segment]:
    if level not in ("coarse", "fine"):
        raise ValueError(f'level must be "coarse" or "fine", not {level!r}')
    parameters = {
        "paper": PaperParameters(),
        **template._options,
        **checked({"paper": given}, WAIT_OPTIONS),
    }["paper"]
    pattern = template._looks[0].patterns(1)[0]
    is_whole = (pattern.width, pattern.height) == (template.width, template.height)
    if pattern.channel != Channel() or not is_whole or template._alpha is not None:
        pattern = Pattern(template._pictures[0], template._mask, Channel())
    return list(paper.segments(pattern, getattr(parameters, level), parameters.max_segments))


def _own_copy(picture: Picture) -> Picture:
    return Picture(np.array(picture.array if picture.channels == 1 else picture.rgb(), order="C"))


def _opaque(decoded: Decoded, name: str) -> NDArray[np.bool_] | None:
    if decoded.alpha is None:
        return None
    if not decoded.alpha.any():
        hint = ". For an array from mss, pass `array[..., 2::-1]`" if name == "<array>" else ""
        raise ImageError(f"{name!r} is fully transparent, so there is nothing to look for{hint}")
    opaque: NDArray[np.bool_] = decoded.alpha >= _OPAQUE * int(decoded.alpha.max())
    return opaque


def _silhouette(decoded: Decoded, opaque: NDArray[np.bool_] | None) -> NDArray[np.uint8] | None:
    """The alpha of a shape of one colour, which holds all of its detail."""
    if decoded.alpha is None or opaque is None or opaque.all():
        return None
    visible = decoded.picture.rgb()[decoded.alpha > decoded.alpha.max() // 2]
    is_smooth = len(np.unique(decoded.alpha)) > 2
    is_plain = np.ptp(visible, axis=0).max() <= (_ONE_COLOUR if is_smooth else 0)
    return np.array(decoded.alpha) if is_plain else None


def _masked(
    opaque: NDArray[np.bool_] | None, source: ImageLike, picture: Picture, name: str
) -> NDArray[np.bool_]:
    mask = images.decode(source, as_template=True)
    if mask.picture.bounds != picture.bounds:
        raise ValueError(
            f"the mask is {mask.picture.width}×{mask.picture.height}, "
            f"but {name!r} is {picture.width}×{picture.height}"
        )
    has_holes = mask.alpha is not None and mask.alpha.min() < mask.alpha.max()
    levels = mask.alpha if mask.alpha is not None and has_holes else mask.picture.rgb().max(axis=2)
    counted: NDArray[np.bool_] = levels > levels.max() / 2
    if opaque is not None:
        counted &= opaque
    if not counted.any():
        raise ImageError(f"the mask hides all of {name!r}, so there is nothing to look for")
    return counted
