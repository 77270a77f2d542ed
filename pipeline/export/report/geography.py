"""Draws the ground: the whole network on a map, and the backdrop of a section's strip."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ....solvers.common.kernel import Floats
from ...support.geodesy import centre_of, flatten
from ...support.text import distance
from ..topology import by_importance
from ..values import Row
from .drawing import (
    BLUE,
    COLOURS,
    FAINT,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    SKY,
    SMALL,
    VERMILION,
    WHITE,
    Drawing,
    Mark,
    Pen,
    Type,
    round_step,
)
from .subject import Subject
from .typeset import Typesetter

HUB = Mark(1.9, "#f0e442", Pen(INK, 0.35), 5)
SHELTER = Mark(1.0, ORANGE, Pen(INK, 0.12), 4)
RADIO = Pen(VERMILION, 0.35, "0.4 0.5")
_TOWNS = {
    "Hub": HUB,
    "Backbone community": Mark(1.1, GREEN),
    "Community with fibre": Mark(0.5, INK, Pen("none")),
    "By radio": Mark(0.65, VERMILION, Pen("none")),
    "By satellite": Mark(0.95, PURPLE, corners=3),
    "Not served": Mark(0.6, WHITE, Pen(MUTED, 0.2)),
}
_TRENCHES = {
    "road": ("Trench along a road", Pen(BLUE, 0.5)),
    "drop": ("Trench off the road", Pen(GREEN, 0.4)),
    "gap": ("Trench off the road", Pen(GREEN, 0.4)),
    "water": ("Under water", Pen(SKY, 0.7)),
    "lease": ("Leased fibre", Pen(PURPLE, 0.6, "1.2 0.5")),
    "built": ("Built already", Pen(MUTED, 0.6)),
}
_WATER = "#e3eff7"
_MARGIN = 9
_LEAST_EXTENT_M = 300
_MM2_A_LABEL = 450  # so that the network shows between them


class View:
    """Fits some points into a drawing, turned anticlockwise by an angle. It is true to scale at their centre."""

    def __init__(self, lonlat: Floats, width: float, most_height: float, angle: float = 0) -> None:
        self._centre = centre_of(lonlat)
        self._turn = np.array([[np.cos(angle), -np.sin(angle)], [-np.sin(angle), -np.cos(angle)]])
        xy = flatten(lonlat, self._centre) @ self._turn
        extent = np.ptp(xy, axis=0).clip(1e-3)
        room = np.array([width, most_height]) - 2 * _MARGIN
        self.mm_a_metre = min(*(room / extent), room[0] / _LEAST_EXTENT_M)
        self.size = np.array([width, round(extent[1] * self.mm_a_metre + 2 * _MARGIN + 4, 1)])
        self._shift = (self.size - (0, 4)) / 2 - self.mm_a_metre * (xy.min(axis=0) + extent / 2)

    def __call__(self, lonlat: Any) -> Floats:
        return flatten(np.reshape(lonlat, (-1, 2)), self._centre) @ self._turn * self.mm_a_metre + self._shift

    def drawing(self, typesetter: Typesetter) -> Drawing:
        """Begin a drawing of this view's size."""
        return Drawing(self.size[0], self.size[1], typesetter)

    def parts(self, shapes: Any) -> list[Floats]:
        """Place lines and outlines, without what is outside the drawing or too fine to see."""
        placed = shapely.simplify(shapely.transform(np.asarray(shapes, object), self), 0.05)
        parts = shapely.get_parts(shapely.clip_by_rect(placed, 0, 0, *self.size))
        is_polygon = shapely.get_dimensions(parts) == 2
        lines = (*parts[~is_polygon], *shapely.get_rings(parts[is_polygon]))
        return [points for points in map(shapely.get_coordinates, lines) if len(points) > 1]

    def frame(self, drawing: Drawing) -> None:
        """Draw the border, the scale and an arrow to the north."""
        width, height = self.size
        drawing.lines(
            [[(0.1, 0.1), (width - 0.1, 0.1), (width - 0.1, height - 0.1), (0.1, height - 0.1), (0.1, 0.1)]], Pen(FAINT)
        )
        metres = round_step(width / self.mm_a_metre, 10)
        left, right, y = 3, 3 + metres * self.mm_a_metre, height - 3
        drawing.lines([[(left, y - 1), (left, y), (right, y), (right, y - 1)]], Pen(INK, 0.3))
        drawing.take(left, y - 1, right, y)
        drawing.text(right + 1.5, y - 0.5, distance(metres).replace(".0 ", " "), Type(6.5))
        north = np.array([0, 1]) @ self._turn
        across = north[::-1] * (1, -1)
        at = np.array([width - 6.5, height - 5.7])
        drawing.lines(
            [[at + 2 * north, at - 3 * north + 1.2 * across, at - 2 * north, at - 3 * north - 1.2 * across]],
            Pen("none"),
            INK,
        )
        drawing.take(*at - 3, *at + 3)
        x, y = at + 4 * north
        drawing.text(x, y, "N", Type(6.5, is_bold=True), 0.5)


