"""The error of a wait that found nothing."""

import functools
import os
from collections.abc import Callable, Sequence
from typing import Any

from PIL import Image

from .._base.errors import WaitTimeoutError
from .explanation import Explanation


class ImageNotFoundError(WaitTimeoutError):
    """A template did not appear in time. The message says why, for each template.

    It holds the last frame. The reasons are worked out when first asked for, so a script that
    catches the error and goes on does not pay for them.
    """

    _explainers: Sequence[Callable[[], Explanation]] = ()

    @functools.cached_property
    def explanations(self) -> Sequence[Explanation]:
        """One for each template, the one with the best candidate first."""
        return sorted((each() for each in self._explainers), key=lambda each: -(each.score or 0))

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
        return "\n  ".join([super().__str__(), *map(str, self.explanations)])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, {"explanations": self.explanations}


def image_not_found(
    headline: str, explainers: Sequence[Callable[[], Explanation]]
) -> ImageNotFoundError:
    """The error, with a way to work out each of its reasons."""
    error = ImageNotFoundError(headline)
    error._explainers = explainers
    return error
