"""The tools. Their docstrings and annotations are what an agent reads."""

import re
from typing import Annotated, Any, Literal, TypeAlias

from mcp.server.mcpserver import Image
from pydantic import Field

import autoseg

from . import answers
from .templates import Templates

LONGEST_WAIT, _USUAL_WAIT = 30.0, 5.0  # seconds
_MOST_TYPED, _MOST_REPEATS = 2000, 50
_ANY_LABEL = re.compile(".+")

Label: TypeAlias = Annotated[str | None, Field(description="A whole label, as read_text gives it")]
Picture: TypeAlias = Annotated[str | None, Field(description="A file in the folder of templates")]
Near: TypeAlias = Annotated[str | None, Field(description="Of several, the nearest to this label")]
Area: TypeAlias = Annotated[
    tuple[int, int, int, int] | None, Field(description="Only here: left, top, width and height")
]
Seconds: TypeAlias = Annotated[float, Field(description=f"Seconds, at most {LONGEST_WAIT:g}", ge=0)]
Typed: TypeAlias = Annotated[str, Field(max_length=_MOST_TYPED)]
Times: TypeAlias = Annotated[int, Field(ge=1, le=_MOST_REPEATS)]


class Looking:
    """Those that send no input."""

    def __init__(self, screen: autoseg.Screen, templates: Templates) -> None:
        self._screen, self._templates = screen, templates

    def _target(self, text: str | None, template: str | None) -> autoseg.Text | autoseg.Template:
        if (text is None) == (template is None):
            raise ValueError("give either `text` or `template`")
        return self._templates.named(template or "") if text is None else autoseg.Text(text)

    def read_text(self, region: Area = None) -> str:
        """Read the screen as labels, each with the place of its centre. Start with this."""
        labels = self._screen.snapshot(region).find_all(autoseg.Text(_ANY_LABEL))
        return answers.listed(answers.in_reading_order(labels)) or "No text can be read there."

    def find(
        self, text: Label = None, template: Picture = None, near: Near = None, region: Area = None
    ) -> str:
        """Look once for a label or a picture. Gives every place, or why there is none."""
        target, options = self._target(text, template), _options(near, region)
        if matches := self._screen.find_all(target, **options):
            return answers.listed(matches)
        return f"Not found: {answers.explained(self._screen.explain(target, **options))}"

    def wait(
        self,
        text: Label = None,
        template: Picture = None,
        gone: bool = False,
        region: Area = None,
        timeout: Seconds = _USUAL_WAIT,
    ) -> str:
        """Wait for a label or a picture to show, or with `gone` to vanish."""
        target, options = self._target(text, template), _options(None, region, timeout)
        if gone:
            self._screen.wait_vanish(target, **options)
            return f"{target.name!r} is gone."
        return answers.described(self._screen.wait(target, **options))

    def screenshot(self, region: Area = None) -> list[str | Image]:
        """A shrunk picture of the screen, or an enlarged one of a region. Text is cheaper."""
        text, png = answers.picture_of(self._screen.snapshot(region), region is not None)
        return [text, Image(data=png, format="png")]


class Acting(Looking):
    def click(
        self,
        text: Label = None,
        template: Picture = None,
        x: int | None = None,
        y: int | None = None,
        near: Near = None,
        region: Area = None,
        button: Literal["left", "middle", "right"] = "left",
        clicks: Annotated[int, Field(ge=1, le=3)] = 1,
        timeout: Seconds = _USUAL_WAIT,
    ) -> str:
        """Click a label or a picture, once it shows and is enabled; or else the place x, y."""
        if (
            x is not None
            and y is not None
            and all(v is None for v in (text, template, near, region))
        ):
            self._screen.click(x, y, button=button, clicks=clicks)
            return f"Clicked ({x}, {y})."
        if x is not None or y is not None or (text is None) == (template is None):
            raise ValueError("give either `text`, or `template`, or only `x` and `y`")
        target, options = self._target(text, template), _options(near, region, timeout)
        match = self._screen.find_and_click(target, button=button, clicks=clicks, **options)
        return f"Clicked {answers.described(match)}."

    def fill(
        self, label: str, text: Typed, near: Near = None, timeout: Seconds = _USUAL_WAIT
    ) -> str:
        """Replace the content of the field with this label, or choose an item of a drop-down."""
        self._screen.fill(label, text, **_options(near, None, timeout))
        return f"Filled in {label!r}."

    def set_checked(
        self, label: str, checked: bool = True, near: Near = None, timeout: Seconds = _USUAL_WAIT
    ) -> str:
        """Give the check box, radio button or switch that has this label a state."""
        options = _options(near, None, timeout)
        return answers.described(self._screen.set_checked(label, checked, **options))

    def type(self, text: Typed) -> str:
        """Type text where the focus is. A line break presses Enter."""
        self._screen.write(text)
        return f"Typed {len(text)} characters."

    def press(self, keys: str, times: Times = 1) -> str:
        """Press a key or a combination, such as "enter", "f5" or "ctrl+shift+s"."""
        names = re.findall(r"\s*([^+]*[^+\s]|\+)\s*(?:\+|$)", keys) or [keys]
        for _ in range(times):
            self._screen.press(names[0]) if len(names) == 1 else self._screen.hotkey(*names)
        return "Pressed."

    def scroll_to(
        self,
        text: Label = None,
        template: Picture = None,
        at: Annotated[str | None, Field(description="A label in the list to scroll")] = None,
        direction: Literal["down", "up", "left", "right"] = "down",
    ) -> str:
        """Scroll a list or a page until a label or a picture shows."""
        place = None if at is None else autoseg.Text(at)
        target = self._target(text, template)
        return answers.described(self._screen.scroll_to(target, place, direction))


def _options(near: str | None, region: object, timeout: float | None = None) -> dict[str, Any]:
    options = {"region": region} | ({} if near is None else {"near": autoseg.Text(near)})
    return options if timeout is None else options | {"timeout": min(timeout, LONGEST_WAIT)}
