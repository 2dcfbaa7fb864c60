"""The command line on image files: results, exit status, mistakes and the files it writes.

The other test_cli files take `cli`, `command` and `started` from here.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import autoseg
from autoseg._cli import arguments, main
from tests.support.samples import ROOT, button, label, page

SAVE, COIN = button("Save"), button("$", "#c49a00", (40, 40))
PAGE = page((SAVE, 100, 60), (COIN, 300, 200), (COIN, 400, 250), (COIN, 0, 0))
COMMANDS = [*arguments._COMMANDS]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files and signals")


@contextlib.contextmanager
def started(*words, variables=None, **options):
    """`python -m autoseg` as a process of its own."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:  # a background job's child inherits that
        signal.signal(signal.SIGINT, lambda *_: None)
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-m", "autoseg", *words],
        env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", **(variables or {})},
        encoding="utf-8",
        **pipes | options,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def finished(process):
    out, err = process.communicate(timeout=120)
    assert "Traceback" not in (err or "")
    return SimpleNamespace(status=process.returncode, out=out, err=err)


def command(*words, **options):
    with started(*words, **options) as process:
        return finished(process)


def cli(capsys, line, *more):
    """Run in this process, which is quicker."""
    autoseg.warm_up()
    capsys.readouterr()
    try:
        status = main([*line.split(), *more])
    except SystemExit as stop:
        status = stop.code
    out, err = capsys.readouterr()
    assert "Traceback" not in err
    return SimpleNamespace(status=status, out=out, err=err)


def read(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB"))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SAVE.save("save.png")
    COIN.save("coin.png")
    PAGE.save("page.png")
    button("Quit now", "#c4313d").save("absent.png")
    return tmp_path


def test_help_and_version_load_nothing_heavy(run_script):
    result = run_script(f"""
        import contextlib, sys
        from autoseg._cli import main
        for words in [["--help"], ["--version"], *([name, "--help"] for name in {COMMANDS})]:
            with contextlib.suppress(SystemExit):
                main(words)
        assert not {{"numpy", "PIL", "mss", "llvmlite", "tkinter"}} & set(sys.modules)
    """)
    assert f"autoseg {autoseg.__version__}\n" in result.stdout
    assert all(f"usage: autoseg {name} " in result.stdout for name in COMMANDS)


def test_a_match_as_a_line_and_as_json(capsys):
    result = command("find", "save.png", "--in", "page.png")
    assert (result.status, result.out) == (0, "155 80 score=1.000 region=100,60,110,40 scale=1\n")
    assert json.loads(cli(capsys, "find save.png --in page.png --json").out) == {
        "left": 100,
        "top": 60,
        "width": 110,
        "height": 40,
        "center": [155, 80],
        "score": pytest.approx(1),
        "scale": 1,
        "region": [100, 60, 110, 40],
        "template": "save.png",
    }


@pytest.mark.parametrize(
    ("flags", "lefts"),
    [
        ("", [0, 300, 400]),
        ("--limit 2", [0, 300]),
        ("--region 290,190,60,60", [300]),
        ("--region -20,-20,100,100", [0]),
        ("--region -20 -20 100 100 --unique", [0]),
        ("--method fft --confidence 1", [0, 300, 400]),
        ("--scale 0.9,1.1", [0, 300, 400]),
    ],
)
def test_all_gives_a_list(capsys, flags, lefts):
    result = cli(capsys, f"find {flags} coin.png --in page.png --all --json")
    assert (result.status, [match["left"] for match in json.loads(result.out)]) == (0, lefts)


@pytest.mark.parametrize(
    ("flags", "out"), [("", ""), ("--json", "null\n"), ("--json --all", "[]\n")]
)
def test_a_miss_says_why_on_stderr(capsys, flags, out):
    result = cli(capsys, f"find absent.png --in page.png {flags}")
    assert (result.status, result.out) == (1, out)
    assert "not found: 'absent.png'" in result.err
    quiet = cli(capsys, f"find absent.png --in page.png -q {flags}")
    assert (quiet.status, quiet.out, quiet.err) == (1, out, "")


@pytest.mark.parametrize(
    ("shown", "flags"),
    [
        (button("Save", "#8fb2e7"), ""),
        (button("Sale"), ""),
        (SAVE.resize((165, 60), Image.Resampling.LANCZOS), ""),
        (SAVE, "--region 300,200,300,200"),
    ],
)
def test_the_flags_that_a_miss_suggests_do_find_it(capsys, shown, flags):
    page((shown, 2, 3)).save("other.png")
    line = f"find save.png --in other.png {flags}"
    miss = cli(capsys, line)
    assert miss.status == 1
    assert cli(capsys, f"{line} {miss.err.split('To accept it, add:')[1]}").status == 0


def test_a_mask_hides_what_differs(capsys):
    page((button("Open"), 50, 50)).save("other.png")
    mask = Image.new("L", SAVE.size, 255)
    mask.paste(0, (20, 8, 90, 32))
    mask.save("mask.png")
    assert cli(capsys, "find save.png --in other.png").status == 1
    assert cli(capsys, "find save.png --in other.png --mask mask.png").out.startswith("105 70 ")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "usage: autoseg"),
        ("fnd", "invalid choice"),
        ("find", "TEMPLATE"),
        ("find sav.png --in page.png", "save.png"),
        ("find save.png --in .", "folder"),
        ("find page.png --in save.png", "swapped"),
        ("find save.png", "`autoseg find --in IMAGE`" if sys.platform == "linux" else None),
        ("find save.png --in page.png --confidence 90", "Did you mean 0.9?"),
        ("find save.png --in page.png --confidence high", "expected a number"),
        ("find save.png --in page.png --region 1,2,3", "LEFT,TOP,WIDTH,HEIGHT"),
        ("find save.png --in page.png --region 1,2,0,4", "positive size"),
        ("find save.png --in page.png --scale 1,2,3", "LOW,HIGH"),
        ("find save.png --in page.png --timeout 3", "`autoseg wait` waits"),
        ("find save.png --in page.png --limit 3", "need --all"),
        ("find save.png --in page.png --monitor 0", "--in searches a file"),
        ("find coin.png --in page.png --unique --json", "with --region"),
        ("find save.png --in page.png --annotate out.txt", "must end in"),
        ("find save.png --in page.png --annotate no/out.png", "there is no folder"),
        ("wait save.png --timeout -1", "timeout must be"),
        ("click save.png --clicks 0", "from 1 up"),
        ("screenshot --delay nan", "expected seconds"),
        ("snip out.jpg", "JPEG changes the pixels"),
        ("snip save.png", "--force"),
    ],
)
def test_a_mistake_is_status_2_and_a_message(capsys, line, words):
    if words is None:
        pytest.skip("there is always a display here")
    result = cli(capsys, line)
    assert (result.status, result.out) == (2, "")
    assert words in result.err


