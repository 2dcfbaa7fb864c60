"""The form in Tk: its classic widgets, or those of a ttk theme."""

import sys
import tkinter
from tkinter import ttk

look, _, *specs = sys.argv[1:]
root = tkinter.Tk()
root.attributes("-fullscreen", True)
widgets, kept = tkinter if look == "classic" else ttk, []
if look != "classic":
    ttk.Style().theme_use(look)
    root.configure(background=ttk.Style().lookup("TFrame", "background"))
for spec in specs:
    role, label, checked, enabled, *box = spec.split("|")
    kept.append(variable := tkinter.StringVar(value=label if role == "field" else checked))
    if role == "field":
        control = widgets.Entry(root, textvariable=variable)
        control.bind("<FocusIn>", lambda e: root.after(20, e.widget.selection_clear))
    elif role == "button":
        control = widgets.Button(root, text=label)
    elif role == "check":
        control = widgets.Checkbutton(root, text=label, variable=variable)
    else:
        control = widgets.Radiobutton(root, text=label, variable=variable, value="1")
    control.configure(state="normal" if enabled == "1" else "disabled")
    control.place(**dict(zip(("x", "y", "width", "height"), map(int, box), strict=True)))
root.winfo_children()[0].focus_set()
root.mainloop()
