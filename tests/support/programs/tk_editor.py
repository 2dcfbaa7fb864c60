"""The editor of `editors.py`, in Tk."""

import tkinter
from tkinter import dnd

BUTTONS = {1: "left", 2: "middle", 3: "right", 4: "wheel up", 5: "wheel down"}
BUTTONS |= {6: "wheel left", 7: "wheel right", 8: "back", 9: "forward"}


def report(kind, text):
    print(f"<{kind} {text.encode().hex()}>", flush=True)


def submit(_):
    report("text", entry.get())
    entry.delete(0, "end")


def press(event):
    sideways = event.num in (4, 5) and event.state & 1  # Tk 8.6 shows this as Shift and the wheel
    report("mouse", BUTTONS[event.num + 2 * sideways])
    if event.num == 1:
        dnd.dnd_start(source, event)


root = tkinter.Tk()
root.title("autoseg editor")
root.geometry("500x220")
entry = tkinter.Entry(root, background="#ff0", font="Helvetica 16")
entry.place(x=0, y=0, width=500, height=40)
entry.focus()
entry.bind("<Return>", submit)
entry.bind("<Control-a>", lambda _: entry.selection_range(0, "end") or "break")
source, target = (tkinter.Frame(root, background=colour) for colour in ("#f00", "#00f"))
source.place(x=0, y=40, width=120, height=80)
target.place(x=300, y=120, width=20, height=80)
source.bind("<ButtonPress>", press)
source.bind("<Double-1>", lambda event: press(event) or report("mouse", "double"))
source.dnd_end = target.dnd_enter = target.dnd_motion = target.dnd_leave = lambda *_: None
target.dnd_accept = lambda *_: target
target.dnd_commit = lambda *_: report("mouse", "drop")
root.mainloop()
