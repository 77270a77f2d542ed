"""Each ring and spur as a line diagram, with a row for every community that it serves."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..values import Row
from .blocks import WIDTH, Block, columns
from .drawing import INK, SMALL, Drawing, Pen, Type, shortened
from .schema import BY_RADIO, SPUR, Ring, Schema, station_mark
from .subject import Subject

_ROWS = 62  # of a column
_COLUMNS = 3
_ROW_MM = 3.6
_LANE_MM = 3.2
_GUTTER = 3


@dataclass
class _Stop:
    """A point of a tree: some communities, a junction, or the end of a line that goes on elsewhere."""

    towns: list[Row]
    onward: str = ""
    is_by_radio: bool = False
    branches: list["_Stop"] = field(default_factory=list)
    size: int = 0  # in rows, with its branches


class _Row(NamedTuple):
    lane: int
    text: str = ""
    look: Type = SMALL
    town: Row | None = None


class _Diagram:
    """All the lines, one below the other. A rail has its points as lanes and rows."""

    def __init__(self, subject: Subject, schema: Schema) -> None:
        self._subject = subject
        self._schema = schema
        self.rows: list[_Row] = []
        self.rails: list[tuple[list[tuple[float, float]], Pen]] = []
        ends = subject.topology.ends
        self._ring_at = {end: ring for ring in reversed(schema.rings) for row in ring.trenches for end in ends[row]}
        self._seen = {*self._ring_at, *schema.hubs}
        self._used: set[tuple[frozenset[Any], Any]] = set()
        for ring in schema.rings:
            self._add_ring(ring)
        for hub in schema.hubs:
            if (tree := self._tree(hub)).branches:
                self._add_title(f"From {tree.towns[0]['name']}", INK)
                self._add_line(tree, 0)

    def _add_title(self, title: str, colour: str) -> None:
        self.rows += [_Row(0)] * bool(self.rows)
        left = -len(self.rows) % _ROWS
        self.rows += [_Row(0)] * (left if left < 6 else 0)
        self.rows.append(_Row(-1, title, Type(7.5, colour, is_bold=True)))

    def _add_ring(self, ring: Ring) -> None:
        """A hub's spurs have a diagram of their own. A ring from one hub to another is left open."""
        places = _places_along([self._subject.topology.ends[row] for row in ring.trenches])
        is_closed = places[0] == places[-1]
        self._add_title(f"{ring.id} {ring.name}", ring.colour)
        self.rows += [_Row(0)] * is_closed
        first = len(self.rows)
        for place in places[: len(places) - is_closed]:
            stop = _Stop(self._schema.towns_at[place]) if place in self._schema.hubs else self._tree(place)
            self._add_stop(stop, 1, stop.branches)
        last = max(len(self.rows) - 1, first) if not is_closed else len(self.rows) - 0.52
        loop = [(1, first - 0.8), (1, last), (0, last), (0, first - 0.8), (1, first - 0.8)]
        self.rails.append((loop if is_closed else [(1, first), (1, last)], Pen(ring.colour, 0.9)))

    def _add_line(self, stop: _Stop, lane: int) -> None:
        """Follow the largest branch straight down, so that the diagram stays narrow."""
        first = len(self.rows)
        if not (stop.towns or stop.onward):
            self.rows.append(_Row(lane))
        while onward := max(
            (own for own in stop.branches if not own.is_by_radio), key=lambda own: own.size, default=None
        ):
            self._add_stop(stop, lane, [branch for branch in stop.branches if branch is not onward])
            stop = onward
        last = self._add_stop(stop, lane, stop.branches)
        self.rails.append(([(lane, first), (lane, max(last, first))], SPUR))

    def _add_stop(self, stop: _Stop, lane: int, branches: list[_Stop]) -> float:
        """Returns how far down its own line must reach."""
        for town in stop.towns:
            self.rows.append(_Row(lane, town["name"], Type(7, is_bold=bool(town["hub"] or town.get("backbone"))), town))
        if stop.onward:
            self.rows.append(_Row(lane, stop.onward))
        reach = len(self.rows) - 1.0
        for branch in branches:
            row = len(self.rows)
            reach = row - 0.7
            self.rails.append(
                ([(lane, reach), (lane + 0.7, row), (lane + 1, row)], BY_RADIO if branch.is_by_radio else SPUR)
            )
            self._add_line(branch, lane + 1)
        return reach

    def _tree(self, root: Any) -> _Stop:
        """Gather what hangs from a place by trenches that are on no ring, and in no other tree."""
        top = _Stop(self._schema.towns_at.get(root, []))
        found = [(root, top)]
        for place, stop in found:
            for _, other, key, edge in self._schema.graph.edges(place, keys=True, data=True):
                if edge["rings"] or (name := (frozenset((place, other)), key)) in self._used:
                    continue
                self._used.add(name)
                if other in self._seen:
                    is_elsewhere = other in self._schema.hubs or self._ring_at.get(other) not in (
                        None,
                        self._ring_at.get(root),
                    )
                    stop.branches += [_Stop([], self._joining(other), size=1)] * (is_elsewhere and other != root)
                else:
                    self._seen.add(other)
                    stop.branches.append(_Stop(self._schema.towns_at.get(other, []), is_by_radio=edge["is_radio"]))
                    found.append((other, stop.branches[-1]))
        for _, stop in reversed(found):
            # A mere bend, or the end of a short spur whose community is shown on the line, needs no row.
            stop.branches = [
                own if own.towns or len(own.branches) != 1 else own.branches[0] for own in stop.branches if own.size
            ]
            stop.size = len(stop.towns) + sum(branch.size for branch in stop.branches)
        return top

    def _joining(self, place: Any) -> str:
        towns = self._schema.towns_at.get(place)
        where = f"at {towns[0]['name']}" if towns else f"near {self._subject.topology.nearest[place].name}"
        return f"joins {self._ring_at[place].id} {where}" if place in self._ring_at else f"joins {where}"


