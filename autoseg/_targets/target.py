"""What every kind of target does: it finds, describes and explains itself.

A kind is one subclass in one file. The layers above call these methods, and pass in what they
share among all targets: a `Finder` for searching, and an `Examiner` for explaining.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar

from PIL import Image

if TYPE_CHECKING:
    from .._base.geometry import Region
    from .._explaining.examiner import Examiner
    from .._search.finder import Finder, Request
    from .._search.frame import Frame
    from .._search.wanted import Item
    from .causes import Finding
    from .match import Match


class Target:
    """Something to look for. An `item` is the target itself, with the options of one search."""

    _options: Mapping[str, Any] = MappingProxyType({})
    """Search options of its own."""
    _is_picture: ClassVar[bool] = False
    """Whether its pixels are compared, so that `confidence`, `scale` and the like apply."""
    _is_local: ClassVar[bool] = True
    """Whether the pixels around a match are enough to find it again."""
    _given: Sequence[Any] = ()
    """Its members, as the caller passed them."""

    # Describing

    @property
    def name(self) -> str:
        """What messages call it."""
        raise NotImplementedError

    def image(self) -> Image.Image:
        """A picture that stands for it in reports."""
        raise NotImplementedError

    @property
    def _subject(self) -> str:
        """The words with which an explanation begins."""
        return repr(self.name)

    @property
    def _as_argument(self) -> str:
        """How a trace writes it in a call."""
        return repr(self)

    # Finding

    @property
    def _members(self) -> Sequence[Target]:
        """The other targets that it is made of. They are prepared with it."""
        return ()

    def _load(self) -> None:
        """Do now whatever is slow and must not count against a timeout."""

    def _least_size(self, finder: Finder, item: Item) -> tuple[int, int]:
        """The smallest area in which it can match."""
        return 1, 1

    def _matches(self, finder: Finder, request: Request) -> list[Match]:
        """One for each object, best first. Those that the anchors rule out may be left out."""
        raise NotImplementedError

    def _as_anchor(self, finder: Finder, frame: Frame, item: Item, side: str, at: Region) -> Region:
        """What a match covers when other things are to lie on one side of it."""
        return at

    @classmethod
    def _best_of_each(
        cls, finder: Finder, frame: Frame, items: Sequence[Item]
    ) -> list[Match | None]:
        """For items of this kind that have no anchors. A kind can share work among them."""
        return [finder.first(frame, item) for item in items]

    @classmethod
    def _matches_of_each(cls, finder: Finder, requests: Sequence[Request]) -> list[list[Match]]:
        """For requests to targets of this kind, on one frame. A kind can share work among them."""
        return [each.item.template._matches(finder, each) for each in requests]

    # Explaining

    def _diagnose(self, examiner: Examiner, item: Item) -> Finding:
        """Whether it matches, and if not why. The item has no anchors."""
        return (
            examiner.if_found(item) or examiner.if_outside(item) or self._why_absent(examiner, item)
        )

    def _why_absent(self, examiner: Examiner, item: Item) -> Finding:
        """What comes closest, when it matches nowhere."""
        raise NotImplementedError
