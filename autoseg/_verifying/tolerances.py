"""Every limit by which the rules tell a template from its look-alike, with its unit and reason.

A *level* is one of 255 steps of grey or of a colour. *Ink* runs from 0 to 1, which is the full
contrast of the template's content. The limits hold from a confidence of 0.9 up; `Terms` widens
them below that. The sizes by which a picture is taken apart are named where that is done.
"""

from typing import NamedTuple

USUAL_CONFIDENCE = 0.9  # from here up, nothing is widened
LEAST_CONFIDENCE = (
    0.5  # here a window has more detail of its own than in common, and none is judged
)

# Colour

BRIGHTNESS = 32  # levels, either way. Hovering moves the mean by less.
CONTRAST = 0.8  # times the template's, or the inverse. Hover gives 0.97 to 1.12, disabling 0.65.
INK_CONTRAST = 0.75  # the same for the content alone, whose strokes vary more from scale to scale
HOVERED_CONTRAST = 2.2  # times. A new fill can double a faint icon's contrast, while its ink stays.
HUE_LEVELS = 26  # levels in a patch, as from JPEG and subpixel text
HUE_SHARE = 0.22  # of the colour's strength, on top. Hovering changes a colour by a share of it.
HUE_QUANTILE = 0.7  # of the blurred pixels must keep that. A fill may shade from top to bottom,
HUE_SPOT = 1.4  # so a single spot may be off by so many times as much.
OWN_TINT = 5  # levels by which a colour profile may move the template's own look
SHAPE_CONTRAST = 40  # levels by which a shape of one colour must stand out from what is behind it
SHAPE_SHARE, SHAPE_LEVELS = 0.25, 8  # of that contrast, and levels on top, by which it may be off

# A disabled control

PATCH_FADING = 0.35  # of its contrast that one patch may lose. Some toolkits grey only the label.
BOX_LEFT = 0.75  # of its distance from the background that a box keeps, where all else is the same
DARK_BOX_LEVELS = 4  # levels. On a dark page hover lightens a box, and disabling darkens it.

# Detail in patches

PATCH_RESIDUAL = 0.34  # of the local contrast, for the range of the difference at its best shift
SCALED_RESIDUALS = (0.8, 0.235), (2, 0.307)  # the same by scale, on pictures that are smoothed more
SHARE_OF_RANGE, NOISE_LEVELS = 0.2, 15  # added to a patch's contrast, so that noise does not count
WORD_LENGTH = 60  # pixels. Icons differ from each other in less, so a shorter template gets less,
ICON_SHARES = (0, 0.3), (0.8, 0.6)  # down to this share, by scale: shrinking averages differences.
EDGE_PLAY = 0.4  # pixels by which each edge may be off on its own at another scale

# Pixel for pixel

CHANGE_SHARE = (
    0.27  # of the content's contrast, from which a pixel has changed by more than a tint,
)
CHANGE_LEVELS = 14, 54  # but within these levels
CHANGE_OF_HUE = 90  # levels; subpixel text stays below it
ALIKE_SHARE, ALIKE_INK = 0.85, 0.02  # so much of the ink differs by less, if it is drawn alike
FRAME_LEFT = 0.4  # of the template's long edges must still be there, however faint

# Content that is drawn anew

STRAY_INK = 0.41  # ink with none near it on the other side. It tells most letters apart.
LOST_BAR = 0.34  # ink of a level stroke or a dot: n and o, i and l
BAR_WEIGHT = 1.5  # times by which hinting makes such a stroke heavier
MARK_LEFT = 0.25  # of the strength of a point or an accent: e and é
TAIL_INK = 0.115  # ink below a low mark: a comma and a point
TAIL_WEIGHT = 2  # times by which a tail may be heavier
COUNTERS = (0.55, 0.15), (0.7, 0.25), (0.85, 0.4)  # ink that closes one, and the least: 8 and 6
JUMP, LEAST_JUMP = 0.3, 5.5  # letter heights, and samples, within one letter: "Fill" and "Fil"
DRIFT = 0.07  # of its width by which a label may be wider or narrower
# Any other difference, in ink: so much, plus so many times the usual one, but at most so much.
RESIDUE, SCALED_RESIDUE, SCALED_ICON_RESIDUE = (0.14, 4, 0.34), (0.2, 2, 0.34), (0.2, 2, 0.21)
ALIASED = 1.6  # times, for bars and residue without smoothing. At 2.2, a 7 passes for a 1.
STROKE_WEIGHTS = 0.7, 1.4  # times by which the strokes of a whole area may be lighter or heavier

INK_BEYOND = 0.5  # ink just before or after a label, where the template is blank
TINY, TINY_LETTERS = 196, 6  # pixels, in all and in height. Below that, strokes say too little.
TINY_SLACK = 1.3  # times by which so small a sign, drawn anew, may differ more than a picture

# Icons

RECOLOURED = 0.6  # of its shorter side: the length of its edges that may have another hue
STRAIGHT = 0.6  # of the template's shorter side: a line of this length is a frame, and no ring


# The same picture, resampled or on another ground


class ByKind(NamedTuple):
    """A comma differs from a point by less than two drawings of a portrait do."""

    lettering: float
    artwork: float


PAINT_LEVELS = ByKind(10, 24)  # levels in any channel, as from JPEG or a glow
EDGE_TIMES = 6  # times the usual share of its contrast by which an edge is off, on top,
EDGE_SHARES = ByKind(0.12, 0.3)  # but at most this share
SPOT_UNIT = 12, 0.3  # levels, and a share of an edge's contrast on top
SPOT = 0.2, 1.75  # such units, plus so many times the usual difference: x3 and x8 on an icon
GROUND_LEVELS = 10  # levels from which the ground is another
OBJECT_SHARES = 0.2, 0.03  # of the template must be a solid object, and edges within that
GAPS = 0.06  # of the template may be gaps and seams within a sprite, which show the ground
OFF_CENTRE = 0.15  # of a side, by which the ground may be deeper on one side than on the other,
LOST_EDGES = 0.04  # unless less than this share of it has edges, which could be the sprite's own
SAME_ROW = 0.9  # of a row, three templates wide, shows the old ground: more than on a chessboard

# Another font or theme, when a look is learned

LABEL_HEIGHTS = 0.7, 1.45  # times the template's
SAME_FILL = 9  # levels
SAME_HUE = 50  # levels, for ink; half of that for what a check box holds
SAME_LETTERS = 0.995  # NCC, from which the font is not what changed
NEUTRAL_FILL = 45  # levels of chroma. A coloured fill is a state, in any theme.
OTHER_THEME = 100  # levels between a light fill and a dark one
NEAR_THE_PAGE, PAGE_SHARE = 45, 0.4  # so much of the page is within these levels of the fill
TICK = 45  # levels within a box that is not empty
SAME_MARK, SAME_MARK_IN_THEME = 0.85, 0.8  # NCC of what two boxes hold
