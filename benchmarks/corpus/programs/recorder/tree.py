"""Walks the accessibility trees of the programs on the desktop."""

import contextlib
import functools
from collections.abc import Iterator, Sequence

import gi

gi.require_versions({"Atspi": "2.0", "Gtk": "3.0"})
from gi.repository import Atspi, GLib, Gtk  # noqa: E402

from . import display  # noqa: E402
from .looks import Look  # noqa: E402
from .nodes import FIELDS, Box, Node, caption, grown, holds, intersection, overlap  # noqa: E402

Accessible = Atspi.Accessible
_SCREEN = Atspi.CoordType.SCREEN
_MOST_CHILDREN = 300
_MENUS = {"menu", "popup menu"}
_CLIPPING = {"scroll pane", "viewport", "document web", "table", "tree table", "tree", "list"}
_STATES = "showing sensitive enabled checked indeterminate editable multi-line focused selected"


class Tree:
    def __init__(self, look: Look) -> None:
        self._look = look
        self._ruler = Gtk.Label()
        self._factor: float = 1
        """Some toolkits report their boxes unscaled, though never those in a web page."""
        self._drop = 0
        """LibreOffice places what is in its root pane as if there were no menu bar above."""
        Atspi.set_timeout(20_000, 20_000)

    @functools.cache  # noqa: B019 (there is one tree)
    def width(self, text: str) -> int:
        return self._ruler.create_pango_layout(text).get_pixel_size()[0] * self._look.zoom

    def box(self, accessible: Accessible, ancestors: Sequence[str] = ()) -> Box:
        return self._placed(Atspi.Component.get_extents(accessible, _SCREEN), ancestors)

    def walk(self) -> list[tuple[Node, Accessible]]:
        stack, frames = display.windows(), list(_frames())
        if not (stack and frames):
            return []
        top = stack[-1]
        boxes = [Atspi.Component.get_extents(frame, _SCREEN) for frame in frames]
        self._factor = min(
            (1, self._look.scale),
            key=lambda k: min(abs(b.width * k - w.box[2]) for b in boxes for w in stack),
        )
        front = max(frames, key=lambda frame: overlap(self.box(frame), top.box))
        found = []
        for frame in frames:
            for node, accessible in self._below(frame, (), display.SCREEN):
                in_menu = "document web" not in node.ancestors and bool(_MENUS & {*node.ancestors})
                belongs = in_menu if top.popup else frame == front and not in_menu
                on_top = belongs and holds(top.box, node.text_box or node.box, 2)
                found.append((node._replace(on_top=on_top), accessible))
        return found

    def _placed(self, box: Atspi.Rect, ancestors: Sequence[str]) -> Box:
        factor = 1 if "document web" in ancestors else self._factor
        left, top, *size = (round(n * factor) for n in (box.x, box.y, box.width, box.height))
        # Below a filler, the widgets are GTK's again.
        misplaced = "root pane" in ancestors and "filler" not in ancestors
        return left, top + self._drop * misplaced, *size

    def _below(
        self, accessible: Accessible, ancestors: tuple[str, ...], clip: Box
    ) -> Iterator[tuple[Node, Accessible]]:
        # A node can vanish while it is read.
        with contextlib.suppress(GLib.Error):
            node = self._node(accessible, ancestors, clip)
            if node is None:
                return
            yield node, accessible
            if node.children > _MOST_CHILDREN:
                return
            if node.role == "root pane":
                self._drop = clip[1] + clip[3] - node.box[1] - node.box[3]
            elif node.role in _MENUS and "document web" not in ancestors:
                clip = display.SCREEN
            elif node.role in _CLIPPING or not ancestors:
                clip = intersection(clip, node.box)
            elif node.role in ("filler", "panel") and not {"document web", "root pane"} & {
                *ancestors
            }:
                clip = intersection(clip, node.box)  # Qt's scroll areas are among these.
            elif "document web" in ancestors and node.text and "\ufffc" not in node.text:
                clip = intersection(clip, grown(node.box, 3))
            for index in range(node.children):
                if child := accessible.get_child_at_index(index):
                    yield from self._below(child, (*ancestors, node.role), clip)

    def _node(self, accessible: Accessible, ancestors: tuple[str, ...], clip: Box) -> Node | None:
        present = {state.value_nick for state in accessible.get_state_set().get_states()}
        # In a web page, a node that does not show can have children that do.
        if "showing" not in present and "document web" not in ancestors:
            return None
        interfaces = accessible.get_interfaces()
        if "Component" not in interfaces:
            return None
        role, name = accessible.get_role_name(), accessible.get_name() or ""
        if role == "menu bar" and ancestors[-1:] == ("root pane",):
            return None  # LibreOffice's own, which GTK's replaces on the screen
        text, text_box, extras = "", None, name.split("\t")[1:]
        if "Text" in interfaces:
            text = text_of(accessible)[:2000]
            if words := text.strip("\ufffc \n"):
                start = text.index(words)
                extents = Atspi.Text.get_range_extents(
                    accessible, start, start + len(words), _SCREEN
                )
                text_box = self._placed(extents, ancestors) if extents.width > 0 else None
            elif "editable" in present:
                attributes = accessible.get_attributes() or {}
                extras += [value for key, value in attributes.items() if "placeholder" in key]
        if role.endswith("menu item") and "Action" in interfaces:
            extras += _accelerator(Atspi.Action.get_key_binding(accessible, 0) or "")
        return Node(
            role=role,
            name=name,
            text=text,
            box=self.box(accessible, (*ancestors, role) if role == "document web" else ancestors),
            text_box=text_box,
            clip=clip,
            states=[state for state in _STATES.split() if state in present],
            ancestors=ancestors,
            children=accessible.get_child_count(),
            on_top=False,
            width=self.width(caption(name, text)),
            extras=extras,
            label=self._label(accessible, ancestors) if role in FIELDS else None,
        )

    def _label(self, field: Accessible, ancestors: Sequence[str]) -> tuple[str, Box] | None:
        for relation in field.get_relation_set():
            is_label = relation.get_relation_type() == Atspi.RelationType.LABELLED_BY
            label = is_label and relation.get_n_targets() and relation.get_target(0)
            if label and label != field:
                return caption(label.get_name() or "", ""), self.box(label, ancestors)
        return None


def text_of(accessible: Accessible) -> str:
    return Atspi.Text.get_text(accessible, 0, -1) or ""


def has_selection(accessible: Accessible) -> bool:
    if Atspi.Text.get_n_selections(accessible) < 1:
        return False
    selection = Atspi.Text.get_selection(accessible, 0)
    return selection.start_offset != selection.end_offset


def _frames() -> Iterator[Accessible]:
    desktop = Atspi.get_desktop(0)
    desktop.clear_cache()
    for program in map(desktop.get_child_at_index, range(desktop.get_child_count())):
        with contextlib.suppress(GLib.Error, AttributeError):
            for frame in map(program.get_child_at_index, range(program.get_child_count())):
                if frame and frame.get_state_set().contains(Atspi.StateType.SHOWING):
                    yield frame


def _accelerator(binding: str) -> list[str]:
    """GTK gives "mnemonic;path;accelerator", and Qt the accelerator as it is drawn."""
    last = binding.split(";")[-1]
    if ";" in binding and last:
        last = Gtk.accelerator_get_label(*Gtk.accelerator_parse(last))
    return [last] if last else []
