"""What every kind of target has."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from PIL import Image


class Target:
    """Something to look for."""

    _options: Mapping[str, Any] = MappingProxyType({})
    """Search options of its own."""

    @property
    def name(self) -> str:
        """What messages call it."""
        raise NotImplementedError

    def image(self) -> Image.Image:
        """A picture that stands for it in reports."""
        raise NotImplementedError
