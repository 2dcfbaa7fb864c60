"""`autoseg.compat` beside the real PyAutoGUI: both run the same code, in two processes."""

import contextlib
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageEnhance

from tests.support.samples import DATA, ROOT, SCREEN_CASES, button, noise, page, screen_case
from tests.support.stage import Stage

pytestmark = pytest.mark.x11

_INTERPRETER = """
import ast, hashlib, importlib, inspect, json, sys, time, types, warnings
import numpy as np
from PIL import Image, ImageGrab

answers, sys.stdout = sys.stdout, sys.stderr
sys.modules["mouseinfo"] = None  # it exits where there is no tkinter
if sys.argv[2] == "False":
    sys.modules["cv2"] = None
gui = importlib.import_module(sys.argv[1])
if sys.argv[1] == "pyautogui":
    # It takes screenshots with Pillow only if it sees this program, which it then never runs.
    gui.pyscreeze.GNOMESCREENSHOT_EXISTS = True

def bgr(name):
    return np.asarray(Image.open(name).convert("RGB"))[..., ::-1].copy()

def plain(value):
    if isinstance(value, Image.Image):
        return [value.mode, value.size, hashlib.sha256(value.tobytes()).hexdigest()]
    if isinstance(value, tuple | list | types.GeneratorType):
        return [type(value).__name__, *getattr(value, "_fields", ()), *map(plain, value)]
    return value.item() if isinstance(value, np.generic) else value

for line in sys.stdin:
    *statements, last = ast.parse(json.loads(line)).body
    gui.PAUSE, gui.FAILSAFE = 0, True
    gui.useImageNotFoundException()
    try:
        exec(ast.unparse(statements))
        if isinstance(last, ast.Expr):
            answer = plain(eval(ast.unparse(last)))
        else:
            answer = exec(ast.unparse(last))
    except Exception as error:
        answer = "OSError" if isinstance(error, OSError) else type(error).__name__
    print(json.dumps(answer), file=answers, flush=True)
"""

SAVE, GONE = button("Save"), button("Gone", "#ffe080", ink="black")
SCENE = page(
    (button("Sale"), 300, 20),
    (ImageEnhance.Contrast(SAVE).enhance(0.6), 150, 70),
    (SAVE, 400, 130),
    (SAVE, 20, 200),
    (button("Save", "#c4313d"), 200, 250),
    (Image.fromarray(noise(1, 60, 80, 3)), 500, 300),
)
REAL_MISS = "ImageNotFoundException"


def box(*values):
    return ["Box", "left", "top", "width", "height", *values]


def point(*values):
    return ["Point", "x", "y", *values]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compat")
    veiled = SAVE.convert("RGBA")
    veiled.paste((0, 0, 0, 0), (0, 0, 20, 40))
    pictures = {"save": SAVE, "gone": GONE, "scene": SCENE, "veiled": veiled}
    pictures |= {"noise": SCENE.crop((510, 310, 541, 335)), "palette": SAVE.quantize(64)}
    for name, picture in pictures.items():
        picture.save(folder / f"{name}.png")
    (folder / "text.png").write_text("no picture")
    (folder / "Xauthority").touch()
    return folder


