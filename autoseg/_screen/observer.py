"""Looking at the screen, in step with the last action."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from PIL import Image

from .._base.forks import cached_property
from .._base.geometry import Region, bounding
from .._base.options import SIDES, WAIT_OPTIONS, Settings, Where, checked
from .._desktop.seat import Shot
from .._matching.history import KnownFrame
from .._reading import finding
from .._reading.page import CONTEXT
from .._search.finder import Finder
from .._search.frame import Frame
from .._search.learning import learn
from .._search.plans import MAX_OVERLAP
from .._search.wanted import Item, listed, wanted
from .._targets.any_of import TargetLike
from .._targets.font import Font
from .._targets.match import AmbiguousMatchError, Match
from .._targets.stored_looks import is_learning
from .._tracing.tracer import note_look
from .evidence import attach
from .polling import Poller, Wait
from .reaction import Follower, Reaction, Standing
from .shots import differ, frame_of, on_desktop

_MOST_KEPT = 8  # frames
_MOST_KEPT_BYTES = 32 << 20  # beyond the latest

Search: TypeAlias = Callable[[Finder, Frame, Sequence[Item]], list[list[Match]]]
"""It gives each item's matches in a frame."""


def best(finder: Finder, frame: Frame, items: Sequence[Item]) -> list[list[Match]]:
    return [[match] if match else [] for match in finder.best(frame, items)]


def every(limit: int | None = None, max_overlap: float = MAX_OVERLAP) -> Search:
    return lambda finder, frame, items: [
        finder.every(frame, item, limit, max_overlap) for item in items
    ]


class Sight(NamedTuple):
    """What one look saw."""

    frame: Frame | None
    """`None` if nothing of the areas shows."""
    matches: list[list[Match]]
    """For each item."""
    is_moving: bool = False
    """Whether they are still gliding after a scroll, though there is no more time to wait."""

    @property
    def firsts(self) -> list[Match | None]:
        return [matches[0] if matches else None for matches in self.matches]


