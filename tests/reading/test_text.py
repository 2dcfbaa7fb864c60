"""Finding and reading labels in images."""

import json
import pickle
import re
import shutil

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import autoseg
from autoseg import Region, Text
from autoseg._reading import networks
from tests.support.samples import DATA, button, label, page, screenshot

pytestmark = pytest.mark.usefixtures("models_folder")

FORM = page(
    (button("Save As"), 20, 20),
    (button("Sale"), 160, 20),
    (label("Port:"), 20, 100),
    (label("8080"), 120, 100),
    (label("Timeout"), 20, 130),
    (label("30"), 120, 130),
    (label("Changes are saved at once."), 20, 200),
)
PAGES = [
    (folder, each)
    for folder in (DATA / "text", DATA / "toolkits")
    for each in json.loads((folder / "texts.json").read_text("utf-8"))
    if each["image"]
    in ("2_dark_100.png", "3_light_200.png", "fusion_font.webp", "metal_scale_150.webp")
]


def need_font(name):
    try:
        ImageFont.truetype(name)
    except OSError:
        pytest.skip(f"needs {name}")
    return name


@pytest.mark.parametrize(("folder", "sheet"), PAGES, ids=[each["image"] for _, each in PAGES])
def test_a_sample_of_stored_labels(folder, sheet):
    image = np.asarray(Image.open(folder / sheet["image"]).convert("RGB"))
    spellable = [each for each in sheet["labels"] if not re.search("[\u0370-\u05ff]", each["text"])]
    sample, misses = spellable[:: len(spellable) // 15], 0
    for each in sample:
        match = autoseg.locate(Text(each["text"]), image)
        boxes = [Region(*other["box"]) for other in spellable if other["text"] == each["text"]]
        assert not match or any(box.grow(2).contains(match.center) for box in boxes)
        misses += not match
    assert misses <= 1
    assert not [text for text in sheet.get("absent", [])[:8] if autoseg.locate(Text(text), image)]


def test_only_a_whole_label_matches():
    assert autoseg.locate(Text("Save"), FORM) is None
    assert autoseg.locate(Text("save as"), FORM) is None
    match = autoseg.locate(wanted := Text("save  as…", ignore_case=True), FORM)
    assert Region(20, 20, 110, 40).contains(match)
    assert (match.text, match.template) == ("Save As", wanted)
    assert pickle.loads(pickle.dumps(match)) == match


@pytest.mark.parametrize(
    "font", ["DejaVuSans.ttf", "DejaVuSansMono.ttf", "LiberationMono-Regular.ttf"]
)
@pytest.mark.parametrize("size", [12, 15, 26])
def test_a_space_joins_words_and_a_menus_gap_parts_them(font, size):
    first, second = (label(text, size, font=need_font(font)) for text in ("Delete 12", "Tools"))
    image = page((first, 10, 10), (second, 10 + first.width + size, 10))
    found = [
        bool(autoseg.locate(Text(text), image)) for text in ("Delete 12", "Tools", "Delete", "12")
    ]
    assert found == [True, True, False, False]


def test_within_a_line_only_whole_words_match():
    match = autoseg.locate(Text("saved", within_line=True), FORM)
    left = 20 + ImageFont.load_default(14).getlength("Changes are ")
    assert abs(match.left - left) < 6 and 30 < match.width < 48
    assert autoseg.locate(Text("save", within_line=True), FORM) is None


def test_a_pattern_beside_an_anchor_gives_the_value():
    number = Text(re.compile(r"\d+"))
    assert [match.text for match in autoseg.locate_all(number, FORM)] == ["8080", "30"]
    assert autoseg.locate(number, FORM, right_of=Text("Timeout")).text == "30"
    assert autoseg.locate(number, FORM, right_of=Text("Sale")) is None


def test_a_caret_and_a_tables_lines_are_no_letters():
    image = FORM.copy()
    ImageDraw.Draw(image).line((155, 99, 155, 119), "black")
    assert autoseg.read_text((110, 90, 100, 35), image) == "8080"
    cell = autoseg.read_text((40, 916, 46, 18), screenshot("spreadsheet.png"))
    assert cell == "10041"  # its last digit touches the grid


def test_text_is_read_in_rows():
    lines = ["Save As Sale", "Port: 8080", "Timeout 30", "Changes are saved at once."]
    assert autoseg.read_text(image=FORM).splitlines() == lines
    assert autoseg.read_text(image=page()) == ""
    tight = autoseg.locate(Text("Timeout"), FORM).region
    assert autoseg.read_text(tight, FORM) == "Timeout"
    assert autoseg.read_text(image=FORM.crop((*tight[:2], tight.right, tight.bottom))) == "Timeout"
    with pytest.raises(ValueError, match="outside the image"):
        autoseg.read_text((900, 0, 10, 10), FORM)


@pytest.mark.parametrize("shape", [(1, 1), (2, 300), (300, 2, 3), (40, 40, 3), (200, 300)])
def test_any_noise_can_be_read(shape):
    image = np.random.default_rng(0).integers(0, 256, shape, dtype=np.uint8)
    assert autoseg.locate(Text("Save"), image) is None


def test_outlined_text_on_a_photograph():
    image = Image.fromarray(screenshot("paint.png")[330:730, 270:870])
    for text, y in ("New game", 60), ("Score 1250", 300):
        font = ImageFont.load_default(26)
        ImageDraw.Draw(image).text(
            (40, y), text, "white", font, stroke_width=2, stroke_fill="black"
        )
    assert Region(40, 300, 140, 34).contains(autoseg.locate(Text("Score 1250"), image).center)
    assert not any(autoseg.locate(Text(text), image) for text in ("New", "Score 1258"))


def test_a_miss_names_the_nearest_labels():
    why = autoseg.explain(Text("Save"), FORM)
    assert re.search(r"no 'Save'; there are 'Save As' at \(7\d, \d+\).* 'Sale' at \(21\d", str(why))
    assert why.candidate.text == "Save As" and why.comparison().width > 200


def test_what_the_model_cannot_spell_raises_at_once(screen):
    with pytest.raises(ValueError, match=r"cannot spell 'Файл'.*`model`"):
        screen.wait(Text("Файл"), timeout=600)


def test_another_recogniser(models_folder, tmp_path):
    own = shutil.copytree(models_folder / "PP-OCRv6_tiny_rec_onnx", tmp_path / "own")
    assert autoseg.locate(Text("Timeout", model=own), FORM)
    with pytest.raises(ValueError, match="cannot spell"):
        autoseg.locate(Text("ログイン", model=own), FORM)


@pytest.mark.parametrize(
    ("text", "error"), [(" ", ValueError), ("a\nb", ValueError), (7, TypeError)]
)
def test_a_bad_text(text, error):
    with pytest.raises(error, match="a text is"):
        Text(text)


def test_on_the_screen_only_what_changed_is_read_again(stage, screen, monkeypatch, tmp_path):
    stage.show("form", FORM, 100, 100)
    with autoseg.Trace(tmp_path / "trace.html"):
        assert stage.received("up") == [] and screen.find_and_click(Text("Sale"))
    assert "Sale" in (tmp_path / "trace.html").read_text("utf-8")
    assert Region(260, 120, 110, 40).contains(stage.clicks(1)[0])
    assert "Port: 8080" in screen.read_text()
    reads, read = [], networks.Recogniser._read
    monkeypatch.setattr(
        networks.Recogniser, "_read", lambda *given: reads.append(1) or read(*given)
    )
    stage.show("new", label("9753"), 220, 200)
    assert "Port: 9753" in screen.read_text() and len(reads) == 1


def test_asserting_a_regions_text(stage, screen):
    stage.show("value", label("41"), 200, 100)
    stage.show("value", label("42"), 200, 100, after=0.2)
    place = Region(190, 90, 100, 40)
    assert screen.expect(place).to_have_text("42") == "42"
    assert screen.expect(Text(re.compile(r"\d+"))).to_have_text(re.compile("4.")) == "42"
    with pytest.raises(AssertionError, match="but it reads '42'"):
        screen.expect(place, timeout=0).to_have_text("4")
    with pytest.raises(TypeError, match="only the text"):
        screen.expect(place).to_be_visible()
