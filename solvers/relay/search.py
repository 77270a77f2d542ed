"""The label-setting kernel.

Labels are settled in order of cost plus an estimate of the cost to go. A label is then dominated exactly
when its node was already settled with no more of the reach used, so one number a node is enough.
"""

from typing import NamedTuple

import numpy as np

from ..common.graph import Graph
from ..common.heap import clear
from ..common.kernel import Flags, Floats, Ints, inner_kernel, kernel
from .labels import Labels, doubled, offer, take_cheapest

SHELTER = -1  # a step that regenerates the signal where it stands; any other step is an edge
_EXHAUSTED = -1  # in place of a label: no target can be reached
_FULL = -2  # likewise: there is no room for more labels


class Terrain(NamedTuple):
    """What a walk pays and how far it may run. A shelter cost of infinity forbids the site."""

    graph: Graph
    length: Floats
    edge_cost: Floats
    shelter_cost: Floats
    reach: float


class Walk(NamedTuple):
    """Step i leads from `nodes[i]` to `nodes[i + 1]`. The cost is infinite where no walk exists."""

    cost: float
    nodes: Ints
    steps: Ints
    labels_made: int


@kernel
def cheapest_walk(
    terrain: Terrain, sources: Ints, is_target: Flags, to_go: Floats, limit: float, labels: Labels
) -> Walk:
    """Find the cheapest walk from any source to any target that costs less than `limit`.

    `to_go` must be a consistent estimate; zeros will do. `labels` is scratch, and is left as it was found.
    """
    for source in sources:
        offer(labels, source, to_go[source], 0.0, -1, SHELTER)
    last = _settle(terrain, is_target, to_go, limit, labels)
    pool = labels
    while last == _FULL:
        pool = doubled(pool)
        last = _settle(terrain, is_target, to_go, limit, pool)
    walk = _walk_to(pool, last)
    for label in range(pool.made[0]):
        labels.least_used[pool.node[label]] = np.inf
        labels.cheapest[pool.node[label]] = -1
    labels.made[0] = 0
    clear(labels.heap)
    return walk


@inner_kernel
def _settle(terrain: Terrain, is_target: Flags, to_go: Floats, limit: float, labels: Labels) -> int:
    """Settle labels until one lies at a target, and return it."""
    graph, length, edge_cost, shelter_cost, reach = terrain
    least_used = labels.least_used
    while labels.heap.size[0]:
        node = labels.heap.items[0]
        if labels.made[0] + graph.first[node + 1] - graph.first[node] >= len(labels.key):
            return _FULL
        label = take_cheapest(labels)
        if is_target[node]:
            return label
        key = labels.key[label]
        used = labels.used[label]
        # Only a node's cheapest label is worth regenerating.
        if least_used[node] == np.inf and used > 0 and key + shelter_cost[node] < limit:
            offer(labels, node, key + shelter_cost[node], 0.0, label, SHELTER)
        least_used[node] = used
        for arc in range(graph.first[node], graph.first[node + 1]):
            head = graph.head[arc]
            edge = graph.edge[arc]
            further = used + length[edge]
            if further <= reach and further < least_used[head]:
                dearer = key + max(0.0, edge_cost[edge] + to_go[head] - to_go[node])
                if dearer < limit:
                    offer(labels, head, dearer, further, label, edge)
    return _EXHAUSTED


@kernel
def _walk_to(labels: Labels, last: int) -> Walk:
    count = 0
    label = last
    while label >= 0:
        count = count + 1
        label = labels.parent[label]
    nodes = np.empty(count, np.int64)
    steps = np.empty(count, np.int64)
    label = last
    for position in range(count - 1, -1, -1):
        nodes[position] = labels.node[label]
        steps[position] = labels.step[label]
        label = labels.parent[label]
    return Walk(labels.key[last] if last >= 0 else np.inf, nodes, steps[1:], labels.made[0])
