"""Several monitors, scales and rotations."""

import itertools

import pytest

import autoseg
from autoseg import Region
from autoseg._desktop.wayland.outputs import Monitor, arranged
from tests.support.samples import button, corner
from tests.support.wayland_desktops import Gnome, Sway

pytestmark = pytest.mark.x11

LAYOUTS = {
    "sway, two scales": (
        lambda: Sway("mode 1200x900 scale 1.5 position 0 0", "mode 800x600 scale 2 position 800 0"),
        {(0, 0, 1200, 900): 1.5, (1200, 0, 800, 600): 2},
    ),
    "sway, turned": (lambda: Sway("mode 900x600 transform 90"), {(0, 0, 600, 900): 1}),
    "gnome, two": (
        lambda: Gnome("1024x768", "800x600"),
        {(0, 0, 1024, 768): 1, (1024, 0, 800, 600): 1},
    ),
    "gnome, 1.5": (lambda: Gnome("1920x1080", scale=1.5), {(0, 0, 1920, 1080): 1.5}),
    "gnome, 2": (lambda: Gnome("1920x1200", scale=2), {(0, 0, 1920, 1200): 2}),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_clicks_land_on_the_pixel_that_is_seen(name):
    start, scales = LAYOUTS[name]
    with start() as desktop, autoseg.Screen(timeout=30) as screen:
        assert screen.monitors() == list(scales)
        for monitor, scale in zip(screen.monitors(), scales.values(), strict=True):
            for x, y in itertools.product((0, 101, monitor.width - 1), (7, monitor.height - 1)):
                screen.click(monitor.left + x, monitor.top + y)
                report = desktop.received("up")
                assert (int(report["x"] * scale), int(report["y"] * scale)) == (x, y)
        first = next(iter(scales.values()))
        desktop.show(button("Save"), 200, 100)
        match = screen.wait(button("Save"), scale=first)
        assert corner(match) == (200 * first, 100 * first)


def test_monitors_of_unlike_scales_stay_neighbours():
    dense = Monitor(1, Region(0, 0, 1000, 500), Region(0, 0, 2000, 1000))
    beside = Monitor(2, Region(1000, 0, 800, 600), Region(0, 0, 800, 600))
    third = Monitor(3, Region(1800, 0, 800, 600), Region(0, 0, 1200, 900))
    below = Monitor(4, Region(0, 500, 800, 600), Region(0, 0, 800, 600))
    places = {each.handle: each.region[:2] for each in arranged([below, third, dense, beside])}
    assert places == {1: (0, 0), 2: (2000, 0), 3: (2800, 0), 4: (0, 1000)}
