"""`Listener`: the user's own mouse and keyboard."""

from typing import Self

from .._base.options import seconds
from .._desktop.inputs import Input
from .._desktop.system import default_display, open_inputs


class Listener:
    """Hears every button, notch and key on an X11 display, from now until it is closed.

    Use it in a `with` block, or `close` it. On other systems it raises `DisplayError`.
    """

    def __init__(self, *, display: str | None = None) -> None:
        self._inputs = open_inputs(display or default_display())

    def get(self, timeout: float | None = None) -> Input | None:
        """The next `Input`, or `None` if there is none within `timeout` seconds."""
        return self._inputs.get(None if timeout is None else seconds("timeout", timeout))

    def close(self) -> None:
        """Stop listening. What was heard until now can still be fetched. Safe to call twice."""
        self._inputs.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
