"""A `Device` that shows pictures and lists its input. Nothing about it depends on timing."""

import numpy as np
from PIL import Image

import autoseg


class Canvas(autoseg.Device):
    """`on_grab` is called with the number of each grab, before it. The buffer is reused."""

    def __init__(self, size=(640, 400)):
        self.pixels = np.full((size[1], size[0], 3), 255, np.uint8)
        self.sent, self.clicks, self.grabs, self.closings = [], [], 0, 0
        self.on_grab = self.on_move = lambda *_: None

    def show(self, *placed):
        """Instead of all that it showed. Each is an image, x and y."""
        image = Image.new("RGB", self.pixels.shape[1::-1], "white")
        for picture, x, y in placed:
            image.paste(picture, (x, y))
        self.pixels[:] = np.asarray(image)

    def after_the_next_grab(self, *placed):
        due = self.grabs + 2
        self.on_grab = lambda number: number == due and self.show(*placed)

    def grab(self):
        self.grabs += 1
        self.on_grab(self.grabs)
        return self.pixels

    def move(self, x, y):
        self.pointer = x, y
        self.sent.append(("move", x, y))
        self.on_move(x, y)

    def button(self, name, down):
        self.sent.append(("button", name, down))
        self.clicks += [self.pointer] * down

    def scroll(self, dx, dy):
        self.sent.append(("scroll", dx, dy))

    def key(self, name, down):
        self.sent.append(("key", name, down))

    def write(self, text):
        self.sent.append(("write", text))

    def close(self):
        self.closings += 1
