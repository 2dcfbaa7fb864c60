"""Steps as calls of `Screen`, in no language yet."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from PIL import Image

from .cutting import Spot
from .steps import Step

_ON_TARGET = 2  # pixels from a template's centre, within which a call needs no offset
_GLIDE = 0.1  # seconds: Qt's menus ignore a pointer that jumps in


class Place(NamedTuple):
    """Where a template is, once it is there, plus an offset."""

    template: str
    anchor: dict[str, str]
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


def calls(
    steps: Sequence[Step], name_of: Callable[[Image.Image], str], with_text: bool
) -> Iterator[Call]:
    def place(spot: Spot | None) -> Place:
        assert spot is not None
        template = name_of(spot.template)
        anchor = {spot.anchor[0]: name_of(spot.anchor[1])} if spot.anchor else {}
        is_off = abs(complex(*spot.offset)) > _ON_TARGET
        return Place(template, anchor, spot.offset if is_off else None)

    texts = 0
    for step in steps:
        held, count = step.first.modifiers, step.count if step.count > 1 else None
        button = step.name if step.name != "left" else None
        match step.kind:
            case "click" | "move" | "wait":
                template, anchor, offset = place(step.spot)
                options: dict[str, Any] = {**anchor, "offset": step.kind != "wait" and offset}
                if step.kind == "click":
                    options |= {"button": button, "clicks": count, "press_time": step.press_time}
                elif step.kind == "move":
                    options["duration"] = _GLIDE
                name = "wait" if step.kind == "wait" else f"find_and_{step.kind}"
                yield Call(name, [template], _given(options), held if step.kind == "click" else ())
            case "drag":
                options = {"start": place(step.spot), "button": button}
                yield Call("drag_to", [place(step.end)], _given(options), held)
            case "scroll":
                notches = step.count if step.name in ("up", "right") else -step.count
                turn = [notches] if step.name in ("up", "down") else [0, notches]
                yield Call("scroll", turn, {"at": place(step.spot)}, held)
            case "write":
                texts += 1
                yield Call("write", [step.name if with_text else Variable(f"TEXT_{texts}")], {})
            case "press":
                yield Call("press", [step.name], _given({"presses": count}))
            case "hotkey":
                yield Call("hotkey", [*held, step.name], {})
            case "gap":
                yield Call("", [f"A step is missing here: {step.name}."], {})


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}
