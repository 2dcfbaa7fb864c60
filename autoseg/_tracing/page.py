"""A trace as HTML. The page has no script and loads nothing; all text passes through `_text`."""

import base64
import html
import os
import traceback
from collections.abc import Iterator, Sequence

from .._base.geometry import Point, Region, bounding
from .._base.paths import is_ours
from .._explaining.explanation import Explanation
from .blotting import Blotter
from .steps import Outline, Shot, Step, png_of, shot_of

_CLOSE_UP = (480, 270)
_CLEARANCE, _ARM = 4, 10  # pixels: between a marker and what it marks; of each arm of a cross
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em;
       color: #1c2128; background: #f6f7f9; overflow-wrap: anywhere }
h1 { font-size: 1.3em } h2 { font-size: 1.1em } h3 { font: bold 1em monospace; margin: 0 }
section { background: #fff; border: 1px solid #d5d9e0; border-left: 5px solid #2c8a4b;
          border-radius: 6px; padding: .8em 1em; margin: .8em 0 }
section.failed { border-left-color: #c9302c }
pre { white-space: pre-wrap; margin: .5em 0 } p { margin: .3em 0 } small { color: #59636e }
img { max-width: 100%; vertical-align: middle } .template { border: 1px solid #aaa; margin: 4px }
.views { display: flex; gap: 10px; align-items: flex-start; margin-top: .5em }
.views svg { flex: 2; min-width: 0; max-height: 420px; background: #e4e7eb }
.views svg + svg { flex: 1 } .failed .views svg { max-height: 620px }
rect, path { fill: none; stroke: #ff00c8; stroke-width: 1.5; vector-effect: non-scaling-stroke }
.near { stroke: #e8590c; stroke-dasharray: 6 3 }
"""


class Page:
    """Stores each picture once, however many steps show it."""

    def __init__(self, blotter: Blotter) -> None:
        self._blotter = blotter
        self._shots: dict[Shot, int] = {}

    def render(
        self,
        title: str,
        steps: Sequence[Step],
        dropped: int,
        error: BaseException | None,
        last_shot: Shot | None,
    ) -> str:
        heading = self._text(title)
        body = [f"<h1>{heading}</h1>"]
        if error is not None:
            body += self._failure(error, last_shot)
        body.append("<h2>Steps</h2>" if steps else "<p>No step was recorded.</p>")
        if dropped:
            body.append(f"<p>The first {dropped:,} steps were dropped, to bound the memory.</p>")
        for number, step in enumerate(steps, dropped + 1):
            body += self._step(number, step)
        return "\n".join(
            [
                '<!doctype html><html lang="en"><meta charset="utf-8">',
                f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
                '<meta name="viewport" content="width=device-width">',
                f"<title>{heading}</title><style>{_STYLE}</style>",
                *body,
                '<svg width="0" height="0"><defs>',
                *(
                    f'<image id="shot{index}" {_place(shot.region)} preserveAspectRatio="none" '
                    f'href="{_data(shot.jpeg, "jpeg")}"/>'
                    for shot, index in self._shots.items()
                ),
                "</defs></svg></html>",
            ]
        )

    def _text(self, text: str) -> str:
        return html.escape(self._blotter.blotted(text))

    def _failure(self, error: BaseException, last_shot: Shot | None) -> Iterator[str]:
        yield f'<section class="failed"><h3>{self._text(type(error).__name__)}</h3>'
        yield f"<pre>{self._text(str(error))}</pre>"
        # Places only: a line of source may hold a password.
        frames = [f for f in traceback.extract_tb(error.__traceback__) if not is_ours(f.filename)]
        tests = [frame for frame in frames[:-1] if frame.name.startswith("test")]
        for frame in frames[-1:] + tests[-1:]:
            place = f"{os.path.basename(frame.filename)}:{frame.lineno}, in {frame.name}"
            yield f"<p><small>{self._text(place)}</small></p>"
        explanations = _explanations(error)
        for each in explanations:
            yield (
                f'<p><img alt="the template, the closest candidate and their difference" '
                f'src="{_data(png_of(each.comparison()), "png")}"></p>'
            )
        if explanations:
            last_shot = shot_of(explanations[0].frame, explanations[0].frame_region)
        near = [Outline(c.region, c.score) for each in explanations if (c := each.candidate)]
        yield from self._views(last_shot, near, None, "near")
        yield "</section>"

    def _step(self, number: int, step: Step) -> Iterator[str]:
        repeats = f", {step.repeats:,} times" if step.repeats > 1 else ""
        timing = f"{step.caller}, at {step.started:.2f} s, for {step.seconds:.2f} s{repeats}"
        yield f'<section class="{"failed" if step.failed else "passed"}">'
        yield f"<h3>{number}. {self._text(step.call)}</h3><p>"
        for template in step.templates:
            yield f'<img class="template" alt="the template" src="{_data(template, "png")}">'
        yield f"{self._text(step.outcome)} <small>{self._text(timing)}</small></p>"
        yield from self._views(step.shot, step.outlines, step.pointer, "match")
        yield "</section>"

    def _views(
        self, shot: Shot | None, outlines: Sequence[Outline], pointer: Point | None, kind: str
    ) -> Iterator[str]:
        """The whole picture, and beside it a close-up of what is marked."""
        if shot is None:
            return
        drawing = [f'<use href="#shot{self._shots.setdefault(shot, len(self._shots))}"/>']
        drawing += (
            f'<rect class="{kind}" {_place(region.grow(_CLEARANCE))}>'
            f"<title>{score:.3f}</title></rect>"
            for region, score in outlines
        )
        marked = [outline.region for outline in outlines[:1]]
        if pointer:
            drawing.append(_cross(pointer, marked))
            marked.append(Region(*pointer, 1, 1))
        views = [shot.region, *([_close_up(bounding(marked), shot.region)] if marked else [])]
        yield '<div class="views">'
        for view in dict.fromkeys(views):
            yield f'<svg viewBox="{" ".join(map(str, view))}">{"".join(drawing)}</svg>'
        yield "</div>"


def _explanations(error: BaseException | None) -> Sequence[Explanation]:
    """Those of the error, or of the one that it was raised from."""
    for each in error, error and error.__cause__:
        found = getattr(each, "explanations", None)
        if isinstance(found, list) and found and isinstance(found[0], Explanation):
            return found
    return ()


def _cross(point: Point, matches: Sequence[Region]) -> str:
    """Four arms that aim at the pointer, from outside the match or the label that it is on."""
    around = next((each for each in matches if each.contains(point)), None)
    left, top, width, height = (around or Region(*point, 1, 1).grow(_ARM)).grow(_CLEARANCE)
    arms = (
        f"M{point.x} {top}v{-_ARM}M{point.x} {top + height}v{_ARM}",
        f"M{left} {point.y}h{-_ARM}M{left + width} {point.y}h{_ARM}" if around else "",
    )
    return f'<path class="pointer" d="{"".join(arms)}"/>'


def _close_up(marked: Region, whole: Region) -> Region:
    width = min(max(marked.width + 40, _CLOSE_UP[0]), whole.width)
    height = min(max(marked.height + 40, _CLOSE_UP[1]), whole.height)
    left = min(max(marked.center.x - width // 2, whole.left), whole.right - width)
    top = min(max(marked.center.y - height // 2, whole.top), whole.bottom - height)
    return Region(left, top, width, height)


def _place(region: Region) -> str:
    return 'x="{}" y="{}" width="{}" height="{}"'.format(*region)


def _data(content: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
