"""Capture on Windows and macOS, against fakes of their C libraries and of mss."""

import ctypes
import random
import struct
import sys
from types import SimpleNamespace

import mss
import pytest
from PIL import Image, ImageCms

import autoseg
from autoseg._desktop import system
from autoseg._desktop.macos import api as macos_api
from autoseg._screen import waiter
from tests.support.fake_desktops import FakeKit, FakeMac, FakeWin32, FakeWindow
from tests.support.samples import DATA, button, corner, label, why_hidden

OK = button("OK")
SHARP = OK.resize((OK.width * 2, OK.height * 2), Image.Resampling.NEAREST)
SYSTEMS = pytest.mark.parametrize("kind", [FakeWin32, FakeMac])


def looking(**narrowing):
    """A screen that never asks where the pointer is."""
    return autoseg.Screen(timeout=0, fail_safe=False, **narrowing)


@pytest.fixture
def install(monkeypatch):
    def installed(fake, version="14.6"):
        platform = "darwin" if isinstance(fake, FakeMac) else "win32"
        monkeypatch.setattr(system, "sys", SimpleNamespace(platform=platform))
        monkeypatch.setattr(mss, "MSS", fake.new_mss)
        module = {"darwin": "mss.darwin", "win32": "mss.windows.gdi"}[platform]
        monkeypatch.setitem(sys.modules, module, fake.mss_module)
        monkeypatch.setattr("platform.mac_ver", lambda: (version, (), ""))
        if isinstance(fake, FakeWin32):
            monkeypatch.setattr(ctypes, "WinDLL", fake.load, raising=False)
            return fake
        library = fake.load(None)
        # A ctypes callback cannot return a structure.
        library.CGDisplayBounds = lambda display: macos_api.Rect(*fake.monitors[display])
        replaced = SimpleNamespace(**vars(ctypes) | {"CDLL": lambda path: library})
        monkeypatch.setattr(macos_api, "ctypes", replaced)
        monkeypatch.setattr(macos_api.MacApi, "constant", staticmethod(fake.constant))
        return fake

    return installed


@SYSTEMS
def test_monitors_left_of_and_above_the_primary(install, kind):
    fake = install(kind())
    fake.show(OK, -900, -400)
    fake.show(OK, 300, 200)
    fake.show(OK, -900, 400)  # below the second monitor
    with looking() as whole, looking(monitor=1) as second:
        assert whole.monitors() == fake.monitors
        assert whole.size() == whole.screenshot().size == (1800, 1100)
        assert list(map(corner, whole.find_all(OK))) == [(-900, -400), (300, 200)]
        assert list(map(corner, second.find_all(OK))) == [(-900, -400)]
        assert whole.pixel(-890, -390) == OK.getpixel((10, 10))
        fake.monitors[1] = (800, 0, 400, 300)
        fake.show(OK, 900, 100)
        assert corner(second.find(OK)) == (900, 100)
    assert fake.open_sources == 0


@SYSTEMS
def test_a_window_is_found_followed_and_raised(install, kind):
    fake = install(kind())
    notes = FakeWindow("Čaj 日本 😀 Notes", (-950, -450, 300, 200))
    fake.windows = {9: FakeWindow("Mail", (0, 0, 800, 600)), 8: notes}
    fake.windows[7] = FakeWindow("Old notes", (0, 0, 800, 600))
    fake.show(OK, -900, -400)
    fake.show(OK, 300, 200)
    with looking(window="notes") as screen:
        assert list(map(corner, screen.find_all(OK))) == [(-900, -400)]
        notes.place = (250, 150, 300, 200)
        assert list(map(corner, screen.find_all(OK))) == [(300, 200)]
        notes.minimised = True
        assert screen.find(OK) is None
        assert "'Čaj 日本 😀 Notes' is minimised" in why_hidden(screen)
        assert screen.bring_to_front() == notes.place
        assert next(iter(fake.windows)) == 8
        del fake.windows[8], fake.windows[7]
        assert "has closed" in why_hidden(screen)
    assert not (fake.owned if kind is FakeMac else fake.attached)