def line_diagrams(subject: Subject, schema: Schema) -> Iterator[Block]:
    """Cut the diagram into columns, and give a page of them at a time."""
    diagram = _Diagram(subject, schema)
    strips = [[_column(subject, diagram, first).block()] for first in range(0, len(diagram.rows), _ROWS)]
    for first in range(0, len(strips), _COLUMNS):
        yield columns(strips[first : first + _COLUMNS], [1] * _COLUMNS, _GUTTER)


def _column(subject: Subject, diagram: _Diagram, first: int) -> Drawing:
    rows = diagram.rows[first : first + _ROWS]
    drawing = Drawing(
        (WIDTH - _GUTTER * (_COLUMNS - 1)) / _COLUMNS, round(len(rows) * _ROW_MM + 1, 1), subject.typesetter
    )

    def point(lane: float, row: float) -> tuple[float, float]:
        return 2.2 + lane * _LANE_MM, (row - first + 0.55) * _ROW_MM

    for rail, pen in sorted(diagram.rails, key=lambda own: own[1].width):
        if min(row for _, row in rail) < first + _ROWS - 0.5 and max(row for _, row in rail) > first - 0.5:
            drawing.lines([[point(*corner) for corner in rail]], pen)
    for number, row in enumerate(rows, first):
        x, y = point(row.lane, number)
        if row.town:
            mark = station_mark(row.town)
            drawing.mark((x, y), mark._replace(radius=min(mark.radius, 1.6)))
        left = max(x + 2.3, 0) if row.lane >= 0 else 0
        drawing.text(left, y, _cut_to(drawing, row, drawing.width - left), row.look)
    return drawing


def _cut_to(drawing: Drawing, row: _Row, width: float) -> str:
    text = shortened(row.text, 34 if row.town else 60)
    while len(text) > 1 and drawing.text_width(text, row.look) > width:
        text = text.removesuffix("\u2026")[:-1] + "\u2026"
    return text


def _places_along(ends: list[tuple[Any, Any]]) -> list[Any]:
    """List the places that some trenches pass, one after another."""
    places = [ends[0][len(ends) > 1 and ends[0][1] not in ends[1]]]
    for one, other in ends:
        places.append(other if one == places[-1] else one)
    return places
