"""The commands and their flags. A search flag that is left out is `None`: the library's default."""

import argparse
import sys
from collections.abc import Callable, Sequence
from typing import NoReturn

import autoseg

from . import values
from .console import ERROR

_STATUS = "Exit status: 0 found, 1 not found, 2 error."
_TRY_HELP = "`autoseg COMMAND --help` lists a command's flags."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(ERROR, f"{self.prog}: error: {message}\nSee `{self.prog} --help`.\n")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """The flags, and the `handler` that runs their command. Exits on a mistake, or after help."""
    parser = _Parser(
        prog="autoseg",
        description="Find pictures on the screen and click them.",
        epilog=f"{_TRY_HELP} {_STATUS}",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"autoseg {autoseg.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    for name, (handler, add_flags, operands, summary) in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            prog=f"autoseg {name}",
            usage="%(prog)s [flags] PROGRAM [ARGUMENT ...]"
            if operands == "PROGRAM"
            else f"%(prog)s {operands} [flags]".replace("  ", " "),
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=_STATUS if handler.startswith("search:") else None,
            allow_abbrev=False,
        )
        command.set_defaults(handler=handler)
        add_flags(command)
    is_foreign = list(arguments[:1]) == ["virtual"]  # another program's arguments stay as they are
    given, unknown = parser.parse_known_args(
        arguments if is_foreign else values.with_lists_joined(arguments)
    )
    if unknown:
        waits = given.command in ("find", "explain") and {"--timeout", "--settle"} & {*unknown}
        hint = ". This command looks once; `autoseg wait` waits." if waits else ""
        culprit = commands.choices.get(given.command, parser)
        culprit.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
    if given.command is None:
        parser.print_help(sys.stderr)
        parser.exit(ERROR)
    return given


