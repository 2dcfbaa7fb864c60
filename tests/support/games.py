"""Pictures such as games draw: creatures with soft edges, and counters."""

from PIL import Image, ImageDraw, ImageFont

from .samples import screenshot


def creature(colour="#3070e0", hat="#d02020", size=40):
    """It looks to the right."""
    image = Image.new("RGBA", (160, 160))
    draw = ImageDraw.Draw(image)
    draw.ellipse((8, 24, 152, 158), colour, "#101018", 7)
    draw.polygon([(30, 52), (62, 2), (110, 40)], hat, "#101018", 5)
    for x in 72, 108:
        draw.ellipse((x, 60, x + 28, 96), "white", "#101018", 3)
        draw.ellipse((x + 13, 72, x + 25, 88), "black")
    draw.arc((60, 84, 130, 134), 20, 150, "#101018", 6)
    draw.ellipse((26, 96, 50, 120), "#f0c040")
    return image.resize((size, size), Image.Resampling.LANCZOS)


def photo(x=0, y=0, size=(320, 200)):
    left, top = 620 + x, 340 + y
    return Image.fromarray(screenshot("paint.png")).crop((left, top, left + size[0], top + size[1]))


def scene(ground, *placed, size=(320, 200)):
    """`ground` is a colour or a picture. Each of the rest is a picture, x and y."""
    image = Image.new("RGB", size, ground) if isinstance(ground, str) else ground.copy()
    for picture, x, y in placed:
        image.paste(picture, (x, y), picture.convert("RGBA"))
    return image


def crop(sprite, ground="#78a8f0", margin=2):
    """As a user cuts it from a screenshot."""
    size = sprite.width + 2 * margin, sprite.height + 2 * margin
    return scene(ground, (sprite, margin, margin), size=size).crop((0, 0, *size))


def counter(text, ground="#203050", *, outline=0, size=18, ink="white"):
    font = ImageFont.load_default(size)
    box = round(font.getlength(text)) + 30, size + 10
    image = scene(ground, size=box).crop((0, 0, *box))
    ImageDraw.Draw(image).text((8, 3), text, ink, font, stroke_width=outline, stroke_fill="black")
    return image
