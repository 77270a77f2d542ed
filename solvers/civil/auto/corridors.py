"""Narrows a large road graph down to the corridors that a good layout might use."""

import numpy as np

from ...common.graph import Graph, flags_at, other_end
from ...common.kernel import Flags, Floats, Ints, inner_kernel
from ...common.regions import find_regions
from ...steiner.trees import pruned
from ..problem import CivilProblem

_POINTS_A_TERMINAL = 2


def corridors(problem: CivilProblem, built: list[Ints], random: np.random.Generator) -> Ints:
    """Choose the edges of some layouts, and the cheapest ways between neighbouring parts of the first."""
    usable = np.where(problem.length <= problem.terrain_reach, problem.edge_cost, np.inf)
    nodes = problem.ends[built[0]].ravel()
    anchors = problem.terminals
    shares = problem.edge_cost[built[0]].repeat(2) + 1e-9
    points = random.choice(nodes, _POINTS_A_TERMINAL * len(anchors), p=shares / shares.sum())
    if problem.shelter_cost.any():
        points = np.append(points, np.flatnonzero(problem.shelter_cost == 0))
    chosen = flags_at(len(usable), np.concatenate(built))
    for sources in (anchors, np.union1d(anchors, points)):
        region = _bridge(problem.graph, usable, sources, sources, chosen)
    _bridge(problem.graph, usable, nodes, region[nodes], chosen)
    keep = flags_at(problem.node_count, anchors) | (problem.shelter_cost == 0)
    return pruned(problem.ends, np.flatnonzero(chosen), keep)


def _bridge(graph: Graph, cost: Floats, sources: Ints, labels: Ints, chosen: Flags) -> Ints:
    """Choose the cheapest path between each two regions that touch. Returns each node's region."""
    regions = find_regions(graph, cost, sources, labels)
    _choose_paths(graph.ends, regions.via, regions.bridges, chosen)
    return regions.label


@inner_kernel
def _choose_paths(ends: Ints, via: Ints, bridges: Ints, chosen: Flags) -> None:
    for bridge in bridges:
        chosen[bridge] = True
        for node in ends[bridge]:
            while via[node] >= 0:
                chosen[via[node]] = True
                node = other_end(ends, via[node], node)
