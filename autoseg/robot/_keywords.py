"""The keywords: the methods of `Screen`, the assertions, and the makers of targets."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import autoseg
from autoseg._notation import target_of

from ._arguments import converted

SEARCH_OPTIONS = (
    *("confidence", "region", "scale", "check_color", "check_detail", "strict", "unique", "method"),
    *("left_of", "right_of", "above", "below", "near", "window"),
)
WAIT_OPTIONS = ("timeout", "settle", *SEARCH_OPTIONS)
_UNPACKED = {
    "SearchOptions": SEARCH_OPTIONS,
    "WaitOptions": WAIT_OPTIONS,
    "ClickOptions": ("duration", "press_time", *WAIT_OPTIONS),
}
_METHODS = """
    find find_all find_any find_each explain read_text screenshot pixel size monitors clipboard
    wait wait_any wait_vanish wait_stable bring_to_front find_and_click find_and_move
    position move_to move_by click double_click right_click middle_click mouse_down mouse_up
    scroll_to read_table snapshot
    drag_to drag_by scroll write press hotkey key_down key_up release_all
"""
_Parameter = inspect.Parameter


def should_be_visible(screen: autoseg.Screen, template: Any, **options: Any) -> autoseg.Match:
    """Wait until the target is there and return its match, or fail."""
    return screen.expect(template, **options).to_be_visible()


def should_be_hidden(screen: autoseg.Screen, template: Any, **options: Any) -> None:
    """Wait until nothing matches the target, or fail."""
    screen.expect(template, **options).to_be_hidden()


def should_have_count(
    screen: autoseg.Screen, template: Any, count: int, **options: Any
) -> list[autoseg.Match]:
    """Wait until exactly `count` places match the target and return them, or fail."""
    return screen.expect(template, **options).to_have_count(count)


def should_have_text(screen: autoseg.Screen, target: Any, text: Any, **options: Any) -> str:
    """Wait until a target, a match or a region reads as `text` and return that, or fail.

    With `regex:` before it, the text is a pattern.
    """
    if isinstance(text, str) and text.startswith(("regex:", "text:")):
        text = target_of(text)
    return screen.expect(target, **options).to_have_text(text)


def should_be_checked(
    screen: autoseg.Screen, box: Any, checked: bool = True, **options: Any
) -> autoseg.Match:
    """Wait until the check box with this label shows the state and return its match, or fail."""
    target = box if isinstance(box, autoseg.CheckBox) else autoseg.CheckBox(box)
    return screen.expect(target, **options).to_be_checked(checked)


def should_be_enabled(
    screen: autoseg.Screen, template: Any, enabled: bool = True, **options: Any
) -> autoseg.Match:
    """Wait until a text, a check box or a field shows the state and return its match, or fail."""
    return screen.expect(template, **options).to_be_enabled(enabled)


def check_box(_: autoseg.Screen, label: Any) -> autoseg.CheckBox:
    """Return a target for the check box, radio button or switch that has a label."""
    return autoseg.CheckBox(label)


def field(_: autoseg.Screen, label: Any) -> autoseg.Field:
    """Return a target for the input box, spin box or drop-down that has a label."""
    return autoseg.Field(label)


def fill(screen: autoseg.Screen, field: Any, text: str, **options: Any) -> None:
    """Replace the content of the field with this label, or choose that item of a drop-down.

    Any target but a picture's path may stand for the label.
    """
    screen.fill(field, text, **options)


def set_checked(
    screen: autoseg.Screen, box: Any, checked: bool = True, **options: Any
) -> autoseg.Match:
    """Click the check box with this label if need be, and wait for it to show the state."""
    return screen.set_checked(box, checked, **options)


def text(
    _: autoseg.Screen,
    text: str,
    *,
    ignore_case: bool = False,
    within_line: bool = False,
    model: str | None = None,
) -> Any:
    """Return a text target with options. With `regex:` before it, the text is a pattern."""
    notation = text if text.startswith("regex:") else f"text:{text}"
    return target_of(notation, ignore_case=ignore_case, within_line=within_line, model=model)


def color(_: autoseg.Screen, color: Any, tolerance: int = 16, min_area: int = 16) -> autoseg.Color:
    """Return a target for the patches of a colour, such as `red` or `\\#e01b24`."""
    return autoseg.Color(color, tolerance, min_area)


def sprite(
    _: autoseg.Screen, *images: Any, mirror: bool = False, visible: float = 1.0
) -> autoseg.Sprite:
    """Return a target for a game object, whose background does not count."""
    return autoseg.Sprite(*images, mirror=mirror, visible=visible)


def font(_: autoseg.Screen, *texts_and_images: Any) -> autoseg.Font:
    """Return a `model` for a game's own lettering, from texts, each followed by its picture."""
    if len(texts_and_images) % 2:
        raise ValueError("each text needs a picture after it")
    return autoseg.Font(dict(zip(texts_and_images[::2], texts_and_images[1::2], strict=True)))


