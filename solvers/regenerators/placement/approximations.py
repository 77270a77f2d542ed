"""Two methods for requests whose distance from the optimum is bounded."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ...common.graph import components
from ...common.kernel import Flags, Floats, Ints
from ...common.stop import Stop
from .cover import greedy_cover
from .recreate import completed
from .service import ReachGraph, unserved

_FREE = 1e-7  # a sparse graph has no arcs of weight zero


def all_to_all(graph: ReachGraph) -> Flags:
    """Bring a site within reach of every end of a request by a greedy cover, and join the sites nearest first."""
    reaches = (graph.close | np.eye(len(graph.close), dtype=bool)) & graph.candidates
    sites = greedy_cover(csr_array(reaches[np.unique(graph.hops.ends)].astype(float)))
    arcs = csr_array((graph.close & graph.candidates).astype(float))
    apart = sites.copy()
    while apart.any():
        root = int(np.argmax(apart))
        apart[root] = False
        while apart.any():
            cost, via = dijkstra(_priced(arcs, ~sites), indices=root, return_predecessors=True)
            nearest = int(np.argmin(np.where(apart, cost, np.inf)))
            if not apart[nearest] or np.isinf(cost[nearest]):
                break
            sites[_way(via, nearest)] = True
            apart &= cost > 0.5
            apart[nearest] = False
    return completed(graph, sites)


def steiner_forest(graph: ReachGraph, stop: Stop) -> Flags:
    """Join the ends of the requests by spiders, the cheapest for each tree that it joins first.

    Each node has a free vertex, and beside it a vertex of cost 1 for a site there.
    """
    node_count = len(graph.close)
    ends = graph.hops.ends
    useful = graph.candidates | np.isin(np.arange(node_count), ends)
    reaches = (graph.close | np.eye(node_count, dtype=bool)) & graph.candidates & useful[:, None]
    nothing = np.zeros_like(reaches)
    arcs: Any = csr_array(np.block([[nothing, reaches], [reaches.T, nothing]]).astype(float))
    unpaid = np.arange(2 * node_count) >= node_count
    while stop.seconds_left() > 0:
        paid = np.flatnonzero(~unpaid)
        _, tree = connected_components(arcs[paid][:, paid], directed=False)
        loose = ends[tree[ends[:, 0]] != tree[ends[:, 1]]].ravel()
        if not len(loose):
            break
        _, one_of_each_tree = np.unique(tree[loose], return_index=True)
        feet = loose[one_of_each_tree]
        unpaid[_best_spider(arcs, unpaid, feet)] = False
    return completed(graph, _bridged(graph, ~unpaid[node_count:]))


def _best_spider(arcs: Any, unpaid: Flags, feet: Ints) -> list[int]:
    """List the vertices of the centre and legs that join two or more trees at the least cost for each."""
    cost, via = dijkstra(_priced(arcs, unpaid), indices=feet, return_predecessors=True)
    legs: Floats = np.round(cost) - unpaid
    spider_cost = np.cumsum(np.sort(legs, axis=0), axis=0) + unpaid  # by number of legs and centre
    ratio = spider_cost[1:] / np.arange(2, len(feet) + 1)[:, None]
    extra_legs, centre = divmod(int(np.argmin(ratio)), len(unpaid))
    nearest = np.argsort(legs[:, centre], kind="stable")[: 2 + extra_legs]
    return [vertex for foot in nearest for vertex in _way(via[foot], centre)]


def _bridged(graph: ReachGraph, sites: Flags) -> Flags:
    """Add a site where the forest passes a free vertex between two sites that do not reach each other."""
    while len(unserved(graph, sites)):
        group = components(len(sites), np.argwhere(graph.close & sites & sites[:, None]))
        spare = np.flatnonzero(graph.candidates & ~sites)
        joined = [len(set(group[graph.close[node] & sites])) for node in spare]
        if max(joined, default=0) < 2:
            break
        sites[spare[np.argmax(joined)]] = True
    return sites


def _priced(arcs: Any, unpaid: Flags) -> Any:
    """Give each arc the cost of its head."""
    return csr_array((unpaid[arcs.indices] + _FREE, arcs.indices, arcs.indptr), arcs.shape)


def _way(via: Ints, vertex: int) -> list[int]:
    way = [vertex]
    while via[way[-1]] >= 0:
        way.append(int(via[way[-1]]))
    return way
