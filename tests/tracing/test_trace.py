"""`Trace`, judged by the page that it writes."""

import base64
import io
import re
import shutil
import subprocess
import threading
from html.parser import HTMLParser

import pytest
from PIL import Image

import autoseg
from autoseg._tracing import trace as trace_module
from tests.support.canvas import Canvas
from tests.support.chromium import chromium
from tests.support.samples import button, faded, noise

OK = autoseg.Template(button("OK"), name="ok.png")
TAG = '<img src=x onerror="alert(1)"><b>.png'


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.source = [], "", path.read_text("utf-8")
        self.feed(self.source)
        self.steps = re.findall(r"^\d+\. (.*)", self.text, re.MULTILINE)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def named(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


def decoded(link):
    return Image.open(io.BytesIO(base64.b64decode(link.partition(",")[2])))


def test_each_call_is_one_step_with_its_picture_and_outline(stage, screen, tmp_path):
    stage.show("ok", OK.image(), 300, 200)
    with autoseg.Trace(tmp_path / "new" / "run.html"):
        screen.find_and_click(OK, timeout=9)
        autoseg.find(noise(0, 20, 20))
        screen.hotkey("ctrl", "c")
    screen.find(OK)
    page = Parsed(tmp_path / "new" / "run.html")
    assert page.steps == [
        "find_and_click('ok.png', timeout=9)",
        "find(<ndarray>)",
        "hotkey('ctrl', 'c')",
    ]
    assert re.search(r"found at \(355, 220\), scoring 1.000 test_trace\.py:\d+", page.text)
    assert [page.named("rect")[0][side] for side in ("x", "y", "width")] == ["296", "196", "118"]
    picture = decoded(page.named("image")[0]["href"])
    assert picture.getpixel((320, 220)) == pytest.approx((0x1F, 0x66, 0xD0), abs=12)
    links = [a.get("href") or a["src"] for _, a in page.tags if {"href", "src"} & set(a)]
    assert all(link.startswith(("data:", "#")) for link in links)


def test_a_failure_shows_its_explanation_and_names_stay_text(stage, screen, tmp_path):
    stage.show("ok", faded(OK.image()), 300, 200)
    trace = autoseg.Trace(tmp_path / "run.html", title="</title><script>")
    with pytest.raises(autoseg.ImageNotFoundError) as caught, trace:
        screen.wait(autoseg.Template(OK, name=TAG), timeout=0)
    page = Parsed(tmp_path / "run.html")
    assert "greyed out" in page.text
    assert page.steps == [f"wait({TAG!r}, timeout=0)"]
    assert page.named("b") == page.named("script") == []
    assert not any("onerror" in attributes for _, attributes in page.tags)
    comparison = decoded(page.named("img")[0]["src"])
    assert comparison.tobytes() == caught.value.explanation.comparison().tobytes()


def test_chromium_shows_the_pictures_and_the_name_as_text(stage, screen, tmp_path):
    if not shutil.which("chromium"):
        pytest.skip("needs Chromium")
    stage.show("ok", OK.image(), 300, 200)
    with autoseg.Trace(tmp_path / "run.html"):
        screen.find(autoseg.Template(OK, name=TAG))
    document = rendered(tmp_path, "--dump-dom", "--screenshot=shot.png", "--window-size=1200,900")
    assert "&lt;b&gt;.png" in document
    assert "<b>" not in document
    # The thumbnail, at its own size, and the close-up, at about three quarters of it.
    shown = autoseg.locate_all(OK, tmp_path / "shot.png", scale=(0.6, 1), check_color=False)
    assert len(shown) == 2


def rendered(folder, *options):
    command = chromium(folder, "--headless", *options, (folder / "run.html").as_uri())
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=90).stdout


def test_typed_text_stays_out(stage, screen, tmp_path):
    trace = autoseg.Trace(tmp_path / "run.html", title="test_login[hunter2]")
    with pytest.raises(ValueError, match="opensesame"), trace:
        screen.write(text="hunter2\n")
        screen.press(["q", "enter"])
        screen.hotkey("shift", "z")
        screen.press("opensesame")
    page = Parsed(tmp_path / "run.html")
    assert page.steps == ["write(•••)", "press(•, 'enter')", "hotkey('shift', •)", "press(•••)"]
    assert not re.search("hunter2|opensesame", page.source)


def test_a_long_run_keeps_only_its_last_steps(stage, screen, tmp_path, monkeypatch):
    area = (0, 0, 200, 200)
    with autoseg.Trace(tmp_path / "run.html", max_steps=3), autoseg.Screen(region=area) as small:
        for x in range(10, 20):
            small.move_to(x, 50)
        for _ in range(50):
            small.find(OK)
    page = Parsed(tmp_path / "run.html")
    assert page.steps == ["move_to(18, 50)", "move_to(19, 50)", "find('ok.png')"]
    assert "first 8 steps were dropped" in page.text
    assert "50 times" in page.text

    monkeypatch.setattr(trace_module, "_MOST_BYTES", 100_000)
    with autoseg.Trace(tmp_path / "run.html"), autoseg.Screen(region=area) as small:
        for seed in range(20):
            stage.show("noise", Image.fromarray(noise(seed, 200, 200, 3)), 0, 0)
            small.move_to(50, 50)
    assert 50_000 < (tmp_path / "run.html").stat().st_size < 150_000


def test_steps_of_other_threads(screen, tmp_path):
    with autoseg.Trace(tmp_path / "run.html"):
        threads = [threading.Thread(target=screen.move_to, args=(x, 9)) for x in (10, 20, 30)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    assert sorted(Parsed(tmp_path / "run.html").steps) == [f"move_to({x}, 9)" for x in (10, 20, 30)]


def test_a_bad_path_fails_before_the_run(tmp_path):
    with pytest.raises(ValueError, match="is a folder"):
        autoseg.Trace(tmp_path)


@pytest.mark.parametrize(
    "texts",
    [
        ["alice\tTr0ub4dör\\3\n"],
        ["alice\r\nTr0ub4dör\\3\tnext"],
        ["Tr0ub4dx\bör\\3"],
        ["Tr0ub4dör\\3", "with Tr0u", *(f"row {number}" for number in range(300))],
    ],
)
def test_each_typed_field_is_blotted_out_in_every_spelling(tmp_path, texts):
    password, page = "Tr0ub4dör\\3", tmp_path / "run.html"
    title = f"test_login[{password.encode('unicode_escape').decode()}]"
    screen = autoseg.Screen(device=Canvas((8, 8)), reaction=0)
    with pytest.raises(AssertionError), screen, autoseg.Trace(page, title=title):
        for text in texts:
            screen.write(text)
        raise AssertionError(f"cannot log in with {password}, nor as {password!r}.")
    text = re.sub('base64,[^"]*', "", page.read_text("utf-8"))
    assert "b4d" not in text and "test_login[•••]" in text and "nor as &#x27;•••&#x27;." in text


def test_a_step_names_the_test_s_line_too_and_its_marker_spares_the_label(tmp_path):
    def helper():
        screen.find_and_click(OK)

    (canvas := Canvas()).show((OK.image(), 300, 200))
    with autoseg.Trace(tmp_path / "run.html"), autoseg.Screen(device=canvas) as screen:
        helper()
    page, first = Parsed(tmp_path / "run.html"), helper.__code__.co_firstlineno
    assert f"test_trace.py:{first + 1}, from test_trace.py:{first + 5}" in page.text
    starts = re.findall(r"M(\d+) (\d+)", page.named("path")[0]["d"])
    assert starts and not any(300 <= int(x) < 410 and 200 <= int(y) < 240 for x, y in starts)