@contextlib.contextmanager
def interpreter(module, folder, display, opencv=True):
    """Yields a call that runs code, and gives its last value or the name of its exception."""
    variables = {"DISPLAY": display, "XAUTHORITY": folder / "Xauthority", "PYTHONPATH": ROOT}
    with subprocess.Popen(
        [sys.executable, "-c", _INTERPRETER, module, str(opencv)],
        cwd=folder,
        env=os.environ | {name: str(value) for name, value in variables.items()},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:

        def run(code):
            print(json.dumps(code), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        try:
            yield run
        finally:
            process.kill()


@pytest.fixture(scope="module")
def real(folder, shared_xvfb):
    with interpreter("pyautogui", folder, shared_xvfb.name) as run:
        yield run


@pytest.fixture(scope="module")
def ours(folder, shared_xvfb):
    with interpreter("autoseg.compat", folder, shared_xvfb.name) as run:
        yield run
        run("gui.FAILSAFE = False; gui.moveTo(600, 500)")


@pytest.fixture(scope="module")
def window(shared_xvfb):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISPLAY", shared_xvfb.name)
        stage = Stage()
    with stage:
        stage.show("scene", SCENE, 0, 0)
        yield stage


def outcome(run, code, window):
    """The code's value, what the window received, and where the pointer ended."""
    run("gui.FAILSAFE = False; gui.moveTo(600, 500)")
    window.received("up")
    window.events.clear()
    value = run(code)
    end = run("gui.position()")
    window.received("up")
    return value, [" ".join(map(str, event.values())) for event in window.events], end


def test_every_public_name_is_there(real, ours):
    listing = (
        "[n for n in dir(gui) if n[0] != '_' and not isinstance(getattr(gui, n), types.ModuleType)]"
    )
    its_imports = {"Sequence", "absolute_import", "contextmanager", "division", "print_function"}
    left_out = {"G_LOG_SCREENSHOTS_FILENAMES", "QWERTY", "QWERTZ"}
    left_out.add("raisePyAutoGUIImageNotFoundException")
    assert set(real(listing)) - set(ours(listing)) == its_imports | left_out


def test_arguments_and_defaults(real, ours):
    describe = """
def describe(name):
    function = getattr(gui, name)
    if name.startswith("locate") and gui.__name__ == "pyautogui":
        function = getattr(gui.pyscreeze, name)
    return [
        (p.name, getattr(p.default, "__name__", p.default))
        for p in inspect.signature(function).parameters.values()
        if p.kind == p.POSITIONAL_OR_KEYWORD
    ]
"""
    real(describe), ours(describe)
    names = ours("[n for n in gui.__all__ if inspect.isfunction(getattr(gui, n))]")[1:]
    assert len(names) > 80
    # These two take more on some systems, or in `*args`.
    same_start = {"screenshot": 2, "locateAll": 2}
    for name in set(names) - {"mouseInfo"}:
        code = f"describe({name!r})[:{same_start.get(name)}]"
        assert ours(code)[0] == "list"
        assert ours(code) == real(code), name


def test_settings_start_the_same(folder, shared_xvfb, run_script):
    script = """
        import sys
        sys.modules["mouseinfo"] = None
        import {} as g
        print(g.PAUSE, g.FAILSAFE, g.FAILSAFE_POINTS, g.MINIMUM_DURATION, g.MINIMUM_SLEEP,
              g.LOG_SCREENSHOTS, g.LOG_SCREENSHOTS_LIMIT, g.LEFT, g.PRIMARY, g.KEYBOARD_KEYS)
    """
    variables = {"DISPLAY": shared_xvfb.name, "XAUTHORITY": folder / "Xauthority"}
    theirs, mine = (
        run_script(script.format(module), **variables).stdout.splitlines()[-1]
        for module in ("pyautogui", "autoseg.compat")
    )
    assert mine == theirs


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("gui.locate('save.png', 'scene.png')", box(150, 70, 110, 40)),
        ("gui.locate(Image.open('noise.png'), Image.open('scene.png'))", box(510, 310, 31, 25)),
        ("gui.locate(bgr('noise.png'), 'scene.png')", box(510, 310, 31, 25)),
        ("gui.locate('noise.png', bgr('scene.png'), grayscale=False)", box(510, 310, 31, 25)),
        ("gui.locate(bgr('noise.png')[..., ::-1].copy(), 'scene.png')", REAL_MISS),
        ("gui.locate(np.asarray(Image.open('noise.png').convert('L')), bgr('scene.png'))", ...),
        ("gui.locate('save.png', 'scene.png', region=(0, 150, 300, 900))", box(20, 200, 110, 40)),
        ("gui.locate('save.png', 'scene.png', confidence=0.8)", ...),
        ("gui.locate('save.png', 'scene.png', confidence='0.9', limit=5)", ...),
        ("gui.locate('save.png', 'scene.png', confidence=90)", REAL_MISS),
        ("gui.locate('palette.png', 'scene.png', confidence=0.99)", ...),
        ("gui.locate('veiled.png', 'scene.png')", REAL_MISS),
        ("gui.locate('gone.png', 'scene.png')", REAL_MISS),
        ("gui.locate('scene.png', 'save.png')", "ValueError"),
        ("gui.locate('save.png', 'scene.png', region=(0, 0, 50, 50))", "ValueError"),
        ("gui.locate('missing.png', 'scene.png')", "OSError"),
        ("gui.locate('text.png', 'scene.png')", "OSError"),
        ("gui.locate(7, 'scene.png')", "TypeError"),
        ("gui.locate('save.png', 'scene.png', greyscale=True)", "TypeError"),
        ("gui.locateAll('save.png', 'scene.png')", ...),
        ("gui.locateAll('save.png', 'scene.png', False)", ...),
        ("gui.locateAll('save.png', 'scene.png', confidence=0.8)", ...),
        ("gui.locateAll('save.png', 'scene.png', confidence=0.8, limit=4)", ...),
        ("gui.locateAll('save.png', 'scene.png', confidence=0.7, grayscale=False)", ...),
        ("gui.locateAll('gone.png', 'scene.png')", REAL_MISS),
        ("type(gui.locateAll('gone.png', 'scene.png')).__name__", "generator"),
        ("gui.useImageNotFoundException(False); gui.locate('gone.png', 'scene.png')", None),
        ("gui.useImageNotFoundException(False); gui.locateAllOnScreen('gone.png')", ["generator"]),
        ("gui.useImageNotFoundException(False); gui.locateCenterOnScreen('gone.png')", None),
        ("gui.locateOnScreen('noise.png')", box(510, 310, 31, 25)),
        ("gui.locateOnScreen(bgr('noise.png'), 0.1, grayscale=False)", box(510, 310, 31, 25)),
        ("gui.locateOnScreen('save.png', region=[0, 150, 5000, 5000])", box(20, 200, 110, 40)),
        ("gui.locateOnScreen('save.png', region=(9, 150, 300, 300), grayscale=False)", ...),
        ("gui.locateOnScreen('save.png', region=(5000, 0, 200, 200))", "ValueError"),
        ("gui.locateOnScreen('gone.png', minSearchTime=0.05)", REAL_MISS),
        ("gui.locateCenterOnScreen('noise.png', minSearchTime=1)", point(525, 322)),
        ("gui.locateAllOnScreen('save.png', confidence=0.85)", ...),
        ("gui.center((10, 20, 31, 41))", point(25, 40)),
        ("gui.screenshot()", ...),
        ("gui.screenshot('shot.png'); Image.open('shot.png')", ...),
        ("gui.screenshot(None, (490, 290, 50, 60))", ...),
        ("gui.screenshot(region=(-20, -10, 400, 100))", ...),
        ("gui.screenshot(region=(5000, 0, 10, 10))", ...),
        ("gui.pixel(410, 150)", ["RGB", "red", "green", "blue", 31, 102, 208]),
        ("gui.pixel(5000, 0)", "IndexError"),
        ("gui.pixel((1, 2), 3)", "TypeError"),
        ("gui.pixelMatchesColor(410, 150, (31, 102, 208, 0))", True),
        ("[gui.pixelMatchesColor(410, 150, (35, 100, 208), t) for t in (0, 3, 4)]", ...),
        ("gui.size(), gui.resolution(), gui.position(3.7, 4), gui.position(y=9).y", ...),
        ("[gui.onScreen(*p) for p in [(0, 0), (-1, 0), (1279, 799), (1280, 0), [(5, 5)]]]", ...),
        ("[gui.isValidKey(key) for key in ('a', 'A', 'enter', 'f5', 'nope', '')]", ...),
        ("[gui.isShiftCharacter(chr(code)) for code in range(32, 127)]", ...),
        ("gui.easeInOutQuad(0.3), gui.linear(0.3), gui.getPointOnLine(0, 4, 10, 8, 0.25)", ...),
        ("gui.linear(2)", "PyAutoGUIException"),
        ("issubclass(gui.FailSafeException, gui.PyAutoGUIException)", True),
        ("issubclass(gui.ImageNotFoundException, gui.PyAutoGUIException)", True),
        ("hasattr(gui, 'getActiveWindow')", False),
    ],
)
def test_same_result(real, ours, window, code, expected):
    result = ours(code)
    assert result == real(code)
    assert isinstance(result, list) if expected is ... else result == expected


