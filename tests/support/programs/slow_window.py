"""A Tk window that reacts late in the way that its argument names, and prints what it gets."""

import sys
import time
import tkinter

root = tkinter.Tk()
root.title(sys.argv[-1])
root.geometry("700x500+0+0")
canvas = tkinter.Canvas(root, background="white", highlightthickness=0)
canvas.pack(fill="both", expand=True)


def say(*words):
    print(*words, flush=True)


def boxes():
    def toggle(box):
        time.sleep(0.04)
        is_off = canvas.itemcget(box, "fill") == "grey"
        canvas.itemconfig(box, fill="blue" if is_off else "grey")
        say(box, "on" if is_off else "off")

    for top in 50, 90, 130:
        box = canvas.create_rectangle(50, top, 68, top + 18, fill="grey")
        canvas.tag_bind(box, "<1>", lambda _, box=box: toggle(box))


def glide():
    def step(left):
        canvas.move("all", 0, -6)
        if left:
            root.after(16, step, left - 1)

    dot = canvas.create_oval(100, 400, 120, 420, fill="red")
    root.bind("<5>", lambda _: root.after(60, step, 30))
    root.bind("<1>", lambda event: say(event.y - round(canvas.coords(dot)[1])))


def late_focus():
    entry = tkinter.Entry(root)
    entry.place(x=0, y=0)
    canvas.focus_force()
    canvas.bind("<1>", lambda _: root.after(70, entry.focus_force))
    entry.bind("<Return>", lambda _: (say(entry.get()), entry.delete(0, "end"), canvas.focus()))


def busy_then_shifts():
    def load(_):
        canvas.create_rectangle(100, 50, 180, 80, fill="#e01b24", tags="cell")
        root.update_idletasks()
        root.winfo_pointerxy()  # a round trip: the server has drawn it
        time.sleep(1.5)
        canvas.move("cell", 0, 220)
        root.update_idletasks()

    def clicked(event):
        say("cell" if canvas.find_overlapping(*[event.x, event.y] * 2) else "beside the cell")

    canvas.bind("<1>", clicked)
    root.bind("<Return>", load)
    root.focus_force()


def late_commit():
    entry, committed = tkinter.Entry(root), []
    entry.place(x=0, y=0)
    entry.focus_force()
    entry.bind("<Return>", lambda _: root.after(100, committed.append, entry.get()))
    root.bind("<Control-s>", lambda _: say("saved", *committed))


def late_copy():
    def copy():
        root.clipboard_clear()
        root.clipboard_append("copied")

    root.focus_force()
    root.bind("<Control-c>", lambda _: root.after(100, copy))


def hover():
    def frame():
        state["over"] = state["x"] > 350
        root.after(16, frame)

    state = {"x": 0}
    root.bind("<Motion>", lambda event: state.update(x=event.x))
    root.bind("<1>", lambda _: say(state["over"]))
    frame()


def recentre(total=0):
    if dx := root.winfo_pointerx() - 400:
        total += dx
        root.event_generate("<Motion>", warp=True, x=400, y=300)
    root.bind("<1>", lambda _: say(total))
    root.after(16, recentre, total)


def keys():
    root.geometry("300x200+400+0" if sys.argv[-1] == "right" else "300x200+0+0")
    root.bind("<Key>", lambda event: event.char.strip() and say(event.char))
    root.bind("<1>", lambda _: say("click"))


root.wait_visibility()
globals()[sys.argv[1]]()
root.update()
say("ready")
root.mainloop()
