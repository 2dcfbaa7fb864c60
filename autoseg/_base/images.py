"""Turning whatever a caller passes as an image into 8-bit pixels."""

import io
import os
import sys
import warnings
from typing import IO, Any, Literal, NamedTuple, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from .errors import ImageError
from .forks import ProcessLock
from .paths import locate_file
from .picture import Picture

MOST_PIXELS = 120_000_000
"""Three 8K monitors side by side have 99.5 million."""
_MOST_BYTES = 8 * MOST_PIXELS + (1 << 20)
# Pillow reads more, but some of its decoders run other programs.
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "PPM", "WEBP", "TIFF", "ICO", "TGA")
SUFFIXES = (
    ".png",
    ".jpg",
    ".jpeg",
    ".bmp",
    ".gif",
    ".ppm",
    ".webp",
    ".tif",
    ".tiff",
    ".ico",
    ".tga",
)
_ORIENTATION = 0x0112  # the EXIF tag


class _HasArray(Protocol):
    @property
    def __array_interface__(self) -> dict[str, Any]: ...


@runtime_checkable
class Resource(Protocol):
    """What `importlib.resources` gives for a file in a zipped package."""

    def open(self, mode: Literal["rb"]) -> IO[bytes]: ...

    def read_bytes(self) -> bytes: ...


ImageLike: TypeAlias = (
    str
    | os.PathLike[str]
    | Resource
    | bytes
    | bytearray
    | memoryview
    | IO[bytes]
    | Image.Image
    | _HasArray
)


class Decoded(NamedTuple):
    """An image's pixels as stored, and what else it says about them."""

    picture: Picture
    alpha: NDArray[np.uint8] | None = None
    in_srgb: Picture | None = None
    """The pixels converted by their colour profile, if that changes them."""


class Encoded(NamedTuple):
    """The contents of an image file."""

    data: bytes
    name: str
    path: str | None = None


def read_encoded(source: object) -> Encoded | None:
    """The bytes of a path, buffer or binary file; `None` for any other kind of source."""
    if isinstance(source, bytes | bytearray | memoryview):
        return Encoded(bytes(source), "<bytes>")
    if isinstance(source, str | os.PathLike):
        name = os.fsdecode(source)
        try:
            with open(path := locate_file(name), "rb") as file:
                return Encoded(_read_all(file, name), name, os.path.abspath(path))
        except OSError as error:
            raise ImageError(f"cannot read {name!r}: {error.strerror or error}") from error
    if hasattr(source, "read_bytes") and isinstance(source, Resource):
        try:
            with source.open("rb") as file:
                return Encoded(_read_all(file, str(source)), str(source))
        except (OSError, KeyError) as error:
            raise ImageError(f"cannot read {str(source)!r}: it is missing, or a folder") from error
    if isinstance(source, io.TextIOBase):
        raise TypeError(f"an image file must be opened in binary mode ('rb'), unlike {source!r}")
    if hasattr(source, "read"):
        stream: Any = source
        name = stream.name if isinstance(getattr(stream, "name", None), str) else "<file>"
        if getattr(stream, "seekable", bool)():
            stream.seek(0)  # as Pillow does, so that one file object serves many calls
        return Encoded(_read_all(stream, name), name)
    return None


def _read_all(file: IO[bytes], name: str) -> bytes:
    chunks, size = [], 0
    while chunk := file.read(1 << 16):
        chunks.append(chunk)
        if (size := size + len(chunk)) > _MOST_BYTES:
            raise ImageError(f"{name!r} is too large for an image: over {_MOST_BYTES:,} bytes")
    return b"".join(chunks)


