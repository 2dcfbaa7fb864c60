"""The form of the tests of forms, in GTK 3. It needs the system's Python."""

import json
import sys
from pathlib import Path

import gi

gi.require_version("Gtk", "3.0")
from gi.repository import Gtk  # noqa: E402


def send(_):
    values = [customer.get_text(), password.get_text(), count.get_text(), size.get_active_text()]
    values += code.get_text(), notes.get_buffer().props.text, express.get_active(), sea.get_active()
    store, row = parcels.get_selection().get_selected()
    Path(sys.argv[1]).write_text(json.dumps([*values, store[row][0]]))


def view(headings, rows):
    store = Gtk.ListStore(*[str] * len(headings))
    for row in rows:
        store.append(row)
    tree = Gtk.TreeView(model=store, headers_visible=len(headings) > 1)
    for index, heading in enumerate(headings):
        tree.append_column(Gtk.TreeViewColumn(heading, Gtk.CellRendererText(), text=index))
    return tree


def framed(widget):
    return Gtk.ScrolledWindow(child=widget, min_content_height=80, shadow_type=Gtk.ShadowType.IN)


window = Gtk.Window(title="Send")
grid = Gtk.Grid(margin=12, column_spacing=14, row_spacing=6)
customer, code, notes = Gtk.Entry(text="draft"), Gtk.Entry(max_length=3), Gtk.TextView()
password = Gtk.Entry(visibility=False, placeholder_text="Secret")
count, size, express = Gtk.SpinButton.new_with_range(0, 99, 1), Gtk.ComboBoxText(), Gtk.Switch()
notes.get_buffer().set_text("one\ntwo")
for number in range(10, 70):
    size.append_text(f"Size {number}")
size.set_active(5)
express.set_halign(Gtk.Align.END)
controls = customer, password, count, size, code, framed(notes), express
for row, label in enumerate(["Customer", "Password", "Count", "Size", "Code", "Notes", "Express"]):
    grid.attach(Gtk.Label(label=label, xalign=0), 0, row, 1, 1)
    grid.attach(controls[row], 1, row, 1, 1)
air = Gtk.RadioButton(label="By air")
sea, button = Gtk.RadioButton(label="By sea", group=air), Gtk.Button(label="Send")
button.connect("clicked", send)
for index, widget in enumerate([air, sea, Gtk.Button(label="Refund", sensitive=False), button]):
    grid.attach(widget, index % 2, 7 + index // 2, 1, 1)
rows = [["Green tea", "31", "2.50"], ["Pears", "", "13.00"], ["Plums", "0", "1.10"]]
parcels = view([""], ([f"Parcel {number}"] for number in range(100, 200)))
grid.attach(table := framed(view(["Item", "Stock", "Price"], rows)), 2, 0, 1, 4)
grid.attach(framed(parcels), 2, 4, 1, 5)
table.set_size_request(300, -1)
window.add(grid)
window.show_all()
Gtk.main()
