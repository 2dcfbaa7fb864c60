"""The plugin, in pytest runs of their own."""

import os
import shutil
import subprocess
import sys
import textwrap

import pytest

from tests.support.samples import ROOT, button

pytestmark = pytest.mark.x11

HEADER = """
import os, sys, pytest, autoseg
from tests.support.samples import button, faded
from tests.support.stage import Stage

@pytest.fixture(scope="session")
def stage():
    with Stage() as window:
        yield window
"""


def run_pytest(folder, *arguments, status=0):
    pytest.importorskip("xdist")
    # Named, so that this works in a checkout that is not installed.
    variables = {**os.environ, "PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    plugins = ["-p", "autoseg._pytest_plugin", "-p", "xdist", "-p", "no:cacheprovider"]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", *plugins, *arguments],
        cwd=folder,
        env={name: value for name, value in variables.items() if "XDIST" not in name},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def suite(tmp_path):
    def run(source, *arguments, status=0, header=HEADER):
        (tmp_path / "ui").mkdir(exist_ok=True)
        (tmp_path / "pytest.ini").write_text("[pytest]\nautoseg_size = 1280x800\n")
        (tmp_path / "ui" / "test_it.py").write_text(header + textwrap.dedent(source))
        button("OK").save(tmp_path / "ui" / "ok.png")
        return run_pytest(tmp_path, *arguments, status=status)

    return run


def test_a_run_that_does_not_use_it_loads_and_starts_nothing(suite, tmp_path):
    source = """
        import os, sys, pytest
        @pytest.fixture
        def screen():
            return "somebody else's"
        def test_plain(screen):
            assert "DISPLAY" not in os.environ and not {"numpy", "PIL"} & set(sys.modules)
            ours = {name for name in sys.modules if name.startswith("autoseg")}
            assert ours == {"autoseg", "autoseg._pytest_plugin"}
        def test_failing(screen):
            assert False
    """
    assert "1 failed, 1 passed" in suite(source, status=1, header="")
    assert not (tmp_path / "autoseg-report").exists()


def test_the_fixture(suite, tmp_path):
    (tmp_path / "helpers.py").write_text("def press_ok(screen): screen.find_and_click('ok.png')")
    source = """
        import helpers

        def test_settles_and_finds_templates_beside_the_test(stage, screen):
            assert screen.size() == (1280, 800)
            stage.show("ok", button("OK"), 100, 100)
            stage.slide("ok", 10, 20)
            helpers.press_ok(screen)
            assert stage.clicks(1)[0][0] > 165

        @pytest.mark.xfail(strict=True)
        def test_leaves_buttons_down(stage, screen):
            stage.events.clear()
            screen.mouse_down(50, 50)
            autoseg.mouse_down(button="right")
            assert False

        @pytest.mark.autoseg(region=(0, 500, 200, 200))
        def test_afterwards(stage, screen):
            assert sorted(event["button"] for event in stage.received("up", 2)) == [1, 3]
            assert screen.find("ok.png") is None and autoseg.find("ok.png")
    """
    assert "2 passed, 1 xfailed" in suite(source, "--strict-markers")
    assert not (tmp_path / "autoseg-report").exists()


def test_an_existing_display_is_used_unless_a_private_one_is_asked_for(suite, display):
    source = "def test_it(screen): print('on', os.environ['DISPLAY'], '.')"
    assert f"on {display} ." in suite(source, "-s")
    assert f"on {display} ." not in suite(source, "-s", "--autoseg-xvfb")


def test_each_worker_has_its_own_display(suite, display, tmp_path):
    source = """
        def test_it(stage, screen, worker_id):
            stage.show("ok", button("OK"), 100, 100)
            screen.find_and_click("ok.png")
            assert stage.clicks(1) == [(155, 120)]
            with open(worker_id + ".txt", "w") as file:
                file.write(os.environ["DISPLAY"])
    """
    assert "2 passed" in suite(source, "-n2", "--dist=each")
    assert len({display, *(file.read_text() for file in tmp_path.glob("gw?.txt"))}) == 3


@pytest.mark.parametrize("arguments", [(), ("-n2",)])
def test_failures_explain_themselves_and_write_a_page_each(suite, tmp_path, arguments):
    source = """
        pytestmark = pytest.mark.autoseg(timeout=0)

        @pytest.fixture(autouse=True)
        def program(stage):
            stage.show("ok", faded(button("OK")), 100, 100)

        def test_expecting(screen):
            screen.expect("ok.png").to_be_visible()

        def test_clicking(screen):
            screen.find_and_click("ok.png")

        @pytest.mark.parametrize("password", ["hunter2", "../<b>"])
        def test_typing(screen, password):
            screen.write(password)
            assert password == "other"
    """
    output = suite(source, *arguments, status=1)
    assert "AssertionError: expected 'ok.png' to be visible" in output
    assert "ImageNotFoundError: did not find 'ok.png'" in output
    assert str(ROOT / "autoseg") not in output
    pages = sorted((tmp_path / "autoseg-report").iterdir())
    assert all(str(page) in output.partition("autoseg reports")[2] for page in pages)
    texts = [page.name + page.read_text("utf-8") for page in pages]
    assert ["greyed out" in text for text in texts] == [True, True, False, False]
    assert not any("hunter2" in text for text in texts)

    suite(source.replace("faded(", "("), "-k", "clicking")
    assert sorted((tmp_path / "autoseg-report").iterdir()) == pages[1:]


def test_the_calculator_example(tmp_path):
    if not shutil.which("galculator"):
        pytest.skip("needs galculator")
    assert "4 passed" in run_pytest(ROOT, "examples/calculator", f"--autoseg-report={tmp_path}")


def test_the_report_folder_may_be_under_the_home_folder(tmp_path, display, monkeypatch):
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    (tmp_path / "test_a.py").write_text("def test_a(screen):\n    assert False\n")
    run_pytest(tmp_path, "--autoseg-report=~/pages", status=1)
    assert len(list(tmp_path.glob("home/pages/*.html"))) == 1
