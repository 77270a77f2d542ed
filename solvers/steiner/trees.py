"""Grows, prunes and roots trees, which are arrays of edges."""

import numpy as np

from ..common.graph import Graph, as_array, other_end
from ..common.kernel import Flags, Floats, Ints, kernel
from ..common.paths import add_source, new_paths, settle_next


@kernel
def grow_tree(graph: Graph, weight: Floats, is_terminal: Flags, root: int) -> Ints:
    """Join the terminal that is nearest to the tree, until none is left: the shortest path heuristic."""
    paths = new_paths(len(is_terminal))
    in_tree = np.zeros(len(is_terminal), np.bool_)
    edges = [0][:0]
    in_tree[root] = True
    waiting = is_terminal.sum() - is_terminal[root]
    add_source(paths, root, 0.0)
    while waiting and paths.heap.size[0]:
        node = settle_next(graph, weight, paths, np.inf)
        if is_terminal[node]:
            while not in_tree[node]:
                edge = paths.via[node]
                edges.append(edge)
                in_tree[node] = True
                waiting -= is_terminal[node]
                add_source(paths, node, 0.0)
                node = other_end(graph.ends, edge, node)
    return as_array(edges)


@kernel
def pruned(ends: Ints, edges: Ints, keep: Flags) -> Ints:
    """Drop the dead ends that lead to no node of `keep`. The edges need not form a tree."""
    degree = np.zeros(len(keep), np.int32)
    positions = np.zeros(len(keep), np.int32)
    for position in range(len(edges)):
        for node in ends[edges[position]]:
            degree[node] += 1
            positions[node] ^= position  # at a leaf, this leaves the position of its one edge
    stays = np.ones(len(edges), np.bool_)
    for edge in edges:
        for node in ends[edge]:
            while degree[node] == 1 and not keep[node]:
                position = positions[node]
                stays[position] = False
                degree[node] = 0
                node = other_end(ends, edges[position], node)
                degree[node] -= 1
                positions[node] ^= position
    return edges[stays]


@kernel
def rooted(graph: Graph, edges: Ints, root: int) -> tuple[Ints, Ints]:
    """List the nodes that `edges` join to the root, parents first, and each node's edge towards the root or -1."""
    usable = np.zeros(len(graph.ends), np.bool_)
    up = np.full(len(graph.first) - 1, -1, np.int64)
    for edge in edges:
        usable[edge] = True
    order = [root]
    for node in order:
        for arc in range(graph.first[node], graph.first[node + 1]):
            head = graph.head[arc]
            if usable[graph.edge[arc]] and up[head] < 0 and head != root:
                up[head] = graph.edge[arc]
                order.append(head)
    return as_array(order), up
