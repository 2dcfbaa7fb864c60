"""Labels among icons, frames and lines, and what counts as the same text."""

import json
import re

import numpy as np
import pytest
from PIL import Image, ImageDraw

import autoseg
from autoseg import Region, Text
from autoseg._reading import networks
from autoseg._reading.finding import Wording, says
from tests.support.lettering import ARIAL, BASE, CHINESE, LEFT, drawn, font
from tests.support.samples import DATA, pixels

pytestmark = pytest.mark.usefixtures("models_folder")
PROGRAMS = json.loads((DATA / "programs" / "labels.json").read_text("utf-8"))


def is_label(text, image):
    return autoseg.read_text(image=image) == text and bool(autoseg.locate(Text(text), image))


@pytest.mark.parametrize("sheet", PROGRAMS, ids=[each["image"] for each in PROGRAMS])
def test_the_labels_of_real_programs(sheet):
    image, missed = pixels(DATA / "programs" / sheet["image"]), []
    for each in sheet["labels"]:
        if not autoseg.locate(Text(each["text"]), image, region=Region(*each["box"]).grow(2)):
            missed.append(each["text"])
    assert len(missed) <= len(sheet["labels"]) // 50, missed


ICONS = {
    "box": lambda pen: pen.rectangle((22, 98, 35, 111), outline="gray"),
    "ring": lambda pen: pen.ellipse((22, 98, 35, 111), outline="black"),
    "square": lambda pen: pen.rectangle((22, 98, 35, 111), "navy"),
    "arrow": lambda pen: pen.polygon([(25, 103), (35, 103), (30, 108)], "black"),
    "sample": lambda pen: pen.rectangle((6, 100, 35, 110), "maroon"),
}


@pytest.mark.parametrize("icon", ICONS)
@pytest.mark.parametrize("text", ["Search", "New item", "250"])
def test_an_icon_is_no_letter(icon, text):
    image, pen, _ = drawn(text)
    ICONS[icon](pen)
    assert is_label(text, image)


def test_a_check_box_between_two_labels_parts_them():
    image, pen, right = drawn("Place:")
    pen.rectangle((right + 4, 98, right + 17, 111), outline="black")
    pen.text((right + 23, BASE), "Left", "black", font(), "ls")
    assert autoseg.locate(Text("Place"), image) and autoseg.locate(Text("Left"), image)


@pytest.mark.parametrize("text", ["A new file", "I agree", "X axis", "Plan B", "O Canada", "D"])
def test_a_word_of_one_letter_is_no_icon(text):
    assert is_label(text, drawn(text)[0])


def test_an_arrow_beside_words_may_be_left_out_of_the_query():
    image, _, _ = drawn("Next >")
    whole, without = (autoseg.locate(Text(text), image) for text in ("Next >", "Next"))
    assert whole.text == without.text == "Next >" and whole.score > without.score


@pytest.mark.parametrize("text", ["my page", "Log", "Sign up today", "Fill"])
def test_an_underline_is_no_part_of_the_text(text):
    image, pen, right = drawn(text, 14)
    pen.line((LEFT, BASE + 1, right - 1, BASE + 1), "black")
    assert is_label(text, image)


def test_an_access_key_is_no_part_of_the_text_but_an_underscore_is():
    image, pen, _ = drawn("File")
    pen.line((LEFT, BASE + 1, LEFT + 6, BASE + 1), "black")
    assert is_label("File", image) and is_label("old_notes", drawn("old_notes")[0])


@pytest.mark.parametrize("margin", [3, 9])
def test_a_dotted_focus_frame(margin):
    image, pen, right = drawn("Borders", background="#dcdad5")
    columns, rows = (
        range(LEFT - margin, right + margin, 2),
        range(100 - margin, BASE + margin + 1, 2),
    )
    pen.point([(x, y) for x in columns for y in (rows[0], rows[-1])], "black")
    pen.point([(x, y) for x in (columns[0], columns[-1]) for y in rows], "black")
    assert is_label("Borders", image)


@pytest.mark.parametrize("edge", range(LEFT + 2, LEFT + 28, 4))
def test_the_edge_of_a_bars_fill(edge):
    bars = [
        drawn("47%", 13, ink=ink, background=fill)
        for ink, fill in [("black", "white"), ("white", "#3a8fd0")]
    ]
    image = Image.new("RGB", bars[0][0].size, "#efefef")
    image.paste(bars[0][0].crop((5, 94, 150, 116)), (5, 94))
    image.paste(bars[1][0].crop((5, 94, edge, 116)), (5, 94))
    ImageDraw.Draw(image).rectangle((4, 93, 150, 116), outline="#aaa")
    assert is_label("47%", image)


def test_unsmoothed_letters_that_touch_both_edges_of_their_button():
    image = Image.new("RGB", (260, 80), "#987")
    pen = ImageDraw.Draw(image)
    pen.fontmode = "1"
    pen.rectangle((20, 29, 220, 42), "orange", "#630")
    pen.text((60, 39), "Play again", "black", font("DejaVuSans-Bold.ttf", 12), "ls")
    assert is_label("Play again", image)


