"""What the user allows, and what happens when a desktop goes away."""

import os
import stat
import subprocess

import pytest

import autoseg
from autoseg._cli import main
from autoseg._desktop import wayland
from tests.support.samples import button
from tests.support.stage import eventually
from tests.support.wayland_desktops import Gnome, Sway

pytestmark = pytest.mark.x11


@pytest.fixture(scope="module")
def shared_gnome():
    with Gnome() as started:
        yield started


@pytest.fixture
def gnome(shared_gnome, monkeypatch):
    """As for a new process."""
    monkeypatch.setattr(wayland, "_routes", {})
    shared_gnome.choose("share")
    yield shared_gnome
    KEPT.extend(wayland._routes.values())


KEPT = []  # libpipewire holds addresses within each route, which a process never lets go of


def test_the_user_is_asked_once_and_told_why_and_no_timeout_runs_meanwhile(gnome, capsys):
    before = gnome.dialogs()
    gnome.show(button("Save"), 100, 100)
    for _ in range(2):
        with autoseg.Screen() as screen:
            screen.wait(button("Save"), timeout=1.5)
    assert gnome.dialogs() == before + 1
    assert capsys.readouterr().err.count("may see the screen") == 1


@pytest.mark.parametrize(
    ("choice", "words"), [("refuse", "user refused"), ("ignore", "nobody answered")]
)
def test_no_answer_or_a_refusal_stands(gnome, monkeypatch, capsys, choice, words):
    monkeypatch.setattr(
        "autoseg._desktop.wayland.portal.DIALOG_SECONDS", 3 if choice == "ignore" else 60
    )
    gnome.choose(choice)
    for _ in range(2):
        with pytest.raises(autoseg.DisplayError, match=words), autoseg.Screen() as screen:
            screen.click(10, 10)
    assert capsys.readouterr().err.count("may see the screen") == 1


def test_sharing_without_input(gnome):
    gnome.choose("look")
    with autoseg.Screen() as screen:
        assert screen.screenshot().size == (1280, 720)
        for action in lambda: screen.click(10, 10), lambda: screen.write("a"):
            with pytest.raises(autoseg.DisplayError, match="input is not allowed"):
                action()


def test_an_answer_is_remembered_where_the_portal_can_and_forgotten(gnome, monkeypatch, capsys):
    """The portal at hand may be too old for that, so its part is played here."""
    from autoseg._desktop.wayland.portal import Portal

    token, given = "Zm9v_bm8tVVVJRA", []
    results = {"session_handle": "/s", "devices": 3, "streams": [(1, {})], "restore_token": token}
    monkeypatch.setattr(Portal, "_property", lambda *_: 2)
    monkeypatch.setattr(Portal, "_request", lambda *_, **options: given.append(options) or results)
    for _ in range(2):
        (portal := Portal()).start()
        portal.close()
    assert [each.get("restore_token") for each in given if "persist_mode" in each] == [
        None,
        ("s", token),
    ]

    def refusing_tokens(*_, **options):
        if "restore_token" in options:
            raise autoseg.DisplayError("Restore token is not a valid UUID string")
        return results | {"restore_token": "0123abcd-0123-0123-0123-0123456789ab"}

    monkeypatch.setattr(Portal, "_request", refusing_tokens)
    (portal := Portal()).start()
    portal.close()
    assert wayland.consent.recall().startswith("0123abcd-")
    file = gnome.folder / "autoseg" / "wayland-consent"
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert main(["forget"]) == 0 and not file.exists() and not autoseg.forget_consent()


def test_revoking_raises_and_leaves_no_key_held():
    with Gnome() as desktop, autoseg.Screen() as screen:
        screen.click(300, 300)
        screen.key_down("shift")
        desktop.received("key")
        desktop.revoke()
        with pytest.raises(autoseg.DisplayError, match="stopped sharing"):
            screen.wait(button("Never"), timeout=30)
        with pytest.raises(autoseg.DisplayError, match="stopped sharing"):
            screen.click(10, 10)
        assert desktop.received("key up")["key"] == "Shift_L"


@pytest.mark.parametrize("kind", [Sway, Gnome])
def test_a_compositor_that_dies(kind):
    with kind() as desktop, autoseg.Screen() as screen:
        screen.key_down("a")
        desktop.crash()
        for action in lambda: screen.wait(button("Never"), timeout=30), lambda: screen.click(9, 9):
            with pytest.raises(autoseg.DisplayError, match=r"is lost|stopped sharing"):
                action()


def test_a_session_with_xwayland_is_used_through_wayland(monkeypatch):
    with Sway(xwayland=True) as desktop:
        desktop.command(f"exec xhost +local: && echo $DISPLAY > {desktop.folder}/x")
        name = eventually(lambda: subprocess.getoutput(f"cat {desktop.folder}/x 2>/dev/null"))
        monkeypatch.setenv("DISPLAY", name)
        with autoseg.Screen() as screen:
            screen.click(30, 40)
            assert int(desktop.received("up")["x"]) == 30
        with pytest.raises(autoseg.DisplayError, match="is Xwayland"):
            autoseg.Screen(display=name).screenshot()


def test_pasting_as_on_kde_which_has_the_same_protocol():
    from autoseg._desktop.wayland import paste, wire

    with Sway() as desktop, autoseg.Screen() as screen:
        link = wire.Wire(os.path.join(desktop.folder, os.environ["WAYLAND_DISPLAY"]))
        seat = link.bind("wl_seat")
        screen.write("a")
        paste.paste(link, seat, "東京", lambda: screen.hotkey("ctrl", "v"))
        screen.write("z\n")
        assert desktop.received("text")["text"] == "a東京z"
        with pytest.raises(autoseg.DisplayError, match="did not take it"):
            paste.paste(link, seat, "lost", lambda: None)
        link.close()