def test_windows_is_asked_for_per_monitor_dpi_before_mss_can_choose(install):
    fake = install(FakeWin32())
    with looking() as screen:
        screen.screenshot()
    assert fake.process_context == -4


def test_physical_pixels_in_a_process_that_had_chosen_another_awareness(install):
    fake = install(FakeWin32())
    fake.process_context, fake.windows = -2, {5: FakeWindow("Notes", (-900, -300, 300, 150))}
    fake.show(OK, -850, -250)
    with looking(window="Notes") as screen:
        assert screen.monitors() == fake.monitors
        assert corner(screen.find(OK)) == (-850, -250)
    assert fake.thread_context == -2


def test_a_cloaked_window_gives_way_to_one_that_opens_later(install):
    fake = install(FakeWin32())
    fake.windows = {5: FakeWindow("Settings", (0, 0, 800, 600), cloaked=True)}
    fake.show(OK, 300, 200)
    with looking(window="Settings") as screen:
        assert screen.find(OK) is None
        fake.windows[6] = FakeWindow("Settings", (0, 0, 800, 600))
        assert screen.find(OK)


def test_windows_keeps_the_foreground_to_itself(install, monkeypatch):
    fake = install(FakeWin32())
    fake.windows = {5: FakeWindow("Mail", (0, 0, 99, 99)), 6: FakeWindow("Notes", (0, 0, 99, 99))}
    fake.AttachThreadInput = lambda *_: 0
    monkeypatch.setattr(waiter, "_RAISING_SECONDS", 0.05)
    with pytest.raises(autoseg.WaitTimeoutError, match="did not let 'Notes' take the keyboard"):
        looking(window="Notes").bring_to_front()


def test_a_capture_that_keeps_failing(install):
    fake = install(FakeWin32())

    def locked(_box):
        raise mss.ScreenShotError("BitBlt failed")

    fake._grab = locked
    with pytest.raises(autoseg.DisplayError, match=r"BitBlt failed.*locked"):
        looking().screenshot()
    assert fake.open_sources == 0


@pytest.mark.parametrize("density", [1, 2])
def test_points_and_pixels_on_macos(install, density):
    fake = install(FakeMac(density))
    fake.show(SHARP if density == 2 else OK, -900, -400)
    with looking() as screen:
        assert screen.find(SHARP).region == screen.find(OK).region == (-900, -400, *OK.size)
        assert corner(screen.find(SHARP, region=(-901, -401, 200, 100))) == (-900, -400)
        assert screen.screenshot(region=(-900, -400, *OK.size)).tobytes() == OK.tobytes()
        assert screen.pixel(-890, -390) == OK.getpixel((10, 10))
        shot = screen.screenshot()
        assert [shot.getpixel((0, y)) for y in (699, 700)] == [(255, 255, 255), (0, 0, 0)]


@pytest.mark.parametrize("window", [None, "Notes"])
def test_macos_without_the_screen_recording_permission(install, window):
    fake = install(FakeMac())
    fake.may_record = False
    with looking(window=window) as screen:
        assert screen.monitors() == fake.monitors  # input needs no more than this
        with pytest.raises(autoseg.DisplayError, match=r"Privacy & Security > Screen Recording"):
            screen.find(OK)
    assert fake.asked_to_record


def test_raising_on_macos_needs_accessibility_but_no_private_call(install, monkeypatch):
    monkeypatch.delattr(FakeMac, "_AXUIElementGetWindow")
    fake = install(FakeMac())
    fake.windows = {5: FakeWindow("Mail", (0, 0, 99, 99)), 6: FakeWindow("Notes", (9, 9, 99, 99))}
    fake.windows = {4: FakeWindow("Notes", (700, 0, 30, 24), layer=25), **fake.windows}
    fake.may_control = False
    with looking(window="Notes") as screen:
        with pytest.raises(autoseg.DisplayError, match="Accessibility"):
            screen.bring_to_front()
        fake.may_control = True
        del fake.windows[4]
        assert screen.bring_to_front() == (9, 9, 99, 99)
    assert (list(fake.windows), fake.program_in_front) == ([6, 5], True)