@pytest.mark.parametrize("text", ["一", "二", "三", "第一队", "元旦", "データ"])
@pytest.mark.parametrize("size", [14, 20])
def test_level_strokes_of_chinese_and_japanese(text, size):
    assert is_label(text, drawn(text, size, CHINESE)[0])


def buttons(*texts):
    image = Image.new("RGB", (110 * len(texts) + 20, 120), "#efefef")
    pen = ImageDraw.Draw(image)
    for index, text in enumerate(texts):
        pen.rounded_rectangle((20 + 110 * index, 30, 110 + 110 * index, 80), 3, "white", "gray")
        pen.text((65 + 110 * index, 55), text, "black", font(), "mm", spacing=3, align="center")
    return image


def test_a_wrapped_label_is_one():
    image = buttons("New\nFolder", "New", "Send\nLater")
    assert [match.center.x // 110 for match in autoseg.locate_all(Text("New"), image)] == [1]
    assert autoseg.locate(Text("Send Later"), image).text == "Send Later"
    assert "there is 'Send Later'" in str(autoseg.explain(Text("Send"), image))
    assert autoseg.locate(Text("Send", within_line=True), image)


def test_a_value_under_its_name_and_the_rows_of_a_list_stay_labels():
    assert autoseg.locate(Text("120"), buttons("Score\n120"))
    image, pen, _ = drawn("")
    pen.text((LEFT, 40), "12\n34", "black", font(), spacing=3)
    pen.text((100, 40), "Apple\nPear", "black", font(), spacing=3)
    found = [bool(autoseg.locate(Text(text), image)) for text in ("12", "Apple", "Pear", "1234")]
    assert found == [True, True, True, False]


@pytest.mark.parametrize(
    ("wanted", "seen", "is_same"),
    [
        ("fail", "Fall", False),
        ("fall", "FAIL", False),
        ("mail", "Mall", False),
        ("fail", "FAlL", True),
        ("import", "lmport", True),
        ("McIntyre", "Mclntyre", True),
        ("FILE", "File", True),
        ("STRASSE", "Straße", True),
        ("fail", "fa\ufffdl", False),
    ],
)
def test_ignoring_case(wanted, seen, is_same):
    assert says(seen, Wording(wanted, ignore_case=True)) == is_same


def test_a_matchs_text_is_what_stands_there():
    for wanted, shown in ("SaIe", "Sale"), ("2024—25", "2024-25"), ("Don’t", "Don't"):
        assert autoseg.locate(Text(wanted), drawn(shown)[0]).text == shown
    assert not autoseg.locate(Text("fail", ignore_case=True), drawn("Fall", name=ARIAL)[0])


def test_whatever_is_read_is_found_and_no_miss_names_its_own_text():
    image = pixels(DATA / "programs" / "qt5ct_0.webp")
    for match in autoseg.locate_all(Text(re.compile(r"[A-Za-z ]{4,}")), image)[:12]:
        why = autoseg.explain(Text(match.text), image)
        assert why.found, str(why)


def test_a_crowded_page_is_ruled_out_by_the_letters_that_repeat(monkeypatch):
    image, rng = Image.new("RGB", (800, 500), "white"), np.random.default_rng(1)
    words = ["".join(rng.choice(list("abdegnorsu"), 7)).title() for _ in range(200)]
    for index, word in enumerate(words):
        ImageDraw.Draw(image).text((5 + index % 8 * 98, 5 + index // 8 * 19), word, "black", font())
    calls, read = [], networks.Recogniser._read
    monkeypatch.setattr(networks.Recogniser, "_read", lambda *x: calls.append(1) or read(*x))
    assert not autoseg.locate(Text("Missing"), image) and len(calls) < 100
    assert autoseg.locate(Text(words[-1]), image).top > 450


@pytest.mark.parametrize("lines", [("Ben", "away"), ("Disk", "is new"), ("Mail", "12 unread")])
@pytest.mark.parametrize("height", [24, 32])
def test_a_title_and_a_subtitle_beside_one_icon(lines, height):
    image, pen, _ = drawn(lines[0], 16)
    pen.text((LEFT, BASE + 18), lines[1], "#555", font(), anchor="ls")
    pen.ellipse(
        (LEFT - 10 - 2 * height // 3, BASE + 3 - height // 2, LEFT - 10, BASE + 3 + height // 2),
        "#28e",
    )
    assert autoseg.read_text(image=image).replace("\n\ufffd\n", "\n") == "\n".join(lines)
    assert all(autoseg.locate(Text(line), image).height < 20 for line in lines)


@pytest.mark.parametrize("text", ["Yes", "OK"])
def test_a_chosen_radio_button_is_no_letter(text):
    image, pen, _ = drawn(text, 32, ARIAL)
    pen.ellipse((LEFT - 32, BASE - 26, LEFT - 7, BASE - 1), outline="#07f", width=2)
    pen.ellipse((LEFT - 27, BASE - 21, LEFT - 12, BASE - 6), "#07f")
    assert is_label(text, image)


def test_an_accent_of_one_pixel_is_not_lost_in_silence():
    image = pixels(DATA / "text" / "1_light_100.png")
    assert not autoseg.locate(Text("Offnen"), image, region=(760, 875, 80, 34))
