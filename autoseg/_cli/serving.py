"""`mcp`."""

import importlib.util
import os
from argparse import Namespace

import autoseg

from .console import YES
from .values import is_remote


def mcp(given: Namespace) -> int:
    if importlib.util.find_spec("mcp") is None:
        raise ValueError('this command needs the extra `mcp`: pip install "autoseg-gui[mcp]"')
    from autoseg._mcp.server import server
    from autoseg._mcp.templates import Templates

    templates, display = Templates(given.templates), os.environ.get("DISPLAY", "")
    if given.read_only and is_remote(display):
        os.environ["DISPLAY"] = f"{display}{'&' if '?' in display else '?'}view_only=yes"
    with autoseg.Screen(monitor=given.monitor) as screen:
        server(screen, templates, is_read_only=given.read_only).run("stdio")
    return YES
