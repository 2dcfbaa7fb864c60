"""How much ink each pixel of a line has, from 0 to 255, whatever its colours."""

from collections.abc import Iterator

import numpy as np

from .._imaging.filters import dilate
from .grounds import THICKEST_WALL
from .ink import SPECK
from .masks import Mask, Numbers, spans
from .networks import Pixels

# Strengths: a stronger pixel counts as inked; a stroke with none that is stronger is pale.
INKED, PALE = 84, 150

_WHITE = 3 * 255  # contrasts are summed over the channels
_FAINTEST = 24  # the least contrast of any text
# A bright caret or icon must not hide the pale letters beside it. So full strength is only a little
# more than what this share of the columns stay below.
_USUAL, _HEADROOM = 0.6, 1.15
_WORD_GAP = 0.2  # in heights of the line
# Of ink that is lighter than its ground and ink that is darker, the weaker may be the letter:
_RINGING = 0.3  # not below this share of the other's contrast, which compression leaves
_OUTLINED = 0.4  # if it touches the ground this much less than the other does
_RIVAL = 0.7  # or from this share, if it lies higher
_SHADED = 0.25  # a row with less ground than this share of the clearest has only tinged pixels
_SEEN = 0.02  # the least share of a column that tells its ground


def strength(pixels: Pixels, grounds: Numbers, own: Mask) -> Pixels:
    """All but the `own` ink and the grounds is left out. The arrays have a pixel around the ink."""
    ink, stretches = np.zeros(own.shape, np.uint8), _stretches(grounds)
    walls = list(_walls(grounds, own)) if len(stretches) > 1 else []
    own = own.copy()
    for wall in walls:
        own[:, wall] = False
    for left, right, number in stretches:
        place = np.s_[:, left:right]
        is_ground = grounds[place] == number
        if len(stretches) > 1:  # a letter on a bar's fill may merge with the trough beside it
            own[place] |= (grounds[place] > 0) & is_ground[0] & is_ground[-1] & ~is_ground
        contrast = _contrast(pixels[place], is_ground, own[place])
        ink[place] = np.minimum(contrast * _gains(contrast, own[place]), 255)
    for wall in walls:  # there the wall is the letters' ground
        levels = pixels[:, wall].sum(2, np.float32)
        behind = (levels[0] + levels[-1]) / 2
        room = np.where(levels > behind, _WHITE - behind, behind)
        ink[:, wall] = 255 * abs(levels - behind) / np.maximum(room, 255)
    return ink


