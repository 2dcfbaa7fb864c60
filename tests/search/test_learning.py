"""New looks: learned only on evidence, used only when allowed, and kept as plain files."""

import pickle
import shutil

import pytest
from PIL import Image

import autoseg
from autoseg import Region
from autoseg._targets import stored_looks
from tests.support.recording import command
from tests.support.samples import DATA, TOOLKIT_CASES, pixels

FORMS = DATA / "toolkits"
DARK, LIGHT = FORMS / "fusiondark_normal.webp", FORMS / "fusion_normal.webp"
SAVE = Region(742, 120, 83, 22)


@pytest.fixture
def save(tmp_path, monkeypatch, models_folder):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("AUTOSEG_LEARN", "1")
    shutil.copy(FORMS / "templates" / "fusion_save_tight.png", "save.png")
    yield "save.png"
    stored_looks._to_report.clear()


def files(folder):
    return sorted(path.name.split("-")[0] for path in folder.glob("*.png"))


def test_a_look_is_pending_until_it_is_accepted(save, tmp_path, monkeypatch):
    original = (tmp_path / save).read_bytes()
    assert abs(complex(*autoseg.locate(save, DARK).center) - complex(*SAVE.center)) <= 2
    assert files(tmp_path) == ["save.pending", "save.png"]
    monkeypatch.delenv("AUTOSEG_LEARN")
    for target in save, autoseg.Template(save), tmp_path:
        assert autoseg.locate(target, DARK) is None
    assert "save.look-" in command(tmp_path, "-m", "autoseg", "review", "--accept-all")
    assert files(tmp_path) == ["save.look", "save.png"]
    for target in save, tmp_path, pickle.loads(pickle.dumps(autoseg.Template(save))):
        for screen in DARK, LIGHT:
            assert [SAVE.contains(m.center) for m in autoseg.locate_all(target, screen)] == [True]
        assert autoseg.locate(target, FORMS / "fusiondark_disabled.webp") is None
    assert autoseg.explain(save, FORMS / "fusiondark_relabelled.webp").comparison()
    assert (tmp_path / save).read_bytes() == original


def test_the_stored_layout_of_this_release_opens():
    folder = DATA / "looks-format-1"
    assert autoseg.locate(folder / "save.png", DARK)
    assert autoseg.locate(folder / "save.png", FORMS / "fusion_font.webp") is None
    assert [look.template.name for look in autoseg.pending_looks(folder)] == ["save.png"]


def test_a_rejected_look_is_not_learned_again(save, tmp_path):
    autoseg.locate(save, DARK)
    assert "still pending: 1" in command(tmp_path, "-m", "autoseg", "review", status=1)
    assert (tmp_path / "autoseg-report" / "review.html").read_text().count("<img") == 2
    assert "rejected" in command(tmp_path, "-m", "autoseg", "review", stdin="what\nr\n")
    script = f"import autoseg; print(autoseg.locate('save.png', {str(DARK)!r}))"
    assert command(tmp_path, "-c", script) == "None\n"


def test_a_file_name_stays_text_in_the_review(save, tmp_path):
    autoseg.locate(shutil.copy(save, "a&b'=.png"), DARK)
    command(tmp_path, "-m", "autoseg", "review", status=1)
    assert "a&amp;b&#x27;=.png" in (tmp_path / "autoseg-report" / "review.html").read_text()


def test_the_looks_of_a_replaced_template_are_not_used(save):
    autoseg.locate(save, DARK)
    autoseg.pending_looks()[0].accept()
    Image.effect_noise((30, 20), 60).save(save)
    with pytest.warns(UserWarning, match="has been replaced"):
        assert autoseg.locate(save, DARK) is None


def test_a_label_in_two_places_is_no_evidence(save, tmp_path):
    twice = Image.fromarray(pixels(DARK))
    twice.paste(twice.crop((730, 110, 830, 150)), (500, 250))
    assert autoseg.locate(save, twice) is None
    assert files(tmp_path) == ["save.png"]
    assert autoseg.locate(save, twice, region=(700, 0, 260, 300))


def test_a_miss_says_why_nothing_was_learned(save, monkeypatch):
    for target, screen, options, reason in (
        (save, "fusiondark_relabelled.webp", {}, "its label 'Save' is not on the screen"),
        (save, "fusiondark_disabled.webp", {}, "or disabled, selected"),
        (save, DARK, {"strict": True}, "asks for this very look"),
        (pixels(save), DARK, {}, "not from a file"),
    ):
        why = autoseg.explain(target, FORMS / screen, **options)
        assert reason in why.reason.partition("No new look is learned, because ")[2]
    monkeypatch.delenv("AUTOSEG_LEARN")
    assert "learned" not in str(autoseg.explain(save, FORMS / "fusiondark_disabled.webp"))


def test_a_heading_is_not_the_button_of_its_name(save):
    page = Image.new("RGB", (300, 200), tuple(pixels(DARK)[131, 750]))
    page.paste(Image.fromarray(pixels(DARK)).crop((765, 124, 802, 138)), (100, 80))
    assert autoseg.locate(autoseg.Text("Save"), page)
    assert autoseg.locate(save, page) is None


@pytest.mark.parametrize("state", ["disabled", "toggled", "relabelled"])
@pytest.mark.parametrize("theme", ["fusion", "fusiondark"])
def test_no_other_state_or_label_is_learned_in_either_theme(save, theme, state):
    cases = [c for c in TOOLKIT_CASES if c["image"] == f"fusion_{state}.webp" and not c["box"]]
    screen = pixels(FORMS / f"{theme}_{state}.webp")
    for case in (tight := [case for case in cases if case["cut"] == "tight"]):
        assert autoseg.locate(shutil.copy(FORMS / case["template"], "."), screen) is None, case
    assert tight and not autoseg.pending_looks()


def test_a_wait_learns_at_its_end_and_the_run_reports_it(save, stage, tmp_path):
    stage.show("form", Image.fromarray(pixels(DARK)), 0, 0)
    (tmp_path / "test_it.py").write_text(
        "def test_it(screen): screen.find_and_click('save.png', timeout=0.2)"
    )
    pytest_run = "-m", "pytest", "-p", "no:cacheprovider", "test_it.py"
    assert "did not find" in command(tmp_path, *pytest_run, status=1, AUTOSEG_LEARN="")
    said = command(tmp_path, *pytest_run, "--autoseg-learn", AUTOSEG_LEARN="")
    assert "autoseg review" in said and "save.pending-" in said
    assert [SAVE.contains(click) for click in stage.clicks(1)] == [True]
