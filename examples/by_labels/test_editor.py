"""Mousepad, a GTK editor, tested by its labels alone."""

from collections.abc import Iterator
from pathlib import Path

import pytest

import autoseg
from autoseg import CheckBox, Field, Screen, Text


@pytest.fixture(params=["Adwaita:dark", "Adwaita"], ids=["dark", "light"])
def app(request: pytest.FixtureRequest, tmp_path: Path) -> Iterator[Screen]:
    (tmp_path / "order.txt").write_text("Pears and pears")
    home = {"HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path), "LC_ALL": "C.UTF-8"}
    look = {"GTK_THEME": request.param, "GSETTINGS_BACKEND": "memory", "NO_AT_BRIDGE": "1"}
    command = "mousepad --disable-server order.txt"
    with autoseg.launch(command, env=home | look, cwd=tmp_path, timeout=20) as screen:
        yield screen


def test_replacing_minds_the_case(app: Screen) -> None:
    app.click(Text("Search"))
    app.click(Text("Find and Replace"))
    app.fill("Search for", "pears")
    app.fill("Replace with", "plums")
    app.set_checked("Match case")
    app.set_checked("Replace all in")
    app.click(Text("Replace All"))
    app.click(Text("Close"))
    app.click(Text("Pears and plums"))
    app.hotkey("ctrl", "a")
    app.hotkey("ctrl", "c")
    assert app.clipboard() == "Pears and plums"


def test_a_setting_enables_its_field(app: Screen) -> None:
    app.click(Text("Edit"))
    app.expect(Text("Undo")).to_be_enabled(False)
    app.click(Text("Preferences"))
    app.expect(CheckBox("Show line numbers")).to_be_checked(False)
    app.click(Text("Editor"))
    app.fill("Tab width", "3")
    app.fill("Tab mode", "Insert Spaces")
    app.expect(Field("Tab mode")).to_have_text("Insert Spaces")


def test_saving_under_another_name(app: Screen, tmp_path: Path) -> None:
    app.click(Text("File"))
    app.click(Text("Save As"))
    app.fill("Name", "copy.txt")
    app.click(Text("Save"))
    app.expect(Field("Name")).to_be_hidden()
    app.bring_to_front(window="copy.txt")
    assert (tmp_path / "copy.txt").read_text() == "Pears and pears"
