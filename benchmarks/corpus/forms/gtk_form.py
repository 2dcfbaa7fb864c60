"""The form in GTK 3."""

import importlib
import os
import sys

import gi

look, scale, *specs = sys.argv[1:]
os.environ.update(GTK_THEME=look, GDK_SCALE=scale)
gi.require_version("Gtk", "3.0")
Gtk = importlib.import_module("gi.repository.Gtk")
Gtk.Settings.get_default().props.gtk_entry_select_on_focus = False
window, fixed, controls = Gtk.Window(), Gtk.Fixed(), []
for spec in specs:
    role, label, checked, enabled, *box = spec.split("|")
    if role == "field":
        control = Gtk.Entry(text=label)
    elif role == "tool":
        control = Gtk.Button(image=Gtk.Image.new_from_file(label), relief=Gtk.ReliefStyle.NONE)
    elif role != "button":  # also for radio buttons, of which GTK tabs only to the chosen one
        control = Gtk.CheckButton(label=label, active=checked == "1")
    else:
        control = Gtk.Button(label=label)
    control.set_sensitive(enabled == "1")
    control.set_size_request(*map(int, box[2:]))
    fixed.put(control, *map(int, box[:2]))
    controls.append(control)
window.add(fixed)
window.fullscreen()
window.show_all()
controls[0].grab_focus()
Gtk.main()
