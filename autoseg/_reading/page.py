"""Where one picture has labels."""

from collections.abc import Iterable, Iterator

import numpy as np

from .._base.forks import cached_property
from .._base.geometry import Region, bounding, shifted
from .._base.picture import Picture
from .._imaging.filters import dilate
from . import busy, ink, labels, lines
from .labels import Label
from .masks import Mask, long_runs
from .networks import Memory, Pixels
from .pieces import pieces_of

CONTEXT = 32  # pixels around an area, which show what its border cuts through
_TIGHT, _PADDING = 2 * CONTEXT, 4  # an image this low may be cut so tightly that it has no ground

_TIP = 4  # pixels: so much of a letter may have been taken for a frame
_CLEAR, _RIPPLE = 0.8, 0.08  # around a label on a plate, this share is within this of its contrast
_WITHIN = 0.3  # the share of a label that makes it a part of one of the detector's lines
_DETECTOR_MARGIN = 0.9  # at both ends of its lines together, in their heights

_cuts = Memory(20_000)


class Page:
    """Boxes are in the picture's pixels, which must not change. Threads may share it.

    Labels are cut off at `area`. What lies around it only helps to tell frames from letters.
    """

    def __init__(self, picture: Picture, area: Region) -> None:
        self.area = area
        self.pixels = picture.rgb()
        self._padding = _PADDING if area.height == picture.height <= _TIGHT else 0
        self._padded = self.crop(picture.bounds.grow(self._padding))
        self._ink = ink.separate(self._padded)
        self._lines = lines.group(self._padded, self._ink)
        own = tuple(slice(self._padding, self._padding + n) for n in self.pixels.shape[:2])
        self._clutter, is_ground = self._ink.clutter[own], self._ink.grounds.numbers[own] > 0
        self._busy = busy.busy_cells(self.pixels, is_ground, self._clutter)

    @cached_property
    def quiet(self) -> list[Label]:
        """The labels that lie away from any busy background."""
        return list(self._labels(is_busy=False))

    @cached_property
    def _clear(self) -> list[Label]:
        return list(self._labels(is_busy=True)) if busy.is_busy(self._busy, self.area) else []

    @property
    def plain(self) -> list[Label]:
        """All that stand on an even ground, and so can be found without a network."""
        return self.quiet + self._clear

    @cached_property
    def others(self) -> list[Label]:
        """The rest: those on a plain plate, and the detector's. They cost more to find."""
        clear, detected = [], []
        found = busy.detect_in_patches(self.pixels, self._clutter, self._busy)
        if busy.is_busy(self._busy, self.area):
            clear = self._clear
            found += busy.detect(self.pixels, self._busy)
        for line in found:
            box = line & self.area.grow(0, line.height)
            if not box or not self.area.contains(box.center):
                continue
            inside = [each for each in (*self.quiet, *clear) if _overlap(each.box, box) > _WITHIN]
            parts = [each.box for each in inside if each.box.height > _WITHIN * box.height]
            # Plain labels are cut more exactly, but only count if they are all of the line.
            spanned = bounding(parts).width if parts else 0
            if spanned < max(box.width - _DETECTOR_MARGIN * box.height, 1):
                detected.append(Label(box, None))
                clear = [each for each in clear if not any(each is other for other in inside)]
        return clear + detected

    def ground_box(self, label: Label) -> Region:
        """The box around the ground that it stands on."""
        return self._ground_box(label.ground)

    def ground_behind(self, box: Region) -> Region | None:
        """The same for some text that has been found; `None` on a busy background."""
        left, top, width, height = shifted(box, self._padding, self._padding).grow(1)
        numbers = self._ink.grounds.numbers[max(top, 0) : top + height, max(left, 0) : left + width]
        return (
            self._ground_box(int(np.bincount(on).argmax()))
            if len(on := numbers[numbers > 0])
            else None
        )

    def _ground_box(self, number: int) -> Region:
        left, top, right, bottom = self._ink.grounds.boxes[number - 1].tolist()
        return Region(left - self._padding, top - self._padding, right - left, bottom - top)

    def _labels(self, is_busy: bool) -> Iterator[Label]:
        has_busy, padding = self._busy.any(), self._padding
        area = shifted(self.area, padding, padding)
        boxes = self._lines.boxes
        reach = (boxes[:, :2] < (area.right, area.bottom)) & (boxes[:, 2:] > area[:2])
        for index in np.flatnonzero(reach.all(1)).tolist():
            left, top, right, bottom = boxes[index].tolist()
            box = Region(left - padding, top - padding, right - left, bottom - top)
            is_on_busy = has_busy and busy.is_busy(self._busy, box)
            if is_on_busy == is_busy and (not is_busy or self._is_clear(box)):
                yield from self._in_area(self._cut(index))

    def _cut(self, index: int) -> Iterator[Label]:
        place, own = self._own_ink(index)
        grounds = self._ink.grounds.numbers[place]
        # Numbered from 1 in each line, the grounds stay the same when the screen changes elsewhere.
        ground, local = int(grounds.max()), (grounds > 0).view(np.uint8)
        if has_several := ((grounds != ground) & (grounds > 0)).any():
            local = np.searchsorted(np.union1d(grounds, 0), grounds).astype(np.uint8)
        pixels = np.ascontiguousarray(self._padded[place])
        for label in _cuts.recall(labels.cut, pixels, local, own):
            if has_several:
                behind = grounds[:, label.box.left : label.box.right]
                ground = int(np.bincount(behind[behind > 0], minlength=1).argmax())
            box = shifted(label.box, place[1].start - self._padding, place[0].start - self._padding)
            yield Label(box, label.shape, ground)

    def _own_ink(self, index: int) -> tuple[tuple[slice, slice], Mask]:
        """A line's place with a pixel around it, and its ink there.

        The tip of a letter that reaches from one ground to another was taken for a part of a frame.
        """
        left, top, right, bottom = self._lines.boxes[index].tolist()

        def around(margin: int) -> tuple[slice, slice]:
            rows = slice(max(top - margin, 0), bottom + margin)
            return rows, slice(max(left - margin, 0), right + margin)

        if not self._ink.clutter[place := around(1)].any():
            return place, self._lines.owners[place] == index + 1
        place = around(_TIP + 1)
        own, marks = self._lines.owners[place] == index + 1, self._ink.grounds.numbers[place] == 0
        is_straight = long_runs(marks, bottom - top + _TIP, 0)
        is_straight |= long_runs(self._ink.frames[place], bottom - top, 1)
        loose = self._ink.clutter[place] & ~is_straight
        for _ in range(_TIP):
            own |= dilate(own, 1) & loose
        rows, columns = (
            np.flatnonzero(dilate(own, 1).any(axis))[[0, -1]].tolist() for axis in (1, 0)
        )
        top, left = place[0].start + rows[0], place[1].start + columns[0]
        own = own[rows[0] : rows[1] + 1, columns[0] : columns[1] + 1]
        return (slice(top, top + len(own)), slice(left, left + own.shape[1])), own

    def _in_area(self, found: Iterable[Label]) -> Iterator[Label]:
        area = self.area
        for label in found:
            box = label.box
            if not area.top <= box.center.y < area.bottom or not label.shape:
                continue
            if area.left <= box.left and box.right <= area.right:
                yield label
                continue
            # A letter counts if its middle is inside. Letters that touch are cut at the border.
            start, end, slack = area.left - box.left + 1, area.right - box.left + 1, label.capital
            columns = [
                (max(piece.left, start - slack // 2), min(piece.right, end + slack // 2))
                for piece in pieces_of(label.shape.ink)
                if min(piece.right, end) - max(piece.left, start) >= min(piece.width, slack) / 2
            ]
            if columns:
                left, right = columns[0][0], columns[-1][1]
                starts, ends = zip(*label.shape.words, strict=True)
                part = labels.narrowed(label, left, right)
                yield part._replace(is_cut=left not in starts or right not in ends)

    def _is_clear(self, box: Region) -> bool:
        """Whether it stands on a plate, which a photograph's grain does not reach."""
        left, top, width, height = shifted(box, self._padding, self._padding).grow(2)
        place = np.s_[max(top, 0) : top + height, max(left, 0) : left + width]
        pixels = self._padded[place]
        ground = pixels[self._ink.grounds.numbers[place] > 0].astype(np.int16)
        if not len(ground):
            return False
        usual = ground[np.argsort(ground[:, 1])[len(ground) // 2]]
        return bool((abs(ground - usual).max(1) <= _RIPPLE * np.ptp(pixels)).mean() >= _CLEAR)

    def crop(self, box: Region) -> Pixels:
        """Beyond the border, it has the commonest colour of its own rim."""
        left, top, right, bottom = box.left, box.top, box.right, box.bottom
        part = self.pixels[max(top, 0) : bottom, max(left, 0) : right]
        if part.shape[:2] == (box.height, box.width):
            return part
        rim = np.concatenate([part[0], part[-1], part[:, 0], part[:, -1]])
        colours, counts = np.unique(rim, axis=0, return_counts=True)
        whole = np.empty((box.height, box.width, 3), np.uint8)
        whole[:] = colours[counts.argmax()]
        whole[max(-top, 0) :, max(-left, 0) :][: len(part), : part.shape[1]] = part
        return whole


def _overlap(inner: Region, outer: Region) -> float:
    """As a share of the smaller."""
    width = min(inner.right, outer.right) - max(inner.left, outer.left)
    height = min(inner.bottom, outer.bottom) - max(inner.top, outer.top)
    return max(width, 0) * max(height, 0) / min(x.width * x.height for x in (inner, outer))
