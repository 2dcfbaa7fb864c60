"""A borderless Tk window over the whole display, driven by JSON lines; see `stage.py`."""

import ctypes
import json
import queue
import sys
import threading
import tkinter

if sys.platform == "win32":  # one pixel of a picture must be one of the screen
    ctypes.windll.shcore.SetProcessDpiAwareness(2)
root = tkinter.Tk()
root.attributes("-topmost", sys.platform != "linux")
root.overrideredirect(True)
root.geometry(f"{root.winfo_screenwidth()}x{root.winfo_screenheight()}+0+0")
canvas = tkinter.Canvas(root, background="white", highlightthickness=0, cursor="none")
canvas.pack(fill="both", expand=True)
shown, commands = {}, queue.Queue()


def report(**fields):
    print(json.dumps(fields), flush=True)


def show(name, png, x, y):
    hide(name)
    picture = tkinter.PhotoImage(data=png)
    shown[name] = canvas.create_image(x, y, image=picture, anchor="nw"), picture


def hide(name):
    if name in shown:
        canvas.delete(shown.pop(name)[0])


def move(name, x, y):
    canvas.coords(shown[name][0], x, y)


def slide(name, dx, steps):
    if name in shown and steps:
        canvas.move(shown[name][0], dx, 0)
        root.after(15, slide, name, dx, steps - 1)


def later(delay, name, arguments):
    root.after(round(delay * 1000), lambda: globals()[name](**arguments))


def obey():
    while not commands.empty():
        line = commands.get()
        if not line:
            root.destroy()
            return
        arguments = json.loads(line)
        globals()[arguments.pop("command")](**arguments)
        root.update()
        root.winfo_pointerxy()  # a round trip: the server has drawn all that came before
        report(kind="done")
    root.after(2, obey)


def listen():
    for line in sys.stdin:
        commands.put(line)
    commands.put("")


def listen_for(kind, sequence, **attributes):
    def heard(event):
        fields = {name: getattr(event, attribute) for name, attribute in attributes.items()}
        if sys.platform == "darwin" and tkinter.TkVersion < 8.7 and "button" in fields:
            fields["button"] = {2: 3, 3: 2}.get(event.num, event.num)
        report(kind=kind, time=event.time / 1000, **fields)

    root.bind(sequence, heard)


listen_for("down", "<ButtonPress>", button="num", x="x_root", y="y_root")
listen_for("up", "<ButtonRelease>", button="num", x="x_root", y="y_root")
listen_for("motion", "<Motion>", x="x_root", y="y_root")
listen_for("key", "<KeyPress>", key="keysym")
root.bind("<KeyPress>", lambda event: report(kind="text", time=0, text=event.char), add=True)
listen_for("wheel", "<MouseWheel>", delta="delta", x="x_root", y="y_root")
listen_for("key up", "<KeyRelease>", key="keysym")
root.wait_visibility()
root.focus_force()
root.update()
report(kind="done")
threading.Thread(target=listen, daemon=True).start()
obey()
root.mainloop()
