"""The shortest way that each demand could take, against which its route's detour is measured."""

from collections import defaultdict

import numpy as np

from ...solvers.common.graph import build_graph
from ...solvers.common.kernel import Floats, Ints
from ...solvers.common.paths import shortest_paths
from .attached import Attached


def shortest_ways_m(attached: Attached, origins: Ints, destinations: Ints) -> Floats:
    """Measure the ways between communities with fibre. Unless pairs are given, each leads to the nearest hub."""
    graph = build_graph(attached.graph.node_count, attached.graph.ends)
    length_m = attached.graph.length_m
    if not attached.demands.are_given:
        return shortest_paths(graph, length_m, attached.roots).distance[attached.node[origins]]
    rows = defaultdict(list)
    for row, destination in enumerate(attached.node[destinations].tolist()):
        rows[destination].append(row)
    metres = np.zeros(len(origins))
    for destination, own in rows.items():
        metres[own] = shortest_paths(graph, length_m, [destination]).distance[attached.node[origins[own]]]
    return metres
