"""The package works once installed, away from the checkout. Nothing is downloaded."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import autoseg
from autoseg._native.machine import this_machine
from tests.support.samples import ROOT, button
from tests.support.x_servers import need
from tools import build_release

SCRIPT = """
import autoseg
autoseg.find_and_click("button.png", timeout=20)
print(autoseg.__file__)
"""


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """What a build reads of the working files, committed or not."""
    pytest.importorskip("hatchling")
    folder = tmp_path_factory.mktemp("sources")
    for name in "pyproject.toml", "README.md", "LICENSE", ".gitignore":
        shutil.copy(ROOT / name, folder)
    shutil.copytree(ROOT / "autoseg", folder / "autoseg")
    return folder


def wheel(sources, scratch):
    """Built from the source distribution, so that this too is shown to be whole."""
    pytest.importorskip("build")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", scratch, sources, cwd=scratch)
    (built,) = scratch.glob("*.whl")
    return built


def git_url(sources, scratch):
    need("git")
    repository = shutil.copytree(sources, scratch / "repository")
    # A hook that runs the tests sets GIT_ variables, which would point these at the checkout.
    variables = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    variables |= {"GIT_CONFIG_GLOBAL": os.devnull}
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for words in ["init"], ["add", "."], ["commit", "-m", "Add the working files"]:
        run(*git, *words, cwd=repository, env=variables)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_clicks_a_real_window(source, sources, stage, tmp_path):
    target, work = tmp_path / "installed", tmp_path / "work"
    variables = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    variables.pop("PYTHONPATH", None)
    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    install = sys.executable, "-m", "pip", "install", "--no-cache-dir", "--no-compile", *offline
    run(*install, "--target", target, source(sources, tmp_path), cwd=tmp_path, env=variables)
    assert (target / "autoseg" / "py.typed").is_file()
    assert (target / "autoseg" / "_cli" / "snip_window.py").is_file()
    assert not [*target.rglob("*.bin")], "code compiled for this processor was packaged"

    work.mkdir()
    button("Save").save(work / "button.png")
    stage.show("button", button("Save"), 300, 200)
    variables["PYTHONPATH"] = str(target)
    if cache := autoseg.warm_up():
        variables["AUTOSEG_CACHE_DIR"] = str(cache.parent)
    options = {"cwd": work, "env": variables}

    assert Path(run(sys.executable, "-c", SCRIPT, **options).strip()).is_relative_to(target)
    assert stage.clicks(1) == [(355, 220)]
    (program,) = target.glob("*/autoseg.exe" if sys.platform == "win32" else "bin/autoseg")
    assert run(program, "--version", **options) == f"autoseg {autoseg.__version__}\n"
    assert run(program, "click", "button.png", "--offset", "9,0", **options).startswith("355 220 ")
    assert stage.clicks(2) == [(355, 220), (364, 220)]


def test_the_release_wheel_searches_without_compiling(tmp_path):
    pytest.importorskip("build")
    build_release.build(tmp_path, [this_machine().triple])
    (built,) = tmp_path.glob("*-py3-none-any.whl")
    shutil.unpack_archive(built, tmp_path / "installed", "zip")
    button("Save").save(tmp_path / "button.png")
    script = (
        "import autoseg; print(autoseg.locate('button.png', 'button.png').score, autoseg.warm_up())"
    )
    variables = {**os.environ, "AUTOSEG_CACHE_DIR": "empty", "PYTHONPATH": "installed"}
    score, code = run(sys.executable, "-c", script, cwd=tmp_path, env=variables).split(maxsplit=1)
    assert (score, Path(code).parent) == ("1.0", tmp_path / "installed/autoseg/_native/prebuilt")
    assert not (tmp_path / "empty").exists()


def test_a_pyinstaller_build_clicks_without_compiling(stage, tmp_path):
    pytest.importorskip("PyInstaller")
    (tmp_path / "bot.py").write_text(
        "import autoseg; autoseg.find_and_click('button.png', timeout=20); autoseg.write('é')"
    )
    run(sys.executable, "-m", "PyInstaller", "-F", "bot.py", cwd=tmp_path)
    button("Save").save(tmp_path / "dist" / "button.png")  # beside the program
    stage.show("button", button("Save"), 300, 200)
    variables = {**os.environ, "AUTOSEG_CACHE_DIR": str(tmp_path / "empty")}
    done = subprocess.run(
        [tmp_path / "dist" / "bot"], cwd=tmp_path, env=variables, capture_output=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert stage.clicks(1) == [(355, 220)]
    assert len(stage.received("key", 1)) == 1