class Observer:
    """Keeps the last frame of each area, so as to search again only where it changed.

    `options` are the screen's own.
    """

    def __init__(self, poller: Poller, options: dict[str, Any], reaction: Reaction) -> None:
        self.connection, self.options = poller.connection, options
        self._poller, self._reaction = poller, reaction
        self._frames: dict[Region, KnownFrame] = {}

    def forget(self) -> None:
        """Let go of the frames."""
        self._frames = {}
        vars(self).pop("finder", None)

    @cached_property
    def finder(self) -> Finder:
        return Finder(self.connection.capture.template_scales)

    def settings(self, **call: Any) -> Settings:
        """Those of a call that has no template."""
        options = self.options | checked(call, WAIT_OPTIONS)
        return Settings(**{name: value for name, value in options.items() if name not in SIDES})

    def wanted(self, templates: Iterable[TargetLike], call: Mapping[str, Any]) -> list[Item]:
        sources = listed(templates)
        self.connection.check_usable()
        return wanted(sources, call, self.options)

    def _frame(self, choose: Callable[[], Region | None]) -> Frame | None:
        """A new one, of the area that `choose` gives. It knows the answers of the last."""
        return (shot := self.connection.view(choose)) and on_desktop(
            self._known(shot), self.connection
        )

    def frame_later(self, shot: Shot) -> Callable[[], Frame]:
        """For a shot that may never be searched. The display is asked nothing after this call."""
        profiles = self.connection.capture.layout().profiles
        return lambda: self._known(shot)._replace(profiles=profiles)

    def _known(self, shot: Shot) -> Frame:
        picture, area = shot
        last = self._frames.get(area)
        known = last.followed_by(picture) if last else KnownFrame(picture)
        # Replaced whole, never changed, so that threads need no lock.
        kept, spare_bytes = {area: known}, _MOST_KEPT_BYTES
        for region, other in self._frames.items():
            if region != area and len(kept) < _MOST_KEPT:
                spare_bytes -= other.picture.array.nbytes
                if spare_bytes >= 0:
                    kept[region] = other
        self._frames = kept
        return Frame(known.picture, area, known.search, remembers=True)

    def look(self, items: Sequence[Item], search: Search) -> Sight:
        """One frame around all the items' areas, whatever the last action was."""
        began, areas = (
            self.connection.clock.now(),
            dict.fromkeys(item.settings.where for item in items),
        )

        def around_all() -> Region | None:
            areas.update((where, self.connection.area(where)) for where in list(areas))
            return bounding(shown) if (shown := list(filter(None, areas.values()))) else None

        frame = self._frame(around_all)
        note_look(frame, items)
        if frame is None:
            return Sight(None, [[] for _ in items])
        placed = {
            index: item.within(area)
            for index, item in enumerate(items)
            if (area := areas[item.settings.where])
        }
        found = dict(zip(placed, search(self.finder, frame, list(placed.values())), strict=True))
        for index, matches in found.items():
            self._attach(matches, placed[index], frame, began)
        return Sight(frame, [found.get(index, []) for index in range(len(items))])

    def _attach(self, matches: list[Match], item: Item, frame: Frame, began: float) -> None:
        if matches:
            attach(matches, item, self.finder, frame, began, self._reaction.history)

    def _in_step(self, wait: Wait, look: Callable[[], Sight]) -> Iterator[Sight]:
        """A wait's looks, less those that may show what the last action is about to change."""
        follower = Follower(self._reaction, wait)
        for now in wait:
            sight, standing = look(), Standing.IN_STEP
            if frame := sight.frame:
                places = [match.region for matches in sight.matches for match in matches]
                standing = follower.standing(Shot(frame.picture, frame.region), places, now)
            if standing is Standing.TOO_EARLY:
                wait.hurry()
            else:
                yield sight._replace(is_moving=True) if standing is Standing.STILL_MOVING else sight

    def sights(self, wait: Wait, items: Sequence[Item], search: Search) -> Iterator[Sight]:
        return self._in_step(wait, lambda: self.look(items, search))

    def once(self, items: Sequence[Item], search: Search) -> Sight:
        """The first look that is in step."""
        return next(self.sights(self._poller.moment(), items, search))

    def glance(self, region: Region) -> Shot | None:
        """The pixels around a region, as they are now. They are not kept."""
        return self.connection.view(lambda: self._with_context(region))

    def _with_context(self, region: Region) -> Region | None:
        return self.connection.capture.layout().clip(region.grow(CONTEXT))

    def search_again(self, item: Item, shot: Shot, region: Region) -> list[Match]:
        """An item's matches in the part of its area that a glance at `region` shows."""
        frame = on_desktop(frame_of(shot), self.connection)
        began, area = self.connection.clock.now(), item.settings.region or region
        if (inside := area & region) is None:
            return []
        near = item._replace(settings=item.settings._replace(region=inside, unique=False))
        try:
            matches = self.finder.every(frame, near, 1 if item.anchors else None, MAX_OVERLAP)
        except AmbiguousMatchError:  # an anchor has gained a twin
            return []
        self._attach(matches, near, frame, began)
        return matches

    def learn(self, items: Sequence[Item], sight: Sight) -> bool:
        """Whether any that was missed has been given a new look."""
        if not is_learning():
            return False
        missed = (item for item, found in zip(items, sight.matches, strict=True) if not found)
        placed = [
            i.within(area) for i in missed if (area := self.connection.area(i.settings.where))
        ]
        return learn(self.finder, sight.frame, placed)

    def frames(self, wait: Wait, choose: Callable[[], Region | None]) -> Iterator[Frame]:
        """Those of an area that shows, once the program has reacted to all input."""
        self._reaction.await_display(self._reaction.limit(wait))
        for sight in self._in_step(wait, lambda: Sight(self._frame(choose), [])):
            assert sight.frame is not None
            yield sight.frame

    def frames_around(self, wait: Wait, where: Where) -> Iterator[Frame]:
        """With the context that reading needs."""
        for frame in self.frames(wait, lambda: self._with_context(self.connection.shown(where))):
            note_look(frame, ())
            yield frame

    def texts(
        self, wait: Wait, where: Where, model: str | Font, alphabet: str | None = None
    ) -> Iterator[str]:
        """What a region reads as, look after look."""
        for frame in self.frames_around(wait, where):
            yield self.finder.reader.read(frame, self.connection.shown(where), model, alphabet)

    def texts_of(self, wait: Wait, item: Item, model: str | Font) -> Iterator[str | None]:
        """What a target's best match reads as, look after look; `None` while it has none."""
        self._reaction.await_display(self._reaction.limit(wait))
        for sight in self.sights(wait, [item], best):
            (match,) = sight.firsts
            if match is None or match.text is not None:
                yield match.text if match else None
            elif shot := self.glance(match.region):
                yield self.finder.reader.read(frame_of(shot), match.region, model, None)
            else:
                yield None

    def read(self, where: Where, model: str | Font, alphabet: str | None = None) -> str:
        return next(self.texts(self._poller.moment(), where, model, alphabet))

    def table(self, where: Where, model: str, heading: Match | None) -> list[list[str]]:
        finding.prepare(model)
        frame = next(self.frames_around(self._poller.moment(), where))
        reader, area = self.finder.reader, self.connection.shown(where)
        return reader.table(
            frame, reader.table_under(frame, area, heading) if heading else area, model
        )

    def await_redraw(self) -> None:
        """Before a state is read, which the last action may be about to change."""
        self._reaction.await_display()

    def picture(self, where: Where) -> Shot:
        return self._picture(lambda: self.connection.shown(where))

    def _picture(self, choose: Callable[[], Region]) -> Shot:
        """As the first of `frames`, but it needs no matcher, which may have to be compiled."""
        wait = self._poller.moment()
        self._reaction.await_display()
        last: list[Shot] = []

        def look() -> Sight:
            shot = self.connection.view(choose)
            assert shot is not None
            if not last or differ(last[0], shot, shot.region) or last[0].region != shot.region:
                last[:] = [shot]
            return Sight(frame_of(last[0]), [])

        next(self._in_step(wait, look))
        return last[0]

    def screenshot(self, where: Where) -> Image.Image:
        picture, area = self.picture(where)
        image = picture.image()
        return image if image.size == area[2:] else image.resize(area[2:], Image.Resampling.BOX)

    def pixel(self, x: int, y: int) -> tuple[int, int, int]:
        capture, spot = self.connection.capture, Region(x, y, 1, 1)
        if not (capture.layout().clip(spot) or capture.layout(fresh=True).clip(spot)):
            raise ValueError(f"({x}, {y}) lies outside the desktop, which is {capture.layout()}")
        red, green, blue = self._picture(lambda: spot).picture.rgb()[0, 0].tolist()
        return red, green, blue
