"""Colours as a monitor with a profile of its own has them."""

import functools
import io

from PIL import Image


@functools.lru_cache(maxsize=256)
def as_shown(colour: tuple[int, int, int], profile: bytes) -> tuple[int, int, int]:
    """The pixel that stands for an sRGB colour under an ICC profile."""
    try:
        from PIL import ImageCms

        swatch, srgb = Image.new("RGB", (1, 1), colour), ImageCms.createProfile("sRGB")
        shown = ImageCms.profileToProfile(swatch, srgb, io.BytesIO(profile), outputMode="RGB")
    except Exception:  # a broken profile, or a Pillow without littlecms
        return colour
    assert shown is not None
    red, green, blue = shown.tobytes()
    return red, green, blue
