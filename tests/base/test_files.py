"""Image files and arrays as people make them: each gives the clean picture's match, or says why."""

import io
import struct
import zipfile
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms

import autoseg
from tests.support.samples import button, corner, noise, page

SAVE = button("Save")
PAGE = page((button("Sale"), 20, 30), (SAVE, 301, 207), (button("Save", "#c4313d"), 40, 300))
PLACE = (301, 207)


def encoded(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def png(width, height, depth, colour_type, rows=b"", **chunks):
    parts = {
        "IHDR": struct.pack(">IIBBBBB", width, height, depth, colour_type, 0, 0, 0),
        **chunks,
        "IDAT": zlib.compress(rows),
        "IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data))
        + name.encode()
        + data
        + struct.pack(">I", zlib.crc32(name.encode() + data))
        for name, data in parts.items()
    )


def deep_png(image):
    """Pillow cannot write 16-bit colour."""
    samples = (np.asarray(image).astype(">u2") * 257).astype(">u2")
    colour_type = {"L": 0, "RGB": 2, "LA": 4, "RGBA": 6}[image.mode]
    return png(*image.size, 16, colour_type, b"".join(b"\0" + row.tobytes() for row in samples))


def rotated(image, orientation, kind):
    """Stored so that the EXIF tag brings it upright."""
    how = Image.Transpose
    undo = {2: how.FLIP_LEFT_RIGHT, 3: how.ROTATE_180, 6: how.ROTATE_90, 8: how.ROTATE_270}
    exif = Image.Exif()
    exif[0x0112] = orientation
    quality = {} if kind == "TIFF" else {"quality": 95}
    return encoded(image.transpose(undo[orientation]), kind, exif=exif, **quality)


def swapped_profile():
    """sRGB with its red and blue primaries exchanged."""
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return srgb.replace(b"rXYZ", b"tXYZ").replace(b"bXYZ", b"rXYZ").replace(b"tXYZ", b"bXYZ")


FORMS = {
    "png": lambda image: encoded(image, "PNG"),
    "png with alpha": lambda image: encoded(image.convert("RGBA"), "PNG"),
    "png with a palette": lambda image: encoded(image.quantize(), "PNG"),
    "png of 16 bits": deep_png,
    "png of 16 bits with alpha": lambda image: deep_png(image.convert("RGBA")),
    "jpeg": lambda image: encoded(image, "JPEG", quality=75),
    "progressive jpeg": lambda image: encoded(image, "JPEG", quality=85, progressive=True),
    "cmyk jpeg": lambda image: encoded(image.convert("CMYK"), "JPEG", quality=90),
    "bmp": lambda image: encoded(image, "BMP"),
    "bmp of 32 bits": lambda image: encoded(image.convert("RGBA"), "BMP"),
    "gif": lambda image: encoded(image, "GIF"),
    "animated gif": lambda image: encoded(
        image, "GIF", save_all=True, append_images=[image.rotate(180)]
    ),
    "webp": lambda image: encoded(image, "WEBP"),
    "lossless webp": lambda image: encoded(image, "WEBP", lossless=True),
    "tiff": lambda image: encoded(image, "TIFF", compression="tiff_lzw"),
    "cmyk tiff": lambda image: encoded(image.convert("CMYK"), "TIFF"),
    "broken profile": lambda image: encoded(image, "PNG", icc_profile=b"not a profile"),
    "monitor's profile": lambda image: encoded(image, "PNG", icc_profile=swapped_profile()),
} | {
    f"{kind} with orientation {tag}": lambda image, tag=tag, kind=kind: rotated(image, tag, kind)
    for tag in (2, 3, 6, 8)
    for kind in ("JPEG", "PNG", "TIFF")
}


@pytest.mark.parametrize("form", FORMS)
def test_as_template_and_as_image(form):
    assert list(map(corner, autoseg.locate_all(FORMS[form](SAVE), PAGE))) == [PLACE]
    assert list(map(corner, autoseg.locate_all(SAVE, FORMS[form](PAGE)))) == [PLACE]


def test_a_template_converted_to_another_colour_space():
    converted = Image.merge("RGB", SAVE.split()[::-1])
    assert autoseg.locate(converted, PAGE) is None
    tagged = encoded(converted, "PNG", icc_profile=swapped_profile())
    assert corner(autoseg.locate(tagged, PAGE)) == PLACE


@pytest.mark.parametrize("mode", ["L", "LA"])
def test_grey_of_16_bits_is_scaled_not_clipped(mode):
    match = autoseg.locate(deep_png(SAVE.convert(mode)), PAGE)
    assert (corner(match), match.score) == (PLACE, 1)


def test_a_bmp_whose_fourth_byte_is_unused():
    clear = SAVE.copy()
    clear.putalpha(0)
    assert corner(autoseg.locate(encoded(clear, "BMP"), PAGE)) == PLACE


def test_pngsuite(extra_data):
    cv2 = pytest.importorskip("cv2")
    files = sorted(extra_data("pngsuite").glob("*.png"))
    assert files
    for file in files:
        pixels = cv2.imread(str(file), cv2.IMREAD_UNCHANGED)
        pixels = (pixels >> 8 if pixels.itemsize == 2 else pixels).astype(np.uint8)
        shown = Image.fromarray(
            pixels if pixels.ndim == 2 else pixels[..., [2, 1, 0, 3][: pixels.shape[2]]]
        )
        scene = Image.fromarray(noise(1, 90, 120, 3))
        scene.paste(shown, (41, 23), shown if shown.mode == "RGBA" else None)
        match = autoseg.locate(file, scene)
        assert corner(match) == (41, 23), file.name
        assert match.score > 0.9, file.name


@pytest.mark.parametrize("depth", [2, 4, 8, 16])
def test_a_transparent_grey_level(depth):
    levels, most = noise(depth, 16, 16) % 4, (1 << depth) - 1
    samples = levels.astype(np.uint16) * (most // 3)
    bits = (samples[..., None] >> np.arange(depth)[::-1]) & 1
    rows = b"".join(b"\0" + np.packbits(row).tobytes() for row in bits)
    template = autoseg.Template(png(16, 16, depth, 0, rows, tRNS=struct.pack(">H", most // 3)))
    shown = np.asarray(template.image())
    assert ((shown[..., 3] == 0) == (levels == 1)).all()
    assert (shown[..., 0] == levels * 85).all()


@pytest.mark.parametrize(
    "name", ["SAVE.PNG", "save.jpg", "save", "保存 ボタン.png", "Сохранить é.png"]
)
def test_names(name, tmp_path):
    (tmp_path / name).write_bytes(encoded(SAVE, "PNG"))
    match = autoseg.locate(str(tmp_path / name), PAGE)
    assert (corner(match), match.template.name) == (PLACE, str(tmp_path / name))


def test_the_home_folder(tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path))
    SAVE.save(tmp_path / "save.png")
    assert corner(autoseg.locate("~/save.png", PAGE)) == PLACE


def test_where_a_relative_path_is_tried(run_script, tmp_path):
    for width, folder in enumerate([tmp_path / "work", tmp_path, tmp_path / "more"], 30):
        folder.mkdir(exist_ok=True)
        button("a", size=(width, 20)).save(folder / "a.png")
    source = """
        import os, autoseg
        os.chdir("work")
        autoseg.set_search_path(["../more"])
        for found in "a.png", "../a.png", "../more/a.png":
            print(autoseg.Template("a.png").width)
            os.remove(found)
    """
    assert run_script(source).stdout.split() == ["30", "31", "32"]


def test_a_missing_file_lists_places_and_similar_names(tmp_path, monkeypatch):
    (tmp_path / "pictures").mkdir()
    SAVE.save(tmp_path / "pictures" / "Save_Button.PNG")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("AUTOSEG_PATH", "pictures")
    with pytest.raises(autoseg.ImageError, match=r"'save_buton\.png' does not exist") as caught:
        autoseg.locate("save_buton.png", PAGE)
    lines = [line.strip() for line in str(caught.value).splitlines()]
    assert lines[1] == str(tmp_path / "save_buton.png")
    assert lines[-3:] == [
        str(tmp_path / "pictures" / "save_buton.png"),
        "Similar names:",
        str(tmp_path / "pictures" / "Save_Button.PNG"),
    ]


BAD_FILES = {
    "empty": (b"", "is empty"),
    "text": (b"<html>404</html>", "not an image"),
    "lfs": (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    "clear": (encoded(Image.new("RGBA", (9, 9)), "PNG"), "fully transparent"),
    "large": (png(12_000, 10_001, 8, 2), "limit is 120,000,000 pixels"),
    "vast": (png(100_000, 100_000, 8, 2), "limit is 120,000,000 pixels"),
} | {
    f"{kind} cut at {share}": ((data := encoded(SAVE, kind))[: int(len(data) * share)], "cut off")
    for kind in ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF")
    for share in (0.02, 0.7)
}


@pytest.mark.parametrize("kind", BAD_FILES)
def test_a_bad_file_is_named_with_its_fault(kind, tmp_path):
    content, words = BAD_FILES[kind]
    (tmp_path / "bad.png").write_bytes(content)
    with pytest.raises(autoseg.ImageError, match=rf"bad\.png.*{words}"):
        autoseg.locate(tmp_path / "bad.png", PAGE)


def test_a_folder(tmp_path):
    with pytest.raises(autoseg.ImageError, match="is a folder"):
        autoseg.Template(tmp_path)


ARRAYS = {
    "float from 0 to 1": lambda pixels: pixels / 255,
    "float from 0 to 255": lambda pixels: pixels.astype(np.float32),
    "int64": lambda pixels: pixels.astype(np.int64),
    "uint16": lambda pixels: pixels.astype(np.uint16) * 257,
    "big-endian": lambda pixels: (pixels.astype(np.uint16) * 257).astype(">u2"),
    "read-only": lambda pixels: np.frombuffer(pixels.tobytes(), np.uint8).reshape(pixels.shape),
    "column-major": np.asfortranarray,
    "every other pixel": lambda pixels: pixels.repeat(2, 0).repeat(2, 1)[::2, ::2],
    "bottom-up": lambda pixels: pixels[::-1].copy()[::-1],
    "reversed channels": lambda pixels: pixels[..., ::-1].copy()[..., ::-1],
    "three of four channels": lambda pixels: np.dstack([pixels, pixels[..., 0]])[..., :3],
}


@pytest.mark.parametrize("form", ARRAYS)
def test_arrays(form):
    template, image = (ARRAYS[form](np.array(each)) for each in (SAVE, PAGE))
    for match in autoseg.locate(template, PAGE), autoseg.locate(SAVE, image):
        assert (corner(match), match.score) == (PLACE, 1)


def test_boolean_arrays():
    image = noise(0, 80, 90) > 127
    assert corner(autoseg.locate(image[10:30, 40:65], image)) == (40, 10)


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (np.zeros(9, np.uint8), r"not \(9,\)"),
        (np.zeros((3, 9, 9), np.uint8), r"not \(3, 9, 9\)"),
        (np.zeros((0, 9), np.uint8), "no pixels"),
        (np.full((9, 9), np.nan), "from nan to nan"),
        (np.full((9, 9), -1), "from -1 to -1"),
        (np.zeros((9, 9), complex), "complex128"),
    ],
)
def test_bad_arrays(array, words):
    with pytest.raises(autoseg.ImageError, match=words):
        autoseg.locate(array, PAGE)


def test_a_name_in_another_unicode_form_or_with_backslashes(tmp_path):
    (folder := tmp_path / "Mene\u0301").mkdir()
    button("Save").save(folder / "O\u0308ffnen.png")
    assert autoseg.Template(f"{tmp_path}/Men\xe9\\\xd6ffnen.png").width == button("Save").width


def test_a_resource_of_a_zipped_package(tmp_path):
    button("Save").save(tmp_path / "save.png")
    with zipfile.ZipFile(tmp_path / "bot.zip", "w") as archive:
        archive.write(tmp_path / "save.png", "bot/save.png")
    folder = zipfile.Path(tmp_path / "bot.zip", "bot/")
    assert autoseg.locate(folder / "save.png", page((button("Save"), 30, 20))).left == 30
    with pytest.raises(autoseg.ImageError, match=r"gone.png.*missing"):
        autoseg.Template(folder / "gone.png")
