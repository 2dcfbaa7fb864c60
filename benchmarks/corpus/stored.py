"""The stored pictures of one form in Qt and Swing; see tests/data/README.md."""

from collections.abc import Iterator

from PIL import Image

from autoseg import Region
from tests.support.samples import DATA, TOOLKIT_CASES, pixels

from . import Case

_KINDS = {"same": "normal", "compressed": "JPEG", "scaled": "normal, other scale"}


def stored_cases() -> Iterator[Case]:
    images = {
        name: Image.fromarray(pixels(DATA / "toolkits" / name))
        for name in {case[key] for case in TOOLKIT_CASES for key in ("template", "image")}
    }
    for case in TOOLKIT_CASES:
        kind, box = _KINDS.get(case["kind"], case["kind"]), case["box"] and Region(*case["box"])
        pictures = images[case["template"]], images[case["image"]]
        yield Case(case["look"], kind, *pictures, box, case["scale"])
