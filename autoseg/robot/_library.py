"""The library, in Robot's dynamic interface."""

import atexit
import contextlib
import functools
import inspect
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from robot.libraries.BuiltIn import BuiltIn

import autoseg

from ._arguments import converted
from ._failures import failure_of
from ._keywords import KEYWORDS, Keyword
from ._screens import Screens

_SETTLE = 0.1


class Library:
    """Finds pictures, texts and colours on the screen, and clicks them.

    | `Find And Click` | save.png | timeout=300ms | confidence=0.95 |
    | `Set Checked` | Spell check |
    | `Should Be Visible` | text:Saved |

    A target is an image file or a folder of them, ``text:LABEL``, ``regex:PATTERN``,
    ``field:LABEL``, ``checkbox:LABEL``, ``color:NAME``, ``sprite:FILE``, or what a keyword such as
    `Text` returns. Files are found beside the suite, and beside the resource file that names them.

    A place is ``x    y``, ``x,y``, a match, or a target, which is waited for. Times are written as
    everywhere in Robot. A region is ``left,top,width,height`` or a match, and an offset ``dx,dy``.

    On Linux, a private display is started if there is none, and for each process of pabot.
    """

    ROBOT_LIBRARY_SCOPE = "SUITE"
    ROBOT_LIBRARY_VERSION = autoseg.__version__

    def __init__(self, **options: Any) -> None:
        """Takes the options of every search, such as ``timeout=10s``, and those of the screen:
        ``window``, ``monitor``, ``display``, ``password``, ``fail_safe``, ``stop_key``,
        ``press_time`` and ``reaction``.
        """
        given = {name: converted(name, value) for name, value in options.items()}
        if BuiltIn().robot_running and not BuiltIn().dry_run_active and "display" not in given:
            _provide_display()
        self._screens = Screens({"settle": _SETTLE, **given})
        self.ROBOT_LIBRARY_LISTENER = self._listener = _Listener(self._screens)
        own = Screens.launch, Screens.close_program
        self._keywords = KEYWORDS | {each.__name__: Keyword(each) for each in own}

    def get_keyword_names(self) -> list[str]:
        return list(self._keywords)

    def get_keyword_arguments(self, name: str) -> list[str | tuple[str, Any]]:
        return ["**options"] if name == "__init__" else self._keywords[name].arguments

    def get_keyword_types(self, _name: str) -> None:
        """`None` keeps Robot from converting by the defaults: typed text must stay as it is."""

    def get_keyword_documentation(self, name: str) -> str:
        own = {"__intro__": Library, "__init__": Library.__init__}
        return (
            inspect.getdoc(own[name]) or "" if name in own else self._keywords[name].documentation
        )

    def run_keyword(self, name: str, cells: Sequence[Any], named: Mapping[str, Any]) -> Any:
        with _looking_beside(
            BuiltIn().get_variable_value("${SUITE SOURCE}"), self._listener.source
        ):
            try:
                subject = self._screens.current if name in KEYWORDS else self._screens
                return self._keywords[name].run(subject, cells, named)
            except (autoseg.AutosegError, AssertionError) as error:
                raise failure_of(error) from None


class _Listener:
    ROBOT_LISTENER_API_VERSION = 3

    def __init__(self, screens: Screens) -> None:
        self._screens, self._before_test = screens, 0
        self.source: Path | None = None
        """The file that holds the keyword call in hand."""

    def start_keyword(self, data: Any, _result: Any) -> None:
        self.source = data.source or self.source

    def start_test(self, _data: Any, _result: Any) -> None:
        self._before_test = self._screens.launched

    def end_test(self, _data: Any, _result: Any) -> None:
        self._screens.keep(self._before_test)
        self._screens.current.release_all()

    def close(self) -> None:
        self._screens.close()


@contextlib.contextmanager
def _looking_beside(*sources: str | Path | None) -> Iterator[None]:
    before = autoseg.get_search_path()
    paths = [Path(source) for source in sources if source]
    autoseg.set_search_path([*(p if p.is_dir() else p.parent for p in paths), *before])
    try:
        yield
    finally:
        autoseg.set_search_path(before)


@functools.cache
def _provide_display() -> None:
    """Once for a process, and before its suites start any program."""
    has_rivals = BuiltIn().get_variable_value("${PABOTEXECUTIONPOOLID}") is not None
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform == "linux" and (has_rivals or not has_display):
        atexit.register((stack := contextlib.ExitStack()).close)
        stack.enter_context(autoseg.VirtualDisplay())
