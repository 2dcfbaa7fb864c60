"""Telling whether the user has pushed the pointer into a corner."""

from collections.abc import Callable, Sequence

from .._base.errors import FailSafeError
from .._base.geometry import Point, Region, bounding


def on_desktop(point: tuple[int, int], monitors: Sequence[Region]) -> bool:
    """Whether some monitor shows the point."""
    x, y = point
    return any(m.left <= x < m.right and m.top <= y < m.bottom for m in monitors)


def in_corner(point: Point, monitors: Sequence[Region]) -> bool:
    """Whether the pointer is stopped both sideways and vertically: not where monitors meet."""
    x, y = point
    # Some X servers let the pointer into the gaps between monitors, up to the box around them.
    room = monitors if on_desktop(point, monitors) else [bounding(monitors)]
    free_sideways = on_desktop((x - 1, y), room) and on_desktop((x + 1, y), room)
    free_vertically = on_desktop((x, y - 1), room) and on_desktop((x, y + 1), room)
    return on_desktop(point, room) and not free_sideways and not free_vertically


class FailSafe:
    """Remembers the last harmless place of one display's pointer."""

    def __init__(self) -> None:
        self.accepted: Point | None = None
        """Where it was last seen outside a corner, or last put by us."""

    def check(self, point: Point, monitors: Callable[[], Sequence[Region]]) -> None:
        """Raise `FailSafeError` if the pointer is in a corner and we did not put it there."""
        if point != self.accepted:
            now = monitors()
            # When the desktop shrinks from under the pointer, the system moves it to the edge.
            if in_corner(point, now) and bounding(now).contains(self.accepted or point):
                raise FailSafeError(
                    f"stopped, because the pointer was pushed into the corner at {tuple(point)}. "
                    "Move it away to go on.",
                    remedies=["no fail-safe"],
                )
        self.accepted = point
