"""Where one picture may have labels, and their pixels as a recogniser wants them."""

import functools
from collections.abc import Iterable, Iterator

import numpy as np

from .._base.geometry import Region, bounding
from .._base.picture import Picture
from . import busy, labels, lines
from .labels import Label
from .networks import Memory, Pixels

MARGIN = 0.3  # in heights
CONTEXT = 32  # pixels around an area, which show what its border cuts through

_cuts = Memory(20_000)


class Page:
    """Boxes are in the picture's pixels, which must not change. Threads may share it.

    Labels are cut off at `area`. What lies around it only helps to tell frames from letters.
    """

    def __init__(self, picture: Picture, area: Region, find_blobs: lines.FindBlobs) -> None:
        self._area = area
        self._pixels, self._bounds, self._find_blobs = picture.rgb(), picture.bounds, find_blobs
        boxes, edges = lines.propose(picture, find_blobs)
        plain: list[Label] = []
        for left, top, right, bottom in boxes.tolist():
            # Edges reach one pixel past the ink to the right and below.
            pixels = self._crop(Region(left - 1, top - 1, right - left + 1, bottom - top + 1))
            if (found := _cuts.recall(labels.cut, pixels)) is not None:
                plain += (label.moved(left - 1, top - 1) for label in found)
                edges[top:bottom, left:right] = False
        self._busy = busy.busy_cells(self._pixels, edges, find_blobs)
        self.quiet: list[Label] = []
        """The labels that lie away from any busy background."""
        self._doubtful: list[Label] = []
        has_busy = self._busy.any()
        for label in self._in_area(_outermost(list({each.box: each for each in plain}.values()))):
            is_busy = has_busy and busy.is_busy(self._busy, label.box)
            (self._doubtful if is_busy else self.quiet).append(label)

    @functools.cached_property
    def others(self) -> list[Label]:
        """The rest: those on a plain plate, and the detector's. They cost more to find."""
        if not self._busy.any():
            return []
        clear = [label for label in self._doubtful if self._is_clear(label)]
        detected = []
        for label in self._in_area(busy.detect(self._pixels, self._busy, self._find_blobs)):
            box = label.box
            inside = [each for each in (*self.quiet, *clear) if _share_within(each.box, box) > 0.3]
            lines = [each.box for each in inside if each.box.height > 0.3 * box.height]
            # Plain labels are cut more exactly, but only count if they are all of the line.
            spanned = bounding(lines).width if lines else 0
            if busy.is_busy(self._busy, box) and spanned < max(box.width - 0.9 * box.height, 1):
                detected.append(label)
                clear = [each for each in clear if each not in inside]
        return clear + detected

    def _in_area(self, found: Iterable[Label]) -> Iterator[Label]:
        for label in found:
            share = _share_within(label.box, self._area)
            if share == 1:
                yield label
            elif share and self._area.top <= label.box.center.y < self._area.bottom:
                columns = Region(self._area.left, 0, self._area.width, self._bounds.height)
                parts = (word & columns for word in label.words)
                if words := [part for part in parts if part and part.width > 2]:
                    yield label._replace(box=bounding(words), words=tuple(words))

    def _is_clear(self, label: Label) -> bool:
        """Whether it stands on a plate, which a photograph's grain does not reach."""
        pixels = self._crop(label.box.grow(3, 2))
        off = abs(pixels - labels.background(pixels)).max(2) > 0.08 * np.ptp(pixels) + 1
        rim = np.concatenate([off[0], off[-1], off[:, 0], off[:, -1]])
        return bool(rim.mean() < 0.2)

    def is_whole(self, label: Label) -> bool:
        """Whether no letter of its word was left out. A line or a caret passes above and below."""
        if not label.is_plain:
            return True
        box, reach = label.box, max(round(0.35 * label.capital), 3)
        behind = labels.background(self._crop(box.grow(1)))[1:-1].mean(0)
        off = abs(self._crop(box.grow(reach, 1)) - behind).max(2)
        marked = off > 0.6 * off[1:-1, reach:-reach].max()
        for side in marked[:, reach - 1 :: -1], marked[:, -reach:]:
            for column in side.T:
                if column[0] or column[-1]:
                    break
                if column.sum() >= 0.3 * label.capital and column.mean() < 0.9:
                    return False
        return True

    def _crop(self, box: Region) -> Pixels:
        """Beyond the border, it has the colour of its own rim."""
        left, top, right, bottom = box.left, box.top, box.right, box.bottom
        beyond = right - self._bounds.width, bottom - self._bounds.height
        part = self._pixels[max(top, 0) : bottom, max(left, 0) : right]
        if min(left, top) >= 0 and max(beyond) <= 0:
            return part
        rim = np.concatenate([part[0], part[-1], part[:, 0], part[:, -1]])
        whole = np.empty((box.height, box.width, 3), np.uint8)
        whole[:] = np.median(rim, 0)
        whole[max(-top, 0) :, max(-left, 0) :][: len(part), : part.shape[1]] = part
        return whole

    def framed(self, label: Label, box: Region, margin: float = MARGIN) -> Pixels:
        """A part of a label, with a margin of its background."""
        if not label.is_plain:
            more = round((margin - MARGIN) * label.capital)
            return np.ascontiguousarray(self._crop(box.grow(max(more, 1 - min(box[2:]) // 2))))
        pixels = self._crop(box.grow(1))
        behind = labels.background(pixels).astype(np.uint8)
        size = box.height if box.height >= 7 else max(box.height, min(box.width * 1.4, 20), 8)
        y = max(round(margin * size + (size - box.height) / 2), 1)  # a lone dash keeps its size
        x = max(round(margin * size + max(0.5 * size - box.width, 0) / 2), 1)
        rows = np.arange(1 - y, box.height + 1 + y).clip(0, len(behind) - 1)
        framed = np.repeat(behind[rows], box.width + 2 * x, 1)
        framed[y : y + box.height, x : x + box.width] = pixels[1:-1, 1:-1]
        return framed


def _share_within(inner: Region, outer: Region) -> float:
    width = min(inner.right, outer.right) - max(inner.left, outer.left)
    height = min(inner.bottom, outer.bottom) - max(inner.top, outer.top)
    return max(width, 0) * max(height, 0) / (inner.width * inner.height)


def _outermost(found: list[Label]) -> list[Label]:
    """Without the pieces of a line's letters and icons, such as the hole of a large O."""
    if not found:
        return found
    boxes = np.array([label.box for label in found])
    width, height = boxes[:, 2:].T.copy()
    boxes[:, 2:] += boxes[:, :2]
    order = np.argsort(boxes[:, 1], kind="stable")
    tops, is_piece = boxes[order, 1], np.zeros(len(found), np.bool_)
    for index in np.flatnonzero((width > 1.8 * height) & (height >= 12)).tolist():
        left, top, right, bottom = boxes[index].tolist()
        near = order[np.searchsorted(tops, top) : np.searchsorted(tops, bottom)]
        inside = (boxes[near, 0] >= left) & (boxes[near, 2] <= right) & (boxes[near, 3] <= bottom)
        is_piece[near[inside & (width[near] < 1.2 * height[index])]] = True
    return [label for label, piece in zip(found, is_piece.tolist(), strict=True) if not piece]
