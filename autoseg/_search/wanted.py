"""A target together with the options of one search."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from .._base.geometry import Region
from .._base.options import PICTURE_OPTIONS, SIDES, Settings
from .._base.paths import warn
from .._targets.any_of import TargetLike, as_target
from .._targets.target import Target
from .._targets.template import Template

Kind = TypeVar("Kind", bound=Target, covariant=True)


class Wanted(NamedTuple, Generic[Kind]):
    """A target, and the options that apply to it."""

    template: Kind
    settings: Settings
    anchors: "tuple[tuple[str, Region | Item], ...]" = ()
    """Each with the name of its option."""
    members: "tuple[Item, ...]" = ()
    """The targets that it is made of."""

    def within(self, area: Region | None) -> "Wanted[Kind]":
        return self._replace(settings=self.settings._replace(region=area))

    @property
    def needs_every_match(self) -> bool:
        """Whether the best match alone does not settle the answer."""
        return bool(self.anchors) or self.settings.unique

    def inside(self, whole: "Item") -> "Wanted[Kind] | None":
        """This anchor or member, kept to the area of the whole search; `None` if outside it."""
        own, area = self.settings.region, whole.settings.region
        shared = own & area if own and area else own or area
        return None if own and not shared else self.within(shared)

    def parts(self) -> "Iterator[Item]":
        """Itself, and all that it takes to search for it."""
        yield self
        for part in *self.members, *(anchor for _, anchor in self.anchors):
            yield from part.parts() if isinstance(part, Wanted) else ()


Item: TypeAlias = Wanted[Target]
Pictured: TypeAlias = Wanted[Template]


def listed(templates: Iterable[TargetLike]) -> list[TargetLike]:
    """Check a caller's list of targets."""
    if isinstance(templates, str | bytes | os.PathLike) or not isinstance(templates, Iterable):
        raise TypeError(f"expected a list of templates, not one {type(templates).__name__}")
    if getattr(templates, "ndim", 4) < 4 or hasattr(templates, "read"):
        raise TypeError("expected a list of templates, not one image")
    return list(templates)


def wanted(
    sources: Sequence[TargetLike], call: Mapping[str, Any], screen: Mapping[str, Any]
) -> list[Item]:
    """Prepare targets. The call's options beat a template's, which beat the screen's."""
    items = [_prepared(source, call, screen) for source in sources]
    if items and (given := PICTURE_OPTIONS.intersection(call)):
        parts = [part for item in items for part in item.parts()]
        if not any(part.template._is_picture for part in parts):
            warn(f"`{min(given)}` is for pictures, and has no effect on a text or a colour")
        elif "paper" in given and all(part.settings.method != "paper" for part in parts):
            warn('`paper` has no effect without method="paper"')
    return items


def _prepared(source: TargetLike, call: Mapping[str, Any], screen: Mapping[str, Any]) -> Item:
    target = as_target(source)
    options = {**screen, **target._options, **call}
    target._load()
    if not target._members and options.keys().isdisjoint(SIDES):
        return Wanted(target, Settings(**options))
    # Anchors and members are searched for where the whole is, and there may be any number of each.
    own = {*SIDES, "region", "window", "unique"}
    shared_call, shared = (
        {k: v for k, v in each.items() if k not in own} for each in (call, screen)
    )
    anchors = tuple(
        (side, anchor if isinstance(anchor, Region) else _prepared(anchor, shared_call, shared))
        for side in SIDES
        if (anchor := options.pop(side, None)) is not None
    )
    members = tuple(_prepared(member, shared_call, shared) for member in target._members)
    return Wanted(target, Settings(**options), anchors, members)
