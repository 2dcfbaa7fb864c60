"""The command line. It uses only the public interface, and loads that only to run a command."""

import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

import autoseg

from .arguments import parse
from .console import ERROR, complain, flush, worded


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # file names can hold anything
    try:
        return _run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        if sys.platform != "win32":
            # A shell stops its loop only if the command died of the signal.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            signal.raise_signal(signal.SIGINT)
        return 128 + signal.SIGINT
    finally:
        flush()


def _run(arguments: Sequence[str]) -> int:
    given = parse(arguments)
    given.own_display = os.environ.get("DISPLAY")
    if getattr(given, "display", None):
        os.environ["DISPLAY"] = given.display
    module, function = given.handler.split(":")
    try:
        return int(getattr(importlib.import_module(f".{module}", __name__), function)(given))
    except BrokenPipeError:
        pass
    except ImportError as error:  # first, since naming one of autoseg's errors would raise it again
        complain(f"error: the installation is incomplete: {error}. Run `autoseg doctor`.")
    except (autoseg.AutosegError, ValueError, OSError) as error:
        complain(f"error: {worded(error)}")
    except Exception:  # Python's own status would be 1, which here means "not found"
        import traceback

        complain(f"error: this is a fault in autoseg.\n{traceback.format_exc().rstrip()}")
    return ERROR
