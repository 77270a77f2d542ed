"""Verifies core nodes and their paths, with none of the solver's code."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise, permutations

import networkx as nx

from ...solvers.cores import CorePlacement, CoreProblem
from ..model.networks import ExistingNetwork
from ..support.errors import FibreplanError, some_of

_Length = Callable[[int, int], float]


def verify_cores(network: ExistingNetwork, problem: CoreProblem, placement: CorePlacement, *, by_links: bool) -> None:
    """Raise an error if the answer is wrong. With `by_links`, distances are measured anew along the network."""
    length = _length_along(network) if by_links else lambda tail, head: float(problem.distance[tail, head])
    if faults := list(_faults(network.names, problem, placement, length)):
        raise FibreplanError(
            f"The answer failed its check, which is a bug. Please report it: {some_of(faults, 3, '; ')}"
        )


def _length_along(network: ExistingNetwork) -> _Length:
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(len(network.names)))
    for (start, end), km in zip(network.topology.ends.tolist(), network.topology.length.tolist(), strict=True):
        graph.add_edge(start, end, weight=km)
    lengths_from = cache(lambda node: nx.single_source_dijkstra_path_length(graph, node))
    return lambda tail, head: lengths_from(tail).get(head, math.inf)


def _faults(names: list[str], problem: CoreProblem, placement: CorePlacement, length: _Length) -> Iterator[str]:
    equipped = {*problem.edge_nodes, *placement.cores}
    if not len(equipped) - len(problem.edge_nodes) == len(placement.cores) == problem.count:
        yield f"there are not {problem.count} different cores"
    as_key = tuple if problem.directed else frozenset

    def ends_of(path: list[int]) -> object:
        return as_key((path[0], path[-1]))

    paths_between = {ends_of(paths[0]): paths for paths in placement.paths}
    worst = 0.0
    for origin, target in permutations(problem.edge_nodes, 2):
        pair = as_key((origin, target))
        label = f"{names[origin]} to {names[target]}"
        paths = paths_between.get(pair, [])
        if len(paths) != 2 or any(ends_of(path) != pair for path in paths):
            yield f"{label} lacks a path"
        links = [as_key(link) for path in paths for link in pairwise(path)]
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
