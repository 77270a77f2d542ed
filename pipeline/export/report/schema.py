"""A network as a graph of stations, which both kinds of schematic are drawn from."""

from collections import defaultdict
from typing import Any, NamedTuple

from ..topology import by_importance
from ..values import Row, rows_of
from .drawing import COLOURS, INK, MUTED, WHITE, Mark, Pen
from .geography import HUB
from .subject import Subject

STATION = Mark(0.95, WHITE, Pen(INK, 0.35))
BACKBONE = Mark(1.25, INK, Pen(WHITE, 0.3))
SPUR = Pen("#7d8894", 0.8)
BY_RADIO = Pen(MUTED, 0.5, "0.6 0.6")


class Ring(NamedTuple):
    name: str
    id: str
    colour: str
    trenches: list[int]  # rows, in order


class Schema:
    """Each edge of `graph` has its `weight` in metres, the numbers of the `rings` that it is on, and `is_radio`."""

    def __init__(self, subject: Subject) -> None:
        topology = subject.topology
        row_of = {trench["id"]: row for row, trench in enumerate(topology.trenches)}
        self.rings = [
            Ring(
                ring["name"],
                ring["id"],
                COLOURS[number % len(COLOURS)],
                [*map(row_of.__getitem__, ring["trenches"].split(";"))],
            )
            for number, ring in enumerate(rows_of(subject.design.rings))
        ]
        rings_of: dict[int, tuple[int, ...]] = defaultdict(tuple)
        for number, ring in enumerate(self.rings):
            for row in ring.trenches:
                rings_of[row] += (number,)
        self.graph: Any = topology.graph.copy()
        for _, _, row, edge in self.graph.edges(keys=True, data=True):
            edge.update(rings=rings_of[row], is_radio=False)
        self.hubs = topology.hub_places
        self.towns_at: dict[Any, list[Row]] = dict(topology.towns_at)
        place_of = {town["id"]: place for place, towns in self.towns_at.items() for town in towns}
        # A community on a short spur of its own is shown on the line that passes it.
        for junction, towns in subject.sections.towns_by.items():
            if not any(town["hub"] for town in towns):
                self.towns_at[junction] = towns
                for place in {place_of[town["id"]] for town in towns}:
                    del self.towns_at[place]
                place_of |= {town["id"]: junction for town in towns}
        towns = {town["id"]: town for town in subject.towns}
        for link, line in zip(rows_of(subject.design.radio), subject.design.radio.geometry, strict=True):
            site = (*line.coords[0], link["id"])  # apart from any end of a trench at the same point
            self.towns_at[site] = by_importance(map(towns.__getitem__, link["communities"].split(";")))
            self.graph.add_edge(place_of[link["to"]], site, weight=link["length_m"], rings=(), is_radio=True)


def station_mark(town: Row) -> Mark:
    return HUB if town["hub"] else BACKBONE if town.get("backbone") else STATION
