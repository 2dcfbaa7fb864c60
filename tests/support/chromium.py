"""Starting Chromium, for tests and benchmarks."""

import os

_QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def chromium(folder, *arguments):
    """The command for a browser that stays off the network, with a new profile in `folder`."""
    # Without --test-type, a warning slides in and moves the page.
    as_root = (
        ["--no-sandbox", "--test-type"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    )
    return ["chromium", *_QUIET, *as_root, f"--user-data-dir={folder}/profile", *arguments]
