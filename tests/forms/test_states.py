"""Check boxes, fields and states in stored pictures of real toolkits."""

import contextlib
import json
import pickle

import pytest
from PIL import Image, ImageDraw

import autoseg
from autoseg import CheckBox, Field, Region, Text
from tests.support.canvas import Canvas
from tests.support.lettering import font
from tests.support.samples import DATA

pytestmark = pytest.mark.usefixtures("models_folder")
PAGES = json.loads((DATA / "programs" / "labels.json").read_text("utf-8"))


def still(image):
    canvas = Canvas(image.size)
    canvas.show((image, 0, 0))
    return canvas


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page["image"])
def test_no_state_contradicts_the_accessibility_tree(page):
    told = []
    with autoseg.Screen(device=still(Image.open(DATA / "programs" / page["image"]))) as screen:
        for label in page["labels"]:
            for kind, state in (Text, "enabled"), (CheckBox, "checked"):
                found = screen.find_all(kind(label["text"])) if state in label else []
                for match in (x for x in found if Region(*label["box"]).contains(x.center)):
                    assert getattr(match, state) in (label[state], None), label
                    told.append(getattr(match, state) is not None)
    assert sum(told) >= 0.75 * len(told) > 0


@pytest.mark.parametrize("name", ["metal_normal", "fusion_focused", "fusiondark_disabled"])
def test_gradients_and_focus_rings(name):
    with autoseg.Screen(device=still(Image.open(DATA / "toolkits" / f"{name}.webp"))) as screen:
        for label, checked in {"Backup": True, "Wrap": False, "IPv4": True, "Both": False}.items():
            assert screen.find(CheckBox(label)).checked is checked
        assert screen.find(Field("Port 2")).text == "8086"
        assert screen.find(Field("Options")) is screen.find(Field("Protocol")) is None


def drawn(*things, size=(520, 260), ground="#efefef"):
    """Each thing is a text with its place and ink, or a frame with its fill."""
    image = Image.new("RGB", size, ground)
    draw = ImageDraw.Draw(image)
    for what, place, colour in things:
        if what == "frame":
            draw.rectangle(place, colour, "#909090")
        elif what == "tick":
            x, y = place
            draw.line([(x + 3, y + 7), (x + 6, y + 11), (x + 11, y + 3)], colour, 2)
        else:
            draw.text(place, what, colour, font())
    return image


def box(x, y, is_ticked):
    return [("frame", (x, y, x + 14, y + 14), "white"), *[("tick", (x, y), "black")] * is_ticked]


def test_a_box_belongs_to_its_own_label_in_a_row_of_them():
    names, things = {"Comma": True, "Space": False, "Other": True}, []
    for index, (name, is_ticked) in enumerate(names.items()):
        things += *box(20 + 90 * index, 20, is_ticked), (name, (41 + 90 * index, 20), "black")
        things += (
            (f"{name} 2:", (20 + 130 * index, 80), "black"),
            *box(95 + 130 * index, 80, is_ticked),
        )
    image = drawn(*things, ("Plain", (300, 20), "black"))
    for name, is_ticked in names.items():
        assert autoseg.locate(CheckBox(name), image).checked is is_ticked
        after = autoseg.locate(CheckBox(f"{name} 2"), image)
        assert after is None or after.checked is is_ticked
    assert autoseg.locate(CheckBox("Other 2"), image).left == 355
    assert "with none beside it" in str(autoseg.explain(CheckBox("Plain"), image))


def test_a_heading_does_not_take_the_field_of_the_label_below_it():
    image = drawn(
        ("Address", (90, 14), "black"),
        *[("Town:", (20, 44), "black"), ("frame", (90, 38, 260, 62), "white")],
        *[("Bern", (96, 43), "black"), ("Photo:", (20, 104), "black")],
        *[("Border:", (20, 152), "black"), ("Left:", (150, 164), "black")],
        ("frame", (190, 150, 300, 184), "white"),
        *[("frame", (90, 98, 200, 122), "#e0e0e0"), ("Choose", (121, 103), "black")],
    )
    assert autoseg.locate(Field("Town"), image).text == "Bern"
    assert autoseg.locate(Field("Address"), image) is None
    assert autoseg.locate(Field("Left"), image) and not autoseg.locate(Field("Border"), image)
    assert autoseg.locate(Field("Photo"), image) is None  # that is a button


GREY_TWINS = (
    *[("frame", (20, 20, 110, 48), "#efefef"), ("Delete", (44, 27), "#969696")],
    *[("frame", (20, 70, 110, 98), "#efefef"), ("Delete", (44, 77), "black")],
    ("Recent files", (200, 27), "#969696"),
)


