"""Templates: pickles, and the cache of those passed in other forms."""

import io
import os
import pickle

import numpy as np
import pytest

import autoseg
from autoseg._targets import cache as _template_cache
from tests.support.samples import DATA, button, corner, noise, page

OK, NO = button("OK"), button("No", "#c4313d")
PAGE = page((OK, 30, 20), (NO, 400, 300))


def test_a_pickle_keeps_pixels_mask_name_and_options():
    mask = np.ones((40, 110), bool)
    mask[:, :20] = False
    options = {"region": (0, 0, 300, 300), "paper": autoseg.PaperParameters(fine=0.3)}
    original = autoseg.Template(OK, mask=mask, name="ok", **options)
    copy = pickle.loads(pickle.dumps(original))
    assert (repr(copy), copy.image(), copy.segments()) == (
        repr(original),
        original.image(),
        original.segments(),
    )
    assert corner(autoseg.locate(copy, PAGE)) == (30, 20)


def test_a_stored_pickle_of_format_1_opens():
    template = pickle.loads((DATA / "template-format-1.pickle").read_bytes())
    assert (
        repr(template)
        == "Template('stored', confidence=0.95, region=Region(left=4, top=0, width=50, height=40))"
    )
    assert np.array_equal(np.asarray(template.image())[..., :3], noise(1, 6, 8, 3))
    assert np.array_equal(np.asarray(template.image())[..., 3] > 0, noise(2, 6, 8) > 40)


def test_a_stored_pickle_of_format_2_opens():
    template = pickle.loads((DATA / "template-format-2.pickle").read_bytes())
    assert repr(template) == "Template('stored', strict=True)"
    assert np.array_equal(np.asarray(template.image())[..., 3], noise(2, 6, 8))
    assert (np.asarray(template.image())[..., :3] == (10, 20, 30)).all()


def test_a_template_owns_its_pixels():
    pixels = np.array(OK)
    template = autoseg.Template(pixels)
    pixels[:] = np.asarray(NO)
    assert corner(autoseg.locate(template, PAGE)) == (30, 20)
    assert corner(autoseg.locate(pixels, PAGE)) == (400, 300)


def test_each_form_is_prepared_once(tmp_path):
    path = tmp_path / "ok.png"
    OK.save(path)
    for source in (
        path,
        str(path),
        path.read_bytes(),
        io.BytesIO(path.read_bytes()),
        OK,
        np.array(OK),
    ):
        first, second = (autoseg.locate(source, PAGE) for _ in range(2))
        assert corner(first) == (30, 20)
        assert first.template is second.template


def test_a_file_rewritten_with_the_same_size_and_time_is_read_again(tmp_path):
    path = tmp_path / "button.bmp"
    OK.save(path)
    before = path.stat()
    assert corner(autoseg.locate(path, PAGE)) == (30, 20)
    NO.save(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size
    assert corner(autoseg.locate(path, PAGE)) == (400, 300)


def test_the_cache_drops_the_least_recently_used(monkeypatch):
    monkeypatch.setattr(_template_cache, "MOST_BYTES", 1 << 20)
    favourite, forgotten = (_template_cache.as_template(noise(seed, 50, 50)) for seed in (0, 1))
    for seed in range(2, 60):
        _template_cache.as_template(noise(seed, 50, 50))
        assert _template_cache.as_template(noise(0, 50, 50)) is favourite
    assert _template_cache.as_template(noise(1, 50, 50)) is not forgotten


def test_a_mask_of_another_size_or_that_hides_everything():
    with pytest.raises(ValueError, match=r"the mask is 5×4, but .* is 110×40"):
        autoseg.Template(OK, mask=np.ones((4, 5), bool))
    with pytest.raises(autoseg.ImageError, match="hides all"):
        autoseg.Template(OK, mask=np.zeros((40, 110), bool))
