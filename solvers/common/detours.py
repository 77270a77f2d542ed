"""Tells which nearby nodes are far apart along the graph."""

import numpy as np

from .graph import Graph
from .kernel import Flags, Floats, Ints, kernel
from .paths import add_source, forget, new_paths, settle_next


@kernel
def further_than(graph: Graph, length: Floats, sources: Ints, targets: Ints, limit: float) -> Flags:
    """Tell for each pair whether no path is as short as `limit`. Pairs in a row with one source share a search."""
    paths = new_paths(len(graph.first) - 1)
    settled = np.empty(len(graph.first), np.int64)
    count = 0
    further = np.empty(len(sources), np.bool_)
    for pair in range(len(sources)):
        if pair == 0 or sources[pair] != sources[pair - 1]:
            forget(paths, settled[:count])
            add_source(paths, sources[pair], 0.0)
            count = 0
        while paths.heap.size[0] and paths.distance[targets[pair]] == np.inf:
            settled[count] = settle_next(graph, length, paths, limit)
            count += 1
        further[pair] = paths.distance[targets[pair]] == np.inf
    return further
