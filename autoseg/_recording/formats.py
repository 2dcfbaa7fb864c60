"""Calls as a script, a test or a Robot Framework suite. Whatever a user typed stays text."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .calls import Call, Place, Variable
from .naming import Label

_SETTLE = 0.1  # seconds: a window that is opening has time to find its place


def _in_python(value: Any) -> str:
    if isinstance(value, Variable):
        return f'os.environ["{value.name}"]'
    if isinstance(value, Label):
        return f"{value.kind}({_in_python(value.text)})"
    if isinstance(value, Place) and not (value.anchor or value.offset):
        return _in_python(value.template)
    if isinstance(value, Place):
        found = _python_call(Call("wait", [value.template], value.anchor))
        return f"{found}.at{value.offset}" if value.offset else found
    source = repr(value)
    return f'"{source[1:-1]}"' if isinstance(value, str) and '"' not in value else source


def _python_call(call: Call) -> str:
    options = (f"{name}={_in_python(value)}" for name, value in call.options.items())
    line = f"screen.{call.name}({', '.join([*map(_in_python, call.arguments), *options])})"
    if call.claim:
        line += f".to_{call.claim[0]}({', '.join(map(_in_python, call.claim[1]))})"
    return line


def _python_lines(calls: Sequence[Call]) -> Iterator[str]:
    for call in calls:
        if call.held:
            yield f"with {_python_call(Call('hold', call.held, {}))}:"
        line = (
            _python_call(call)
            if call.name
            else f"raise RuntimeError({_in_python(*call.arguments)})"
        )
        yield "    " * bool(call.held) + line


def _imports(calls: Sequence[Call]) -> list[str]:
    uses_variables = any(isinstance(each, Variable) for call in calls for each in call.arguments)
    return ["import os", ""] if uses_variables else []


def _kinds(value: Any) -> Iterator[str]:
    """Those of the labels anywhere in some calls."""
    if isinstance(value, Label):
        yield value.kind
    elif isinstance(value, tuple | list | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _kinds(each)


def _targets(calls: Sequence[Call]) -> list[str]:
    kinds = sorted(set(_kinds(list(calls))))
    return [f"from autoseg import {', '.join(kinds)}"] if kinds else []


def script(calls: Sequence[Call], _title: str) -> list[str]:
    start = "import autoseg", *_targets(calls), "", f"screen = autoseg.Screen(settle={_SETTLE})", ""
    return [*_imports(calls), *start, *_python_lines(calls)]


def test(calls: Sequence[Call], title: str) -> list[str]:
    name = "_".join(re.findall("[a-z0-9]+", title.lower().removeprefix("test_"))) or "steps"
    body = [*_python_lines(calls)] or ["pass"]
    imports = [*_imports(calls), *(line for each in _targets(calls) for line in (each, ""))]
    start = [*imports, ""] if imports else []
    return [*start, f"def test_{name}(screen):", *(f"    {line}" for line in body)]


def _in_robot(value: Any) -> str:
    if isinstance(value, Variable):
        return f"%{{{value.name}}}"
    if isinstance(value, Label):
        return f"{value.kind.lower()}:{_in_robot(value.text)}"
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    text = re.sub(r"\\|=|^#|[$@&%](?=\{)|^(?=\.\.\.$|…$)", r"\\\g<0>", str(value))
    # Two spaces end a cell, and any other kind counts as one.
    text = re.sub(r"^ | $|(?<= ) |[^\S ]", lambda space: f"\\u{ord(space[0]):04x}", text)
    return "".join(each if each.isprintable() else f"\\U{ord(each):08x}" for each in text)


def _robot_lines(call: Call) -> Iterator[str]:
    keyword, more = (f"should_{call.claim[0]}", call.claim[1]) if call.claim else (call.name, [])
    cells, arguments = [keyword.replace("_", " ").title() or "Fail"], [*call.arguments, *more]
    if call.name in ("fill", "set_checked") or keyword == "should_have_text":
        own = int(keyword == "should_have_text")  # which a prefix would turn into something else
        if str(arguments[own]).startswith(("text:", "regex:", "field:", "checkbox:")):
            arguments[own] = Label("Text", arguments[own])
    for name, value in *((None, each) for each in arguments), *call.options.items():
        if not isinstance(value, Place):
            cell = _in_robot(value)
        elif value.anchor or value.offset:
            variable = name or "end"
            (wait,) = _robot_lines(Call("wait", [value.template], value.anchor))
            yield f"${{{variable}}} =    {wait}"
            cell = f"${{{variable}.at{value.offset}}}" if value.offset else f"${{{variable}}}"
        else:
            cell = _in_robot(value.template)
        cells.append(f"{name}={cell}" if name else cell)
    yield from (f"Key Down    {key}" for key in call.held)
    yield "    ".join(cells)
    yield from (f"Key Up    {key}" for key in reversed(call.held))


def suite(calls: Sequence[Call], title: str) -> list[str]:
    name = " ".join(re.findall(r"[^\W_]+", title)).capitalize() or "Steps"
    body = [line for call in calls for line in _robot_lines(call)] or ["No Operation"]
    start = "*** Settings ***", "Library    autoseg.robot", "", "*** Test Cases ***", name
    return [*start, *(f"    {line}" for line in body)]


FORMATS: dict[str, Callable[[Sequence[Call], str], list[str]]] = {
    "script": script,
    "pytest": test,
    "robot": suite,
}
