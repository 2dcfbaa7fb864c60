"""The tests' own rules."""

import sys

import pytest

from tests.support.recording import command


@pytest.mark.skipif(sys.platform != "linux", reason="only CI on Linux has every tool")
@pytest.mark.parametrize(
    "source",
    [
        "def test_it(): pytest.skip('needs galculator')",
        "@pytest.mark.skipif(True, reason='needs Chromium')\ndef test_it(): pass",
        "pytest.importorskip('a_missing_package')",
    ],
)
def test_in_ci_a_missing_tool_fails(tmp_path, source):
    (tmp_path / "test_it.py").write_text(f"import pytest\n{source}")
    (tmp_path / "test_other.py").write_text("def test_other(): pass")
    run = "-m", "pytest", "-p", "tests.conftest", "--continue-on-collection-errors"
    assert "1 skipped" in command(tmp_path, *run, CI="")
    assert "CI must run every test" in command(tmp_path, *run, status=1, CI="true")
