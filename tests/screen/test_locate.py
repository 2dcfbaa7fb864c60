"""The contract of `locate`, `locate_all` and their values."""

import dataclasses
import math

import numpy as np
import pytest

import autoseg
from autoseg import Region
from tests.support.samples import button, corner, page

OK = button("OK")
PAGE = page((OK, 30, 20), (OK, 400, 300))


def test_a_match_is_immutable_and_made_of_plain_numbers():
    template = autoseg.Template(OK)
    match = autoseg.locate(template, PAGE)
    assert match == autoseg.Match(30, 20, 110, 40, 1.0, 1.0, template)
    assert (match.center, match.region) == ((85, 40), Region(30, 20, 110, 40))
    assert {type(value) for value in (*match.region, *match.center)} == {int}
    assert type(match.score) is type(match.scale) is float
    with pytest.raises(dataclasses.FrozenInstanceError):
        match.left = 0


@pytest.mark.parametrize(
    "region",
    [
        (300, 200, 340, 200),
        Region(400, 300, 110, 40),
        (399, 299, 9999, 9999),
        np.array([300, 200, 340, 200]),
    ],
)
def test_a_region_is_clipped_and_results_stay_in_image_coordinates(region):
    assert corner(autoseg.locate(OK, PAGE, region=region)) == (400, 300)


def test_a_region_that_cuts_a_copy_excludes_it():
    assert autoseg.locate(OK, PAGE, region=(-50, 26, 400, 200)) is None


def test_all_copies_and_a_limit():
    assert list(map(corner, autoseg.locate_all(OK, PAGE))) == [(30, 20), (400, 300)]
    assert len(autoseg.locate_all(OK, PAGE, limit=1)) == 1
    assert autoseg.locate_all(OK, PAGE, limit=0) == []


def test_a_changed_array_is_searched_afresh():
    image = np.array(PAGE)
    assert corner(autoseg.locate(OK, image)) == (30, 20)
    image[:100] = 255
    assert corner(autoseg.locate(OK, image)) == (400, 300)


def test_a_calls_option_beats_the_templates():
    template = autoseg.Template(OK, region=(300, 200, 340, 200))
    assert corner(autoseg.locate(template, PAGE)) == (400, 300)
    assert corner(autoseg.locate(template, PAGE, region=None)) == (400, 300)
    assert corner(autoseg.locate(template, PAGE, region=(0, 0, 200, 100))) == (30, 20)


def test_unique_raises_when_two_places_match():
    with pytest.raises(autoseg.AmbiguousMatchError, match=r"matches 2: \(85, 40\)") as caught:
        autoseg.locate(OK, PAGE, unique=True)
    assert list(map(corner, caught.value.matches)) == [(30, 20), (400, 300)]
    assert corner(autoseg.locate(OK, PAGE, unique=True, region=(0, 0, 300, 200))) == (30, 20)
    assert len(autoseg.locate_all(autoseg.Template(OK, unique=True), PAGE)) == 2


def test_swapped_arguments():
    with pytest.raises(ValueError, match=r"640×400.*110×40.*swapped"):
        autoseg.locate(PAGE, OK)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"confidence": 90}, ValueError, "Did you mean 0.9?"),
        ({"confidence": -0.1}, ValueError, "from 0 to 1"),
        ({"confidence": math.nan}, ValueError, "NaN"),
        ({"confidence": "0.9"}, TypeError, "must be a number"),
        ({"confidance": 0.9}, TypeError, "Did you mean 'confidence'"),
        ({"timeout": 1}, TypeError, "looks once"),
        ({"method": "best"}, ValueError, "segmented"),
        ({"check_color": "no"}, TypeError, "True or False"),
        ({"region": (0, 0, 10)}, ValueError, "left, top, width, height"),
        ({"region": (0, 0, -5, 10)}, ValueError, "positive size"),
        ({"region": "0,0,5,5"}, TypeError, "left, top, width, height"),
        ({"region": (700, 0, 200, 200)}, ValueError, "outside the image"),
        ({"region": (0, 0, 50, 50)}, ValueError, "larger than the 50×50"),
        ({"scale": 150}, ValueError, "Did you mean 1.5?"),
        ({"scale": (2, 1)}, ValueError, r"\(low, high\)"),
        ({"scale": "big"}, ValueError, "auto"),
        ({"limit": -1}, ValueError, "limit"),
        ({"limit": 1.5}, TypeError, "limit"),
        ({"max_overlap": 2}, ValueError, "max_overlap"),
    ],
)
def test_bad_options(options, error, words):
    with pytest.raises(error, match=words):
        autoseg.locate_all(OK, PAGE, **options)


def test_regions_around_a_region():
    label = Region(100, 50, 40, 20)
    assert label.right_of(200) == (140, 50, 200, 20)
    assert label.left_of(30) == (70, 50, 30, 20)
    assert label.above(10) == (100, 40, 40, 10)
    assert label.below(10) == (100, 70, 40, 10)
    assert label.grow(5) == (95, 45, 50, 30)
    assert label.grow(0, -2) == (100, 52, 40, 16)
    assert label & (130, 0, 100, 60) == (130, 50, 10, 10)
    assert label.intersection(label.below()) is None
    assert label.contains((139, 69))
    assert not label.contains((140, 69))
    assert label.grow(1).contains(label)


def test_the_button_to_the_right_of_a_label():
    label = button("Name", "white", ink="black")
    form = page((OK, 300, 20), (label, 30, 200), (OK, 300, 200))
    beside = autoseg.locate(label, form).region.right_of()
    assert corner(autoseg.locate(OK, form, region=beside)) == (300, 200)
