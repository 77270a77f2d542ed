"""Ways through a layout that never run further than the reach between shelters."""

from functools import reduce
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from ..common.graph import Graph, build_graph
from ..common.kernel import Flags, Floats, Ints
from ..common.paths import Paths, shortest_paths, trace
from ..common.way import Way

# Looser than the search's own allowance for rounding, so that whatever it built is found again.
_ROUNDING = 1 + 1e-10


class Ways:
    """Finds the shortest feasible way between two nodes or, if asked, the one with the fewest hops."""

    def __init__(self, ends: Ints, length: Floats, has_shelter: Flags, reach: float, fewest_hops: bool = False) -> None:
        self._graph = build_graph(len(has_shelter), np.ascontiguousarray(ends))
        self._length = length
        self._has_shelter = has_shelter
        self._reach = reach * _ROUNDING
        self._trees: dict[int, Paths] = {}
        self._hops: dict[tuple[int, int], Way | None] = {}
        self._shelters = np.flatnonzero(has_shelter)
        self._hop_penalty = 1e3 * length.sum() if fewest_hops else 0.0
        distances = [self._tree(shelter).distance + self._hop_penalty for shelter in self._shelters.tolist()]
        self._from_shelter = np.array(distances).reshape(-1, len(has_shelter))
        between = csgraph_from_dense(self._from_shelter[:, self._shelters], null_value=np.inf)
        self._between, self._previous = shortest_path(between, return_predecessors=True)

    def way(self, origin: int, destination: int) -> Way | None:
        """Find the way, spurs to shelters included, or None if the shelters allow none."""
        if direct := self._hop(origin, destination):
            return direct
        leaving = self._from_shelter[:, origin]
        arriving = self._from_shelter[:, destination]
        firsts = np.flatnonzero(np.isfinite(leaving))
        lasts = np.flatnonzero(np.isfinite(arriving))
        total = leaving[firsts, None] + self._between[np.ix_(firsts, lasts)] + arriving[lasts]
        if not np.isfinite(total).any():
            return None
        row, column = np.unravel_index(total.argmin(), total.shape)
        relays = [lasts[column]]
        while relays[-1] != firsts[row]:
            relays.append(self._previous[firsts[row], relays[-1]])
        stops = [origin, *self._shelters[relays[::-1]].tolist(), destination]
        hops = (self._hop(start, end) for start, end in pairwise(stops))
        return reduce(Way.then, filter(None, hops))

    def nearest_shelter(self, origin: int, among: Ints) -> int:
        """Find the one of some sheltered nodes to which the way is shortest."""
        leaving = self._from_shelter[:, origin]
        firsts = np.flatnonzero(np.isfinite(leaving))
        onward = self._between[np.ix_(firsts, np.searchsorted(self._shelters, among))]
        return int(among[(leaving[firsts, None] + onward).min(axis=0, initial=np.inf).argmin()])

    def _hop(self, start: int, end: int) -> Way | None:
        """Find the shortest way without regeneration, or None if it is beyond the reach."""
        if (start, end) not in self._hops:
            # Searching from the sheltered end needs one tree a shelter, not one a community.
            if self._has_shelter[start] and not self._has_shelter[end]:
                back = self._hop(end, start)
                self._hops[start, end] = back and back.backwards()
            else:
                tree = self._tree(end)
                self._hops[start, end] = way_back(self._graph, tree, start) if tree.distance[start] < np.inf else None
        return self._hops[start, end]

    def _tree(self, root: int) -> Paths:
        if root not in self._trees:
            self._trees[root] = shortest_paths(self._graph, self._length, [root], self._reach)
        return self._trees[root]


def way_back(graph: Graph, paths: Paths, node: int) -> Way:
    """Follow shortest paths from a node back to its source."""
    nodes, edges = trace(graph.ends, paths.via, node)
    return Way(tuple(nodes), tuple(edges))


def fewest_relays(way: Way, length: Floats, reach: float) -> list[int]:
    """Choose the fewest nodes on a path that keep it within the reach.

    They are counted from its end, so that paths which merge choose the same nodes.
    """
    relays = []
    run = 0.0
    for node, edge in zip(way.nodes[:0:-1], way.edges[::-1], strict=True):
        if run + length[edge] > reach:
            relays.append(node)
            run = 0.0
        run += length[edge]
    return relays
