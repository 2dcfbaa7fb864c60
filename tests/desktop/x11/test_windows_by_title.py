"""`Screen(window=...)` on real windows, with a window manager and without."""

import contextlib
import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import autoseg
from autoseg._base.options import Where
from tests.support.samples import PROGRAMS, button, corner, why_hidden
from tests.support.stage import eventually, python_with_tk
from tests.support.x_servers import await_window_manager, run, running, xvfb

pytestmark = pytest.mark.x11
OK = button("OK")
managed = pytest.mark.parametrize("desktop", ["openbox"], indirect=True)


@pytest.fixture(scope="module", params=["bare", "openbox"])
def desktop(request):
    with contextlib.ExitStack() as stack:
        name = stack.enter_context(xvfb()).name
        if request.param == "openbox":
            variables = {"DISPLAY": name, "PATH": os.environ["PATH"], "HOME": os.devnull}
            stack.enter_context(running("openbox", "--sm-disable", env=variables))
            await_window_manager(name)
        yield name


class Program:
    def __init__(self, process):
        self.process = process
        self.tcl("update")

    def tcl(self, line):
        print(line, file=self.process.stdin, flush=True)
        return self.process.stdout.readline().strip()

    def place(self):
        asked = "list [winfo rootx .] [winfo rooty .] [winfo width .] [winfo height .]"
        return autoseg.Region(*map(int, self.tcl(asked).split()))

    def is_found_by(self, screen):
        def found():
            place = self.place()
            return list(map(corner, screen.find_all(OK))) == [(place.left + 30, place.top + 20)]

        return eventually(found)


@pytest.fixture
def start(desktop, monkeypatch, tmp_path):
    monkeypatch.setenv("DISPLAY", desktop)
    OK.save(picture := tmp_path / "ok.png")
    script = PROGRAMS / "titled_window.py"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with contextlib.ExitStack() as stack:

        def program(title, x=100, y=100):
            command = python_with_tk(), script, title, f"300x200+{x}+{y}", picture
            return Program(stack.enter_context(running(*command, **pipes)))

        yield program
    with autoseg.Screen(window=re.compile("(?i)notes|other")) as screen:
        eventually(lambda: "no window" in why_hidden(screen))


def test_it_searches_one_window_and_follows_it(start):
    notes, other = start("Čaj 日本 – Notes"), start("Other", 800, 100)
    with autoseg.Screen(window="čaj 日本") as screen:
        assert notes.is_found_by(screen)
        notes.tcl("wm geometry . 400x250+300+400; wm title . Other")
        eventually(lambda: screen.screenshot().size == (400, 250))
        assert notes.is_found_by(screen)
        assert screen._connection.area(Where()) == notes.place()
        screen.find_and_click(OK)
        eventually(lambda: notes.tcl("set heard") == "!")
        assert other.tcl("set heard") == ""
        assert screen.find(OK, region=other.place()) is None
        assert "desktop coordinates" in why_hidden(screen, other.place())


def test_a_wait_outlasts_the_start_and_a_restart_of_the_program(start):
    with autoseg.Screen(window="Notes") as screen, ThreadPoolExecutor() as pool:
        assert screen.find(OK) is None
        with pytest.raises(autoseg.DisplayError, match="no window has 'Notes' in its title"):
            screen.screenshot()
        waiting = pool.submit(screen.wait, OK, timeout=60)
        first = start("Notes")
        assert first.place().contains(waiting.result())
        first.process.terminate()
        screen.wait_vanish(OK, timeout=20)
        eventually(lambda: "has closed" in why_hidden(screen))
        assert start("Notes", 700, 400).is_found_by(screen)


def test_the_next_program_does_not_inherit_the_place_of_one_that_quit(start):
    notes = start("Notes")
    with autoseg.Screen(window="Notes") as screen, autoseg.Screen(window="Other") as witness:
        assert notes.is_found_by(screen)
        assert witness.find(OK) is None
        notes.process.terminate()
        notes.process.wait()
        assert start("Other").is_found_by(witness)
        assert screen.find(OK) is screen.find(OK) is None


