"""A real window, in another process, that shows pictures and reports the input it receives."""

import base64
import functools
import io
import json
import queue
import subprocess
import threading
import time

from autoseg._demo import tk_python

from .samples import PROGRAMS

PATIENCE = 20  # seconds; only a failing test waits this long


@functools.cache
def python_with_tk():
    return tk_python.python_with_tk("a test's window")


def eventually(condition, patience=PATIENCE):
    """Return the first true result of `condition`."""
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return result


class Stage:
    """Each command returns once it is on the screen, unless it is given an `after` delay."""

    def __init__(self):
        self._process = subprocess.Popen(
            [python_with_tk(), PROGRAMS / "stage_window.py"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.events, self._timed, self._done = [], [], queue.Queue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        self._done.get(timeout=PATIENCE)

    def _listen(self):
        for line in self._process.stdout:
            event = json.loads(line)
            if event["kind"] == "done":
                self._done.put(event)
                continue
            self._timed.append(dict(event))
            del event["time"]
            if event["kind"] in ("down", "up", "key"):
                self.events.append(event)

    def _send(self, command, after=None, **arguments):
        if after is not None:
            command, arguments = "later", {"delay": after, "name": command, "arguments": arguments}
        print(json.dumps({"command": command, **arguments}), file=self._process.stdin, flush=True)
        self._done.get(timeout=PATIENCE)

    def show(self, name, image, x, y, after=None):
        png = io.BytesIO()
        image.save(png, "PNG", compress_level=1)
        self._send(
            "show", after, name=name, png=base64.b64encode(png.getvalue()).decode(), x=x, y=y
        )

    def hide(self, name, after=None):
        self._send("hide", after, name=name)

    def move(self, name, x, y, after=None):
        self._send("move", after, name=name, x=x, y=y)

    def slide(self, name, dx, steps):
        """Start moving by `dx` every 15 ms."""
        self._send("slide", name=name, dx=dx, steps=steps)

    def received(self, kind, count=0):
        """The events of one kind: at least `count`, and all that the server has sent so far."""

        def of_kind():
            return [event for event in self.events if event["kind"] == kind]

        eventually(lambda: len(of_kind()) >= count)
        self.hide("nothing")
        self.hide("nothing")
        return of_kind()

    def take(self, *kinds):
        """The events of some kinds since the last call, with the server's `time` in seconds.

        Besides those of `events`, there are "motion", "key up", "text" and, except on X11, "wheel".
        """
        self.received("down")
        count = len(self._timed)
        taken, self._timed[:count] = self._timed[:count], []
        return [event for event in taken if event["kind"] in kinds]

    def notches(self, count):
        """The wheel's turns as (1 for up or -1, x, y). X11 has them as buttons 4 and 5."""

        def turns():
            events = [e for e in self._timed if e["kind"] == "wheel" or e["kind"] == "down"]
            ways = [e.get("delta") or {4: 1, 5: -1}.get(e["button"]) for e in events]
            pairs = zip(ways, events, strict=True)
            return [(1 if way > 0 else -1, e["x"], e["y"]) for way, e in pairs if way]

        eventually(lambda: len(turns()) >= count)
        self.received("down")
        return turns()

    def text(self, length):
        """All that has been typed, once it is this long."""

        def typed():
            return "".join(event.get("text", "") for event in self._timed)

        eventually(lambda: len(typed()) >= length)
        return typed()

    def clicks(self, count=0):
        return [(event["x"], event["y"]) for event in self.received("up", count)]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._listener.join()
        self._process.communicate()