def test_a_fault_of_our_own_is_not_taken_for_a_miss(capsys, monkeypatch):
    monkeypatch.setattr(autoseg, "locate", lambda *_: {}["oops"])
    assert main(["find", "save.png", "--in", "page.png"]) == 2
    assert "KeyError: 'oops'" in capsys.readouterr().err


def test_annotate_outlines_each_match_and_covers_none(capsys):
    assert cli(capsys, "find coin.png --in page.png --all --annotate out.png").status == 0
    changed = (read("out.png") != np.asarray(PAGE)).any(axis=2)
    for x, y in (300, 200), (400, 250), (0, 0):
        assert changed[y + 40, x : x + 40].all() and changed[y : y + 40, x + 40].all()
        assert not changed[y : y + 40, x : x + 40].any()
    assert not changed[60:100, 100:210].any()


def test_annotate_replaces_an_old_picture_on_a_miss_too(capsys):
    COIN.save("out.png")
    page((button("Sale"), 50, 50)).save("other.png")
    assert cli(capsys, "find save.png --in other.png --annotate out.png").status == 1
    assert (read("out.png")[90, 50:160] != 255).any(axis=1).all()


@posix
@pytest.mark.parametrize(
    "line",
    [
        "find save.png --in page.png --annotate page.png",
        "find save.png --in page.png --annotate ./save.png",
        "find save.png --in page.png --annotate symbolic.png",
        "find save.png --in page.png --annotate hard.png",
        "find save.png --in page.png --mask absent.png --annotate absent.png",
        "find far.png --in page.png --annotate library/far.png",
        "find far.png --in page.png --annotate far.png",
        "click save.png --annotate save.png",
        "explain save.png --in page.png -o page.png",
        "segments ~/save.png -o save.png",
    ],
)
def test_no_command_writes_over_its_input(capsys, folder, monkeypatch, line):
    os.symlink("page.png", "symbolic.png")
    os.link("page.png", "hard.png")
    os.mkdir("library")
    SAVE.save("library/far.png")
    monkeypatch.setenv("AUTOSEG_PATH", "library")
    monkeypatch.setenv("HOME", str(folder))
    before = {path: path.read_bytes() for path in folder.rglob("*.png")}
    result = cli(capsys, line)
    assert result.status == 2 and "this command's input" in result.err
    assert {path: path.read_bytes() for path in folder.rglob("*.png")} == before


def test_an_image_from_stdin():
    for output, status in ("out.png", 0), ("page.png", 2):
        with open("page.png", "rb") as image:
            result = command("find", "save.png", "--in", "-", "--annotate", output, stdin=image)
        assert result.status == status
    assert read("out.png").shape == (400, 640, 3)
    assert (read("page.png") == PAGE).all()


