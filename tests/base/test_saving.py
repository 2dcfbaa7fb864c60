"""A user's file is written whole or not at all."""

import contextlib
import os
import stat
import sys

import pytest
from PIL import Image

import autoseg
from tests.support.canvas import Canvas
from tests.support.samples import button, noise

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files and limits")


@contextlib.contextmanager
def full_disk():
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.fixture
def screen():
    (canvas := Canvas()).show((Image.fromarray(noise(0, 90, 120, 3)), 0, 0))
    with autoseg.Screen(device=canvas, timeout=0) as opened:
        opened.find(button("Save"))  # any compiling comes before the disk is full
        yield opened


@pytest.mark.parametrize(
    "save",
    [
        lambda screen, path: screen.screenshot(path),
        lambda screen, path: screen.explain(button("Save")).save(path),
        lambda screen, path: autoseg.Trace().save(path),
    ],
)
def test_a_full_disk_leaves_the_old_file(screen, tmp_path, save):
    (path := tmp_path / "old.png").write_text("old")
    with pytest.raises(OSError, match=r"old\.png"), full_disk():
        save(screen, path)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["old.png"])


def test_a_trace_that_cannot_be_written_does_not_hide_the_error(screen, tmp_path, capsys):
    (page := tmp_path / "run.html").write_text("old")
    with pytest.raises(autoseg.ImageNotFoundError), full_disk(), autoseg.Trace(page):
        screen.wait(button("Save"))
    assert "run.html" in capsys.readouterr().err
    with pytest.raises(OSError, match=r"run\.html"), full_disk(), autoseg.Trace(page):
        pass
    assert page.read_text() == "old"


def test_a_link_is_followed_and_permissions_stay(screen, tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link.bmp").symlink_to(real)
    screen.screenshot(link)
    assert link.is_symlink() and real.read_bytes().startswith(b"BM")
    assert stat.S_IMODE(real.stat().st_mode) == 0o600