def _template(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("template", metavar="TEMPLATE", help="an image file of what to look for")
    parser.add_argument("--trim", action="store_true", help="cut its transparent margins away")
    parser.add_argument("--mask", metavar="IMAGE", help="ignore the template where this is black")


def _target(parser: argparse.ArgumentParser) -> None:
    _template(parser)
    add = parser.add_argument_group(
        "other targets",
        "TEMPLATE may also be a folder of images, text:LABEL, regex:PATTERN, color:NAME or "
        "sprite:IMAGE.",
    ).add_argument
    add("--ignore-case", action="store_true", help="for a text")
    add("--within-line", action="store_true", help="accept a text within a longer line")
    _model(add)
    add("--tolerance", type=int, metavar="LEVELS", help="for a colour (default: 16)")
    add("--min-area", type=int, metavar="PIXELS", help="for a colour (default: 16)")
    add = parser.add_argument_group("anchors", "Each is written as TEMPLATE is.").add_argument
    for side in "left-of", "right-of", "above", "below", "near":
        add(f"--{side}", metavar="ANCHOR", help=f"the nearest match {side.replace('-', ' ')} this")


def _model(add: Callable[..., object]) -> None:
    add("--model", metavar="NAME", help="another text recogniser: a hub repository or a folder")


def _read(parser: argparse.ArgumentParser) -> None:
    _image(parser)
    _model(parser.add_argument)
    parser.add_argument(
        "--alphabet", metavar="CHARACTERS", help="read only these, such as 0123456789"
    )
    _place(parser)


def _image(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--in", dest="image", metavar="IMAGE", help="search this file, not the screen; - is stdin"
    )


def _json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, and nothing else")


def _output(parser: argparse.ArgumentParser, text: str) -> None:
    parser.add_argument("-o", "--output", metavar="OUT.png", help=text)


def _delay(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--delay",
        type=values.seconds,
        default=0.0,
        metavar="SECONDS",
        help="wait first, so that you can open a menu or switch windows",
    )


def _results(parser: argparse.ArgumentParser) -> None:
    _json(parser)
    add = parser.add_argument
    add("--annotate", metavar="OUT.png", help="save a picture with each match outlined")
    add("-q", "--quiet", action="store_true", help="print no match, and no reason for a miss")


def _place(parser: argparse.ArgumentParser, *, monitor: bool = True, parts: bool = True) -> None:
    add = parser.add_argument_group("where to look").add_argument
    if parts:
        add("--region", type=values.region, metavar="L,T,W,H", help="left, top, width and height")
        add("--window", metavar="TITLE", help="the window with this in its title")
    if monitor:
        add("--monitor", type=int, metavar="N", help="one monitor; 0 is the primary")
    add("--display", metavar="NAME", help="such as :1 or vnc://host:5900 (default: $DISPLAY)")


def _search(parser: argparse.ArgumentParser) -> None:
    _place(parser)
    add = parser.add_argument_group("what counts as a match").add_argument
    add("--confidence", type=values.number, metavar="SCORE", help="the least score (default: 0.9)")
    add(
        "--scale",
        type=values.scale,
        help="size on screen over the template's: a number, LOW,HIGH or auto (default: 1)",
    )
    add(
        "--method",
        choices=("auto", "segmented", "fft", "paper"),
        help="all are exact but paper, the published approximation (default: auto)",
    )
    for name, text in (
        ("--check-color", "reject look-alikes of another colour or contrast (default: on)"),
        ("--check-detail", "reject look-alikes that differ in one spot (default: on)"),
        ("--strict", "forgive no focus ring, hover or caret (default: off)"),
        ("--unique", "make it an error if several places match (default: off)"),
    ):
        add(name, action=argparse.BooleanOptionalAction, help=text)


def _waiting(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("waiting").add_argument
    add("--timeout", type=values.number, metavar="SECONDS", help="inf is for ever (default: 5)")
    add("--settle", type=values.number, metavar="SECONDS", help="how long it must stay in place")
    add(
        "--no-fail-safe",
        dest="fail_safe",
        action="store_false",
        help="go on even if the pointer is pushed into a corner",
    )


def _find(parser: argparse.ArgumentParser) -> None:
    _target(parser)
    _image(parser)
    add = parser.add_argument
    add("--all", action="store_true", help="every match, best first")
    add("--limit", type=values.count, metavar="N", help="with --all: at most this many")
    add(
        "--max-overlap",
        type=values.number,
        metavar="SHARE",
        help="with --all: how much of a match a better one may cover (default: 0.3)",
    )
    _results(parser)
    _search(parser)


def _wait(parser: argparse.ArgumentParser) -> None:
    _target(parser)
    parser.add_argument("--vanish", action="store_true", help="wait until it is gone instead")
    _results(parser)
    _waiting(parser)
    _search(parser)


def _click(parser: argparse.ArgumentParser) -> None:
    _target(parser)
    _results(parser)
    add = parser.add_argument_group("the click").add_argument
    buttons = "left", "middle", "right", "back", "forward"
    add("--button", choices=buttons, default="left", help="(default: left)")
    add("--clicks", type=values.count, default=1, metavar="N", help="2 is a double click")
    add("--offset", type=values.offset, default=(0, 0), metavar="DX,DY", help="from the centre")
    for name, text in ("--duration", "of the move"), ("--press-time", "that the button stays down"):
        add(name, type=values.seconds, default=0.0, metavar="SECONDS", help=f"the time {text}")
    _waiting(parser)
    _search(parser)


def _snip(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", metavar="OUT.png", help="where to save the template")
    parser.add_argument("-f", "--force", action="store_true", help="replace the file if it exists")
    parser.add_argument("--sprite", action="store_true", help="make its background transparent")
    _delay(parser)
    _place(parser, parts=False)


def _record(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("script", metavar="SCRIPT", help="the file to write; its templates go beside it")
    add(
        "--format",
        choices=("script", "pytest", "robot"),
        help="(default: robot for a .robot file, else script)",
    )
    add("--no-text", action="store_true", help="leave typed text out, such as passwords")
    add("--pictures", action="store_true", help="name every place by a picture, never by a label")
    add(
        "--assert-key",
        choices=("pause", "scrolllock", *(f"f{number}" for number in range(1, 13))),
        default="pause",
        type=str.lower,
        metavar="KEY",
        help="pause (the default), scrolllock or f1 to f12: it asserts what is under the pointer",
    )
    add("-f", "--force", action="store_true", help="replace the script if it exists")
    _place(parser, monitor=False, parts=False)


def _review(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--accept-all", action="store_true", help="accept each, without asking")


def _explain(parser: argparse.ArgumentParser) -> None:
    _target(parser)
    _image(parser)
    _json(parser)
    _output(parser, "save the template, the closest candidate and their difference")
    _search(parser)


def _segments(parser: argparse.ArgumentParser) -> None:
    _template(parser)
    _output(parser, "where to save the picture (default: NAME-segments.png)")


def _position(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--once", action="store_true", help="print one reading and stop")
    _json(parser)
    _place(parser, monitor=False, parts=False)


def _screenshot(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", nargs="?", metavar="OUT.png", help="(default: screenshot.png)")
    _delay(parser)
    _place(parser)


def _doctor(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fetch-models", action="store_true", help="get the text models, and try them"
    )
    parser.add_argument(
        "--no-display",
        action="store_true",
        help="check only what needs no display, as when building a container image",
    )
    _place(parser, monitor=False, parts=False)


def _virtual(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--size", type=values.size, default=(1920, 1080), metavar="WxH", help="(default: 1920x1080)"
    )
    add("--visible", action="store_true", help="show the display in a window, to work and snip in")
    add("--window-manager", metavar="COMMAND", help="start this first, such as openbox")
    add("program", nargs=argparse.REMAINDER, metavar="PROGRAM", help="a command and its arguments")


def _mcp(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--read-only", action="store_true", help="offer no tool that sends input")
    add("--templates", default=".", metavar="FOLDER", help="the only one that is read (default: .)")
    _place(parser, parts=False)


def _demo(parser: argparse.ArgumentParser) -> None:
    _output(parser, "where to save its screenshot (default: autoseg-demo.png)")


_COMMANDS: dict[str, tuple[str, Callable[[argparse.ArgumentParser], None], str, str]] = {
    "find": ("search:find", _find, "TEMPLATE", "look once, on the screen or in an image"),
    "wait": ("search:wait", _wait, "TEMPLATE", "wait for a template to appear, or to vanish"),
    "click": ("search:click", _click, "TEMPLATE", "wait for a template and click it"),
    "read": ("search:read", _read, "", "print the text on the screen or in an image"),
    "snip": ("snip:snip", _snip, "OUT.png", "freeze the screen and drag out a template"),
    "record": ("record:record", _record, "SCRIPT", "write a script of what you do, until Ctrl-C"),
    "review": ("review:review", _review, "", "accept or reject the new looks of templates"),
    "explain": ("search:explain", _explain, "TEMPLATE", "say why a template matches or does not"),
    "segments": (
        "segments:segments",
        _segments,
        "TEMPLATE",
        "draw a template beside its coarse and fine approximations",
    ),
    "position": ("desktop:position", _position, "", "show the pointer's place and colour, live"),
    "screenshot": ("desktop:screenshot", _screenshot, "[OUT.png]", "save a picture of the screen"),
    "virtual": (
        "desktop:virtual",
        _virtual,
        "PROGRAM",
        "run a program on a display like the tests'",
    ),
    "mcp": ("serving:mcp", _mcp, "", "serve the screen to an AI agent, by MCP on stdio"),
    "forget": (
        "desktop:forget",
        lambda _: None,
        "",
        "have a Wayland desktop ask for consent again",
    ),
    "doctor": ("doctor:doctor", _doctor, "", "check this machine, and compile the matcher"),
    "demo": ("desktop:demo", _demo, "", "open a window and click its buttons by their pictures"),
}