@posix
@pytest.mark.parametrize(
    "words", [["--help"], ["find", "coin.png", "--in", "page.png", "--all", "--annotate", "o.png"]]
)
def test_a_closed_pipe_changes_nothing(words):
    autoseg.warm_up()
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as closed:
        result = command(*words, stdout=closed)
    assert (result.status, result.err) == (0, "")
    assert os.path.exists("o.png") == ("o.png" in words)


@posix
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_result_that_cannot_be_written_is_an_error():
    with open("/dev/full", "w") as full:
        result = command("find", "save.png", "--in", "page.png", stdout=full)
    assert result.status == 2 and "No space" in result.err


def test_explain(capsys):
    found = cli(capsys, "explain save.png --in page.png")
    assert found.status == 0 and "is found" in found.out
    page((button("Save", "#8fb2e7"), 50, 50)).save("other.png")
    result = cli(capsys, "explain save.png --in other.png --json -o why.png")
    report = json.loads(result.out)
    assert (result.status, report["found"], report["cause"]) == (1, False, "color")
    assert (report["fix"], report["candidate"]["left"]) == ({"check_color": False}, 50)
    assert (read("why.png") == autoseg.explain("save.png", "other.png").comparison()).all()


def test_segments_shows_the_template_and_both_approximations(capsys):
    template = autoseg.Template(SAVE)
    result = cli(capsys, "segments save.png")
    assert result.status == 0
    lefts = []
    for panel in SAVE, template.draw_segments("coarse"), template.draw_segments("fine"):
        enlarged = panel.convert("RGB").resize((330, 120), Image.Resampling.NEAREST)
        lefts.append(autoseg.locate(enlarged, "save-segments.png", confidence=1).left)
    assert lefts[0] < lefts[1] < lefts[2]
    assert f"fine: {len(template.segments('fine'))} segments" in result.out
    assert "Saved save-segments-2.png" in cli(capsys, "segments save.png").out


def test_doctor_warms_the_cache_without_a_display(folder, run_script):
    variables = {"AUTOSEG_CACHE_DIR": str(folder / "cache")}
    compiled = autoseg.warm_up() or pytest.skip("needs a compile cache")
    script = f"""
        import pathlib, sys
        from autoseg._cli import main
        from autoseg._native import code_cache, compiling
        # The compiler's own work is slow, and has its own tests.
        code = pathlib.Path({str(compiled)!r}).read_bytes()[code_cache._DIGEST_BYTES :]
        compiling.compile_for = lambda machines: [code]
        sys.exit(main(["doctor", "--no-display"]))
    """
    cold = run_script(script, **variables)
    (file,) = (folder / "cache").iterdir()
    assert "compiling" in cold.stderr and file.name in cold.stdout
    warm = command("find", "save.png", "--in", "page.png", variables=variables)
    assert (warm.status, warm.err) == (0, "")


@pytest.mark.x11
def test_doctor_names_the_fix_for_a_missing_display(capsys):
    result = cli(capsys, "doctor")
    assert result.status == 1
    for words in "ok    compile cache", "FAIL  display", "autoseg virtual", "doctor --no-display":
        assert words in result.out


def test_doctor_names_the_fix_for_a_cache_that_cannot_be_written(capsys, monkeypatch):
    monkeypatch.setattr(autoseg, "warm_up", lambda: None)
    result = cli(capsys, "doctor --no-display")
    assert result.status == 1
    assert "FAIL  compile cache" in result.out and "Set AUTOSEG_CACHE_DIR" in result.out


def test_a_broken_installation_is_named(folder):
    (folder / "numpy.py").write_text("raise ImportError('built for another Python')")
    result = command("find", "save.png", "--in", "page.png")
    assert result.status == 2 and "autoseg doctor" in result.err
    result = command("doctor", "--no-display")
    assert result.status == 1 and "numpy does not load" in result.out and "reinstall" in result.out


def test_texts_colours_and_anchors(tmp_path, capsys, models_folder):
    page((label("Port:"), 20, 50), (label("8080"), 120, 50), (button("Go"), 20, 100)).save(
        image := tmp_path / "form.png"
    )

    def said(*arguments, status=0):
        assert main([*arguments, "--in", str(image)]) == status
        return "".join(capsys.readouterr())

    assert said("find", r"regex:\d+", "--right-of", "text:port", "--ignore-case").endswith(
        "text=8080\n"
    )
    assert "region=23,103,104,34" in said("find", "color:#1f66d0")
    assert said("read") == "Port: 8080\nGo\n"
    assert said("read", "--alphabet", "8:G") == "\ufffd" * 4 + ": 8\ufffd8\ufffd\nG\ufffd\n"
    assert "there is 'Port:'" in said("find", "text:Part", status=1)
    assert "--tolerance is for a colour" in said("find", "text:Go", "--tolerance", "3", status=2)
