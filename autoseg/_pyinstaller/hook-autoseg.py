"""What PyInstaller bundles of autoseg: every module, and the matcher already compiled."""

import sys
from pathlib import Path

from PyInstaller.config import CONF
from PyInstaller.utils.hooks import collect_data_files

from autoseg._matching import machine, native

_folder = Path(CONF["workpath"], "autoseg-prebuilt")
native.build_portable(_folder, machine.this_machine().levels())

datas = [
    (str(_folder), "autoseg/_matching/prebuilt"),
    # The compiled code is found by a digest of its sources.
    *collect_data_files("autoseg._matching", include_py_files=True, includes=["**/*.py"]),
]
hiddenimports = ["autoseg._public"]  # it loads lazily, where the analysis does not see it
# Both bring in much else. PyAutoGUI's tables of keys are for Windows and macOS.
excludedimports = ["numba", *([] if sys.platform in ("win32", "darwin") else ["pyautogui"])]
