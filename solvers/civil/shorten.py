"""Digs what a layout lacks for some of its routes to take fewer hops."""

from collections.abc import Mapping

import numpy as np

from ..common.graph import flags_at
from ..common.kernel import Flags, Floats
from ..common.paths import Paths, shortest_paths
from ..common.way import Way
from .problem import CivilProblem, Layout
from .ways import fewest_relays, way_back

Ends = tuple[int, int]  # an origin and a destination
_HASTE = (0.01, 0.3, 1.0, 4.0)  # what a metre of route counts for, in metres of new trench


class Shortener:
    """Assumes that a shelter may stand at any node."""

    def __init__(self, problem: CivilProblem) -> None:
        self._problem = problem
        self._length = np.where(problem.length <= problem.terrain_reach, problem.length, np.inf)
        self._layers: dict[int, list[Paths]] = {}

    def fewest_possible(self, ends: Ends) -> int:
        """Count the hops that no way in the whole graph can do without. The ends must be joined."""
        origin, destination = ends
        layers = self._layers.setdefault(destination, [self._within_reach([destination])])
        while layers[-1].distance[origin] == np.inf:
            layers.append(self._within_reach(np.flatnonzero(layers[-1].distance < np.inf).tolist()))
        return next(count for count, layer in enumerate(layers, 1) if layer.distance[origin] < np.inf)

    def hops_within(self, layout: Layout, ends: Ends) -> int:
        """Count the hops that the shortest path through a layout's trenches takes with shelters where it likes."""
        built = flags_at(len(self._length), layout.edges)
        return 1 + len(self._relays(self._cheapest(np.where(built, self._length, np.inf), ends)))

    def shortened(self, layout: Layout, most_hops: Mapping[Ends, int]) -> Layout:
        """Add the trenches and shelters for each pair of ends to be joined in so many hops, which must be possible."""
        built = flags_at(len(self._length), layout.edges)
        shelters = layout.shelters.tolist()
        # The farthest first, since what is dug for it often serves the others.
        for ends in sorted(most_hops, key=self.fewest_possible, reverse=True):
            way, relays = self._short_way(built, ends, most_hops[ends])
            built[list(way.edges)] = True
            shelters += relays
        return self._problem.layout(np.flatnonzero(built), np.array(shelters, np.int64))

    def _short_way(self, built: Flags, ends: Ends, most_hops: int) -> tuple[Way, list[int]]:
        """Weigh length ever more against digging until the way is short enough. Also returns its relays."""
        problem = self._problem
        usual_cost = max(problem.edge_cost.sum() / problem.length.sum(), 1e-9)
        digging = np.where(built, 0, problem.edge_cost)
        weights = (digging + haste * usual_cost * self._length for haste in _HASTE)
        for weight in (np.where(built, self._length, np.inf), *weights):
            way = self._cheapest(weight, ends)
            if len(relays := self._relays(way)) < most_hops:
                return way, relays
        return self._way_of_fewest_hops(ends)

    def _way_of_fewest_hops(self, ends: Ends) -> tuple[Way, list[int]]:
        origin, destination = ends
        hop_count = self.fewest_possible(ends)
        way = Way((origin,), ())
        stops = []
        for layer in reversed(self._layers[destination][:hop_count]):
            way = way.then(way_back(self._problem.graph, layer, way.nodes[-1]))
            stops.append(way.nodes[-1])
        return way, stops[:-1]

    def _cheapest(self, weight: Floats, ends: Ends) -> Way:
        origin, destination = ends
        return way_back(self._problem.graph, shortest_paths(self._problem.graph, weight, [destination]), origin)

    def _relays(self, way: Way) -> list[int]:
        return fewest_relays(way, self._length, self._problem.terrain_reach)

    def _within_reach(self, sources: list[int]) -> Paths:
        return shortest_paths(self._problem.graph, self._length, sources, self._problem.terrain_reach)
