"""The demo clicks the right three of six buttons, with a display and without."""

import re

import pytest

from autoseg._cli import main
from tests.support.samples import ROOT, button

from .test_cli import command, read

pytestmark = pytest.mark.x11


def check(output, picture):
    clicks = re.findall(r"received a click on '(.*?)' at \((\d+), (\d+)\)", output)
    assert [name for name, _, _ in clicks] == ["open", "save", "delete 12"]
    for _, x, y in clicks:  # the outline runs just below each button
        assert tuple(read(picture)[int(y) + 22, int(x)]) == (0xD6, 0x00, 0xA8)


def test_the_command_uses_the_display_and_keeps_an_earlier_picture(display, tmp_path):
    (tmp_path / "autoseg-demo.png").write_text("earlier")
    result = command("demo", cwd=tmp_path)
    assert result.status == 0 and "Xvfb" not in result.out
    check(result.out, tmp_path / "autoseg-demo-2.png")
    assert (tmp_path / "autoseg-demo.png").read_text() == "earlier"


def test_the_example_starts_a_display_of_its_own(run_script, tmp_path):
    result = run_script((ROOT / "examples" / "demo.py").read_text(encoding="utf-8"))
    assert "private Xvfb" in result.stdout
    check(result.stdout, tmp_path / "autoseg-demo.png")


def test_a_miss_in_the_demo_is_explained(monkeypatch, capsys, tmp_path, screen):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("autoseg._demo.run", lambda _: screen.wait(button("Never"), timeout=0))
    assert main(["demo"]) == 2
    assert "within 0 s: '<image>' (110×40) " in capsys.readouterr().err
