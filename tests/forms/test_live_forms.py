"""One form in four toolkits, worked by its labels alone."""

import json
import re

import pytest

import autoseg
from autoseg import CheckBox, Field, Region, Text
from tests.support.chromium import chromium
from tests.support.samples import PROGRAMS
from tests.support.stage import PATIENCE, eventually, python_with_tk
from tests.support.x_servers import need

pytestmark = pytest.mark.x11
TABLE = [
    ["Item", "Stock", "Price"],
    ["Green tea", "31", "2.50"],
    ["Pears", "", "13.00"],
    ["Plums", "0", "1.10"],
]


def command(toolkit, folder):
    if toolkit == "chromium":
        page = (PROGRAMS / "parcels.html").as_uri()
        return chromium(folder, "--window-size=700,620", f"--app={page}")
    python = python_with_tk() if toolkit == "tk" else "/usr/bin/python3"
    return python, PROGRAMS / f"{toolkit}_parcels.py", folder / "sent.json"


@pytest.mark.parametrize("toolkit", ["qt", "gtk", "tk", "chromium"])
def test_a_whole_task(toolkit, tmp_path, models_folder):
    need("openbox")
    settings = {"LC_ALL": "C.UTF-8", "NO_AT_BRIDGE": "1", "XMODIFIERS": "@im=none"}
    with (
        autoseg.VirtualDisplay((1000, 760), window_manager="openbox --sm-disable"),
        autoseg.launch(command(toolkit, tmp_path), env=settings, timeout=3 * PATIENCE) as app,
    ):
        look_at(app, is_ruled=toolkit != "chromium")
        work(app)
        file = tmp_path / "sent.json"
        read = (
            app.clipboard if toolkit == "chromium" else lambda: file.exists() and file.read_text()
        )
        sent = json.loads(eventually(read))
    assert sent == ["Zoë", "hunter2", "12", "Size 61", "ABC", "fragile", True, True, "Parcel 161"]


def look_at(app, is_ruled=True):
    app.expect(Field("Customer")).to_have_text("draft")
    app.expect(Field("Password")).to_have_text("")  # its hint is no value
    app.expect(CheckBox("By air")).to_be_checked()
    app.expect(CheckBox("Express")).to_be_checked(False)
    app.expect(Text("Refund")).to_be_enabled(False)
    with pytest.raises(autoseg.ImageNotFoundError, match="is disabled") as miss:
        app.click(Text("Refund"), timeout=0)
    assert miss.value.explanation.cause == "disabled"
    first, last = app.wait(Text("Pears")), app.wait(Text("1.10"))
    top, right = app.wait(Text("Item")).top, max(app.wait(Text("Price")).left, last.left) + 45
    region = Region(first.left, top, right - first.left, last.region.bottom - top).grow(3)
    assert app.read_table(region) == TABLE
    if is_ruled:
        assert app.read_table(Text("Stock")) == TABLE
    number = Text(re.compile(r"[\d.]+"))
    assert app.wait(number, right_of=Text("Plums"), below=Text("Price")).text == "1.10"


def work(app):
    for label, text in ("Customer", "Zoë"), ("Password", "hunter2"), ("Count", "12"):
        app.fill(label, text)
    app.fill("Size", "Size 61")
    app.fill("Notes", "fragile")
    with pytest.raises(autoseg.WaitTimeoutError, match="was filled in, but"):
        app.fill("Code", "ABCDE", timeout=1)
    for label in "Express", "Express", "By sea":
        assert app.set_checked(label).checked
    with pytest.raises(autoseg.ImageNotFoundError, match="to the end of the list"):
        app.scroll_to(Text("Parcel 200"), at=Text("Parcel 102"))
    assert app.find(Text("Parcel 199"))
    app.click(app.scroll_to(Text("Parcel 161"), direction="up"))
    app.click(Text("Send"))  # which the title bar says too
