"""Steps as calls of `Screen`, in no language yet."""

import collections
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from PIL import Image

from .naming import Label, Spot
from .steps import Step

_ON_TARGET = 2  # pixels from a template's centre, within which a call needs no offset
_GLIDE = 0.1  # seconds: Qt's menus ignore a pointer that jumps in


class Place(NamedTuple):
    """Where a template is, once it is there, plus an offset."""

    template: str | Label
    anchor: dict[str, str | Label]
    offset: tuple[int, int] | None


class Variable(NamedTuple):
    """One of the environment, which stands for text that was left out."""

    name: str


class Call(NamedTuple):
    """With no `name`, it stops the script with a message."""

    name: str
    arguments: Sequence[Any]
    options: dict[str, Any]
    held: tuple[str, ...] = ()
    claim: tuple[str, Sequence[Any]] | None = None
    """Of `expect`: the name of the assertion after its "to_", and its arguments."""


class Calls:
    """`name_of` saves a picture. Unless `with_text`, typed text is left out."""

    def __init__(self, name_of: Callable[[Image.Image], str], with_text: bool) -> None:
        self._name_of, self._with_text, self._texts = name_of, with_text, 0

    def of(self, steps: Sequence[Step]) -> Iterator[Call]:
        left = list(steps)
        while left:
            used, calls = self._filling(left) or self._scrolling(left) or (1, [self._call(left[0])])
            del left[:used]
            yield from calls

    def _place(self, spot: Spot | None) -> Place:
        def target(source: Image.Image | Label) -> str | Label:
            return source if isinstance(source, Label) else self._name_of(source)

        assert spot is not None
        template = target(spot.template)
        anchor = {spot.anchor[0]: target(spot.anchor[1])} if spot.anchor else {}
        is_off = abs(complex(*spot.offset)) > _ON_TARGET
        return Place(template, anchor, spot.offset if is_off else None)

    def _text(self, step: Step) -> str | Variable:
        self._texts += 1
        return step.name if self._with_text else Variable(f"TEXT_{self._texts}")

    def _filling(self, steps: list[Step]) -> tuple[int, list[Call]] | None:
        """A click on a field, and typing into it while it is empty or all selected."""
        click, label = steps[0], _label(steps[0], "Field")
        if not (label and click.spot and click.spot.match and _is_plain_click(click)):
            return None
        clearing = list(itertools.takewhile(_clears, steps[1:]))
        value = click.spot.match.text
        is_word = click.count == 2 and value is not None and value.isalnum()
        is_selected = is_word or click.count > 2 or any(x.kind == "hotkey" for x in clearing)
        typing = steps[1 + len(clearing) :][:1]
        if not (typing and typing[0].kind == "write" and (value == "" or is_selected)):
            return None
        return len(clearing) + 2, [Call("fill", [label.text, self._text(typing[0])], {})]

    def _scrolling(self, steps: list[Step]) -> tuple[int, list[Call]] | None:
        """Turns of the wheel that end in something being done to a label."""
        turns = list(
            itertools.takewhile(lambda x: x.kind == "scroll" and not x.first.modifiers, steps)
        )
        after = steps[len(turns) :][:1]
        if not (turns and after and after[0].spot and isinstance(after[0].spot.template, Label)):
            return None
        ways = collections.Counter[str]()
        for turn in turns:
            ways[turn.name] += turn.count
        goal, way = self._place(after[0].spot), ways.most_common(1)[0][0]
        options = {"at": self._place(turns[0].spot), "direction": way != "down" and way}
        return len(turns), [Call("scroll_to", [goal.template], _given(options) | goal.anchor)]

    def _call(self, step: Step) -> Call:
        held, count = step.first.modifiers, step.count if step.count > 1 else None
        button = step.name if step.name != "left" else None
        box = _label(step, "CheckBox")
        match step.kind:
            case "click" if (
                box and step.checked is not None and _is_plain_click(step) and not count
            ):
                return Call("set_checked", [box.text, *([] if step.checked else [False])], {})
            case "click" | "move" | "wait":
                template, anchor, offset = self._place(step.spot)
                options: dict[str, Any] = {**anchor, "offset": step.kind != "wait" and offset}
                if step.kind == "click":
                    options |= {"button": button, "clicks": count, "press_time": step.press_time}
                elif step.kind == "move":
                    options["duration"] = _GLIDE
                name = "wait" if step.kind == "wait" else f"find_and_{step.kind}"
                return Call(name, [template], _given(options), held if step.kind == "click" else ())
            case "expect":
                template, anchor, _ = self._place(step.spot)
                return Call("expect", [template], {**anchor}, (), self._claim(step))
            case "drag":
                options = {"start": self._place(step.spot), "button": button}
                return Call("drag_to", [self._place(step.end)], _given(options), held)
            case "scroll":
                notches = step.count if step.name in ("up", "right") else -step.count
                turn = [notches] if step.name in ("up", "down") else [0, notches]
                return Call("scroll", turn, {"at": self._place(step.spot)}, held)
            case "write":
                return Call("write", [self._text(step)], {})
            case "press":
                return Call("press", [step.name], _given({"presses": count}))
            case "hotkey":
                return Call("hotkey", [*held, step.name], {})
            case "gap":
                return Call("", [f"A step is missing here: {step.name}."], {})

    def _claim(self, step: Step) -> tuple[str, Sequence[Any]]:
        """The most telling that can be asserted of it."""
        match = step.spot and step.spot.match
        if match and match.checked is not None:
            return "be_checked", [] if match.checked else [False]
        if match and match.enabled is False:
            return "be_enabled", [False]
        if match and _label(step, "Field") and match.text is not None and self._with_text:
            return "have_text", [match.text]
        return "be_visible", []


def _label(step: Step, kind: str) -> Label | None:
    target = step.spot and step.spot.template
    return target if isinstance(target, Label) and target.kind == kind else None


def _is_plain_click(step: Step) -> bool:
    return (step.kind, step.name, step.first.modifiers) == ("click", "left", ())


def _clears(step: Step) -> bool:
    is_select_all = (step.kind, step.first.modifiers, step.name) == ("hotkey", ("ctrl",), "a")
    return is_select_all or (step.kind == "press" and step.name in ("backspace", "delete"))


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}