def _stretches(grounds: Numbers) -> list[tuple[int, int, int]]:
    """The columns of each ground in turn, and its number. Mostly there is just one."""
    present = grounds[grounds > 0]
    if not len(present) or present.min() == present.max():
        return [(0, grounds.shape[1], int(number)) for number in present[:1]]
    numbers = np.unique(present)
    # The rows nearest the middle count most: the outer ones may lie beyond a tight plate.
    weights = np.hanning(len(grounds) + 2)[1:-1] ** 2
    votes = weights @ (grounds == numbers[:, None, None])
    is_around = (grounds[0] == grounds[-1]) & (grounds[0] > 0)
    for left, right in spans(is_around & (numbers[votes.argmax(0)] != grounds[0])):
        if right - left <= THICKEST_WALL:  # no plate, but a stroke
            votes[:, left:right] = weights.sum() * (numbers[:, None] == grounds[0, left:right])
    if not len(known := np.flatnonzero(is_around | (votes.max(0) > _SEEN * weights.sum()))):
        return [(0, grounds.shape[1], int(np.bincount(present).argmax()))]
    chosen = votes.argmax(0)[known]
    turns = np.flatnonzero(np.diff(chosen)) + 1
    edges = [0, *((known[turns - 1] + known[turns] + 1) // 2).tolist(), grounds.shape[1]]
    return list(zip(edges, edges[1:], numbers[chosen[[0, *turns]]].tolist(), strict=False))


def _walls(grounds: Numbers, own: Mask) -> Iterator[slice]:
    """The columns where the edge of a bar's fill passes behind the letters."""
    is_wall = ((grounds[[0, -1]] == 0) & ~own[[0, -1]]).all(0)
    for left, right in spans(is_wall):
        sides = grounds[0, [left - 1, right % len(is_wall)]]
        if right - left <= THICKEST_WALL and sides.all() and sides[0] != sides[1]:
            yield slice(left, right)


def _row_colours(pixels: Pixels, is_ground: Mask) -> Numbers:
    """The median colour of the ground in each row, as it may shade."""
    corners = {pixels[0, 0].tobytes(), pixels[-1, 0].tobytes(), pixels[-1, -1].tobytes()}
    if is_ground[0, 0] and len(corners) == 1:
        return pixels[:1, 0].astype(np.int16)
    counts, rows = is_ground.sum(1), np.arange(len(pixels))
    order = np.argsort(np.where(is_ground, pixels[..., 1], np.int16(_WHITE)), 1, kind="stable")
    colours = pixels[rows, order[rows, counts // 2]].astype(np.int16)
    clear = np.flatnonzero(counts >= _SHADED * counts.max())
    nearest: Numbers = colours[clear[abs(rows[:, None] - clear).argmin(1)]]
    return nearest


def _contrast(pixels: Pixels, is_ground: Mask, own: Mask) -> Numbers:
    """How far each pixel is from the ground. A letter's shadow or outline is left out."""
    change = pixels - _row_colours(pixels, is_ground)[:, None]
    red, green, blue = change[..., 0], change[..., 1], change[..., 2]
    contrast: Numbers = (abs(red) + abs(green) + abs(blue)) * (own | is_ground)
    total = red + green + blue
    if total.min() >= -_FAINTEST or total.max() <= _FAINTEST:
        return contrast
    lighter = contrast * (total > 0)
    weak, strong = sorted((lighter, contrast - lighter), key=np.max)
    if weak.max() <= _FAINTEST:
        return contrast
    letter = weak if _is_the_letter(weak, strong, is_ground) else strong
    return np.where(dilate(letter > letter.max() // 2, 2), letter, contrast)


def _is_the_letter(weak: Numbers, strong: Numbers, is_ground: Mask) -> bool:
    """An outline lies around its letter, and a shadow below it."""
    share, outside = weak.max() / strong.max(), dilate(is_ground, 1)
    one, other = weak > weak.max() // 2, strong > strong.max() // 2
    one, other = one & dilate(other, 1), other & dilate(one, 1)
    if share <= _RINGING or not one.any():
        return False
    exposed = outside[one].mean(), outside[other].mean()
    if min(exposed) < _OUTLINED * max(exposed):
        return bool(exposed[0] < exposed[1])
    return bool(share > _RIVAL and np.nonzero(one)[0].mean() < np.nonzero(other)[0].mean())


def _gains(contrast: Numbers, own: Mask) -> Numbers:
    """For each column, what makes the core of a stroke 255. A pale word has its own."""
    peaks = contrast.max(0).tolist()
    gains = np.full(len(peaks), 255 / (full := _full(peaks)), np.float32)
    is_pale = np.zeros(len(peaks), np.bool_)
    for left, right in spans(own.any(0)):
        is_pale[left:right] = _FAINTEST <= max(peaks[left:right]) < full * PALE / 255
    for left, right in spans(is_pale, gap=round(_WORD_GAP * len(own))):
        if right - left > THICKEST_WALL:
            gains[left:right][is_pale[left:right]] = 255 / _full(peaks[left:right])
        elif own[:, left:right].any(1).sum() > SPECK:  # as a wall, it must stay pale
            gains[left:right] = (PALE - 1) / max(peaks[left:right])
    return gains


def _full(peaks: list[int]) -> float:
    ordered = sorted(peak for peak in peaks if peak >= _FAINTEST)
    if not ordered:
        return _WHITE
    usual = _HEADROOM * ordered[int(_USUAL * len(ordered))]
    return min(max(usual, _RINGING * ordered[-1]), ordered[-1])
