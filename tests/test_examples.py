"""The examples, started as their README says, with no display."""

import math
import os
import re
import shutil
import subprocess
import sys

import pytest
from PIL import Image

import autoseg
from examples.gweled_bot import bot
from tests.support.samples import ROOT, button, page
from tests.support.x_servers import need

EXAMPLES = ROOT / "examples"
needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")


@pytest.fixture
def example(tmp_path):
    def run(script, *arguments, status=0):
        result = subprocess.run(
            [sys.executable, EXAMPLES / script, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        output = result.stdout + result.stderr
        assert result.returncode == status and "Traceback" not in output, output
        return output

    return run


def test_match_files_tour(example):
    output = example("match_files.py")
    assert "normal.png: 1 found" in output
    assert "check_color=False" in output
    assert "scale 1.5" in output


def test_match_files_on_a_user_s_files(example, tmp_path):
    ok = button("OK")
    ok.save(tmp_path / "ok.png")
    page((ok, 10, 20), (ok, 300, 200)).save(tmp_path / "two.png")
    page().save(tmp_path / "blank.png")
    assert "2 found" in example("match_files.py", "ok.png", "two.png", "--annotate", "out.png")
    with Image.open(tmp_path / "out.png") as annotated:
        assert annotated.getpixel((299, 199)) == (255, 0, 255)
    assert "0 found" in example("match_files.py", "ok.png", "blank.png", status=1)
    assert "does not exist" in example("match_files.py", "no.png", "two.png", status=2)


@pytest.mark.x11
@needs_chromium
def test_web_form(example):
    lines = example("web_form/fill_form.py").splitlines()
    for line, scale in zip(lines, ("1", "1.5"), strict=True):
        assert "'town': 'Zürich'" in line and "potatoes" not in line
        assert f"'action': 'send', 'scale': '{scale}'" in line


@pytest.mark.x11
@needs_chromium
def test_web_form_fails_when_the_page_gets_something_else(example, tmp_path):
    copy = shutil.copytree(EXAMPLES / "web_form", tmp_path / "web_form")
    form = copy / "form.html"
    form.write_text(form.read_text().replace('name="town"', 'name="town" maxlength="3"'))
    assert "should have received" in example(copy / "fill_form.py", "1", status=1)


@pytest.mark.x11
def test_game_bot(example):
    output = example("game_bot/bot.py", "--seconds", "6")
    assert int(re.search(r"frame rate: (\d+)", output)[1]) > 0
    assert int(re.search(r"(\d+) of 24 gold stars", output)[1]) >= 18


@pytest.mark.x11
def test_game_bot_fails_when_it_clicks_the_wrong_stars(example, tmp_path):
    copy = shutil.copytree(EXAMPLES / "game_bot", tmp_path / "game_bot")
    bot = copy / "bot.py"
    bot.write_text(bot.read_text().replace("gold_star.png", "ice_star.png"))
    assert "hit rate 0%" in example(bot, "--seconds", "2", status=1)


@pytest.mark.x11
def test_dialog_by_text(example, models_folder):
    lines = example("dialog_by_text.py").splitlines()
    assert len([line for line in lines if line.endswith("Zoë Example|Zürich|Large")]) == 4


@pytest.mark.x11
def test_the_gweled_bot_scores_and_then_runs_on_its_saved_frames(tmp_path, models_folder):
    need("/usr/games/gweled")
    with autoseg.VirtualDisplay((800, 600)), bot.gweled() as screen:
        board = bot.find_board(screen)
        screen.screenshot(tmp_path / "0.png")
        bot.play(screen, 3)
        screen.expect((board.right - 110, board.bottom, 110, 50), timeout=20).to_have_text(
            re.compile(r"Score: ?0*[1-9]\d+")
        )
    with autoseg.Screen(device=(replay := autoseg.Replay(tmp_path))) as screen:
        bot.play(screen, 1)
    first, second = (action[1:] for action in replay.actions if action[0] == "move")
    assert math.dist(first, second) == bot.CELL
    assert len((EXAMPLES / "gweled_bot" / "bot.py").read_text("utf-8").splitlines()) < 80
