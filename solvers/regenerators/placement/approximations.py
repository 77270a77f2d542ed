"""Two methods for requests whose distance from the optimum is bounded."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ...common.graph import components
from ...common.kernel import Flags, Floats, Ints
from ...common.stop import Stop
from .cover import greedy_cover
from .network import Network, unserved
from .rebuild import completed

_FREE = 1e-7  # a sparse graph has no arcs of weight zero


def all_to_all(network: Network) -> Flags:
    """A greedy cover that brings a site within reach of every end of a request, joined up nearest first."""
    reaches = (network.close | np.eye(len(network.close), dtype=bool)) & network.candidates
    sites = greedy_cover(csr_array(reaches[np.unique(network.hops.ends)].astype(float)))
    graph = csr_array((network.close & network.candidates).astype(float))
    apart = sites.copy()
    while apart.any():
        root = int(np.argmax(apart))
        apart[root] = False
        while apart.any():
            cost, via = dijkstra(_priced(graph, ~sites), indices=root, return_predecessors=True)
            nearest = int(np.argmin(np.where(apart, cost, np.inf)))
            if not apart[nearest] or np.isinf(cost[nearest]):
                break
            sites[_way(via, nearest)] = True
            apart &= cost > 0.5
            apart[nearest] = False
    return completed(network, sites)


def steiner_forest(network: Network, stop: Stop) -> Flags:
    """Spiders in a graph with a free vertex for each node, and beside it a vertex of cost 1 for a site there."""
    node_count, ends = len(network.close), network.hops.ends
    useful = network.candidates | np.isin(np.arange(node_count), ends)
    reaches = (network.close | np.eye(node_count, dtype=bool)) & network.candidates & useful[:, None]
    nothing = np.zeros_like(reaches)
    graph: Any = csr_array(np.block([[nothing, reaches], [reaches.T, nothing]]).astype(float))
    unpaid = np.arange(2 * node_count) >= node_count
    while stop.seconds_left() > 0:
        paid = np.flatnonzero(~unpaid)
        tree = connected_components(graph[paid][:, paid], directed=False)[1]
        loose = ends[tree[ends[:, 0]] != tree[ends[:, 1]]].ravel()
        if not len(loose):
            break
        feet = loose[np.unique(tree[loose], return_index=True)[1]]
        unpaid[_best_spider(graph, unpaid, feet)] = False
    return completed(network, _bridged(network, ~unpaid[node_count:]))


def _best_spider(graph: Any, unpaid: Flags, feet: Ints) -> list[int]:
    """The vertices of the centre and legs that join two or more trees at the least cost for each."""
    cost, via = dijkstra(_priced(graph, unpaid), indices=feet, return_predecessors=True)
    legs: Floats = np.round(cost) - unpaid
    ratio = (np.cumsum(np.sort(legs, axis=0), axis=0) + unpaid)[1:] / np.arange(2, len(feet) + 1)[:, None]
    extra, centre = divmod(int(np.argmin(ratio)), len(unpaid))
    nearest = np.argsort(legs[:, centre], kind="stable")[: extra + 2]
    return [vertex for foot in nearest for vertex in _way(via[foot], centre)]


def _bridged(network: Network, sites: Flags) -> Flags:
    """The forest may pass a free vertex between two sites that do not reach each other. That node becomes a site."""
    while len(unserved(network, sites)):
        group = components(len(sites), np.argwhere(network.close & sites & sites[:, None]))
        spare = np.flatnonzero(network.candidates & ~sites)
        joined = [len(set(group[network.close[node] & sites])) for node in spare]
        if max(joined, default=0) < 2:
            break
        sites[spare[np.argmax(joined)]] = True
    return sites


def _priced(graph: Any, unpaid: Flags) -> Any:
    """An arc costs what its head does."""
    return csr_array((unpaid[graph.indices] + _FREE, graph.indices, graph.indptr), graph.shape)


def _way(via: Ints, vertex: int) -> list[int]:
    way = [vertex]
    while via[way[-1]] >= 0:
        way.append(int(via[way[-1]]))
    return way
