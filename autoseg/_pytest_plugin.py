"""The `screen` fixture and its reports.

pytest imports this in every run, so it loads nothing more of autoseg until a test asks for it,
and uses nothing of pytest's that would break the runs of an older version.
"""

from __future__ import annotations

import hashlib
import os
import re
import sys
from collections.abc import Generator, Iterator
from pathlib import Path
from types import TracebackType
from typing import Any

import pytest

import autoseg

_SETTLE = 0.1
_PACKAGE = Path(__file__).parent
_REPORT = "autoseg report"

_traces: dict[pytest.Item, autoseg.Trace] = {}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("autoseg")
    group.addoption(
        "--autoseg-xvfb", action="store_true", help="use a private Xvfb even if there is a display"
    )
    group.addoption("--autoseg-display", metavar="NAME", help="such as :1 or vnc://host:5900")
    group.addoption("--autoseg-report", metavar="DIR", help="where failed tests write their pages")
    group.addoption(
        "--autoseg-learn", action="store_true", help="look for missed templates in new looks"
    )
    parser.addini("autoseg_xvfb", "the same as --autoseg-xvfb", type="bool", default=False)
    parser.addini("autoseg_display", "the same as --autoseg-display")
    parser.addini("autoseg_size", "the size of a private Xvfb", default="1920x1080")
    parser.addini("autoseg_window_manager", "a command to run on a private Xvfb, such as openbox")
    parser.addini("autoseg_report", "the same as --autoseg-report", default="autoseg-report")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "autoseg(**options): keywords for this test's `screen`")
    if config.getoption("autoseg_learn"):
        config.add_cleanup((patch := pytest.MonkeyPatch()).undo)
        patch.setenv("AUTOSEG_LEARN", "1")


@pytest.fixture(scope="session")
def autoseg_display(pytestconfig: pytest.Config) -> Iterator[str | None]:
    """The display that tests run on, which DISPLAY names; `None` for that of Windows or macOS."""
    has_rivals = getattr(pytestconfig, "workerinput", {}).get("workercount", 1) > 1
    asked = pytestconfig.getoption("autoseg_xvfb") or pytestconfig.getini("autoseg_xvfb")
    if named := pytestconfig.getoption("autoseg_display") or pytestconfig.getini("autoseg_display"):
        if has_rivals:
            pytest.fail("workers cannot share one display: run without -n", pytrace=False)
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("DISPLAY", named)  # so that autoseg's own functions go there too
            yield named
    elif sys.platform in ("win32", "darwin"):
        if has_rivals or pytestconfig.getoption("autoseg_xvfb"):
            reason = "this system has no Xvfb, and workers cannot share one pointer"
            pytest.fail(f"{reason}: run without -n and --autoseg-xvfb", pytrace=False)
        yield None
    elif asked or has_rivals or not os.environ.get("DISPLAY"):
        size = _size(pytestconfig.getini("autoseg_size"))
        manager = pytestconfig.getini("autoseg_window_manager") or None
        with autoseg.VirtualDisplay(size, window_manager=manager) as display:
            yield display.name
    else:
        yield os.environ["DISPLAY"]


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+) *[x×] *(\d+)", text.strip(), re.IGNORECASE)
    if match is None:
        pytest.fail(f"autoseg_size must be like 1920x1080, not {text!r}", pytrace=False)
    return int(match[1]), int(match[2])


@pytest.fixture
def screen(request: pytest.FixtureRequest, autoseg_display: str | None) -> Iterator[autoseg.Screen]:
    """An `autoseg.Screen` that waits for targets to settle, and finds templates beside the test.

    Input is released after the test, and a failure writes an HTML page of its steps.
    """
    options: dict[str, Any] = {"settle": _SETTLE}
    for marker in reversed(list(request.node.iter_markers("autoseg"))):
        if marker.args:
            pytest.fail("the autoseg marker takes keywords only, as in timeout=10", pytrace=False)
        options |= marker.kwargs
    _page(request.node).unlink(missing_ok=True)  # of an earlier run
    search_path = autoseg.get_search_path()
    _traces[request.node] = trace = autoseg.Trace(title=request.node.nodeid)
    with trace, autoseg.Screen(**options) as opened:
        autoseg.set_search_path([request.path.parent, *search_path])
        yield opened
        autoseg.set_search_path(search_path)
    autoseg.release_all()


def _page(item: pytest.Item) -> Path:
    config = item.config
    given = config.getoption("autoseg_report")
    base = config.invocation_params.dir if given else config.rootpath
    # Parameters stay out of the name, as one may be a password.
    name = re.sub(r"\W+", "-", item.nodeid.partition("[")[0].rpartition("/")[2])[-60:]
    digest = hashlib.sha256(item.nodeid.encode(errors="replace")).hexdigest()[:8]
    folder = os.path.expanduser(given or config.getini("autoseg_report"))
    return Path(base, folder, f"{name}-{digest}.html")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    """The display comes first, since a fixture of any scope may start a program on it."""
    names = getattr(item, "fixturenames", [])
    if "autoseg_display" in names:
        names.sort(key=lambda name: name != "autoseg_display")


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, Any, None]:
    failure = call.excinfo
    if failure and not item.config.getoption("fulltrace"):
        _drop_our_frames(failure)
    report = (yield).get_result()
    trace = _traces.get(item)
    if trace and failure and report.failed:
        page = _page(item)
        try:
            trace.save(page, error=failure.value)
            report.sections.append((_REPORT, str(page)))
        except OSError as error:
            report.sections.append((_REPORT, f"could not be written: {error}"))
    if report.failed or call.when == "teardown":  # the first failure is the one to show
        _traces.pop(item, None)


def _drop_our_frames(failure: pytest.ExceptionInfo[BaseException]) -> None:
    """End the traceback of one of autoseg's own errors at the line that called autoseg."""
    if "AutosegError" not in vars(autoseg) or not failure.errisinstance(autoseg.AutosegError):
        return
    entry: TracebackType | None = failure.tb
    last_of_theirs = failure.tb
    while entry is not None:
        if _PACKAGE not in Path(entry.tb_frame.f_code.co_filename).parents:
            last_of_theirs = entry
        entry = entry.tb_next
    last_of_theirs.tb_next = None
    failure.traceback = type(failure.traceback)(failure.tb)


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    reports = terminalreporter.getreports("failed") + terminalreporter.getreports("error")
    pages = [text for report in reports for title, text in report.sections if title == _REPORT]
    if pages:
        terminalreporter.section("autoseg reports")
        for page in pages:
            terminalreporter.line(page)