def test_which_of_several_titles_wins(start):
    exact, behind, front = start("Notes"), start("Notes 1", 450), start("Notes 2", 800)
    choices = {"Notes": exact, "NOTES": exact, "note": front, re.compile(r"s [01]$"): behind}
    for title, program in choices.items():
        with autoseg.Screen(window=title) as screen:
            assert program.is_found_by(screen)
    with autoseg.Screen(window="Ntoes 1") as screen:
        assert "similar: 'Notes 2', 'Notes 1'" in why_hidden(screen)


def test_a_tooltip_with_the_programs_name_is_not_its_window(start):
    notes = start("Untitled - Notes")
    notes.tcl(
        "toplevel .tip; wm title .tip Notes; wm overrideredirect .tip 1; "
        "wm attributes .tip -type tooltip; wm geometry .tip 80x20+900+0; tkwait visibility .tip"
    )
    with autoseg.Screen(window="Notes") as screen:
        assert notes.is_found_by(screen)


def test_a_withdrawn_window_counts_as_closed(start):
    splash = start("Notes is starting")
    with autoseg.Screen(window="Notes") as screen:
        assert splash.is_found_by(screen)
        splash.tcl("wm withdraw .")
        assert start("My Notes", 700).is_found_by(screen)


@pytest.mark.parametrize("desktop", ["bare"], indirect=True)
def test_a_window_over_the_edge_and_beyond(start):
    notes = start("Notes")
    with autoseg.Screen(window="Notes") as screen:
        notes.tcl("wm geometry . +-20+650")
        assert notes.is_found_by(screen)
        assert (
            screen._connection.area(Where()) == notes.place() & (0, 0, 1280, 800) != notes.place()
        )
        notes.tcl("wm geometry . +3000+0")
        assert screen.find(OK) is None
        assert "off the desktop" in why_hidden(screen)


def test_bring_to_front_raises_and_takes_the_keyboard(start):
    notes, cover = start("Notes", 200, 200), start("Other", 150, 120)
    with autoseg.Screen(window="Notes") as screen:
        eventually(lambda: screen.find(OK) is None)
        assert screen.bring_to_front() == notes.place()
        assert notes.is_found_by(screen)
        run("xdotool", "key", "a")
        eventually(lambda: notes.tcl("set heard") == "a")
        assert cover.tcl("set heard") == ""


def test_clicking_and_typing_in_a_window_that_was_covered(start):
    notes, cover = start("Notes", 200, 200), start("Other", 150, 120)
    with autoseg.Screen(window="Notes") as screen:
        screen.bring_to_front()
        screen.write("é")
        screen.find_and_click(OK, timeout=20)
        screen.write("b")
        eventually(lambda: notes.tcl("set heard") == "é!b")
        assert cover.tcl("set heard") == ""


@managed
@pytest.mark.parametrize("how", ["minimised", "on another workspace"])
def test_a_hidden_window_is_a_miss_until_it_is_brought_back(start, how):
    notes = start("Notes")
    with autoseg.Screen(window="Notes") as screen:
        assert notes.is_found_by(screen)
        place = notes.place()
        start("Notes", 700)  # must not take its place
        handle = screen._connection.scope.window.find(screen._connection.capture.windows()).handle
        if how == "minimised":
            notes.tcl("wm iconify .")
        else:
            run("xdotool", "set_desktop_for_window", str(handle), "1")
        eventually(lambda: how in why_hidden(screen))
        assert screen.find(OK) is None
        assert screen.bring_to_front() == place
        assert notes.is_found_by(screen)


def test_bring_to_front_without_a_window(display):
    with pytest.raises(autoseg.WaitTimeoutError, match="no window has 'Notes'"):
        autoseg.Screen(window="Notes").bring_to_front(timeout=0.05)
    with pytest.raises(ValueError, match="window='title'"):
        autoseg.Screen().bring_to_front()


@pytest.mark.parametrize(
    ("title", "error"), [(" ", ValueError), (7, TypeError), (re.compile(b"a"), TypeError)]
)
def test_a_bad_title(title, error):
    with pytest.raises(error, match="window must be"):
        autoseg.Screen(window=title)


def test_a_whole_title_that_opens_later_beats_a_part(start):
    editor = start("notes_bot.py - Editor")
    with autoseg.Screen(window="Notes") as screen:
        assert editor.is_found_by(screen)
        assert start("Notes", 700).is_found_by(screen)
