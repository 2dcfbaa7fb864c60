"""How far the colour of a patch is from the template's, brightness aside."""

from ..._imaging.records import Pixels
from ..._matching.kernels.colours import chroma, colour_lanes, pixel_at
from ..._matching.records import Hit
from ..._native.lanes import bits, load, maximum, minimum
from ..._native.language import kernel, larger, smaller
from ..._native.structs import LANES, Pointer, UInt8
from ..records import Target


@kernel
def colour(pixels: Pixels, pixel: Pointer[UInt8], weight: int) -> tuple[int, int, int]:
    """Red, green and blue, times a weight."""
    return weight * pixel[pixels.red], weight * pixel[1], weight * pixel[2 - pixels.red]


@kernel
def has_same_hues(pixels: Pixels, target: Target, hit: Hit, left: int, top: int, size: int) -> bool:
    """Whether each single pixel of a square is within the allowance, as then every patch is."""
    if target.width < LANES:
        return False
    for y in range(top, smaller(top + size, target.height)):
        for start in range(left, smaller(left + size, target.width), LANES):
            x = smaller(start, target.width - LANES)
            seen, own = (
                colour_lanes(pixels, hit.x + x, hit.y + y),
                colour_lanes(target.pixels, x, y),
            )
            red, green, blue = seen[0] - own[0], seen[1] - own[1], seen[2] - own[2]
            off = maximum(maximum(red, green), blue) - minimum(minimum(red, green), blue)
            counted = load(target.counted + (y * target.mask_stride + x)) != 0
            if bits(counted & (off > int(target.hue_allowance))):
                return False
    return True


@kernel
def patch_colour(
    pixels: Pixels, left: int, top: int, target: Target, x: int, y: int
) -> tuple[int, int, int, int]:
    """The totals of red, green and blue in the patch at (x, y) of a window, and its pixel count."""
    reds = greens = blues = count = 0
    for row in range(y, smaller(y + target.hue_patch, target.height)):
        first = pixel_at(pixels, left + x, top + row)
        counted = target.counted + (row * target.mask_stride + x)
        for column in range(smaller(target.hue_patch, target.width - x)):
            weight = counted[column]
            red, green, blue = colour(pixels, first + column * pixels.channels, weight)
            reds, greens, blues, count = reds + red, greens + green, blues + blue, count + weight
    return reds, greens, blues, count


@kernel
def hue_difference(pixels: Pixels, target: Target, hit: Hit, x: int, y: int) -> float:
    """Strong colours may differ more than pale ones: hovering changes a colour by a share of it."""
    red, green, blue, count = patch_colour(pixels, hit.x, hit.y, target, x, y)
    own_red, own_green, own_blue, _ = patch_colour(target.pixels, 0, 0, target, x, y)
    strength = larger(chroma(red, green, blue), chroma(own_red, own_green, own_blue))
    allowed = target.hue_allowance * larger(count, target.hue_patch) + target.hue_share * strength
    return chroma(red - own_red, green - own_green, blue - own_blue) / allowed
