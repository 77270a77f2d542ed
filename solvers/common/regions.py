"""Divides a graph by the nearest source, and finds the cheapest ways between neighbouring regions."""

from typing import NamedTuple

import numpy as np

from .graph import Graph, other_end
from .kernel import Floats, Ints, kernel
from .paths import add_source, new_paths, settle_next


class Regions(NamedTuple):
    label: Ints  # by node; -1 where no source leads
    via: Ints  # by node, the edge towards its source
    bridges: Ints  # for each two regions that touch, the edge between them on their cheapest way
    bridge_cost: Floats  # of that way, from source to source


def find_regions(graph: Graph, cost: Floats, sources: Ints, labels: Ints) -> Regions:
    """Give each node the label of its nearest source, and find the bridges between the regions."""
    distance, via, label = _nearest(graph, cost, sources, labels)
    sides = label[graph.ends]
    border = np.flatnonzero((sides[:, 0] != sides[:, 1]) & np.isfinite(cost))
    through = distance[graph.ends[border]].sum(axis=1) + cost[border]
    order = through.argsort(kind="stable")
    cheapest = order[np.unique(np.sort(sides[border[order]]) @ [len(label), 1], return_index=True)[1]]
    return Regions(label, via, border[cheapest], through[cheapest])


@kernel
def _nearest(graph: Graph, cost: Floats, sources: Ints, labels: Ints) -> tuple[Floats, Ints, Ints]:
    paths = new_paths(len(graph.first) - 1)
    label = np.full(len(graph.first) - 1, -1, np.int64)
    for index in range(len(sources)):
        add_source(paths, sources[index], 0.0)
        label[sources[index]] = labels[index]
    while paths.heap.size[0]:
        node = settle_next(graph, cost, paths, np.inf)
        if paths.via[node] >= 0:
            label[node] = label[other_end(graph.ends, paths.via[node], node)]
    return paths.distance, paths.via, label
