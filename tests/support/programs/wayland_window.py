"""A full-screen GTK window for each monitor, which prints what it receives as JSON lines.

Each line on stdin is a picture's path and its place on the first monitor. It needs the system's
Python.
"""

import json
import sys

import gi

gi.require_versions({"Gdk": "3.0", "Gtk": "3.0"})
from gi.repository import Gdk, GLib, Gtk  # noqa: E402


def tell(kind, **facts):
    print(json.dumps({"kind": kind, **facts}), flush=True)


def on_button(_widget, event, monitor):
    kinds = {Gdk.EventType.BUTTON_PRESS: "down", Gdk.EventType.BUTTON_RELEASE: "up"}
    tell(
        kinds.get(event.type, "double"), x=event.x, y=event.y, button=event.button, monitor=monitor
    )
    return True


def on_key(_widget, event):
    is_down = event.type == Gdk.EventType.KEY_PRESS
    tell("key" if is_down else "key up", key=Gdk.keyval_name(event.keyval))


def open_on(monitor):
    window, board = Gtk.Window(title=f"Board {monitor}"), Gtk.Fixed()
    field = Gtk.Entry(opacity=0)
    field.connect("activate", lambda _: (tell("text", text=field.get_text()), field.set_text("")))
    board.put(field, 0, 0)
    board.put(picture := Gtk.Image(), 0, 0)
    area = Gtk.EventBox(above_child=True, child=board)
    area.add_events(Gdk.EventMask.SMOOTH_SCROLL_MASK)
    area.connect("scroll-event", lambda _, event: tell("wheel", x=event.delta_x, y=event.delta_y))
    for half in "press", "release":
        area.connect(f"button-{half}-event", on_button, monitor)
        window.connect(f"key-{half}-event", on_key)
    window.add(area)
    window.fullscreen_on_monitor(window.get_screen(), monitor)
    window.show_all()
    field.grab_focus()
    return window, board, picture


def on_line(*_):
    if not (line := sys.stdin.readline()):
        sys.exit()
    path, x, y = json.loads(line)
    _, board, picture = windows[0]
    picture.set_from_file(path)
    board.move(picture, x, y)
    return True


def when_ready():
    if all(each.get_window().get_state() & Gdk.WindowState.FULLSCREEN for each, _, _ in windows):
        return tell("ready")
    return True


Gtk.Settings.get_default().props.gtk_cursor_blink = False
display = Gdk.Display.get_default()
by_place = sorted(
    range(display.get_n_monitors()), key=lambda n: display.get_monitor(n).get_geometry().x
)
windows = [open_on(monitor) for monitor in reversed(by_place)][::-1]
GLib.io_add_watch(sys.stdin, GLib.IO_IN | GLib.IO_HUP, on_line)
GLib.timeout_add(100, when_ready)
Gtk.main()
