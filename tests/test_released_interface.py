"""What has been released keeps working: names, arguments, defaults, flags, options and pickles.

Each `data/interface-release-*.json` is what this file prints when it is run as a script with that
release installed. Anything may be added to the interface; nothing in those files may go or change.
"""

import argparse
import dataclasses
import inspect
import json
import pickle
import re
import sys
import typing
from pathlib import Path
from unittest import mock

import pytest

import autoseg
import autoseg.compat
from autoseg import _pytest_plugin
from autoseg._cli import main

DATA = Path(__file__).with_name("data")
# The second release's constructor took two private objects, which no program could have had.
WITHDRAWN = {
    1: set(),
    2: {
        f"autoseg.Expectation.__init__({name})"
        for name in ("waiter", "recorder", "template", "options")
    },
}
POSITIONAL = "POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"


def parameters(function):
    """Each one's kind, place and default. `**options` stands for the keywords of its type."""
    found = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if typing.get_origin(each.annotation) is typing.Unpack:
            (options,) = typing.get_args(each.annotation)
            found = dict.fromkeys(sorted(options.__annotations__), "option") | found
            continue
        default = getattr(each.default, "__name__", None) or repr(each.default)
        kind = f"{each.kind.name} {place}" if each.kind.name in POSITIONAL else each.kind.name
        found[each.name] = kind if each.default is each.empty else f"{kind} = {default}"
    return found


def described(name, value):
    """Yields what a program may rely on, as (what, how it is) pairs."""
    if inspect.isfunction(value):
        yield name, "function"
        yield from ((f"{name}({each})", how) for each, how in parameters(value).items())
    elif inspect.isclass(value):
        yield name, "class"
        for base in value.__mro__[1:]:
            if issubclass(base, Exception | tuple) and not base.__name__.startswith("_"):
                yield f"{name} is a {base.__name__}", "base"
        fields = getattr(value, "_fields", ())
        if dataclasses.is_dataclass(value):
            fields = [each.name for each in dataclasses.fields(value) if each.name[0] != "_"]
        yield from ((f"{name}.{each}", f"field {place}") for place, each in enumerate(fields))
        if inspect.isfunction(value.__init__):
            yield from described(f"{name}.__init__", value.__init__)
        inherited = {*dir(Exception), *dir(TimeoutError), *dir(tuple), *fields}
        for member in sorted(set(dir(value)) - inherited):
            if not member.startswith("_") or member in ("__enter__", "__and__"):
                yield from described(f"{name}.{member}", getattr(value, member))
    else:
        yield name, repr(value) if isinstance(value, str | float | int) else "attribute"


def flags():
    with mock.patch.object(argparse.ArgumentParser, "parse_known_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        with pytest.raises(SystemExit):
            main([])
    (commands,) = parse.call_args[0][0]._subparsers._group_actions
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                takes = action.nargs if action.option_strings else "operand"
                yield f"autoseg {command} {flag}", f"{takes} = {action.default!r}"
                yield from (
                    (f"autoseg {command} {flag} {c}", "choice") for c in action.choices or ()
                )


def pytest_options():
    parser = mock.Mock()
    _pytest_plugin.pytest_addoption(parser)
    for call in parser.getgroup().addoption.call_args_list + parser.addini.call_args_list:
        kept = {
            key: call.kwargs[key] for key in ("action", "type", "default") if key in call.kwargs
        }
        yield f"pytest {call.args[0]}", repr(kept)
    for name in "screen", "autoseg_display":
        yield f"pytest {name}", "fixture" if hasattr(_pytest_plugin, name) else "missing"


def interface():
    found = dict([*flags(), *pytest_options()])
    for module in autoseg, autoseg.compat:
        # What compat passes on from other packages is theirs to change.
        for name in sorted(module.__all__):
            own = name in vars(module)
            value = getattr(module, name) if own else None
            found |= described(f"{module.__name__}.{name}", value)
    return found


def accepts(now, then):
    """A keyword may also become positional."""
    default = then.removeprefix("KEYWORD_ONLY")
    return now == then or re.fullmatch(rf"POSITIONAL_OR_KEYWORD \d+{re.escape(default)}", now or "")


@pytest.mark.parametrize("release", [1, 2])
def test_nothing_released_has_gone_or_changed(release):
    released = json.loads((DATA / f"interface-release-{release}.json").read_text())
    now = interface()
    assert len(released) > 1000
    changed = {what for what, how in released.items() if not accepts(now.get(what), how)}
    assert changed == WITHDRAWN[release]


def test_the_defaults_of_options():
    from autoseg._base.options import Settings

    assert Settings()._asdict().items() >= {
        ("confidence", 0.9),
        ("region", None),
        ("method", "auto"),
        ("check_color", True),
        ("check_detail", True),
        ("scale", None),
        ("unique", False),
        ("paper", autoseg.PaperParameters(coarse=0.99, fine=0.1, max_segments=5000)),
        ("timeout", 5),
        ("settle", 0),
    }


def test_pickles_of_the_first_release():
    match, event, explanation = pickle.loads((DATA / "results-release-1.pickle").read_bytes())
    assert (match.region, match.score, match.scale) == ((30, 20, 60, 24), 1, 1)
    assert (match.template.name, repr(match.template)) == ("ok", "Template('ok', confidence=0.8)")
    assert event == autoseg.Event("move", match, match) and hash(match) and repr(match)
    assert (explanation.cause, explanation.frame.size) == ("found", (120, 60))
    assert autoseg.locate(match.template, explanation.frame).region == match.region
    assert pickle.loads(pickle.dumps(match)).region == match.region


if __name__ == "__main__":
    json.dump(interface(), sys.stdout, indent=0)
