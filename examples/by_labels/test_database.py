"""DB Browser for SQLite, a Qt program, tested by its labels alone."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pytest

import autoseg
from autoseg import Field, Screen, Text


@pytest.fixture(params=[1, 2], ids=["dark", "light"])
def app(request: pytest.FixtureRequest, tmp_path: Path) -> Iterator[Screen]:
    with closing(sqlite3.connect(tmp_path / "shop.db")) as database, database:
        database.execute("CREATE TABLE parcels (name TEXT, weight INTEGER, price TEXT)")
        rows = [(f"Parcel {100 + n}", n, f"{n}.50") for n in range(80)]
        database.executemany("INSERT INTO parcels VALUES (?, ?, ?)", rows)
    style = f"General/appStyle={request.param}"
    command = "sqlitebrowser", "-o", style, "-o", "checkversion/enabled=false", "shop.db"
    home = {"HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path), "LC_ALL": "C.UTF-8"}
    with autoseg.launch(command, env=home, cwd=tmp_path, timeout=20) as screen:
        yield screen


def test_a_row_far_down_can_be_changed(app: Screen, tmp_path: Path) -> None:
    app.click(Text("Browse Data"))
    app.expect(Field("Table")).to_have_text("parcels")
    app.expect(Text("Write Changes")).to_be_enabled(False)
    assert ["Parcel 101", "1", "1.50"] in [row[-3:] for row in app.read_table(Text("weight"))]
    app.double_click(app.scroll_to(Text("Parcel 161"), at=Text("Parcel 102")))
    app.hotkey("ctrl", "a")
    app.write("Zoë's parcel")
    app.click(Text("Apply"))
    app.click(Text("Write Changes"))
    app.expect(Text("Write Changes")).to_be_enabled(False)
    with closing(sqlite3.connect(tmp_path / "shop.db")) as database:
        names = database.execute("SELECT name FROM parcels WHERE weight = 61").fetchall()
    assert names == [("Zoë's parcel",)]


def test_preferences_are_kept(app: Screen) -> None:
    app.click(Text("Edit"))
    app.click(Text("Preferences"))
    app.click(Text("Database"), window="Preferences")
    app.fill("Prefetch block size", "777")
    app.fill("Default field type", "BLOB")
    app.click(Text("Save"), window="Preferences")
    app.expect(Field("Prefetch block size")).to_be_hidden()

    app.click(Text("Edit"))
    app.click(Text("Preferences"))
    app.click(Text("Database"), window="Preferences")
    app.expect(Field("Prefetch block size")).to_have_text("777")
    app.expect(Field("Default field type")).to_have_text("BLOB")
