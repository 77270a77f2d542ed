"""The cuts of given routes: the nodes strictly inside each stretch that is longer than the reach."""

import math
from itertools import pairwise

import numpy as np

from ...common.errors import NoSolutionError
from ...common.kernel import Flags, Floats
from ...common.topology import Topology
from .cover import Cut, minimal_cuts
from .hops import first_beyond


def route_positions(topology: Topology, routes: list[list[int]]) -> list[Floats]:
    """Measure, for each route, how far along it each node lies."""
    shortest: dict[tuple[int, int], float] = {}
    for (start, end), length in zip(topology.ends.tolist(), topology.length.tolist(), strict=True):
        shortest[start, end] = shortest[end, start] = min(length, shortest.get((start, end), math.inf))
    positions = []
    for number, route in enumerate(routes, 1):
        if len(route) == 0 or not 0 <= min(route) <= max(route) < topology.node_count:
            raise ValueError(f"Route {number} must list nodes of the network.")
        if len(set(route)) < len(route):
            raise ValueError(f"Route {number} passes a node twice. Split it into routes that do not.")
        if not all(step in shortest for step in pairwise(route)):
            raise ValueError(f"Route {number} steps between two nodes that no link joins.")
        positions.append(np.cumsum([0.0, *(shortest[step] for step in pairwise(route))]))
    return positions


def route_windows(routes: list[list[int]], positions: list[Floats], reach: float, candidates: Flags) -> list[Cut]:
    """List the windows. Sites serve the routes exactly when they hit all of these."""
    allowed = frozenset(np.flatnonzero(candidates).tolist())
    windows: dict[Cut, None] = {}
    for index, (route, along) in enumerate(zip(routes, positions, strict=True)):
        for start, (end, next_end) in enumerate(pairwise(first_beyond(along, reach).tolist())):
            if end == next_end:
                continue  # the next stretch lies inside this one, or the route's end is within reach
            if end == start + 1:
                raise NoSolutionError("a link of the route is longer than the reach", index)
            window = frozenset(route[start + 1 : end]) & allowed
            if not window:
                raise NoSolutionError("the route runs beyond the reach without passing a candidate site", index)
            windows[window] = None
    return minimal_cuts(windows)
