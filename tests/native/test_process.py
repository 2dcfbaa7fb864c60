"""What holds for a whole process: imports, the compile cache, threads and forks."""

import platform
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import autoseg
from autoseg._native import code_cache, library
from autoseg._native.machine import Machine
from tests.support.samples import PLAIN, SCREEN_CASES, button, corner, screen_case

LOCATE = """
import sys, numpy, autoseg
image = numpy.random.default_rng(0).integers(0, 256, (600, 900), dtype="uint8")
assert autoseg.locate(image[500:520, 700:730], image).region == (700, 500, 30, 20)
"""


def test_importing_loads_nothing_heavy(run_script):
    run_script("""
        import sys, autoseg
        autoseg.find_and_click
        assert not {"numba", "pyautogui", "mss", "tkinter"} & sys.modules.keys()
    """)


@pytest.mark.x11
def test_without_a_display_only_screen_calls_fail(run_script):
    result = run_script(LOCATE + "autoseg.find(image)", status=1)
    assert "DisplayError: there is no display" in result.stderr
    assert "autoseg virtual" in result.stderr


def test_a_bare_xvfb_with_no_xauthority_and_no_tkinter(stage, run_script, tmp_path):
    button("OK").save(tmp_path / "button.png")
    stage.show("ok", button("OK"), 300, 200)
    library.load()
    result = run_script(
        """
        import os, sys
        sys.modules["tkinter"] = None
        import autoseg
        autoseg.find_and_click("button.png")
        assert "XAUTHORITY" not in os.environ and "mouseinfo" not in sys.modules
        """,
        HOME=tmp_path,
        XAUTHORITY=None,
        AUTOSEG_CACHE_DIR=library.load().cache_file.parent,
    )
    assert (result.stdout, result.stderr) == ("", "")
    assert stage.clicks(1) == [(355, 220)]


def test_a_warm_start_does_without_numba(run_script):
    library.load()
    assert run_script(LOCATE + "assert 'numba' not in sys.modules").stderr == ""


def test_a_damaged_cache_heals_and_compiling_is_outside_the_timeout(stage, run_script, tmp_path):
    damaged = tmp_path / "cache" / library.load().cache_file.name
    damaged.parent.mkdir()
    damaged.write_bytes(library.load().cache_file.read_bytes()[:-100])
    button("OK").save(tmp_path / "button.png")
    stage.show("ok", button("OK"), 300, 200)
    # The first look finds nothing, so the wait succeeds only if its time is not yet used up.
    script = """
        import autoseg
        screen = autoseg.Screen()
        look = screen._observer.look
        searches = iter([lambda *_: [[]]])
        screen._observer.look = lambda items, search: look(items, next(searches, search))
        screen.wait("button.png", timeout=2)
    """
    options = {"AUTOSEG_CACHE_DIR": damaged.parent, "NUMBA_DISABLE_JIT": 1}
    assert run_script(script, **options).stderr.count("compiling") == 1
    assert run_script(script, **options).stderr == ""


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names an x86 processor")
def test_with_a_compiler_that_aborts_for_this_processor_and_nowhere_to_write(run_script, tmp_path):
    (tmp_path / "file").touch()
    aborts = {"NUMBA_CPU_NAME": "i686", "NUMBA_CPU_FEATURES": ""}
    result = run_script(LOCATE, AUTOSEG_CACHE_DIR=tmp_path / "file" / "cache", **aborts)
    assert "compiling" in result.stderr


def test_a_compiler_that_always_dies_is_an_error_that_quotes_it(run_script, tmp_path):
    (tmp_path / "numba.py").write_text(
        "import os; os.write(2, b'LLVM ERROR: out of luck'); os._exit(134)"
    )
    script = """
        import autoseg
        for _ in range(2):
            try:
                autoseg.warm_up()
            except autoseg.AutosegError as error:
                print(error)
    """
    result = run_script(script, AUTOSEG_CACHE_DIR=tmp_path / "cache")
    assert (
        result.stdout.count("'generic', the compiler ended with status 134: LLVM ERROR: out") == 2
    )
    assert result.stderr.count("compiling") == 1


def test_a_processor_gets_the_best_portable_level_that_it_has_every_feature_of():
    haswell = (
        "cx16 popcnt sahf sse3 sse4.1 sse4.2 ssse3 avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave"
    )
    features = ",".join(f"+{name}" for name in haswell.split()) + ",+avx512f,-avx512bw"
    for listed, best in (features, "x86-64-v3"), (features.replace("+fma", "-fma"), "x86-64-v2"):
        host = Machine("x86_64-pc-windows-msvc", "haswell", listed)
        assert next(filter(host.runs, host.levels())).cpu == best
    assert [level.cpu for level in Machine("arm64-apple-darwin23", "m1", "").levels()] == [
        "generic"
    ]


def test_a_read_only_install_falls_back_on_the_next_folder(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(code_cache, "folders", lambda: [tmp_path / "file" / "x", tmp_path / "home"])
    assert code_cache.write("kernels", b"code") == tmp_path / "home" / "kernels"
    assert code_cache.read("kernels") == (b"code", tmp_path / "home" / "kernels")
    shutil.copy(tmp_path / "home" / "kernels", tmp_path / "home" / "other")
    assert code_cache.read("other") is None


def test_searches_from_many_threads():
    def is_right(case):
        return corner(autoseg.locate(*screen_case(case), confidence=0.1, **PLAIN)) == tuple(
            case["best"]
        )

    with ThreadPoolExecutor(6) as pool:
        assert all(pool.map(is_right, SCREEN_CASES))


@pytest.mark.x11
def test_a_forked_child_searches_images_and_the_screen(stage, run_script, tmp_path):
    button("OK").save(tmp_path / "button.png")
    stage.show("ok", button("OK"), 300, 200)
    run_script(
        LOCATE
        + """
import multiprocessing
def look(_):
    return autoseg.locate(image[5:25, 7:37], image).left, autoseg.find("button.png").left
assert look(0) == (7, 300)
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map(look, range(20)) == [(7, 300)] * 20
assert look(0) == (7, 300)
"""
    )


def test_the_thread_count(run_script):
    run_script(LOCATE + "import threading; assert threading.active_count() == 1", AUTOSEG_THREADS=1)
    assert "AUTOSEG_THREADS must be" in run_script(LOCATE, status=1, AUTOSEG_THREADS="all").stderr
    with pytest.raises(ValueError, match="at least 1"):
        autoseg.set_threads(0)
