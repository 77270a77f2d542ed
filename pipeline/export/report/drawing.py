"""A drawing in millimetres from its top left corner: shapes as SVG, and texts that Typst sets over them."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from .blocks import Block, one_line
from .typeset import Typesetter

INK = "#1b232c"
MUTED = "#56616d"
FAINT = "#c9cfd6"
WHITE = "#ffffff"
# Okabe and Ito's first, which stay distinct with colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
COLOURS = (
    BLUE,
    VERMILION,
    GREEN,
    ORANGE,
    PURPLE,
    SKY,
    "#882255",
    "#999933",
    "#332288",
    "#44aa99",
    "#8c510a",
    "#ee3377",
    *("#117733", "#aa4499", "#661100", "#6699cc", "#b8a100", "#444444"),
)
SIDES = ((1, 0), (-1, 0), (1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1), (0, 1))  # of a point, the best for a label first
_LINE_MM = 0.42  # the height of a line of text, for each point of its size
_MOST_LETTERS = 34


class Pen(NamedTuple):
    colour: str = INK
    width: float = 0.2
    dashes: str = "none"


class Type(NamedTuple):
    size: float = 7
    colour: str = INK
    is_bold: bool = False


class Mark(NamedTuple):
    """The symbol for a point: a circle, or a regular polygon of so many corners."""

    radius: float
    fill: str
    pen: Pen = Pen(WHITE, 0.15)
    corners: int = 0


SMALL = Type(6.5, MUTED)


def shortened(text: str, most: int = _MOST_LETTERS) -> str:
    """Cut a name to what a drawing has room for. The tables have all of it."""
    text = one_line(text)
    return text if len(text) <= most else text[: most - 1] + "\u2026"


class Drawing:
    """No label is put over another text, a mark or anything else that has taken its room."""

    def __init__(self, width: float, height: float, typesetter: Typesetter) -> None:
        self.width = width
        self.height = height
        self.typesetter = typesetter
        self._shapes: list[str] = []
        self._texts: list[tuple[float, float, str, float, str, int]] = []
        self._taken: list[tuple[float, ...]] = []
        self._shunned: list[shapely.Geometry] = []

    def lines(self, lines: Iterable[ArrayLike], pen: Pen, fill: str = "none", *, is_shunned: bool = False) -> None:
        """Draw lines or, with a fill, outlines."""
        lines = [np.asarray(line, float) for line in lines]
        path = "".join("M" + " ".join(map("{:.2f}".format, line.ravel())) + "Z" * (fill != "none") for line in lines)
        style = f'stroke="{pen.colour}" stroke-width="{pen.width}" stroke-dasharray="{pen.dashes}"'
        cap = "round" if pen.dashes == "none" else "butt"
        self._shapes.append(f'<path d="{path}" fill="{fill}" {style} stroke-linecap="{cap}"/>')
        if is_shunned:
            self.shun(*(shapely.LineString(line).buffer(pen.width / 2, 1) for line in lines))

    def shun(self, *shapes: shapely.Geometry) -> None:
        """Keep labels off some shapes, if they can be."""
        self._shunned += shapes

    def box(self, bounds: Iterable[float], fill: str) -> None:
        left, top, right, bottom = bounds
        self.lines([[(left, top), (right, top), (right, bottom), (left, bottom)]], Pen("none"), fill)

    def mark(self, point: ArrayLike, mark: Mark, *, takes_room: bool = True) -> None:
        x, y = np.asarray(point, float)
        if mark.corners:
            angles = np.pi / 2 + np.pi * (2 * np.arange(mark.corners) + 1) / mark.corners
            self.lines([(x, y) + mark.radius * np.column_stack((np.cos(angles), np.sin(angles)))], mark.pen, mark.fill)
        else:
            style = f'fill="{mark.fill}" stroke="{mark.pen.colour}" stroke-width="{mark.pen.width}"'
            self._shapes.append(f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{mark.radius}" {style}/>')
        if takes_room:
            self.take(x - 0.7 * mark.radius, y - 0.7 * mark.radius, x + 0.7 * mark.radius, y + 0.7 * mark.radius)

    def take(self, *bounds: float) -> None:
        """Keep labels out of a box: left, top, right and bottom."""
        self._taken.append(bounds)

    def text_width(self, text: str, look: Type) -> float:
        return self.typesetter.width(text, look.size, is_bold=look.is_bold)

    def text(self, x: float, y: float, text: str, look: Type = SMALL, align: float = 0) -> None:
        """Write with its middle at the height y, and a share of its width to the left of x."""
        width = self.text_width(text, look)
        left = x - align * width
        self._texts.append((round(left, 2), round(y, 2), text, look.size, look.colour, 700 if look.is_bold else 400))
        self.take(left, y - _LINE_MM * look.size / 2, left + width, y + _LINE_MM * look.size / 2)

    def label(
        self,
        point: ArrayLike,
        text: str,
        look: Type,
        gap: float,
        sides: Sequence[Sequence[int]] = SIDES,
        *,
        may_hide: bool = True,
    ) -> bool:
        """Write beside a point, on the first side that has room. Tells whether any had. It `may_hide` a line."""
        text = shortened(text)
        half = np.array([self.text_width(text, look) + 1.2, _LINE_MM * look.size]) / 2
        taken = np.reshape(self._taken, (-1, 4))
        free = []
        for distance, side in product((gap - 0.4, gap + 0.8), np.array(sides)):
            middle = point + side * (half + distance / max(np.hypot(*side), 1))
            low, high = middle - half, middle + half
            is_inside = (low >= 0).all() and (high <= (self.width, self.height)).all()
            if is_inside and not ((taken[:, :2] < high) & (taken[:, 2:] > low)).all(axis=1).any():
                free.append(middle)
        may_hide = may_hide and bool(free)
        clear = (
            own for own in free if not shapely.intersects(shapely.box(*own - half, *own + half), self._shunned).any()
        )
        if (middle := next(clear, free[0] if may_hide else None)) is None:
            return False
        self.box((*middle - 0.9 * half, *middle + 0.9 * half), WHITE + "c0")
        self.text(middle[0], middle[1], text, look, 0.5)
        return True

    def legend(self, entries: Iterable[tuple[str, Pen | Mark]]) -> None:
        """Add rows below the drawing that say what its lines and marks mean."""
        x = self.width
        self.height += 1.5
        for title, symbol in entries:
            width = 11 + self.text_width(title, SMALL)
            if x + width > self.width + 4:
                x = 0.5
                self.height += 4
            y = self.height - 2
            if isinstance(symbol, Pen):
                self.lines([[(x, y), (x + 5, y)]], symbol)
            else:
                self.mark((x + 3.5, y), symbol)
            self.text(x + 6.5, y, title)
            x += width

    def block(self) -> Block:
        frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width} {self.height}"'
        svg = f'<svg {frame} stroke-linejoin="round" fill-rule="evenodd">{"".join(self._shapes)}</svg>'
        return {"kind": "drawing", "width": self.width, "height": self.height, "svg": svg, "texts": self._texts}


def round_step(span: float, most_steps: float) -> float:
    """Find the least step of 1, 2 or 5 times a power of ten that covers a span in no more than so many."""
    least = max(span, 1e-9) / most_steps
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least))
