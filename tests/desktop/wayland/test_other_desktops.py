"""What desktops other than sway and GNOME do differently, played on those two."""

import numpy as np
import pytest

import autoseg
from autoseg import Region
from autoseg._desktop.wayland.outputs import Monitor, laid_out
from tests.support.samples import button
from tests.support.wayland_desktops import Gnome, Sway

pytestmark = pytest.mark.x11


def test_each_monitor_has_a_screencopy_manager_as_niri_needs():
    with Sway("mode 640x480", "mode 800x600"), autoseg.Screen() as screen:
        screen.screenshot()
        copies = screen._connection.capture._route._copies.values()
        assert len({copy._copier._manager for copy in copies}) == 2


def test_hyprland_s_buffers_are_not_turned_again():
    with Sway("mode 640x480 transform 180") as desktop, autoseg.Screen(timeout=30) as screen:
        desktop.show(button("Save"), 100, 50)
        upright = screen.screenshot(region=screen.wait(button("Save")))
        route = screen._connection.capture._route
        route.wire.globals[9999], route._copies = ("hyprland_toplevel_export_manager_v1", 1), {}
        as_sent = screen.screenshot(region=(640 - 210, 480 - 90, 110, 40))
        assert np.array_equal(np.rot90(as_sent, 2), upright)


def test_streams_without_positions_take_those_of_the_outputs():
    places = Region(1920, 0, 800, 600), Region(0, 0, 1920, 1080), Region(0, 1080, 800, 600)
    outputs = [Monitor(number, place, place) for number, place in enumerate(places)]
    sizes = (1920, 1080), (800, 600), (800, 600), (640, 480)
    assert laid_out(sizes, outputs) == [places[1], places[0], places[2], (2720, 0, 640, 480)]


def test_the_portal_of_kde(monkeypatch):
    """It sends no positions, and takes a step of the wheel for a fifteenth of a notch."""
    from jeepney import message_bus

    from autoseg._desktop.wayland import portal, wire

    start, offers, sent = portal.Portal.start, wire.Wire.offers, []

    def without_positions(session):
        start(session)
        for _, facts in session.streams:
            del facts["position"]
        session._bus.send_and_get_reply(message_bus.RequestName(portal._KDE))

    monkeypatch.setattr(portal.Portal, "start", without_positions)
    monkeypatch.setattr(wire.Wire, "offers", lambda w, x: [] if x == "gtk_shell1" else offers(w, x))
    with Gnome("1024x768", "800x600"), autoseg.Screen(fail_safe=False) as screen:
        assert screen.monitors() == [(0, 0, 1024, 768), (1024, 0, 800, 600)]
        screen.position()
        monkeypatch.setattr(portal.Portal, "notify", lambda _, *event: sent.append(event))
        screen.scroll(-1)
    assert sent == [("PointerAxisDiscrete", "ui", 0, 15)]


def test_a_portal_without_remote_desktop_as_on_cosmic(monkeypatch):
    from autoseg._desktop.wayland import portal

    monkeypatch.setattr(portal, "_PORTAL", "org.freedesktop.portal.Lacking")
    with Gnome(), pytest.raises(autoseg.DisplayError, match="no RemoteDesktop part, as on COSMIC"):
        autoseg.Screen().screenshot()
