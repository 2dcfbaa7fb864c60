"""The manual's samples run, its links lead somewhere, and its reference is complete."""

import inspect
import math
import os
import re
import sys
from unittest import mock

import pytest
from PIL import Image, ImageDraw

import autoseg
from tests.support.fake_vnc import FakeVnc
from tests.support.samples import PROGRAMS, ROOT, button, label
from tests.support.x_servers import need

from .test_pytest_plugin import run_pytest

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "examples" / "README.md"]
SAMPLES = {
    f"{page.name}:{len(text[: sample.end()].splitlines())}": sample[1]
    for page in PAGES
    if page.name != "recipes.md"  # whose samples make one file
    for text in [page.read_text("utf-8")]
    for sample in re.finditer(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
}


@pytest.fixture
def desktop(stage, tmp_path, monkeypatch, models_folder):
    """The pictures that samples name, in the working directory and on the screen."""
    coin, checkbox = Image.new("RGBA", (32, 32)), Image.new("RGB", (22, 22), "white")
    ImageDraw.Draw(coin).ellipse((1, 1, 30, 30), "gold", "brown", 3)
    ImageDraw.Draw(checkbox).rectangle((3, 3, 18, 18), outline="black")
    pictures = {
        "button": (button("Save"), [(300, 400)]),
        "name_label": (button("Name:", "white", ink="black"), [(100, 100)]),
        "coin": (coin, [(600, 300)]),
        "checkbox": (checkbox, [(450, 110), (450, 160), (450, 210)]),
        "port": (label("Port:"), [(100, 250)]),
        "value": (label("8080"), [(200, 250)]),
        "option": (label("Spell check"), [(480, 161)]),
        "health": (Image.new("RGB", (120, 12), "#e01b24"), [(700, 100)]),
        "spinner": (button("...", "#1d7d46", (50, 50)), []),
    }
    for name, (picture, places) in pictures.items():
        picture.save(tmp_path / f"{name}.png")
        for x, y in places:
            stage.show(f"{name}{y}", picture, x, y)
    autoseg.screenshot(tmp_path / "screen.png")
    autoseg.move_to(50, 50)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def parcels(tmp_path, monkeypatch, models_folder):
    """The program that samples launch, and a display for it."""
    need("openbox")
    program = tmp_path / "parcels"
    program.write_text(f"#!/bin/sh\nexec /usr/bin/python3 '{PROGRAMS / 'qt_parcels.py'}'\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    with autoseg.VirtualDisplay((1000, 760), window_manager="openbox"):
        yield


def test_the_recipes(parcels, tmp_path):
    text = (ROOT / "docs" / "recipes.md").read_text("utf-8")
    for kind, name in ("python", "test_recipes.py"), ("ini", "pytest.ini"):
        samples = re.findall(rf"^```{kind}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
        (tmp_path / name).write_text("\n".join(samples), "utf-8")
    assert "4 passed" in run_pytest(tmp_path)


@pytest.mark.parametrize("place", SAMPLES)
def test_sample(place, run_script, tmp_path, request):
    request.getfixturevalue("parcels" if "launch(" in SAMPLES[place] else "desktop")
    if "vnc://" in SAMPLES[place]:
        request.addfinalizer((server := FakeVnc(autoseg.screenshot())).close)
        request.getfixturevalue("monkeypatch").setenv("MACHINE", server.url)
    if "VirtualDisplay" in SAMPLES[place] and sys.platform != "linux":
        pytest.skip("needs Xvfb")
    if "def test_" in SAMPLES[place]:
        (tmp_path / "test_sample.py").write_text(SAMPLES[place])
        run_pytest(tmp_path)
    else:
        run_script(SAMPLES[place])


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_reference_names_everything_public():
    named = set(re.findall(r"`(\w+)", (ROOT / "docs" / "api.md").read_text("utf-8")))
    classes = autoseg.Screen, autoseg.Template, autoseg.Match, autoseg.Explanation
    members = {name for each in classes for name in dir(each) if not name.startswith("_")}
    assert {*autoseg.__all__, *members} - named <= {"fail_safe", "press_time"}


def documented_calls():
    """Each signature in the reference, with every public thing that has its name."""
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    classes = [each for name in autoseg.__all__ if inspect.isclass(each := getattr(autoseg, name))]
    for name, listed in re.findall(r"`(\w+)\(([^`]*)\)`", text):
        if name != "str":
            owners = [each for each in (autoseg, *classes) if callable(getattr(each, name, None))]
            yield pytest.param(name, listed, owners, id=f"{name}({listed})")


@pytest.mark.parametrize(("name", "listed", "owners"), list(documented_calls()))
def test_each_signature_in_the_reference_is_the_code_s(name, listed, owners):
    space = {"math": math}
    exec(f"def documented({listed}): pass", space)

    def shape(function):
        """Search options have a table of their own, so a signature may leave them out."""
        parameters = inspect.signature(function).parameters.values()
        kept = (p for p in parameters if p.name != "self" and p.kind is not p.VAR_KEYWORD)
        return [(p.name, p.kind, mock.ANY if p.default is ... else p.default) for p in kept]

    assert shape(space["documented"]) in [shape(getattr(owner, name)) for owner in owners]
