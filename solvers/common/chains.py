"""Merges runs of edges that pass no junction."""

from typing import NamedTuple

import numpy as np

from .graph import Graph, build_graph, row_items
from .kernel import Flags, Floats, Ints, kernel


class Chains(NamedTuple):
    """Chain c runs from `ends[c, 0]` over `edges[first[c]:first[c + 1]]`; `heads` is where each edge leads."""

    ends: Ints
    first: Ints
    edges: Ints
    heads: Ints

    def total(self, per_edge: Floats) -> Floats:
        """Sum a value of the edges over each chain."""
        return np.add.reduceat(per_edge[self.edges], self.first[:-1]) if len(self.ends) else np.zeros(0)

    def expand(self, chains: Ints) -> Ints:
        """List the edges of some chains."""
        return self.edges[row_items(self.first, chains)]


def merge_chains(
    node_count: int, ends: Ints, keep: Ints, length: Floats | None = None, longest: float = np.inf
) -> Chains:
    """Find the chains, which end at junctions, at nodes in `keep`, and before they would grow past `longest`.

    A cycle with no junction and no node to keep connects nothing, and is left out.
    """
    graph = build_graph(node_count, np.ascontiguousarray(ends))
    stops = np.diff(graph.first) != 2
    stops[keep] = True
    return Chains(*_walk(graph, stops, np.zeros(len(ends)) if length is None else length, float(longest)))


@kernel
def _walk(graph: Graph, stops: Flags, length: Floats, longest: float) -> tuple[Ints, Ints, Ints, Ints]:
    size = len(graph.ends)
    ends = np.empty((size, 2), np.int64)
    first = np.zeros(size + 1, np.int64)
    edges = np.empty(size, np.int64)
    heads = np.empty(size, np.int64)
    walked = np.zeros(size, np.bool_)
    count = 0
    steps = 0
    for start in range(len(stops)):
        for arc in range(graph.first[start], graph.first[start + 1]):
            tail = start
            run = 0.0
            while stops[start] and not walked[graph.edge[arc]]:
                edge = graph.edge[arc]
                node = graph.head[arc]
                walked[edge] = True
                edges[steps] = edge
                heads[steps] = node
                steps += 1
                run += length[edge]
                if not stops[node]:
                    arc = graph.first[node] + (graph.edge[graph.first[node]] == edge)
                if stops[node] or run + length[graph.edge[arc]] > longest:
                    ends[count, 0] = tail
                    ends[count, 1] = node
                    first[count + 1] = steps
                    count += 1
                    tail = node
                    run = 0.0
    return ends[:count], first[: count + 1], edges[:steps], heads[:steps]
