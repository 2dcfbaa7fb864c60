"""From the positions that reach a confidence to one for each object, by the kernels' rules."""

import math
from collections.abc import Sequence

import numpy as np

from .._imaging.records import Pixels
from .._matching import workspace
from .._matching.pattern import Pattern
from .._matching.query import Hits, Leeway
from .._native import library
from .._native.structs import address
from . import tolerances
from .patches import Patches, Slack, inspector_in
from .records import Selection, Target
from .rules import slack_of
from .terms import Terms


def leeway_of(terms: Terms) -> Leeway | None:
    """The rules on brightness and contrast, which a search applies as it goes."""
    brightness, dimmed, starker = (
        slack_of(name, terms) for name in ("brightness", "dimmed", "starker")
    )
    if min(brightness, dimmed, starker) == math.inf:
        return None
    brightness = min(tolerances.BRIGHTNESS * brightness, 255)
    return Leeway(brightness, tolerances.CONTRAST**dimmed, min(tolerances.CONTRAST**-starker, 255))


def patches_of(pattern: Pattern, terms: Terms) -> Patches:
    """The rules on patches, which `select` applies."""
    names = "patch hue", "patch detail", "patch fading"
    return Patches(pattern, Slack(*(slack_of(name, terms) for name in names)))


def select(
    pixels: Pixels,
    patches: Sequence[Patches],
    hits: Hits,
    limit: int | None,
    max_overlap: float,
) -> Hits:
    """Walk down ranked hits, keeping each whose patches pass and that is not covered.

    A hit's `job` is its index among `patches`.
    """
    if not len(hits):
        return hits
    targets = (Target * len(patches))(*[each.target for each in patches])
    most = len(hits) if limit is None else min(limit, len(hits))
    kept = np.empty(2 * most, np.int32)
    selection = Selection(address(hits), len(hits), pixels, address(targets), max_overlap, most)
    selection.kept = address(kept)
    if most > 1:
        width, height = max(t.width for t in targets), max(t.height for t in targets)
        latest = np.full((pixels.height // height + 3, pixels.width // width + 3), -1, np.int32)
        selection.cell_width, selection.cell_height = width, height
        selection.cells_across, selection.latest = latest.shape[1], address(latest)
    with workspace.borrowed() as memory:
        count = library.call("select", selection, inspector_in(memory))
    return hits.take(kept[:count])