def test_an_enabled_label_comes_first_and_a_pale_heading_is_unsure():
    with autoseg.Screen(device=(canvas := still(drawn(*GREY_TWINS))), timeout=0) as screen:
        assert [match.enabled for match in screen.find_all(Text("Delete"))] == [True, False]
        for state in True, False:
            with pytest.raises(AssertionError, match="do not tell"):
                screen.expect(Text("Recent files")).to_be_enabled(state)
        screen.click(Text("Delete"))
        screen.click(Text("Recent files"))
    assert [y // 50 for _, y in canvas.clicks] == [1, 0]


def test_a_click_waits_until_its_label_is_enabled():
    canvas = still(drawn(*GREY_TWINS[:2], ("Name", (200, 27), "black")))
    enabled = drawn(GREY_TWINS[0], ("Delete", (44, 27), "black"))
    with autoseg.Screen(device=canvas) as screen:
        assert screen.find(Text("Delete")).enabled is False
        due = canvas.grabs + 5
        canvas.on_grab = lambda number: number == due and canvas.show((enabled, 0, 0))
        assert screen.find_and_click(Text("Delete"), timeout=60).enabled
    assert len(canvas.clicks) == 1


def test_a_title_bar_comes_last_in_a_picture_too():
    image = drawn(
        *[("frame", (0, 0, 519, 26), "#3060a0"), ("Save", (245, 6), "white")],
        *[("×", (500, 6), "white"), ("Save", (400, 220), "black")],
    )
    assert [match.top // 100 for match in autoseg.locate_all(Text("Save"), image)] == [2, 0]


def test_a_box_that_does_not_react_is_an_error_and_one_that_is_right_gets_no_click():
    canvas = still(drawn(*box(20, 20, True), ("Express", (41, 20), "black")))
    with autoseg.Screen(device=canvas, timeout=0) as screen:
        assert screen.set_checked("Express").checked and not canvas.clicks
        with pytest.raises(autoseg.WaitTimeoutError, match=r"make it unchecked, .* is checked"):
            screen.set_checked("Express", False)
    assert canvas.clicks == [(27, 27)]


def test_a_trace_hides_what_is_filled_in(tmp_path):
    image = drawn(("Key", (20, 26), "black"), ("frame", (60, 20, 260, 44), "white"))
    with (
        pytest.raises(autoseg.WaitTimeoutError, match="it reads ''"),
        autoseg.Trace(tmp_path / "run.html"),
        autoseg.Screen(device=still(image), timeout=0) as screen,
    ):
        screen.fill("Key", text="hunter2")
    page = (tmp_path / "run.html").read_text("utf-8")
    assert "hunter2" not in page and ", •••)" in page


@pytest.mark.parametrize(
    ("typed", "shown", "has_arrived"),
    [
        ("1234567890", "12345678", False),
        ("the 12345678", "12345678", True),
        ("1.5", "15", False),
        ("5", "5.00 cm", True),
        ("5", "50 cm", False),
        ("", "old", False),
    ],
)
def test_fill_tells_what_arrived(typed, shown, has_arrived):
    field = ("Key", (20, 26), "black"), ("frame", (60, 20, 140, 44), "white")
    canvas = still(drawn(*field, (shown, (66, 25), "black")))
    outcome = pytest.raises(autoseg.WaitTimeoutError, match="was filled in")
    outcome = contextlib.nullcontext() if has_arrived else outcome
    with autoseg.Screen(device=canvas, timeout=0, reaction=0) as screen, outcome:
        screen.fill("Key", typed)
    assert len(canvas.clicks) == 1


def test_bad_arguments_send_nothing():
    with autoseg.Screen(device=(canvas := Canvas())) as screen:
        for error, call in [
            (TypeError, lambda: screen.fill("Name", 5)),
            (ValueError, lambda: screen.fill(" ", "text")),
            (TypeError, lambda: screen.set_checked("Bold", "yes")),
            (TypeError, lambda: screen.set_checked(Field("Name"))),
            (ValueError, lambda: screen.scroll_to(Text("Row"), direction="downward")),
            (TypeError, lambda: screen.expect(Text("Bold")).to_be_checked()),
            (TypeError, lambda: screen.expect(autoseg.Color("red")).to_be_enabled()),
            (ValueError, lambda: autoseg.read_table(image=canvas.pixels, window="Notes")),
        ]:
            with pytest.raises(error):
                call()
    assert canvas.sent == []


def test_targets_are_values():
    assert CheckBox("Bold") == CheckBox(Text("Bold")) != Field("Bold")
    assert repr(Field("Name")) == "Field('Name')"
    assert pickle.loads(pickle.dumps(Field(Text("name", True)))).label.ignore_case