class Backdrop:
    """The roads, the water and the trenches, indexed so that each of many small maps takes only what it shows."""

    def __init__(self, subject: Subject) -> None:
        design = subject.design
        self._layers = {
            name: shapely.get_parts(getattr(design, name).geometry.to_numpy())
            for name in ("water", "roads", "trenches")
        }

    @cached_property
    def _indexes(self) -> dict[str, shapely.STRtree]:
        return {name: shapely.STRtree(shapes) for name, shapes in self._layers.items()}

    def draw(self, drawing: Drawing, view: View, lonlat: Floats, *, with_roads: bool = True) -> None:
        """Draw all that may show in a view of some points."""
        reach = np.hypot(*view.size) / view.mm_a_metre / 111_000 / np.array([np.cos(np.radians(lonlat[0, 1])), 1])
        around = shapely.box(*lonlat.min(axis=0) - reach / 2, *lonlat.max(axis=0) + reach / 2)
        near = {name: self._layers[name][index.query(around)] for name, index in self._indexes.items()}
        drawing.lines(view.parts(shapely.make_valid(near["water"])), Pen("none"), _WATER)
        drawing.lines(view.parts(near["roads"]) if with_roads else [], Pen("#dcdfe3", 0.15))
        drawing.lines(view.parts(near["trenches"]), Pen("#aab6c2", 0.3))


def trench_pen(trench: Row) -> tuple[str, Pen]:
    """Title and style a trench by its kind."""
    return _TRENCHES["built" if trench.get("status") == "built" else trench["kind"]]


def town_mark(town: Row) -> tuple[str, Mark]:
    """Title and style a community by how it is served."""
    by_medium = {"fibre": "Community with fibre", "radio": "By radio", "satellite": "By satellite", None: "Not served"}
    title = "Hub" if town["hub"] else "Backbone community" if town.get("backbone") else by_medium[town["medium"]]
    return title, _TOWNS[title]


def network_map(subject: Subject, width: float, most_height: float, *, is_detailed: bool) -> Drawing:
    """Draw the network. A detailed map has the shelters, and its marks in the legend too."""
    design = subject.design
    points = dict(zip(design.communities["id"], design.communities.geometry, strict=True))
    placed = [town for town in subject.towns if points[town["id"]]]
    shown = [points[town["id"]] for town in placed if town["connected"] or not design.routes]
    lonlat = shapely.get_coordinates([*design.trenches.geometry, *shown])
    view = View(lonlat, width, most_height)
    drawing = view.drawing(subject.typesetter)
    Backdrop(subject).draw(drawing, view, lonlat)
    legend: dict[str, Pen | Mark] = {}
    for (title, pen), lines in _styled_lines(subject).items():
        drawing.lines(view.parts(lines), pen, is_shunned=True)
        legend[title] = pen
    scale = 1 if is_detailed else 0.6
    if is_detailed:
        for point in view(shapely.get_coordinates(design.shelters.geometry.to_numpy())):
            drawing.mark(point, SHELTER._replace(radius=0.85), takes_room=False)
        legend["Shelter"] = SHELTER
    towns = [(town, view(points[town["id"]].coords[0])[0]) for town in by_importance(placed)]
    towns = [(town, at) for town, at in towns if (at > 0).all() and (at < view.size).all()]
    most_labels = int(view.size.prod() / _MM2_A_LABEL)
    for rank, (town, at) in reversed([*enumerate(towns)]):
        title, mark = town_mark(town)
        drawing.mark(at, mark._replace(radius=mark.radius * scale), takes_room=rank < most_labels / 3)
        drawing.shun(shapely.Point(at).buffer(mark.radius * scale, 1))
        legend[title] = mark
    view.frame(drawing)
    _label_towns(drawing, towns, most_labels, scale)
    drawing.legend(entry for entry in legend.items() if is_detailed or isinstance(entry[1], Pen))
    return drawing


def _styled_lines(subject: Subject) -> dict[tuple[str, Pen], list[shapely.Geometry]]:
    """Sort the trenches by their phases if there are any, and else by their kinds."""
    lines = defaultdict(list)
    trenches = zip(subject.topology.trenches, subject.design.trenches.geometry, strict=True)
    for trench, line in sorted(trenches, key=lambda pair: pair[0].get("phase") or 0):
        title, pen = trench_pen(trench)
        if phase := trench.get("phase"):
            title = f"Phase {phase}" + ", leased" * (trench["kind"] == "lease")
            pen = Pen(COLOURS[(phase - 1) % len(COLOURS)], 0.55, pen.dashes)
        lines[title, pen].append(line)
    for line in subject.design.radio.geometry:
        lines["Radio link", RADIO].append(line)
    return lines


def _label_towns(drawing: Drawing, towns: list[tuple[Row, Floats]], most: int, scale: float) -> None:
    """Name the most important communities, and then those that are furthest from any that is named."""
    if not towns:
        return
    points = np.array([at for _, at in towns])
    weight = np.array([(1 + (town["population"] or 0)) ** 0.25 * (1 + town["connected"]) for town, _ in towns])
    apart = np.full(len(towns), drawing.width)
    is_hub = np.array([town["hub"] for town, _ in towns])
    is_tried = np.zeros(len(towns), bool)
    while most and not is_tried.all():
        number = int(np.where(is_tried, -1, weight * apart + 1e9 * is_hub).argmax())
        town, at = towns[number]
        is_tried[number] = True
        look = Type(7.5 if town["hub"] else 6, INK, town["hub"]) if town["connected"] else SMALL._replace(size=6)
        gap = town_mark(town)[1].radius * scale + 0.2
        if drawing.label(at, town["name"], look, gap, may_hide=number < most / 3 or town["hub"]):
            apart = np.minimum(apart, np.hypot(*(points - at).T))
            most -= 1
