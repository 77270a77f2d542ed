"""Ways through built trenches that never run further than the reach between shelters."""

from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from ..common.graph import build_graph
from ..common.kernel import Floats, Ints
from ..common.paths import shortest_paths, trace

# Looser than the design's own allowance for rounding, so that whatever it built is found again.
_ROUNDING = 1 + 1e-10


class Ways:
    """`hop_penalty` is added to the length of each hop: a large one asks for the fewest regenerations."""

    def __init__(self, ends: Ints, length: Floats, site_cost: Floats, reach: float, hop_penalty: float) -> None:
        self._graph = build_graph(len(site_cost), ends)
        self._length, self._site_cost = length, site_cost
        self._reach, self._hop_penalty = reach * _ROUNDING, hop_penalty
        self._trees: dict[int, tuple[Floats, Ints]] = {}
        self._passed: dict[tuple[int, int], list[int]] = {}
        self._is_site: list[bool] = np.isfinite(site_cost).tolist()
        self._shelters = np.flatnonzero(site_cost == 0)
        distances = [self._tree(shelter)[0] + hop_penalty for shelter in self._shelters.tolist()]
        self._from_shelter = np.array(distances).reshape(-1, len(site_cost))
        between = csgraph_from_dense(self._from_shelter[:, self._shelters], null_value=np.inf)
        self._between, self._previous = shortest_path(between, return_predecessors=True)

    def hop(self, start: int, end: int) -> tuple[list[int], list[int]] | None:
        """The nodes and trenches of the shortest hop, or None if it is beyond the reach."""
        # Searching from the sheltered end needs one tree a shelter, not one a community.
        backwards = self._site_cost[start] < self._site_cost[end]
        root, leaf = (start, end) if backwards else (end, start)
        distance, via = self._tree(root)
        if distance[leaf] == np.inf:
            return None
        nodes, trenches = trace(self._graph.ends, via, leaf)
        return (nodes[::-1], trenches[::-1]) if backwards else (nodes, trenches)

    def stops(self, origin: int, destination: int) -> list[int] | None:
        """The ends of the shortest feasible walk, spurs to shelters included, and the sites between."""
        if direct := self.hop(origin, destination):
            return [origin, *(node for node in direct[0][1:-1] if self._is_site[node]), destination]
        leaving, arriving = self._from_shelter[:, origin], self._from_shelter[:, destination]
        firsts, lasts = np.flatnonzero(np.isfinite(leaving)), np.flatnonzero(np.isfinite(arriving))
        total = leaving[firsts, None] + self._between[np.ix_(firsts, lasts)] + arriving[lasts]
        if not np.isfinite(total).any():
            return None
        row, column = np.unravel_index(total.argmin(), total.shape)
        relays = [lasts[column]]
        while relays[-1] != firsts[row]:
            relays.append(self._previous[firsts[row], relays[-1]])
        nodes = [origin]
        for start, end in pairwise([origin, *self._shelters[relays[::-1]].tolist(), destination]):
            if (start, end) not in self._passed:
                hop = self.hop(start, end)
                assert hop is not None
                self._passed[start, end] = [node for node in hop[0][1:-1] if self._is_site[node]]
            nodes += [*self._passed[start, end], end] * (start != end)
        return nodes

    def _tree(self, root: int) -> tuple[Floats, Ints]:
        if root not in self._trees:
            paths = shortest_paths(self._graph, self._length, [root], self._reach)
            self._trees[root] = paths.distance, paths.via
        return self._trees[root]
