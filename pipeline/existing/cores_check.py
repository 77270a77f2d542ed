"""Verifies core nodes and their paths, with none of the solver's code."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise, permutations

import networkx as nx

from ...solvers.cores import CorePlacement, CoreProblem
from ..support.errors import FibreplanError, some_of
from .network import ExistingNetwork

_Length = Callable[[int, int], float]


def verify_cores(network: ExistingNetwork, problem: CoreProblem, placement: CorePlacement, *, by_links: bool) -> None:
    """With `by_links`, distances are measured anew along the network's links."""
    length = _measured(network) if by_links else lambda tail, head: float(problem.distance[tail, head])
    if faults := list(_faults(network.names, problem, placement, length)):
        raise FibreplanError(
            f"The answer failed its check, which is a bug. Please report it: {some_of(faults, 3, '; ')}"
        )


def _measured(network: ExistingNetwork) -> _Length:
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(len(network.names)))
    graph.add_weighted_edges_from(zip(*network.topology.ends.T.tolist(), network.topology.length.tolist(), strict=True))
    lengths_from = cache(lambda node: nx.single_source_dijkstra_path_length(graph, node))
    return lambda tail, head: lengths_from(tail).get(head, math.inf)


def _faults(names: list[str], problem: CoreProblem, placement: CorePlacement, length: _Length) -> Iterator[str]:
    equipped = {*problem.edge_nodes, *placement.cores}
    if not len(equipped) - len(problem.edge_nodes) == len(placement.cores) == problem.count:
        yield f"there are not {problem.count} different cores"
    key = tuple if problem.directed else frozenset
    served = {key((paths[0][0], paths[0][-1])): paths for paths in placement.paths}
    worst = 0.0
    for pair in permutations(problem.edge_nodes, 2):
        paths, label = served.get(key(pair), []), f"{names[pair[0]]} to {names[pair[1]]}"
        links = [key(link) for path in paths for link in pairwise(path)]
        if len(paths) != 2 or any(key((path[0], path[-1])) != key(pair) for path in paths):
            yield f"{label} lacks a path"
        if len(set(links)) < len(links):
            yield f"{label} takes a link twice"
        for path in paths:
            if len(path) - 1 > problem.hops or not equipped.issuperset(path):
                yield f"{label} takes too many hops, or passes a node that is no core"
            lengths = [length(*link) for link in pairwise(path)]
            worst = max(worst, sum(lengths) if problem.objective == "path" else max(lengths, default=0))
    if math.isinf(worst) or not math.isclose(worst, placement.objective, rel_tol=1e-9):
        yield f"the objective is {worst}, not {placement.objective}"
    if placement.lower_bound > placement.objective:
        yield "the lower bound is above the objective"
