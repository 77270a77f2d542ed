"""The MIP for given routes under a limit at each site: which sites regenerate which route."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from ...common.graph import row_starts
from ...common.highs import Model
from ...common.kernel import Flags, Floats, Ints
from .hops import Hops


class AssignmentModel:
    """A column for each vertex at which a route could usefully stop. They follow a model's column for each node."""

    def __init__(self, hops: Hops, candidates: Flags, limit: int) -> None:
        self._hops = hops
        self._node_count = len(candidates)
        self._limit = limit
        hop_counts = np.diff(hops.first)
        vertices = np.arange(len(hops.node))
        self._farthest = vertices + hop_counts
        # The hops from a vertex end in a window. It is the smallest such if the next vertex reaches farther.
        is_window = np.diff(self._farthest, append=0) > 0
        is_window[hops.ends[:, 1]] = False
        window = np.repeat(np.cumsum(is_window) - 1, hop_counts)
        inside = np.repeat(is_window, hop_counts) & candidates[hops.node[hops.head]]
        self._vertices, self._entries = np.unique(hops.head[inside], return_inverse=True)
        self._starts = row_starts(np.bincount(window[inside]))
        self.size = len(self._vertices)

    def add_to(self, model: Model) -> None:
        """Require a stop in every window, and no more stops at a node than a site there allows."""
        columns = model.add_columns(np.zeros(self.size), upper=1.0, integer=True)
        model.add_rows(csr_array((np.ones(len(self._entries)), columns[self._entries], self._starts)), lower=1.0)
        nodes = np.arange(self._node_count)
        values = np.repeat([1.0, -self._limit], [self.size, self._node_count])
        rows = np.append(self._hops.node[self._vertices], nodes)
        model.add_rows(coo_array((values, (rows, np.append(columns, nodes)))), upper=0.0)

    def stops(self, values: Floats) -> list[list[int]]:
        """List each route's stops: of those that it was given, always the farthest that it can reach."""
        given: Ints = self._vertices[values > 0.5]
        stops: list[list[int]] = []
        for vertex, target in self._hops.ends:
            stops.append([])
            while self._farthest[vertex] < target:
                vertex = given[np.searchsorted(given, self._farthest[vertex], side="right") - 1]
                stops[-1].append(int(self._hops.node[vertex]))
        return stops
