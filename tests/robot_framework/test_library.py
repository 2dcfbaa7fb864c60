"""The keywords, run by Robot itself on a window that reports what it receives."""

import json
import subprocess
import sys
import textwrap
from xml.etree import ElementTree

import pytest
from PIL import ImageOps

import autoseg
from tests.support.games import counter, creature, crop, photo, scene
from tests.support.recording import command
from tests.support.samples import PROGRAMS, ROOT, button, label
from tests.support.x_servers import need

pytest.importorskip("robot.running")


def suite(folder, tests, settings="Library    autoseg.robot"):
    (folder / "suite").mkdir(exist_ok=True)
    text = f"*** Settings ***\n{settings}\n*** Test Cases ***\n{textwrap.dedent(tests)}"
    (folder / "suite" / "it.robot").write_text(text, "utf-8")
    button("Save").save(folder / "suite" / "save.png")
    return "-m", "robot", "suite"


def test_keywords_take_arguments_as_robot_users_write_them(stage, tmp_path, models_folder):
    for name, picture, x, y in [
        ("first", button("Save"), 300, 200),
        ("second", button("Save"), 300, 300),
        ("name", label("Backup"), 150, 308),
        ("red", button("", "#e01b24", (40, 40)), 600, 400),
    ]:
        stage.show(name, picture, x, y)
    tests = r"""
    All
        Find And Click    save.png    timeout=300ms    confidence=0.95    offset=5,-2
        Find And Click    save.png    right_of=text:Backup    unique=True    scale=1
        ${patch} =    Color    \#e01b24    tolerance=4
        ${match} =    Should Be Visible    ${patch}    settle=True    timeout=1 s 500 ms
        Click    ${match}
        Click    40    50
        Click    60,70    press_time=10ms
        Click    color:#e01b24
        Write    007
        Write    True
        Write    a=b
        Should Have Count    save.png    2
        Should Be Hidden    save.png    region=500,0,300,300
        Should Have Text    140,300,140,40    Backup
        Should Have Text    regex:B\\w+    regex:.*up
        ${any} =    Any Of    text:Nothing    save.png
        ${each} =    Find Each    ${any}    text:Nothing
        Should Be True    $each[0] and not $each[1]
        ${match} =    Wait Any    text:Nothing    save.png    timeout=None
        Hotkey    shift    x
        Wait Stable    50ms
        ${area} =    Create List    590    390    60    60
        ${levels} =    Create List    224    27    36
        ${listed} =    Color    ${levels}
        ${written} =    Color    224,27,36
        Should Be Equal    ${listed}    ${written}
        Find And Move    color:224,27,36    region=${area}    offset=${{['5', '0']}}
        ${point} =    Position
        Should Be True    $point == (625, 420)
        Move To    ${area}[:2]
        ${point} =    Position
        Should Be True    $point == (590, 390)
        Scroll    -2    at=save.png
        Run Keyword And Expect Error    *must be a time*    Wait    save.png    timeout=soon
    """
    command(tmp_path, *suite(tmp_path, tests))
    assert stage.clicks(6)[:6] == [
        (360, 218),
        (355, 320),
        (620, 420),
        (40, 50),
        (60, 70),
        (620, 420),
    ]
    assert stage.text(11) == "007Truea=bX"
    assert stage.notches(2) == [(-1, 355, 220)] * 2


def test_a_failure_logs_its_explanation_and_picture(stage, tmp_path):
    stage.show("large", button("Save").resize((165, 60)), 300, 200)
    tests = """
    Click
        Key Down    shift
        Find And Click    a&b.png
    Assertion
        Write    a
        Should Be Visible    save.png
    """
    words = suite(tmp_path, tests, "Library    autoseg.robot    timeout=0.1s")
    button("Save").save(tmp_path / "suite" / "a&b.png")
    command(tmp_path, *words, status=2)
    for test in (tests := ElementTree.parse(tmp_path / "output.xml").findall(".//test")):
        assert "within 0.1 s" in test.find("status").text
        assert "add scale=" in test.find("status").text
        pictures = [m.text for m in test.iter("msg") if m.get("html")]
        assert len(pictures) == 2 and all('<img src="data:image/' in each for each in pictures)
    assert "a&amp;b.png" in next(m.text for m in tests[0].iter("msg") if m.get("html"))
    assert stage.clicks() == [] and stage.text(1) == "a"