@pytest.mark.parametrize("grey", [True, False])
def test_thousands_of_matches_come_in_reading_order(real, ours, folder, window, grey):
    tile = noise(2, 4, 4, 3)
    Image.fromarray(np.tile(tile, (3, 3, 1))).save(folder / "tile.png")
    wall = Image.fromarray(np.tile(tile, (80, 100, 1)))
    wall.save(folder / "wall.png")
    window.show("wall", wall, 700, 400)
    try:
        for call in "locateAll('tile.png', 'wall.png'", "locateAllOnScreen('tile.png'":
            code = f"gui.{call}, grayscale={grey}, limit=5000)"
            assert len(found := ours(code)) == 5001
            assert found == real(code)
    finally:
        window.hide("wall")


@pytest.mark.parametrize("case", SCREEN_CASES[::12], ids=lambda case: str(case["crop"]))
def test_same_boxes_on_real_screenshots(real, ours, folder, case):
    Image.fromarray(screen_case(case)[0]).save(folder / "crop.png")
    image = str(DATA / "screens" / case["image"])
    for options in "", "confidence=0.9, grayscale=False":
        code = f"gui.locate(bgr('crop.png'), {f'bgr({image!r})'}, {options})"
        assert ours(code) == real(code)


def test_without_opencv_only_equal_pixels_match(folder, shared_xvfb, window):
    SCENE.crop((600, 0, 610, 10)).save(folder / "white.png")
    with (
        interpreter("pyautogui", folder, shared_xvfb.name, opencv=False) as real,
        interpreter("autoseg.compat", folder, shared_xvfb.name, opencv=False) as ours,
    ):
        copies = ["generator", box(400, 130, 110, 40), box(20, 200, 110, 40)]
        for code, expected in (
            ("gui.locateAll('save.png', 'scene.png')", copies),
            ("gui.locateAll('save.png', 'scene.png', grayscale=False)", copies),
            ("gui.locateAllOnScreen('save.png', region=(0, 0, 640, 400))", copies),
            ("gui.locate('white.png', 'scene.png', region=(305, 25, 300, 30))", ...),
        ):
            assert ours(code) == real(code)
            assert expected is ... or ours(code) == expected
        assert ours("gui.locate('save.png', 'scene.png', confidence=0.99)")[0] == "Box"


