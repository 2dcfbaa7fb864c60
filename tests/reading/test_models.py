"""Getting the models, from a stand-in for the hub that the test serves on this machine."""

import contextlib
import hashlib
import http.server
import re
import shutil
import threading

import pytest

READ = """
    import autoseg
    from tests.support.samples import label
    print(autoseg.read_text(image=label("Save")))
"""


@contextlib.contextmanager
def hub(folder, damage=False, revisions="[0-9a-f]{40}|main"):
    """Yields its address, and a list of the files that it has been asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_HEAD(self):
            parts = self.path.partition("?")[0].split("/")
            asked.append(parts[-1])
            file = folder / parts[2] / parts[-1]
            is_served = file.is_file() and re.fullmatch(revisions, parts[-2])
            data = file.read_bytes() if is_served else b""
            self.send_response(200 if data else 403)
            self.send_header("ETag", f'"{hashlib.sha256(data).hexdigest()}"')
            self.send_header("X-Repo-Commit", parts[-2].replace("main", "0" * 40))
            self.send_header("Content-Length", len(data))
            self.end_headers()
            return data[::-1] if damage else data

        def do_GET(self):
            self.wfile.write(self.do_HEAD())

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()


@pytest.fixture
def read(run_script, tmp_path):
    def run(address, status=0, **more):
        variables = {
            "AUTOSEG_MODELS": None,
            "HF_HUB_OFFLINE": None,
            "NO_PROXY": "127.0.0.1",
            **more,
        }
        home = {"HF_HOME": tmp_path / "hub", "HF_HUB_CACHE": None, "HF_TOKEN": None}
        return run_script(READ, status, HF_ENDPOINT=address, **home, **variables)

    return run


@pytest.mark.parametrize("revisions", ["[0-9a-f]{40}", "main"], ids=["pinned", "else the newest"])
def test_they_are_fetched_once_and_that_is_announced(read, models_folder, revisions):
    with hub(models_folder, revisions=revisions) as (address, asked):
        first = read(address)
        assert first.stdout == "Save\n" and "downloading inference.onnx" in first.stderr
        asked.clear()
        again = read(address)
    assert again.stdout == "Save\n" and "downloading" not in again.stderr and not asked


def test_a_damaged_download_is_refused_and_removed(read, models_folder, tmp_path):
    with hub(models_folder, damage=True) as (address, _):
        assert "SHA-256" in read(address, 1).stderr
    assert not list(tmp_path.glob("hub/**/inference.onnx"))


@pytest.mark.parametrize("offline", [None, "1"])
def test_without_the_hub_the_error_says_what_to_do(read, tmp_path, offline):
    with hub(tmp_path) as (address, _):
        error = read(address, 1, HF_HUB_OFFLINE=offline).stderr.splitlines()[-1]
    assert "doctor --fetch-models" in error and "AUTOSEG_MODELS" in error


def test_a_folder_of_models_is_checked_and_never_filled(read, models_folder, tmp_path):
    own = shutil.copytree(models_folder, tmp_path / "models")
    network = own / "PP-OCRv6_small_rec_onnx" / "inference.onnx"
    with hub(models_folder) as (address, asked):
        network.write_bytes(b"cut off")
        assert "SHA-256" in read(address, 1, AUTOSEG_MODELS=own).stderr
        network.unlink()
        assert "is missing" in read(address, 1, AUTOSEG_MODELS=own).stderr
    assert not asked


def test_without_the_extra_the_error_names_it(run_script):
    result = run_script("\n    import sys; sys.modules['onnxruntime'] = None" + READ, 1)
    assert 'pip install "autoseg-gui[text]"' in result.stderr