def decode(source: object, *, as_template: bool = False) -> Decoded:
    """Read any `ImageLike`, or `Encoded`. Transparency and profiles matter to templates only."""
    if isinstance(source, np.ndarray):
        return _from_array(np.asarray(source))
    encoded = source if isinstance(source, Encoded) else read_encoded(source)
    if encoded is not None:
        return _from_pillow(_open(encoded.data, encoded.name), encoded.name, as_template)
    if isinstance(source, Image.Image):
        return _from_pillow(source, name_of(source), as_template)
    if (mss := sys.modules.get("mss.screenshot")) and isinstance(source, mss.ScreenShot):
        return Decoded(Picture(np.asarray(source), bgr=True))
    if hasattr(source, "__array_interface__"):
        return _from_array(np.asarray(source))
    raise TypeError(
        "an image is a path, encoded bytes, a binary file, a Pillow image, an mss screenshot or "
        f"a numpy array, not {type(source).__name__}"
    )


def files_in(folder: str) -> list[str]:
    """The paths of a folder's image files, sorted. Hidden ones are left out."""
    return sorted(
        entry.path
        for entry in os.scandir(folder)
        if entry.name.lower().endswith(SUFFIXES) and entry.name[0] != "." and entry.is_file()
    )


def name_of(source: object) -> str:
    """What to call an image in memory."""
    filename = getattr(source, "filename", None)
    return (
        os.fsdecode(filename) if filename else "<array>" if hasattr(source, "shape") else "<image>"
    )


_warnings_lock = ProcessLock()


def _open(data: bytes, name: str) -> Image.Image:
    if not data:
        raise ImageError(f"{name!r} is empty (0 bytes)")
    try:
        # Pillow warns below our own limit. Changing the filters is not thread-safe.
        with _warnings_lock(), warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            return Image.open(io.BytesIO(data), formats=_FORMATS)
    except Image.DecompressionBombError as error:
        raise ImageError(f"{name!r} is too large: the limit is {MOST_PIXELS:,} pixels") from error
    except UnidentifiedImageError:
        if data.startswith(b"version https://git-lfs"):
            raise ImageError(
                f"{name!r} is not an image but a Git LFS pointer: run `git lfs pull`"
            ) from None
        raise ImageError(
            f"{name!r} is not an image in a known format ({', '.join(_FORMATS)}), or its header "
            f"is cut off. It starts with {data[:16]!r}"
        ) from None
    except Exception as error:  # decoders raise all kinds
        raise ImageError(f"{name!r} is cut off or damaged: {error}") from error


def _check_size(width: int, height: int, name: str) -> None:
    if width * height == 0:
        raise ImageError(f"{name!r} has no pixels: it is {width}×{height}")
    if width * height > MOST_PIXELS:
        raise ImageError(
            f"{name!r} is too large: {width}×{height}, and the limit is {MOST_PIXELS:,} pixels"
        )


def _from_pillow(image: Image.Image, name: str, as_template: bool) -> Decoded:
    _check_size(image.width, image.height, name)
    stored_as = [str(tile.args) for tile in getattr(image, "tile", ())]  # gone once loaded
    try:
        image.load()
        if image.getexif().get(_ORIENTATION, 1) != 1:
            from PIL import ImageOps

            image = ImageOps.exif_transpose(image)
        pixels, alpha = _pixels_and_alpha(image, stored_as)
    except Exception as error:  # decoders raise all kinds
        raise ImageError(f"{name!r} is cut off or damaged: {error}") from error
    picture = _from_array(pixels, name).picture
    if not as_template:
        return Decoded(picture)
    return Decoded(picture, alpha, _in_srgb(image, picture))


def _pixels_and_alpha(
    image: Image.Image, stored_as: list[str]
) -> tuple[NDArray[Any], NDArray[np.uint8] | None]:
    grey = Image.getmodebase(image.mode) == "L" and image.mode not in ("P", "PA")
    key = image.info.get("transparency")
    if image.mode in ("L", "RGB", "RGBX", "I", "F") or image.mode.startswith("I;16"):
        pixels = np.asarray(image)
        if pixels.dtype.kind == "i" and pixels.min() >= 0 and 255 < pixels.max() < 1 << 16:
            pixels = pixels.astype(np.uint16)
        if not isinstance(key, int | tuple):
            return pixels, None
        # Pillow brings pixels to 8 bits, but leaves the transparent colour at the file's depth.
        colour = np.array(key)
        if "L;2" in stored_as or "L;4" in stored_as:
            colour *= 255 // (3 if "L;2" in stored_as else 15) if key != 255 else 1
        elif pixels.dtype == np.uint8 and ("RGB;16B" in stored_as or colour.max() > 255):
            colour >>= 8
        opaque = pixels != colour if grey else (pixels[..., :3] != colour).any(axis=2)
        return pixels, opaque * np.uint8(255)
    if not image.has_transparency_data:
        return np.asarray(image.convert("L" if grey else "RGB")), None
    pixels = np.asarray(image if image.mode == "RGBA" else image.convert("LA" if grey else "RGBA"))
    # Pillow opens 16-bit grey with alpha as RGBA.
    return pixels[..., 0] if grey or "LA;16B" in stored_as else pixels, pixels[..., -1]