@pytest.mark.parametrize(
    "code",
    [
        "gui.click()",
        "gui.click(100.9, 200); gui.click((30, 40)); gui.click([10, 10, 21, 41]); gui.click(y=77)",
        "gui.click(100, 200, 5, 0.01, 'RIGHT'); gui.click(button='secondary'); gui.click(clicks=0)",
        "gui.click('noise.png'); gui.moveTo('save.png')",
        "gui.click(gui.locateOnScreen('noise.png'))",
        "gui.leftClick(9, 8); gui.middleClick(); gui.rightClick(70, 60)",
        "gui.doubleClick(9, 8); gui.tripleClick(50, 60, button='middle')",
        "gui.click(5000, 300); gui.click(-50, 200)",
        "gui.mouseDown(40, 50); gui.moveTo(90, None); gui.mouseUp(y=70)",
        "gui.moveRel(-30, 20); gui.click(); gui.move((5, 6)); gui.click()",
        "gui.moveTo(100, 100, 0.2, gui.easeOutElastic); gui.click()",
        "gui.dragTo(200, 300, 0.15); gui.drag(30, -40, button='right'); gui.dragRel(0, 0)",
        "gui.mouseDown(); gui.dragRel((9, 9), mouseDownUp=False); gui.mouseUp()",
        "gui.scroll(3); gui.scroll(-2.5, 40, 50); gui.vscroll(1, (7, 8)); gui.scroll(0, 99, 99)",
        "gui.hscroll(2); gui.hscroll(-1)",
        "gui.write('Hello, World! 1+1\\tx\\n'); gui.typewrite(['a', 'LEFT', 'B'], 0.01)",
        "gui.write('aB?', interval=0.01)",
        "gui.press('Enter'); gui.press(['a', 'f5'], presses=2); gui.press('A'); gui.press('!')",
        "gui.hotkey('ctrl', 'c'); gui.shortcut(['ctrl', 'shift', 'esc'], interval=0.01)",
        "gui.hotkey('ctrl', 'C'); gui.hotkey('ctrl', '+'); gui.press('c')",
        "gui.keyDown('shift'); gui.write('a1'); gui.press('c'); gui.keyUp('SHIFT'); gui.write('d')",
        "with gui.hold('shift'): gui.press(['left', 'a'])\ngui.press('a')",
        "try:\n with gui.hold(['ctrl', 'shift']): 1 / 0\nexcept ZeroDivisionError: gui.press('a')",
        "gui.press('nonsense'); gui.hotkey('nonsense', 'a'); gui.write('b\\0c')",
        "gui.run(\"g100,200 c g+5,-5 r f2(k'a' f2(su)) w'Hi' h'ctrl, b' d+9,+9\")",
        "gui.run('p0.01 s0 m'); gui.PAUSE",
    ],
)
def test_a_window_receives_the_same(real, ours, window, code):
    value, events, end = outcome(ours, code, window)
    assert events and not isinstance(value, str)
    assert (value, events, end) == outcome(real, code, window)


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("gui.click('gone.png')", REAL_MISS),
        ("gui.click(button='fourth')", "PyAutoGUIException"),
        ("gui.click((1, 2), 3)", "PyAutoGUIException"),
        ("gui.moveTo((1, 2, 3))", "PyAutoGUIException"),
        ("gui.write(123)", "TypeError"),
        ("gui.run('c x')", "PyAutoGUIException"),
        ("gui.run('c f2(c')", "PyAutoGUIException"),
        ("gui.run('c g+1,2')", "PyAutoGUIException"),
        ("gui.moveTo(0, 0); gui.click()", "FailSafeException"),
        ("gui.moveTo(5000, 5000); gui.press('a')", "FailSafeException"),
        ("gui.moveTo(0, 799); gui.moveTo(9, 9)", "FailSafeException"),
    ],
)
def test_the_same_error_and_no_input(real, ours, window, code, error):
    result = outcome(ours, code, window)
    assert result[:2] == (error, [])
    assert result == outcome(real, code, window)


