"""Where a screenshot lies on the desktop, for the tools."""

from collections.abc import Sequence

import autoseg


def desktop_origin(monitors: Sequence[autoseg.Region]) -> tuple[int, int]:
    """The place on the desktop of the first pixel of a screenshot of these monitors."""
    return min(m.left for m in monitors), min(m.top for m in monitors)
