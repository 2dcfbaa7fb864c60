"""What PyInstaller bundles of autoseg: every module, and the matcher already compiled."""

import sys
from pathlib import Path

from PyInstaller.config import CONF

from autoseg._native import library, machine, sources

_folder = Path(CONF["workpath"], "autoseg-prebuilt")
library.build_portable(_folder, machine.this_machine().levels())

datas = [
    (str(_folder), "autoseg/_native/prebuilt"),
    # The compiled code is found by a digest of its sources.
    *((str(f), str(f.parent.relative_to(sources.PACKAGE.parent))) for f in sources.files()),
]
hiddenimports = ["autoseg._public"]  # it loads lazily, where the analysis does not see it
# Both bring in much else. PyAutoGUI's tables of keys are for Windows and macOS.
excludedimports = ["numba", *([] if sys.platform in ("win32", "darwin") else ["pyautogui"])]