def any_of(_: autoseg.Screen, *targets: Any) -> autoseg.AnyOf:
    """Return a target that matches wherever one of these does."""
    return autoseg.AnyOf(*targets)


def template(
    _: autoseg.Screen, image: Any, *, mask: Any = None, trim: bool = False, **options: Any
) -> autoseg.Template:
    """Return a picture target that has a mask, or options of its own."""
    return autoseg.Template(image, mask=mask, trim=trim, **options)


class Keyword(NamedTuple):
    """Its function takes a screen first."""

    function: Callable[..., Any]

    def _parameters(self) -> Iterator[_Parameter]:
        """With a list of targets as any number of cells, and each option by its name."""
        for each in list(inspect.signature(self.function).parameters.values())[1:]:
            if each.name == "templates":
                yield each.replace(kind=_Parameter.VAR_POSITIONAL)
            elif each.kind is _Parameter.VAR_KEYWORD:
                kinds = (names for kind, names in _UNPACKED.items() if kind in str(each.annotation))
                for name in next(kinds, WAIT_OPTIONS):
                    yield _Parameter(name, _Parameter.KEYWORD_ONLY, default=None)
            else:
                yield each

    @property
    def arguments(self) -> list[str | tuple[str, Any]]:
        listed: list[str | tuple[str, Any]] = []
        has_star = False
        for each in self._parameters():
            if each.kind is _Parameter.KEYWORD_ONLY and not has_star:
                listed.append("*")
            has_star |= each.kind in (_Parameter.KEYWORD_ONLY, _Parameter.VAR_POSITIONAL)
            if each.kind is _Parameter.VAR_POSITIONAL:
                listed.append(f"*{each.name}")
            elif each.default is _Parameter.empty:
                listed.append(each.name)
            else:
                listed.append((each.name, None if each.default is ... else each.default))
        return listed

    @property
    def documentation(self) -> str:
        """In Robot's markup."""
        return re.sub("`([^`]+)`", r"``\1``", inspect.getdoc(self.function) or "")

    def run(self, screen: object, cells: Sequence[Any], named: Mapping[str, Any]) -> Any:
        parameters = list(self._parameters())
        given = inspect.Signature(parameters).bind(*cells, **named).arguments
        positional: list[Any] = []
        options: dict[str, Any] = {}
        for each in (parameter for parameter in parameters if parameter.name in given):
            value = given[each.name]
            if each.kind is _Parameter.VAR_POSITIONAL:
                flat = [x for cell in value for x in (cell if isinstance(cell, list) else [cell])]
                values = converted(each.name, flat)
                positional += [values] if each.name == "templates" else values
            else:
                options[each.name] = converted(each.name, value)
        if parameters and parameters[0].name == "templates":
            positional = positional or [[]]
        return self.function(screen, *positional, **options)


_ASSERTIONS = should_be_visible, should_be_hidden, should_have_count, should_have_text
_FORMS = fill, set_checked, should_be_checked, should_be_enabled
_MAKERS = text, check_box, field, color, sprite, font, any_of, template
KEYWORDS = {name: Keyword(getattr(autoseg.Screen, name)) for name in _METHODS.split()}
KEYWORDS |= {function.__name__: Keyword(function) for function in (*_ASSERTIONS, *_FORMS, *_MAKERS)}
