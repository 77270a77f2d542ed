"""The cheapest relay path between two nodes."""

from dataclasses import dataclass

import numpy as np

from ..common.kernel import Floats, Ints
from ..common.paths import shortest_paths
from .labels import new_labels
from .search import SHELTER, Terrain, cheapest_walk


@dataclass(frozen=True)
class RelayPath:
    """A walk: it may go up a spur to a shelter and back, and pays for an edge at each pass."""

    cost: float
    nodes: Ints
    edges: Ints
    shelters: Ints
    labels_made: int


def relay_path(terrain: Terrain, origin: int, destination: int, to_go: Floats | None = None) -> RelayPath | None:
    """Find the optimal path, or None. `to_go` saves recomputing the edge costs from each node to the destination."""
    if to_go is None:
        to_go = shortest_paths(terrain.graph, terrain.edge_cost, [destination]).distance
    if to_go[origin] == np.inf:
        return None
    is_target = np.zeros(len(to_go), bool)
    is_target[destination] = True
    scratch = new_labels(len(to_go))
    walk = cheapest_walk(terrain, np.array([origin], np.int64), is_target, to_go, np.inf, scratch)
    if walk.cost == np.inf:
        return None
    moves = walk.steps != SHELTER
    edges = walk.steps[moves]
    shelters = walk.nodes[1:][~moves]
    cost = terrain.edge_cost[edges].sum() + terrain.shelter_cost[shelters].sum()
    return RelayPath(float(cost), walk.nodes[np.append(True, moves)], edges, shelters, walk.labels_made)
