"""The error of a wait that found nothing."""

import os
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from PIL import Image

from .._base.errors import WaitTimeoutError
from .._base.forks import cached_property
from .explanation import Explanation

Explainer: TypeAlias = Callable[[bool], Explanation]
"""Its argument says whether there is time to search."""

_EXAMINING_SECONDS, MOST_LISTED = 3.0, 10


class ImageNotFoundError(WaitTimeoutError):
    """A template did not appear in time. The message says why, for each template.

    It holds the last frame. The reasons are worked out when first asked for, so a script that
    catches the error and goes on does not pay for them.
    """

    _explainers: Sequence[Explainer] = ()

    @cached_property
    def explanations(self) -> Sequence[Explanation]:
        """One for each template, the one with the best candidate first.

        Those whose turn comes after a few seconds have the cause "unexamined".
        """
        deadline = time.monotonic() + _EXAMINING_SECONDS
        made = [
            each(index == 0 or time.monotonic() < deadline)
            for index, each in enumerate(self._explainers)
        ]
        return sorted(made, key=lambda each: (each.cause == "unexamined", -(each.score or 0)))

    @property
    def explanation(self) -> Explanation | None:
        """The first of `explanations`; `None` only for an error that autoseg did not raise."""
        return self.explanations[0] if self.explanations else None

    @property
    def frame(self) -> Image.Image | None:
        """The screen at the last look."""
        return self.explanation.frame if self.explanation else None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a picture of the template, the closest candidate and their difference."""
        if self.explanation is None:
            raise ValueError("this error has no picture: it did not come from a search")
        self.explanation.save(path)

    def __str__(self) -> str:
        lines = [super().__str__(), *map(str, self.explanations[:MOST_LISTED])]
        if (more := len(self.explanations) - MOST_LISTED) > 0:
            lines.append(f"and {more} more")
        return "\n  ".join(lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, {"explanations": self.explanations}


def image_not_found(headline: str, explainers: Sequence[Explainer]) -> ImageNotFoundError:
    """The error, with a way to work out each of its reasons."""
    error = ImageNotFoundError(headline)
    error._explainers = explainers
    return error