def test_a_resource_finds_its_own_templates(stage, tmp_path):
    (common := tmp_path / "common").mkdir()
    button("Open").save(common / "open.png")
    (common / "it.resource").write_text(
        "*** Settings ***\nLibrary  autoseg.robot\n"
        "*** Keywords ***\nOpen\n  Find And Click  open.png"
    )
    stage.show("open", button("Open"), 300, 200)
    command(tmp_path, *suite(tmp_path, "It\n  Open", "Resource  ../common/it.resource"))
    assert stage.clicks(1) == [(355, 220)]


@pytest.mark.x11
def test_each_process_of_pabot_has_its_own_display(display, tmp_path):
    # Each waits for the other, so that neither can take over a number that is free again.
    test = """
        Create File    ${CURDIR}/%s.display    %%{DISPLAY}
        Wait Until Created    ${CURDIR}/%s.display
        Move To    9    9"""
    tests = f"\n    One{test % ('one', 'two')}\n    Two{test % ('two', 'one')}\n"
    suite(tmp_path, tests, "Library    autoseg.robot\nLibrary    OperatingSystem")
    robot = "--command", sys.executable, "-m", "robot", "--end-command"
    split = "--testlevelsplit", "--processes", "2", "--no-pabotlib"
    command(tmp_path, "-m", "pabot.pabot", *robot, *split, "suite")
    assert len({display, *(path.read_text() for path in tmp_path.glob("suite/*.display"))}) == 3


def test_libdoc_documents_every_keyword_without_a_display(tmp_path):
    command(tmp_path, "-m", "robot.libdoc", "autoseg.robot", "doc.json")
    keywords = json.loads((tmp_path / "doc.json").read_text("utf-8"))["keywords"]
    assert len(keywords) > 40 and all(keyword["shortdoc"] for keyword in keywords)
    manual = (ROOT / "docs" / "robot.md").read_text("utf-8")
    assert [keyword["name"] for keyword in keywords if f"`{keyword['name']}`" not in manual] == []


@pytest.mark.x11
def test_the_example_suite(tmp_path):
    need("galculator")
    said = command(tmp_path, "-m", "robot", ROOT / "examples" / "calculator" / "calculator.robot")
    assert "2 tests, 2 passed" in said


@pytest.mark.x11
def test_a_launched_program_is_worked_by_its_labels(tmp_path, models_folder):
    need("openbox")
    tests = f"""
    Form
        ${{process}} =    Launch    /usr/bin/python3    {PROGRAMS / "qt_parcels.py"}    timeout=60s
        Set Suite Variable    ${{process}}
        Fill    Customer    007
        Should Have Text    field:Customer    007
        Hotkey    ctrl    a
        Hotkey    ctrl    c
        ${{copied}} =    Clipboard
        Should Be Equal    ${{copied}}    007
        Set Checked    By sea
        Should Be Checked    By air    False
        Should Be Enabled    text:Refund    False
        ${{rows}} =    Read Table    text:Stock
        Should Be Equal    ${{rows}}[2][2]    13.00
        Scroll To    text:Parcel 115    at=text:Parcel 101
    Afterwards
        Should Not Be Equal    ${{process.poll()}}    ${{None}}
    """
    with autoseg.VirtualDisplay((1000, 760), window_manager="openbox"):
        assert "2 tests, 2 passed" in command(tmp_path, *suite(tmp_path, tests))


def test_the_keywords_for_games(stage, tmp_path):
    stage.show("scene", scene(photo(), (ImageOps.mirror(creature()), 100, 50)), 0, 0)
    stage.show("score", counter("3191"), 400, 400)
    tests = """
    Game
        ${hero} =    Sprite    hero.png    mirror=True    visible=0.7
        ${match} =    Should Be Visible    ${hero}
        Should Be True    $match.mirrored and $match.center == (120, 70)
        Should Be Hidden    sprite:hero.png
        ${font} =    Font    1139    score.png
        ${shot} =    Snapshot    400,400,70,28
        Should Be True    $shot.read_text(model=$font) == "3191"
        Wait Stable    50ms    tolerance=0.01
    """
    arguments = suite(tmp_path, tests)
    crop(creature()).save(tmp_path / "suite" / "hero.png")
    counter("1139").save(tmp_path / "suite" / "score.png")
    result = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True)
    assert result.returncode == 0, result.stdout.decode()
