"""Tables and lists whose every pixel the test decides."""

import re

import pytest
from PIL import Image, ImageDraw

import autoseg
from autoseg import Text
from tests.support.canvas import Canvas
from tests.support.lettering import font

pytestmark = pytest.mark.usefixtures("models_folder")
ROWS = [
    ["Item", "Count", "Note", "Price"],
    ["Green tea", "7", "", "2.50"],
    ["Red plums", "", "", "113.00"],
    ["Pears", "1250", "", "1.10"],
]


def table(rows, anchors, lines, ink="black", ground="white", width=130):
    """Headings are centred. Each column's values have Pillow's anchor "l", "m" or "r"."""
    image = Image.new("RGB", (width * len(anchors) + 21, 26 * len(rows) + 21), ground)
    draw = ImageDraw.Draw(image)
    for y, row in enumerate(rows):
        for x, text in enumerate(row):
            left, top, anchor = 10 + width * x, 10 + 26 * y, anchors[x] if y else "m"
            if lines == "grid" or (lines == "headings" and not y):
                draw.rectangle((left, top, left + width, top + 26), outline="#b0b0b0")
            offset = {"l": 4, "m": width // 2, "r": width - 4}[anchor]
            draw.multiline_text((left + offset, top + 13), text, ink, font(), f"{anchor}m")
    return image


@pytest.mark.parametrize("anchors", ["llll", "lrlr", "rllm"])
@pytest.mark.parametrize("lines", ["grid", "headings", "none"])
def test_empty_cells_centred_headings_and_close_columns(lines, anchors):
    colours = ("#e8e8e8", "#282828") if lines == "headings" else ()
    assert autoseg.read_table(image=table(ROWS, anchors, lines, *colours)) == ROWS


def test_an_empty_row_stays_and_a_heading_names_the_table():
    rows = [*ROWS[:2], [""] * 4, ROWS[3]]
    page = Image.new("RGB", (800, 400), "white")
    page.paste(table(rows, "lrlr", "grid"), (150, 100))
    ImageDraw.Draw(page).text((20, 142), "Beside", "black", font())
    assert autoseg.read_table(Text("Count"), page) == rows
    with pytest.raises(ValueError, match="Pass the table's region"):
        autoseg.read_table(Text("Beside"), page)
    assert autoseg.read_table((0, 0, 100, 100), page) == []


@pytest.mark.parametrize("lines", ["grid", "headings", "none"])
def test_a_heading_is_an_anchor_for_its_whole_column(lines):
    rows = [["Item", "Count", "Price"], ["Figs", "31", "2.50"], ["Pears", "74", "13.00"]]
    anchors = {"right_of": Text("Pears"), "below": Text("Price")}
    image = table(rows, "lll", lines, width=160)
    assert autoseg.locate(Text(re.compile(r"[\d.]+")), image, **anchors).text == "13.00"


class List(Canvas):
    """It shows 150 pixels of a long picture. A notch moves that by `notch` pixels."""

    def __init__(self, notch, count=60):
        super().__init__((300, 200))
        self.notch, self.top = notch, 0
        self.content = Image.new("RGB", (200, 20 * count), "#f4f4f4")
        for row in range(count):
            ImageDraw.Draw(self.content).text((8, 20 * row + 2), f"Row {row}", "black", font())
        self.scroll(0, 0)

    def scroll(self, dx, dy):
        self.top = min(max(self.top - self.notch * dy, 0), self.content.height - 150)
        self.show((self.content.crop((0, self.top, 200, self.top + 150)), 40, 20))


@pytest.mark.parametrize("notch", [9, 60])
def test_no_row_is_passed_over(notch):
    with autoseg.Screen(device=(device := List(notch)), reaction=0) as screen:
        for row in range(9, 60, 7):
            match = screen.scroll_to(Text(f"Row {row}"))
            assert abs(match.center.y - 20 + device.top - 20 * row - 10) <= 3
        assert screen.scroll_to(Text("Row 3"), direction="up").text == "Row 3"


@pytest.mark.parametrize(
    ("notch", "words"),
    [(40, "to the end of the list:"), (400, "skip rows"), (0, "nothing scrolls down")],
)
def test_the_end_of_a_list_is_an_error_that_says_so(notch, words):
    with autoseg.Screen(device=List(notch), reaction=0, timeout=0) as screen:
        with pytest.raises(autoseg.ImageNotFoundError, match=words):
            screen.scroll_to(Text("Row 60"))
        assert bool(screen.find(Text("Row 59"))) == bool(notch)


def test_a_half_hidden_row_and_a_status_bar_are_no_rows():
    rows = [["Name", "Size"], *([f"report {n}", f"{n}80"] for n in range(1, 6))]
    image = table(rows, "lr", "headings").crop((0, 0, 281, 200))
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 155, 281, 200), "white")
    draw.rectangle((10, 155, 270, 185), "#f0f0f0", "#b0b0b0")
    draw.rectangle((10, 10, 270, 185), None, "#b0b0b0")
    draw.text((16, 163), "5 files", "black", font())
    assert autoseg.read_table(Text("Size"), image) == rows[:-1]


def test_numbers_on_both_sides_of_a_line_stay_apart():
    rows = [["Weight", "Price"], *([f"{n}", f"{n}.50"] for n in range(14, 18))]
    image = table([rows[0], *[["", ""]] * 4], "rl", "grid", width=70)
    draw = ImageDraw.Draw(image)
    for y, (weight, price) in enumerate(rows[1:]):
        draw.text((79, 49 + 26 * y), weight, "black", font(), "rm")
        draw.text((81, 49 + 26 * y), price, "black", font(), "lm")
    assert autoseg.read_table(image=image) == rows