def test_a_look_does_not_make_the_pointer_flicker_on_windows(install):
    fake = install(FakeWin32())
    with looking() as screen:
        screen.screenshot()
    assert not fake.pointer_flickers and fake.mss_module.CAPTUREBLT


def test_on_a_retina_display_every_cut_of_either_kind_of_screenshot_is_exact(install):
    fake, pick = install(FakeMac(2)), random.Random(1)
    dense = Image.open(DATA / "screens" / "paint.png").convert("RGB").crop((0, 0, 1600, 240))
    fake.show(dense, 0, 0)
    with looking(region=(0, 0, 800, 120)) as screen:
        ours = screen.screenshot()
        for _ in range(40):
            left, top, size = pick.randrange(700), pick.randrange(70), pick.choice([10, 13, 40])
            box = left, top, left + size, top + size
            for cut in dense.crop([2 * edge for edge in box]), ours.crop(box):
                if len(cut.getcolors(1 << 16)) > 8:
                    assert screen.find(cut) and screen.find_all(cut)
                    assert screen.find(cut, confidence=1).score == 1


def test_a_colour_is_found_under_a_display_s_own_profile(install):
    fake = install(FakeMac())
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    primaries = {b"rXYZ": (0.5151, 0.2412, -0.0011), b"gXYZ": (0.292, 0.6922, 0.0419)}
    for tag, xyz in (primaries | {b"bXYZ": (0.1571, 0.0666, 0.7841)}).items():  # Display P3's
        (offset,) = struct.unpack_from(">I", profile, profile.index(tag) + 4)
        struct.pack_into(">3i", profile, offset + 8, *(round(65536 * each) for each in xyz))
    fake.profile = bytes(profile)
    fake.show(Image.new("RGB", (30, 20), (117, 251, 76)), 100, 50)  # sRGB's pure green there
    with looking() as screen:
        for colour in "#00ff00", screen.pixel(110, 60):
            assert screen.find(autoseg.Color(colour, tolerance=3)).region == (100, 50, 30, 20)
    assert not fake.owned


def test_macos_15_is_captured_by_its_own_kit_until_that_fails(install, monkeypatch):
    fake = install(FakeMac(2), "15.1")
    kit = FakeKit(fake)
    for module in "ScreenCaptureKit", "Quartz":
        monkeypatch.setitem(sys.modules, module, kit)
    fake.show(SHARP, -900, -400)
    fake.show(SHARP, -50, 100)  # across both monitors
    with looking() as screen:
        assert list(map(corner, screen.find_all(SHARP))) == [(-900, -400), (-50, 100)]
        assert kit.shots == 2
        kit.error = "the user declined"
        with pytest.warns(UserWarning, match="the user declined"):
            assert corner(screen.find(SHARP)) == (-900, -400)
        assert screen.find(SHARP) and kit.shots == 3


@SYSTEMS
def test_of_equal_labels_the_front_window_s_comes_first(kind, install, models_folder):
    fake = install(kind())
    fake.windows = {
        1: FakeWindow("Question", (300, 300, 200, 100)),
        2: FakeWindow("Editor", (20, 40, 700, 500)),
    }
    for x, y in (60, 80), (340, 330):
        fake.show(label("Delete"), x, y)
    with looking() as screen:
        assert [match.top // 100 for match in screen.find_all(autoseg.Text("Delete"))] == [3, 0]
        assert screen.find(autoseg.Text("Delete"), window="Editor", region=(0, 0, 200, 200))
