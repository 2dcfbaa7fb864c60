"""A Tk window that shows a picture at (30, 20), and runs each line that it is sent as Tcl."""

import queue
import sys
import threading
import tkinter

title, geometry, picture = sys.argv[1:]
root = tkinter.Tk()
root.title(title)
root.geometry(geometry)
root.configure(background="white")
image = tkinter.PhotoImage(file=picture)
tkinter.Label(root, image=image, borderwidth=0, padx=0, pady=0).place(x=30, y=20)
root.tk.eval("set heard {}; bind . <Key> {append heard %A}; bind . <Button> {append heard !}")
lines = queue.Queue()


def obey():
    while not lines.empty():
        if not (line := lines.get()):
            root.destroy()
            return
        result = root.tk.eval(line)
        root.update()
        root.winfo_pointerxy()  # a round trip: the server has dealt with all that came before
        print(result, flush=True)
    root.after(2, obey)


def listen():
    for line in sys.stdin:
        lines.put(line)
    lines.put("")


root.wait_visibility()
threading.Thread(target=listen, daemon=True).start()
obey()
root.mainloop()
