"""What Linux tells of another process."""

import contextlib
import os
from pathlib import Path

_AWAKE = b"R", b"D", b"T"  # running or ready to, reading a disk, and stopped


def is_asleep(process: int) -> bool:
    """Whether each of its threads waits for something to happen. So it is if it cannot be seen."""
    if process == os.getpid():
        return True
    # Twice, since work can pass to a thread that has been looked at already.
    return not any(_has_work(process) for _ in range(2))


def _has_work(process: int) -> bool:
    with contextlib.suppress(OSError):
        for thread in Path(f"/proc/{process}/task").iterdir():
            with contextlib.suppress(OSError):  # it has ended
                if (thread / "stat").read_bytes().rpartition(b") ")[2].startswith(_AWAKE):
                    return True
    return False
