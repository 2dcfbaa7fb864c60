"""The editor of `editors.py`, in GTK 3. It needs the system's Python."""

import gi

gi.require_versions({"Gdk": "3.0", "Gtk": "3.0"})
from gi.repository import Gdk, Gtk  # noqa: E402

BUTTONS = {1: "left", 2: "middle", 3: "right", 8: "back", 9: "forward"}


def report(kind, text):
    print(f"<{kind} {text.encode().hex()}>", flush=True)


def submit(_):
    report("text", entry.get_text())
    entry.set_text("")


def press(_, event):
    double = event.type == Gdk.EventType.DOUBLE_BUTTON_PRESS
    report("mouse", "double" if double else BUTTONS[event.button])


def placed(widget, colour, x, y, width, height):
    style = Gtk.CssProvider()
    style.load_from_data(f"* {{ background: {colour}; font-size: 20px }}".encode())
    widget.get_style_context().add_provider(style, Gtk.STYLE_PROVIDER_PRIORITY_USER)
    widget.set_size_request(width, height)
    sheet.put(widget, x, y)
    return widget


window, sheet = Gtk.Window(title="autoseg editor"), Gtk.Fixed()
entry = placed(Gtk.Entry(), "#ff0", 0, 0, 500, 40)
entry.connect("activate", submit)
source = placed(Gtk.EventBox(), "#f00", 0, 50, 120, 80)
source.add_events(Gdk.EventMask.SCROLL_MASK)
source.connect("button-press-event", press)
source.connect("scroll-event", lambda _, e: report("mouse", f"wheel {e.direction.value_nick}"))
source.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
source.drag_source_add_text_targets()
source.connect("drag-data-get", lambda _, context, data, *rest: data.set_text("drop", -1))
target = placed(Gtk.EventBox(), "#00f", 300, 130, 20, 80)
target.drag_dest_set(Gtk.DestDefaults.ALL, [], Gdk.DragAction.COPY)
target.drag_dest_add_text_targets()
target.connect("drag-data-received", lambda *arguments: report("mouse", arguments[4].get_text()))
window.add(sheet)
window.show_all()
Gtk.main()
