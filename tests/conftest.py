"""Tests never touch the desktop of whoever runs them: those that need a display get an Xvfb.

Windows and macOS have none. There, `--real-desktop` lets those tests take over the real one.
"""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import autoseg
from tests.support.editors import TOOLKITS, editor
from tests.support.samples import DISPLAY_SIZE, EXTRA_DATA, ROOT, TEXT_MODELS
from tests.support.stage import Stage

for variable in "DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "AUTOSEG_PATH":
    os.environ.pop(variable, None)

# The only reasons for a skip in CI: data that the project may not carry, and another processor.
EXCUSES = "see tests/data/README.md", "names an x86 processor"


def pytest_addoption(parser):
    parser.addoption(
        "--real-desktop",
        action="store_true",
        help="on Windows and macOS, let tests move the real pointer and type",
    )


def pytest_configure(config):
    if config.getoption("real_desktop") and (config.getoption("numprocesses", 0) or 0) > 1:
        raise pytest.UsageError("workers cannot share the real desktop's one pointer: pass -n 0")


def pytest_runtest_setup(item):
    if item.get_closest_marker("x11") and sys.platform != "linux":
        pytest.skip("needs X11")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return failing_if_a_tool_is_missing((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return failing_if_a_tool_is_missing((yield))


def failing_if_a_tool_is_missing(report):
    """CI on Linux installs every tool, so a skip there means that a test has stopped running."""
    is_ci = os.environ.get("CI") and sys.platform == "linux"
    if is_ci and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2]
        if not any(excuse in reason for excuse in EXCUSES):
            report.outcome, report.longrepr = "failed", f"{reason}, but CI must run every test"
    return report


@pytest.fixture(scope="session")
def shared_xvfb():
    server = autoseg.VirtualDisplay(DISPLAY_SIZE)
    yield server
    server.close()


@pytest.fixture
def display(request, monkeypatch):
    """Sets DISPLAY to an Xvfb that tests share. A test that alters the server starts its own."""
    if sys.platform == "linux":
        monkeypatch.setenv("DISPLAY", request.getfixturevalue("shared_xvfb").name)
    elif not request.config.getoption("real_desktop"):
        pytest.skip("needs a display: pass --real-desktop to use this one")
    with autoseg.Screen(fail_safe=False) as whole:  # a test may have left the pointer in a corner
        whole.move_to(whole.monitors()[0])
    return os.environ.get("DISPLAY")


@pytest.fixture
def stage(display):
    with Stage() as window:
        yield window


@pytest.fixture
def screen(display):
    with autoseg.Screen() as opened:
        yield opened


@pytest.fixture(scope="module", params=TOOLKITS)
def program(request, tmp_path_factory):
    """An editor in each toolkit in turn."""
    with editor(request.param, tmp_path_factory.mktemp("editor")) as started:
        yield started


@pytest.fixture(scope="session")
def models_folder():
    """Test copies of the text models, which AUTOSEG_MODELS names from then on."""
    folder = Path(os.environ.setdefault("AUTOSEG_MODELS", str(TEXT_MODELS)))
    if not folder.is_dir():
        pytest.skip(f"needs the text models: ./run test-models {folder}")
    return folder


@pytest.fixture
def extra_data():
    """Returns a folder of the data that is not in the repository, or skips the test."""

    def folder(name):
        if not (EXTRA_DATA / name).is_dir():
            pytest.skip(f"needs the {name} images; see tests/data/README.md")
        return EXTRA_DATA / name

    return folder


@pytest.fixture
def run_script(tmp_path):
    """Runs Python source in a new process, in `tmp_path`. A variable set to None is removed."""

    def run(source, status=0, **variables):
        script = tmp_path / "script.py"
        script.write_text(textwrap.dedent(source), encoding="utf-8")
        merged = {**os.environ, "PYTHONPATH": ROOT, **variables}
        result = subprocess.run(
            [sys.executable, script],
            cwd=tmp_path,
            env={name: str(value) for name, value in merged.items() if value is not None},
            input="",
            capture_output=True,
            text=True,
            timeout=180,
        )
        assert result.returncode == status, result.stdout + result.stderr
        return result

    return run
