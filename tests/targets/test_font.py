"""A game's own lettering. It needs no text models."""

import pickle
import random
import re

import pytest
from PIL import Image

import autoseg
from autoseg import Font, Text, read_text
from tests.support.games import counter, photo, scene

UNREAD = "\ufffd"


@pytest.fixture(scope="module")
def font():
    """It has never seen an 8."""
    return Font({text: counter(text) for text in ("1139", "20457", "6:90")})


@pytest.mark.parametrize("size", [18, 30])
def test_values_over_a_changing_background(size):
    rng = random.Random(size)

    def shown(text):
        return counter(
            text,
            photo(rng.randrange(200), rng.randrange(200)),
            outline=1 + size // 20,
            size=size,
            ink="#ffe020",
        )

    font = Font({text: shown(text) for text in ("1139", "20457", "8690")})
    values = [str(rng.randrange(10 ** rng.randint(1, 6))) for _ in range(60)]
    read = [read_text(image=shown(value), model=font) for value in values]
    assert all(a == b or UNREAD in b for a, b in zip(values, read, strict=True))
    assert sum(a == b for a, b in zip(values, read, strict=True)) >= 50


@pytest.mark.parametrize(
    ("text", "wanted"),
    [("3831", f"3{UNREAD}31"), ("88", 2 * UNREAD), ("-5", f"{UNREAD}5"), ("7.5", f"7{UNREAD}5")],
)
def test_a_glyph_that_it_has_not_seen(font, text, wanted):
    assert read_text(image=counter(text, "#502020"), model=font) == wanted


def test_spaces_lines_and_nothing(font):
    image = scene("#203050", (counter("12:05  347"), 0, 0), (counter("11"), 0, 40))
    assert read_text(image=image, model=font) == "12:05 347\n11"
    assert read_text((0, 100, 50, 30), image, model=font) == ""
    assert read_text((0, 0, 60, 30), image, model=font, alphabet="0123456789") == f"12{UNREAD}05"


def test_what_is_cut_off_hidden_or_recoloured_is_never_a_shorter_number(font):
    image = counter("20457")
    assert UNREAD in read_text((0, 0, 52, 28), image.crop((0, 0, 52, 28)), model=font)
    assert UNREAD in read_text(
        image=scene(image, (Image.new("RGB", (19, 28), "white"), 0, 0)), model=font
    )
    assert read_text(image=counter("20457", "white", ink="red"), model=font).strip(UNREAD) == ""


def test_as_the_model_of_a_text(font):
    image = scene("#203050", (counter("Score 1250"), 0, 0), (counter("125"), 100, 90))
    assert autoseg.locate(Text("125", model=font), image).center.y > 90
    assert [m.text for m in autoseg.locate_all(Text(re.compile(r"\d+"), model=font), image)] == [
        "1250",
        "125",
    ]
    assert "'125' at" in str(autoseg.explain(Text("126", model=font), image))
    assert "no sample of 8" in str(autoseg.explain(Text("128", model=font), image))


def test_on_a_screen(font):
    replay = autoseg.Replay([counter("93"), counter("104")])
    with autoseg.Screen(device=replay) as screen:
        assert screen.read_text(model=font) == "93"
        replay.advance()
        assert screen.expect((0, 0, 60, 28)).to_have_text(Text("104", model=font)) == "104"
        with pytest.raises(TypeError, match="not tables"):
            screen.read_table(model=font)


def test_it_can_be_pickled(font):
    assert read_text(image=counter("605"), model=pickle.loads(pickle.dumps(font))) == "605"


@pytest.mark.parametrize(
    ("error", "words", "samples"),
    [
        (TypeError, "map texts", ["score.png"]),
        (ValueError, "at least one", {}),
        (TypeError, "is a string", {1139: counter("1139")}),
        (ValueError, "not blank", {" ": counter("1")}),
        (autoseg.ImageError, "1080 pixels high", {"1": Image.new("RGB", (1920, 1080))}),
        (autoseg.ImageError, "'12'", {"12": counter("")}),
        (autoseg.ImageError, "'123456789'", {"123456789": counter("12")}),
        (autoseg.ImageError, "reads as", {"25": counter("25"), "35": counter("25")}),
    ],
)
def test_bad_samples(error, words, samples):
    with pytest.raises(error, match=words):
        Font(samples)
