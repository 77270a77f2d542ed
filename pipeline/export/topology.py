"""How a design's trenches meet, and what stands where they do."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import shapely
from scipy.spatial import KDTree

from ...solvers.common.kernel import Floats
from ..model.finished import Finished
from ..support.geodesy import in_space
from .places import Place, by_place, place_of
from .values import Row, rows_of


class Tip(NamedTuple):
    """One end of a trench. In a path, it stands for the trench as it is entered there."""

    row: int
    side: int  # 0 at the start of its line

    @property
    def far(self) -> "Tip":
        return Tip(self.row, 1 - self.side)


Path = list[Tip]


class Nearest(NamedTuple):
    name: str
    metres: float
    lonlat: Floats


def nearest_communities(design: Finished, lonlat: Floats) -> list[Nearest]:
    """Find the community that is nearest to each point."""
    towns = design.communities[design.communities.geometry.notna()]
    points = shapely.get_coordinates(towns.geometry.to_numpy())
    metres, rows = KDTree(in_space(points)).query(in_space(lonlat))
    return list(map(Nearest, towns["name"].to_numpy()[rows], np.ravel(metres).tolist(), points[rows]))


def importance(town: Row) -> tuple[bool, bool, float]:
    """Rank a hub highest, then the backbone, and then the most populous."""
    return bool(town["hub"]), bool(town.get("backbone")), town["population"] or 0


def by_importance(towns: Iterable[Row]) -> list[Row]:
    """Put the most important first."""
    return sorted(towns, key=importance, reverse=True)


class Topology:
    def __init__(self, design: Finished) -> None:
        self.design = design
        self.trenches = rows_of(design.trenches)
        lines = design.trenches.geometry.to_numpy()
        ends = (shapely.get_coordinates(shapely.get_point(lines, end)).tolist() for end in (0, -1))
        self.ends = [(place_of(start), place_of(end)) for start, end in zip(*ends, strict=True)]
        self.tips_at: dict[Place, list[Tip]] = defaultdict(list)
        for row in sorted(range(len(self.ends)), key=self.ends.__getitem__):  # so that no name depends on the ids
            for side, place in enumerate(self.ends[row]):
                self.tips_at[place].append(Tip(row, side))
        towns_at = by_place(design.communities.query("medium == 'fibre'"), [*self.tips_at])
        self.towns_at = {place: by_importance(towns) for place, towns in towns_at.items()}

    @cached_property
    def shelters_at(self) -> dict[Place, list[Row]]:
        return dict(by_place(self.design.shelters, [*self.tips_at]))

    @cached_property
    def passed(self) -> list[list[Tip]]:
        """The pairs of tips that meet where there is neither a community nor a junction."""
        return [tips for place, tips in self.tips_at.items() if len(tips) == 2 and place not in self.towns_at]

    @cached_property
    def hub_places(self) -> list[Place]:
        return [place for place, towns in self.towns_at.items() if towns[0]["hub"]]

    @cached_property
    def nearest(self) -> dict[Place, Nearest]:
        places = [*self.tips_at]
        return dict(zip(places, nearest_communities(self.design, np.reshape(places, (-1, 2))), strict=True))

    @cached_property
    def graph(self) -> Any:
        """The places, joined by the trenches with their rows as keys."""
        graph: Any = nx.MultiGraph()
        graph.add_nodes_from(self.towns_at)
        for row, ends in enumerate(self.ends):
            graph.add_edge(*ends, key=row, weight=self.trenches[row]["length_m"])
        return graph

    @cached_property
    def to_hub_m(self) -> dict[Place, float]:
        """By place, the shortest way along the trenches."""
        return defaultdict(lambda: inf, nx.multi_source_dijkstra_path_length(self.graph, self.hub_places))

    def place(self, tip: Tip) -> Place:
        return self.ends[tip.row][tip.side]

    def ends_of(self, path: Path) -> tuple[Place, Place]:
        return self.place(path[0]), self.place(path[-1].far)

    def length_m(self, path: Path) -> float:
        return sum(self.trenches[tip.row]["length_m"] for tip in path)

    def paths(self, pairs: Iterable[Iterable[Tip]]) -> list[Path]:
        """Join all the trenches into paths, which run on through the pairs of tips. Each starts nearer to a hub."""
        onward = {tip: other for one, two in pairs for tip, other in ((one, two), (two, one))}
        tips = sorted(
            (tip for own in self.tips_at.values() for tip in own),
            key=lambda tip: (tip in onward, self.to_hub_m[self.place(tip)], self.to_hub_m[self.place(tip.far)]),
        )
        taken: set[int] = set()
        return [_walk(tip, onward, taken) for tip in tips if tip.row not in taken]

    def path_through(self, trench: str) -> Path:
        """Find the stretch that a trench is part of, from one community or junction to the next."""
        row = self.design.trenches["id"].tolist().index(trench)
        return next(path for path in self.paths(self.passed) if any(tip.row == row for tip in path))


def _walk(tip: Tip | None, onward: Mapping[Tip, Tip], taken: set[int]) -> Path:
    path = []
    while tip is not None and tip.row not in taken:
        taken.add(tip.row)
        path.append(tip)
        tip = onward.get(tip.far)
    return path
