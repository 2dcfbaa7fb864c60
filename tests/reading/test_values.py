"""Values are read as they stand, or with a sign of doubt."""

import random
import re

import pytest
from PIL import Image, ImageDraw

import autoseg
from autoseg import Text
from autoseg._reading import networks
from tests.support.lettering import ARIAL, BASE, LEFT, SANS, drawn, font
from tests.support.samples import page, screenshot

pytestmark = pytest.mark.usefixtures("models_folder")


def read(image, region=None, **options):
    return autoseg.read_text(region, image, **options)


@pytest.mark.parametrize("name", [SANS, ARIAL, "DejaVuSans-Bold.ttf", "DejaVuSansMono.ttf"])
@pytest.mark.parametrize("has_caret", [False, True])
def test_short_values_with_and_without_a_caret(name, has_caret):
    values = "0", "1", "4", "444", "250", "-.5", "(12)", "--", "A-7", "99.90", "1,024", "Anna", "H"
    seen = []
    for value in values:
        image, pen, right = drawn(value, 14, name)
        if has_caret:
            above, below = font(name, 14).getmetrics()
            pen.line((right, BASE - above, right, BASE + below - 1), "black")
        seen.append(read(image))
    assert seen == list(values)


def test_a_caret_alone_is_no_text():
    image, pen, _ = drawn("")
    pen.line((LEFT, BASE - 12, LEFT, BASE + 3), "black")
    assert read(image) == ""


@pytest.mark.parametrize(("name", "size"), [(SANS, 13), (ARIAL, 16), ("DejaVuSans-Bold.ttf", 13)])
@pytest.mark.parametrize(
    ("shown", "number"),
    [("+ 12.50", "12.50"), ("< 0", "0"), ("> 8", "8"), ("5 °C", "5"), ("$ -3", "-3"), ("- 7", "7")],
)
def test_a_sign_or_unit_belongs_to_its_number(shown, number, name, size):
    image, _, _ = drawn(shown, size, name)
    assert read(image).replace(" ", "") == shown.replace(" ", "")
    assert autoseg.locate(Text(shown), image) and not autoseg.locate(Text(number), image)


def test_cells_whose_texts_touch_the_grid():
    rng, face = random.Random(3), font()
    image = Image.new("RGB", (260, 200), "white")
    pen, cells = ImageDraw.Draw(image), {}
    for top in range(20, 173, 17):
        for left, anchor in (20, "rs"), (70, "ls"), (120, "rs"):
            pen.rectangle((left, top, left + 50, top + 17), outline="silver")
            value = cells[left + 1, top + 1, 49, 16] = rng.choice(["1", "12", "11", "4,100", "Ida"])
            pen.text((left + (50 if anchor == "rs" else 1), top + 14), value, "black", face, anchor)
    assert {cell: read(image, cell) for cell in cells} == cells
    assert len(autoseg.locate_all(Text("12"), image)) == list(cells.values()).count("12")
    assert not autoseg.locate(Text("2"), image)


def test_a_region_reads_as_its_crop_does_whatever_lies_around_it():
    image = Image.fromarray(screenshot("paint.png")[330:480, 270:570])
    pen = ImageDraw.Draw(image)
    pen.rectangle((60, 60, 199, 73), "gray")
    for offset, ink in (1, "black"), (0, "white"):
        pen.text((100 + offset, 71 + offset), "£84,250", ink, font("DejaVuSans-Bold.ttf", 12), "ls")
    assert read(image, (60, 60, 140, 14)) == read(image.crop((60, 60, 200, 74))) == "£84,250"


def test_a_region_that_cuts_a_number_gives_no_match_for_a_part_of_it():
    image, _, right = drawn("1250")
    assert read(image, (LEFT + 8, 90, right, 30)) == "250"
    assert not autoseg.locate(Text("250"), image, region=(LEFT + 8, 90, right, 30))


def test_a_pale_word_beside_dark_ones_is_not_lost():
    image, pen, right = drawn("Total", background="#efefef")
    pen.text((right + 5, BASE), "125", "#bebebe", font(), "ls")
    assert read(image) == "Total 125"


@pytest.mark.parametrize("size", [28, 42, 56])
def test_large_text(size):
    for text in "Score 1280", "TT Edit", "Über uns":
        assert read(drawn(text, size, ink="gold", background="#235")[0]) == text


@pytest.mark.parametrize("shown", ["Ошибка", "Отмена", "Долг 250", "нет", "Tiếng Việt", "שמור 7"])
def test_an_alphabet_that_the_model_lacks_is_not_passed_off_as_another(shown):
    image, _, _ = drawn(shown, 14)
    assert "\ufffd" in read(image)
    assert not autoseg.locate(Text(re.compile(".+")), image)


def test_ink_that_is_no_letter_within_a_number_is_a_doubt():
    image, pen, _ = drawn("12 50", 16)
    pen.line((LEFT + 21, BASE - 11, LEFT + 24, BASE - 8), "black", 2)
    pen.line((LEFT + 24, BASE - 6, LEFT + 21, BASE - 5), "black", 2)
    assert read(image).replace(" ", "") != "1250" and not autoseg.locate(Text("1250"), image)


def test_an_alphabet_settles_like_shapes_and_marks_the_rest():
    digits = "0123456789"
    assert read(drawn("1O5", name=ARIAL)[0], alphabet=digits) == "105"
    assert read(drawn("99.5 kg")[0], alphabet=digits) == "99\ufffd5 \ufffd\ufffd"
    assert read(drawn("99.5")[0], alphabet=digits + ".") == "99.5"


@pytest.mark.parametrize(
    ("alphabet", "error", "words"),
    [("", ValueError, "not blank"), (7, TypeError, "a string"), ("жд", ValueError, "cannot spell")],
)
def test_a_bad_alphabet(alphabet, error, words):
    with pytest.raises(error, match=words):
        read(page(), alphabet=alphabet)


def test_one_small_region_takes_few_calls_of_the_networks(monkeypatch):
    calls = []
    for kind, name in (networks.Recogniser, "_read"), (networks.Detector, "chances"):
        own = getattr(kind, name)
        monkeypatch.setattr(kind, name, lambda *given, own=own: calls.append(1) or own(*given))
    assert read(screenshot("spreadsheet.png"), (40, 916, 46, 18)) == "10041"
    assert read(drawn("73,519.25")[0]) == "73,519.25"
    assert 1 <= len(calls) <= 4
