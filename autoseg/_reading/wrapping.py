"""Labels that may be the lines of one that wraps."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._base.geometry import bounding
from .labels import Label
from .measures import LOWEST
from .page import Page

# In capitals:
_LEADING = 1.1, 2.25  # from one base line to the next; a list's rows mostly lie further apart
_FONTS_LEADING = 2.0  # the most that a font itself asks for
_UNLIKE = 1.45  # a line of short letters seems this much smaller
_ALIKE = 1.3  # and a subtitle is more than this much smaller than its heading
_FLUSH, _CENTRED = 0.22, 0.15  # how far the starts of lines may differ, and their middles
_PLATE = 7  # the most that a button is taller than its label, with an icon above that
_CAPTION_WIDTH = 13  # wider lines are sentences

CAPTION_LINES = 3  # more are a paragraph or a list


class Stack(NamedTuple):
    """Close lines of one size on one ground. They may also be the rows of a list."""

    lines: list[Label]
    is_one: bool
    """Whether they are set as one label: few, and centred under an icon or on a button."""


def stacks(page: Page, labels: Sequence[Label]) -> Iterator[Stack]:
    by_ground = defaultdict(list)
    for label in labels:
        if label.shape and label.box.height >= LOWEST:
            by_ground[label.ground].append(label)
    for own in by_ground.values():
        for chain in _chains(sorted(own, key=_base)):
            yield Stack(chain, _is_one(page, chain, own))


def _is_one(page: Page, chain: list[Label], on_its_ground: list[Label]) -> bool:
    pairs, capital = list(itertools.pairwise(chain)), max(each.capital for each in chain)
    if len(chain) > CAPTION_LINES or not all(_is_centred(*pair) for pair in pairs):
        return False
    if capital > _ALIKE * min(each.capital for each in chain):
        return False
    if not all(_is_flush(*pair) for pair in pairs):
        is_short = all(each.box.width <= _CAPTION_WIDTH * capital for each in chain)
        return is_short and _base(chain[1]) - _base(chain[0]) <= _FONTS_LEADING * capital
    plate, box = page.ground_box(chain[0]), bounding(each.box for each in chain)
    return (
        len(on_its_ground) <= len(chain) + 1  # and an icon
        and plate.height <= box.height + _PLATE * capital
        and abs(plate.center.x - box.center.x) <= capital / 2
    )


def _base(label: Label) -> int:
    assert label.shape
    return label.box.top + label.shape.base


def _is_centred(one: Label, other: Label) -> bool:
    offset = abs(one.box.left + one.box.right - other.box.left - other.box.right) / 2
    return offset <= _CENTRED * one.capital + 1 / 2


def _is_flush(upper: Label, lower: Label) -> bool:
    """At the left, where either may begin with an icon."""
    above, below = (
        [each.box.left + left for left, _ in each.shape.words[:2]]
        for each in (upper, lower)
        if each.shape
    )
    offsets = above[0] - below[0], above[0] - below[-1], above[-1] - below[0]
    return min(map(abs, offsets)) <= _FLUSH * upper.capital


def _chains(labels: list[Label]) -> Iterator[list[Label]]:
    """`labels` are in the order of their base lines."""
    bases, below = [_base(each) for each in labels], {}
    for index, upper in enumerate(labels):
        for other in range(index + 1, len(labels)):
            lower, leading = labels[other], bases[other] - bases[index]
            if leading > _LEADING[1] * _UNLIKE * upper.capital:
                break
            if lower.box.left < upper.box.right and upper.box.left < lower.box.right:
                small, large = sorted((upper.capital, lower.capital))
                is_close = _LEADING[0] * large <= leading <= _LEADING[1] * large
                is_aligned = _is_centred(upper, lower) or _is_flush(upper, lower)
                if is_close and is_aligned and large <= _UNLIKE * small:
                    below[index] = other
                break
    for index in sorted(below.keys() - below.values()):
        chain = [index]
        while chain[-1] in below:
            chain.append(below[chain[-1]])
        # Paragraphs lie further apart than their lines.
        least = min(bases[b] - bases[a] for a, b in itertools.pairwise(chain))
        ends = [
            n for n in range(1, len(chain)) if bases[chain[n]] - bases[chain[n - 1]] > least + 1
        ]
        for start, end in itertools.pairwise([0, *ends, len(chain)]):
            if end - start > 1:
                yield [labels[each] for each in chain[start:end]]
