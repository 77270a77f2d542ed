"""A network that exists already."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .graph import Graph, build_graph
from .kernel import Flags, Floats, Ints
from .paths import shortest_paths, trace

ROUNDING = 1 + 1e-12  # lengths that sum to the reach exactly must pass in whichever order they are added


@dataclass(frozen=True)
class Topology:
    """Undirected links, which are rows of `ends`."""

    node_count: int
    ends: Ints
    length: Floats

    @cached_property
    def graph(self) -> Graph:
        return build_graph(self.node_count, np.ascontiguousarray(self.ends, np.int64).reshape(-1, 2))

    @cached_property
    def distance(self) -> Floats:
        """Measure between every two nodes; infinite where no path joins them."""
        length = self.length.astype(float)
        return np.array([shortest_paths(self.graph, length, [node]).distance for node in range(self.node_count)])

    def within(self, reach: float) -> Flags:
        """Tell which two different nodes a signal joins without regeneration."""
        close = np.minimum(self.distance, self.distance.T) <= reach * ROUNDING
        np.fill_diagonal(close, False)
        return close

    def path(self, origin: int, destination: int) -> tuple[list[int], list[int]]:
        """List the nodes and the links of a shortest path, which must exist."""
        via = shortest_paths(self.graph, self.length.astype(float), [destination]).via
        return trace(self.graph.ends, via, origin)