def test_the_fail_safe_can_be_turned_off_or_moved(real, ours, window):
    for run in real, ours:
        off = "gui.FAILSAFE = False; gui.click(0, 0)"
        assert outcome(run, off, window)[1] == ["down 1 0 0", "up 1 0 0"]
        moved = "gui.FAILSAFE_POINTS.append((600, 500)); gui.click()"
        assert outcome(run, moved, window)[:2] == ("FailSafeException", [])
        run("gui.FAILSAFE_POINTS.pop()")


def test_the_same_pauses(real, ours, window):
    code = """
gui.PAUSE, slept, sleep = 0.125, [], time.sleep
time.sleep = lambda seconds: slept.append(seconds) if seconds == 0.125 else sleep(seconds)
counts = []
for call in "click() rightClick() doubleClick() click(_pause=False) drag(5,5) write('ab') \
hotkey('a','b') scroll(1) position() pixel(1,1)".split():
    eval("gui." + call)
    counts.append(len(slept))
time.sleep = sleep
counts
"""
    counts = ["list", 1, 3, 4, 4, 5, 6, 7, 8, 8, 8]
    assert outcome(ours, code, window)[0] == outcome(real, code, window)[0] == counts


def test_it_can_stand_in_for_pyautogui_and_pyscreeze(run_script, display):
    run_script("""
        import sys, pytest, autoseg.compat
        sys.modules["pyautogui"] = sys.modules["pyscreeze"] = autoseg.compat
        import pyautogui, pyscreeze
        from tests.support.samples import button, page

        pyautogui.moveTo(40, 50)
        assert pyautogui.position() == (40, 50) and sys.modules["pyautogui"] is autoseg.compat
        with pytest.raises(pyscreeze.ImageNotFoundException):
            pyscreeze.locate(button("OK"), page())
        pyscreeze.USE_IMAGE_NOT_FOUND_EXCEPTION = False
        assert pyscreeze.locate(button("OK"), page()) is None
    """)
