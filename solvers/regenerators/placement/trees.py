"""Optimal sites for given routes on trees and rings."""

import networkx as nx
import numpy as np

from ...common.graph import flags_at
from ...common.kernel import Flags
from ...common.topology import Topology
from .cover import Cut, disjoint_count


def simple_graph(topology: Topology) -> nx.Graph:
    """Make a graph without loops, parallel links and lone nodes, none of which changes a route."""
    return nx.Graph((start, end) for start, end in topology.ends.tolist() if start != end)


def is_forest(graph: nx.Graph) -> bool:
    return graph.number_of_edges() == len(graph) - nx.number_connected_components(graph)


def is_ring(graph: nx.Graph) -> bool:
    return {len(graph[node]) for node in graph} == {2} and nx.is_connected(graph)


def cover_tree(graph: nx.Graph, windows: list[Cut], node_count: int) -> tuple[Flags, int]:
    """Find sites and a lower bound, which meet unless a window turns at a node that is no candidate."""
    depth: dict[int, int] = {}
    for root in graph:
        if root not in depth:
            depth |= nx.single_source_shortest_path_length(graph, root)
    sites, causes = _deepest_first(windows, depth)
    return _flags(node_count, sites), disjoint_count(causes)


def cover_ring(graph: nx.Graph, windows: list[Cut], node_count: int) -> tuple[Flags, int]:
    """Find optimal sites. Some node of the smallest window is one, and cut there the ring is a path."""
    order = list(nx.dfs_preorder_nodes(graph))
    covers = []
    for site in sorted(min(windows, key=len)):
        offset = order.index(site)
        depth = {node: (position - offset) % len(order) for position, node in enumerate(order)}
        others, _ = _deepest_first([window for window in windows if site not in window], depth)
        covers.append({site} | others)
    best = min(covers, key=len)
    return _flags(node_count, best), len(best)


def _deepest_first(windows: list[Cut], depth: dict[int, int]) -> tuple[set[int], list[Cut]]:
    """Put a site at the top of each window that is still missed. Also returns the windows that caused one."""
    tops = {window: min(window, key=depth.__getitem__) for window in windows}
    sites: set[int] = set()
    causes = []
    for window in sorted(windows, key=lambda window: -depth[tops[window]]):
        if sites.isdisjoint(window):
            sites.add(tops[window])
            causes.append(window)
    return sites, causes


def _flags(node_count: int, sites: set[int]) -> Flags:
    return flags_at(node_count, np.fromiter(sites, np.int64))
