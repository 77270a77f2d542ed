"""Dijkstra's algorithm."""

from typing import NamedTuple

import numpy as np

from .graph import Graph, other_end
from .heap import Heap, clear, new_heap, pop, push
from .kernel import Floats, Ints, inner_kernel, kernel


class Paths(NamedTuple):
    """Shortest paths from the nearest source. `via` is the last edge of each, -1 at sources and beyond."""

    distance: Floats
    via: Ints
    heap: Heap


@kernel
def new_paths(node_count: int) -> Paths:
    distance = np.empty(node_count)
    via = np.empty(node_count, np.int64)
    distance[:] = np.inf
    via[:] = -1
    return Paths(distance, via, new_heap(node_count))


@inner_kernel
def add_source(paths: Paths, node: int, distance: float) -> None:
    if distance <= paths.distance[node]:
        paths.distance[node] = distance
        paths.via[node] = -1
        push(paths.heap, node, distance)


@inner_kernel
def settle_next(graph: Graph, weight: Floats, paths: Paths, limit: float) -> int:
    """Take the nearest waiting node and offer its neighbours paths through it, of at most `limit`."""
    distance, via, heap = paths
    node = pop(heap)
    for arc in range(graph.first[node], graph.first[node + 1]):
        head = graph.head[arc]
        edge = graph.edge[arc]
        through = distance[node] + weight[edge]
        if through < distance[head] and through <= limit:
            distance[head] = through
            via[head] = edge
            push(heap, head, through)
    return node


@inner_kernel
def forget(paths: Paths, settled: Ints) -> None:
    """Make `paths` as new, in time proportional to the search that settled these nodes."""
    for nodes in (settled, paths.heap.items[: paths.heap.size[0]]):
        for node in nodes:
            paths.distance[node] = np.inf
            paths.via[node] = -1
    clear(paths.heap)


@kernel
def spread(graph: Graph, weight: Floats, paths: Paths, sources: Ints, limit: float) -> None:
    """Lower `paths` wherever one of `sources` is nearer."""
    for source in sources:
        add_source(paths, source, 0.0)
    while paths.heap.size[0]:
        settle_next(graph, weight, paths, limit)


def shortest_paths(graph: Graph, weight: Floats, sources: Ints | list[int], limit: float = np.inf) -> Paths:
    """Find the paths from the nearest of `sources` to every node within `limit`."""
    paths = new_paths(len(graph.first) - 1)
    spread(graph, weight, paths, np.array(sources, np.int64), float(limit))
    return paths


@kernel
def trace(ends: Ints, via: Ints, node: int) -> tuple[list[int], list[int]]:
    """List the nodes and the edges from `node` back to its source."""
    nodes = [node]
    edges = [node][:0]
    while via[node] >= 0:
        edges.append(via[node])
        node = other_end(ends, via[node], node)
        nodes.append(node)
    return nodes, edges
