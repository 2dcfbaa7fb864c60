"""The form of the recorder's tests, in GTK 3. It needs the system's Python."""

import gi

gi.require_version("Gtk", "3.0")
from gi.repository import GLib, Gtk  # noqa: E402


def report(text):
    print(f"<text {text.encode().hex()}>", flush=True)


def on(widget, signal, say):
    widget.connect(signal, lambda *_: report(say()))
    return widget


def ask():
    dialog, entry = Gtk.Dialog(title="Note", transient_for=window, modal=True), Gtk.Entry()
    entry.connect("activate", lambda _: (report(f"note {entry.get_text()}"), dialog.destroy()))
    for widget in Gtk.Label(label="What should the courier know?", margin=30), entry:
        dialog.get_content_area().add(widget)
    dialog.show_all()


def submenu(label, *items):
    item = Gtk.MenuItem(label=label, submenu=Gtk.Menu())
    for each in items:
        item.get_submenu().add(each)
    return item


window, grid = Gtk.Window(title="autoseg editor"), Gtk.Grid(margin=12, column_spacing=14)
grid.set_row_spacing(8)
bar, export = Gtk.MenuBar(), on(Gtk.MenuItem(label="Invoice"), "activate", lambda: "invoice")
bar.add(submenu("Order", Gtk.MenuItem(label="Close"), submenu("Export", export)))
name, slider = Gtk.Entry(), Gtk.Scale.new_with_range(Gtk.Orientation.HORIZONTAL, 0, 4, 1)
slider.set_draw_value(False)
slider.set_round_digits(0)
grid.attach(bar, 0, 0, 3, 1)
for row, (label, widget) in enumerate([("Customer", name), ("Speed", slider)], 1):
    grid.attach(Gtk.Label(label=label, xalign=0), 0, row, 1, 1)
    grid.attach(widget, 1, row, 2, 1)
boxes = [Gtk.CheckButton(label=label) for label in ("Gift wrap", "Express", "Insured")]
for row, (fruit, box) in enumerate(zip(("Apples", "Pears", "Plums"), boxes, strict=True), 3):
    remove = on(Gtk.Button(label="Remove"), "clicked", lambda fruit=fruit: f"remove {fruit}")
    for column, widget in enumerate((Gtk.Label(label=fruit, xalign=0), remove, box)):
        grid.attach(widget, column, row, 1, 1)
store, pane = Gtk.ListStore(str), Gtk.ScrolledWindow(min_content_height=120)
for number in range(10, 30):
    store.append([f"Depot {number}"])
view = Gtk.TreeView(model=store, headers_visible=False)
view.append_column(Gtk.TreeViewColumn("", Gtk.CellRendererText(), text=0))
view.connect("row-activated", lambda _, path, __: report(store[path][0]))
pane.add(view)
grid.attach(pane, 0, 6, 3, 1)
note, send = Gtk.Button(label="Add note"), Gtk.Button(label="Send")
note.connect("clicked", lambda _: GLib.timeout_add(600, ask))
ticks = lambda: "".join(str(int(box.get_active())) for box in boxes)  # noqa: E731
on(send, "clicked", lambda: f"send {name.get_text()} {ticks()} {slider.get_value():.0f}")
send.connect("button-press-event", lambda _, event: report("menu") if event.button == 3 else None)
grid.attach(note, 1, 7, 1, 1)
grid.attach(send, 2, 7, 1, 1)
window.add(grid)
window.show_all()
Gtk.main()
