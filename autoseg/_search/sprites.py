"""From sprites and their options to matches in one frame."""

from collections.abc import Hashable, Sequence

from .._base.geometry import Region
from .._base.picture import Picture
from .._base.taken import apart
from .._sprites.finding import Seen, judged
from .._sprites.judging import Verdict
from .._sprites.shape import Shape
from .._sprites.sighting import sight
from .._targets.match import Match
from .._targets.sprite import Sprite
from .frame import Frame
from .pictures import PictureFinder
from .wanted import Wanted

_MOST_ANSWERS = 4096


class SpriteFinder:
    """Keeps the answers for the last picture. An unchanged screen gives the same picture."""

    def __init__(self, pictures: PictureFinder) -> None:
        self._pictures = pictures
        self._last: tuple[Picture | None, dict[Hashable, list[Match]]] = None, {}

    def _answers_for(self, frame: Frame) -> dict[Hashable, list[Match]]:
        picture, known = self._last
        if picture is not frame.picture or len(known) > _MOST_ANSWERS:
            self._last = frame.picture, (known := {})
        return known

    def shapes(self, item: Wanted[Sprite], density: float = 1) -> list[Shape]:
        sprite = item.template
        scales = self._pictures.scales(Wanted(sprite._template, item.settings), density)
        return [shape for scale in scales for shape in sprite._shapes(scale * density)]

    def _seen(
        self, frame: Frame, items: Sequence[Wanted[Sprite]]
    ) -> list[list[tuple[Region, Seen]]]:
        """For each item, all that was judged, with the area that its box counts from."""
        known: dict[tuple[Region, Shape], list[Seen]] = {}
        asked = [
            [(area, shape) for shape in self.shapes(item, frame.density)]
            if (area := frame.area(item.settings.region))
            else []
            for item in items
        ]
        new: dict[Region, dict[Shape, None]] = {}
        for area, shape in (key for keys in asked for key in keys):
            new.setdefault(area, {})[shape] = None
        for area, shapes in new.items():
            part = frame.picture.crop(area)
            for shape, sightings in zip(shapes, sight(part, list(shapes)), strict=True):
                known[area, shape] = list(judged(part, shape, sightings))
        return [[(key[0], each) for key in keys for each in known[key]] for keys in asked]

    def closest(self, frame: Frame, item: Wanted[Sprite]) -> tuple[Match, Verdict] | None:
        """What comes nearest to matching, and the verdict on it."""
        (seen,) = self._seen(frame, [item])
        if not seen:
            return None
        area, best = max(seen, key=lambda x: (not x[1].verdict.refusal, x[1].verdict.share))
        return _match(frame, item.template, area, best), best.verdict

    def every_of_each(
        self, frame: Frame, items: Sequence[Wanted[Sprite]], most: int | None, max_overlap: float
    ) -> list[list[Match]]:
        """One match for each object, best first."""
        known = self._answers_for(frame)
        keys = [(item.template, item.settings, frame.region, max_overlap) for item in items]
        new = {key: item for key, item in zip(keys, items, strict=True) if key not in known}
        for (key, item), seen in zip(new.items(), self._seen(frame, [*new.values()]), strict=True):
            least = item.settings.confidence
            matches = [
                _match(frame, item.template, area, each)
                for area, each in seen
                if not each.verdict.refusal and each.verdict.likeness >= least
            ]
            matches.sort(key=lambda match: (-match.score, match.mirrored, match.top, match.left))
            boxes = [(m.left, m.top, m.width, m.height) for m in matches]
            known[key] = [matches[at] for at in apart(boxes, max_overlap)]
        return [known[key][:most] for key in keys]


def _match(frame: Frame, sprite: Sprite, area: Region, seen: Seen) -> Match:
    (left, top, width, height), shape, (_, share, likeness) = seen
    place = area.left + left + frame.region.left, area.top + top + frame.region.top, width, height
    if (density := frame.density) != 1:
        place = frame.place(area.left + left, area.top + top, width, height)
    score = round(share * likeness, 6)
    return Match(*place, score, shape.scale / density, sprite, None, None, None, shape.is_mirrored)
