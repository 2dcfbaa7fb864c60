"""python3 -m recorder PROGRAM LOOK FOLDER SKIPPED COMMAND..., on a display and a bus of its own."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from . import display
from .catalogue import HELD_OUT, TUNED
from .looks import LOOKS
from .tour import Tour


def main(program: str, look: str, folder: str, skipped: str, *command: str) -> None:
    variables = {**os.environ}
    del variables["NO_AT_BRIDGE"], variables["PYTHONPATH"]
    tour = Tour(LOOKS[look], Path(folder))
    subprocess.Popen(["openbox", "--sm-disable"], env=variables)
    time.sleep(0.7)
    display.add_keys()
    display.click((*display.SCREEN[2:], 0, 0))
    subprocess.Popen(command, env=variables)
    try:
        tour.start()
        for step in (TUNED | HELD_OUT)[program].tour.split("; "):
            name, *argument = step.split(" ", 1)
            if name not in skipped.split():
                getattr(tour, name)(*argument)
    except Exception:
        display.screenshot().save(Path(folder, "failure.png"))
        raise
    Path(folder, "recording.json").write_text(json.dumps(tour.pages))


main(*sys.argv[1:])
