"""The form of the tests of forms, in Tk."""

import json
import sys
import tkinter as tk
from pathlib import Path
from tkinter import ttk


def send():
    values = [each.get() for each in (customer, password, count, size, code)]
    values += notes.get("1.0", "end-1c"), express.get(), way.get() == "By sea"
    Path(sys.argv[1]).write_text(json.dumps([*values, parcels.get(parcels.curselection())]))


root = tk.Tk()
root.title("Send")
is_short = root.register(lambda text: len(text) <= 3), "%P"
customer, password = tk.Entry(), tk.Entry(show="*")
code, count = tk.Entry(validate="key", validatecommand=is_short), tk.Spinbox(to=99)
size = ttk.Combobox(values=[f"Size {number}" for number in range(10, 70)], state="readonly")
notes, express, way = tk.Text(width=20, height=4), tk.BooleanVar(), tk.StringVar(value="By air")
customer.insert(0, "draft")
notes.insert("1.0", "one\ntwo")
size.current(5)
labels = "Customer", "Password", "Count", "Size", "Code", "Notes"
for row, widget in enumerate([customer, password, count, size, code, notes]):
    tk.Label(text=labels[row]).grid(row=row, column=0, sticky="w", padx=8)
    widget.grid(row=row, column=1, sticky="we")
tk.Checkbutton(text="Express", variable=express).grid(row=6, column=0, sticky="w")
for column, text in enumerate(["By air", "By sea"]):
    tk.Radiobutton(text=text, value=text, variable=way).grid(row=7, column=column, sticky="w")
tk.Button(text="Refund", state="disabled").grid(row=8, column=0, pady=8)
tk.Button(text="Send", command=send).grid(row=8, column=1)
table = ttk.Treeview(columns=["Item", "Stock", "Price"], show="headings", height=4)
for name in table["columns"]:
    table.heading(name, text=name)
    table.column(name, width=110)
for row in ["Green tea", "31", "2.50"], ["Pears", "", "13.00"], ["Plums", "0", "1.10"]:
    table.insert("", "end", values=row)
table.grid(row=0, column=2, rowspan=5, padx=12)
parcels = tk.Listbox(exportselection=False, height=8)
parcels.insert(0, *(f"Parcel {number}" for number in range(100, 200)))
parcels.grid(row=5, column=2, rowspan=4, padx=12, sticky="we")
root.mainloop()
