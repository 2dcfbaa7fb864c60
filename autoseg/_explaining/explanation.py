"""Why a template matches or does not, for programs and for people."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from PIL import Image, ImageChops, ImageOps

from .. import _files
from .._base.errors import Remedy, in_python
from .._base.forks import cached_property
from .._base.geometry import Region, shifted
from .._base.picture import Picture
from .._search.frame import Frame
from .._targets.causes import Cause, Finding
from .._targets.match import Match
from .._targets.target import Target

_PANEL_SIZE, _GAP, _CAPTION_HEIGHT = (360, 240), 12, 22


@dataclass(frozen=True, eq=False)
class Explanation:
    """What `explain` returns. `str()` of it is for people.

    `candidate` is the closest thing to the template that was seen, whether or not it matched.
    `fix` holds options with which the search does find it, if there are any.
    """

    template: Target
    cause: Cause
    candidate: Match | None
    fix: Mapping[str, Any]
    frame_region: Region
    """The part of the desktop or image that `frame` shows."""
    _text: str = field(repr=False)
    _picture: Picture = field(repr=False)
    remedies: tuple[Remedy, ...] = ()
    """As for an `AutosegError`."""

    @property
    def found(self) -> bool:
        return self.cause == "found"

    @property
    def reason(self) -> str:
        """The cause as a sentence, without the `fix` and the `remedies`."""
        return self._text

    @property
    def score(self) -> float | None:
        """The candidate's score."""
        return None if self.candidate is None else self.candidate.score

    @cached_property
    def frame(self) -> Image.Image:
        """The whole desktop or image, with one pixel for each unit of `frame_region`."""
        return self._picture.image().resize(self.frame_region[2:], Image.Resampling.BOX)

    def __str__(self) -> str:
        options = (f"{name}={value!r}".replace("'", '"') for name, value in self.fix.items())
        accept = f" To accept it, pass {', '.join(options)}." if self.fix else ""
        return in_python(self.reason, self.remedies) + accept

    def comparison(self) -> Image.Image:
        """The template, the candidate and their difference, side by side and enlarged."""
        from PIL import ImageDraw, ImageFont

        panels = self._panels()
        size = next(iter(panels.values())).size
        zoom = min(_PANEL_SIZE[0] / size[0], _PANEL_SIZE[1] / size[1])
        width, height = (max(round(side * (int(zoom) or zoom)), 1) for side in size)
        step = max(width, 130) + _GAP
        sheet = Image.new(
            "RGB", (len(panels) * step + _GAP, height + _CAPTION_HEIGHT + 2 * _GAP), "#ddd"
        )
        draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(14)
        resampling = Image.Resampling.NEAREST if zoom >= 1 else Image.Resampling.BOX
        for index, (caption, panel) in enumerate(panels.items()):
            shown = panel.convert("RGBA").resize((width, height), resampling)
            draw.text((_GAP + index * step, _GAP), caption, "black", font)
            sheet.paste(shown, (_GAP + index * step, _GAP + _CAPTION_HEIGHT), shown)
        return sheet

    def _panels(self) -> dict[str, Image.Image]:
        template = self.template.image()
        if self.candidate is None:
            return {"template": template}
        box = shifted(self.candidate.region, -self.frame_region.left, -self.frame_region.top)
        seen = self.frame.crop((box.left, box.top, box.right, box.bottom))
        if not self.candidate.template._is_picture:
            size = max(template.width, seen.width), max(template.height, seen.height)
            panels = {"wanted": template, "closest": seen}
            return {name: ImageOps.pad(panel, size, color="#ddd") for name, panel in panels.items()}
        template = self.candidate.template.image().resize(seen.size, Image.Resampling.BICUBIC)
        red, green, blue = ImageChops.difference(template.convert("RGB"), seen).split()
        largest = ImageChops.lighter(ImageChops.lighter(red, green), blue)
        difference = ImageOps.colorize(largest, "white", "#d00000", whitepoint=128)
        if template.mode == "RGBA":
            difference.putalpha(template.getchannel("A"))
        closest = f"closest: {self.candidate.score:.3f}"
        return {"template": template, closest: seen, "difference": difference}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write `comparison()` to an image file."""
        _files.save(os.path.expanduser(path), self.comparison())


def explanation(frame: Frame, template: Target, finding: Finding) -> Explanation:
    """Put a finding into words."""
    cause, candidate, text, fix, remedies = finding
    text = f"{template._subject} {text}"
    return Explanation(
        template, cause, candidate, dict(fix or {}), frame.region, text, frame.picture, remedies
    )