def _in_srgb(image: Image.Image, picture: Picture) -> Picture | None:
    profile = image.info.get("icc_profile")
    if not profile:
        return None
    try:
        from PIL import ImageCms

        if image.mode != "CMYK":
            image = Image.fromarray(picture.array) if picture.channels == 1 else picture.image()
        srgb = ImageCms.createProfile("sRGB")
        result = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB")
    except Exception:  # a broken profile, or a Pillow without littlecms: the pixels still serve
        return None
    assert result is not None
    converted = Picture(np.asarray(result.convert("L") if picture.channels == 1 else result))
    return converted if np.abs(converted.rgb().astype(np.int16) - picture.rgb()).max() > 2 else None


def _from_array(array: NDArray[Any], name: str = "<array>") -> Decoded:
    if array.ndim != 2 and (array.ndim != 3 or not 1 <= array.shape[2] <= 4):
        raise ImageError(
            "an array must be (height, width) for grey, or (height, width, 3 or 4) for RGB or "
            f"RGBA, not {array.shape}"
        )
    _check_size(array.shape[1], array.shape[0], name)
    array = _as_bytes(array, name)
    channels = 1 if array.ndim == 2 else array.shape[2]
    alpha = array[..., -1] if channels in (2, 4) else None
    if array.ndim == 3 and channels < 3:
        array, channels = array[..., 0], 1
    if channels == 3 and array.strides[1:] in ((3, -1), (4, -1), (4, 1)):
        return Decoded(_viewed_in_place(array))
    if array.strides[1:] != ((1,) if channels == 1 else (channels, 1)):
        array = np.ascontiguousarray(array)
    return Decoded(Picture(array), alpha)


def _viewed_in_place(rgb: NDArray[np.uint8]) -> Picture:
    """Spare a slow copy of `bgr[..., ::-1]`, `bgrx[..., 2::-1]` or `rgba[..., :3]`."""
    bgr = rgb.strides[2] < 0
    forward = rgb[..., ::-1] if bgr else rgb
    if rgb.strides[1] == 4:
        owner = rgb.base
        whole = np.lib.stride_tricks.as_strided(forward, (*rgb.shape[:2], 4), writeable=False)
        bounds = np.lib.array_utils.byte_bounds
        if not isinstance(owner, np.ndarray) or bounds(whole)[1] > bounds(owner)[1]:
            return Picture(np.ascontiguousarray(rgb))
        forward = whole
    return Picture(forward, bgr)


def _as_bytes(array: NDArray[Any], name: str) -> NDArray[np.uint8]:
    if array.dtype == np.uint8:
        return array
    if array.dtype.kind == "b":
        return np.where(array, np.uint8(255), np.uint8(0))
    if array.dtype.kind not in "uif":
        raise ImageError(f"{name!r} holds {array.dtype}; pixels must be numbers")
    least, most = array.min(), array.max()
    if array.dtype.kind == "u" and array.dtype.itemsize == 2 and most > 255:
        array = array >> 8
    elif not 0 <= least <= most <= 255:
        raise ImageError(
            f"{name!r} holds {array.dtype} from {least} to {most}; pixels must run from 0 to 255, "
            "from 0.0 to 1.0, or be uint16"
        )
    elif array.dtype.kind == "f":
        array = np.rint(array * 255.0 if most <= 1 else array)
    return array.astype(np.uint8)
