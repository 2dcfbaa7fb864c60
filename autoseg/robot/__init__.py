"""Keywords for Robot Framework: `Library    autoseg.robot`. It needs the extra `robot`."""

import importlib.util

if importlib.util.find_spec("robot") is None:
    raise ImportError("autoseg.robot needs Robot Framework: pip install 'autoseg-gui[robot]'")

from ._library import Library as robot  # Robot takes the class that is named as the module

__all__ = ["robot"]
