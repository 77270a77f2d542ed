"""What a set of cores is worth, exactly and without a MIP."""

import math
from itertools import pairwise

import numpy as np

from ..common.kernel import Flags, Ints, inner_kernel
from ..common.topology import ROUNDING
from .budget import Budget
from .pair import route_pair
from .path import Router, new_router
from .problem import CoreProblem

PATIENCE = 3_000_000  # work on one pair, wherever giving up only weakens a bound or leaves a path less tidy
_TIDYING_WORK = 300_000_000
_UNTIL_SETTLED = 2**62


class Evaluator:
    """Routes the pairs over given cores, counts the work, and remembers the best cores that it has seen."""

    def __init__(self, problem: CoreProblem) -> None:
        self.problem = problem
        equipped = len(problem.edge_nodes) + problem.count
        self.hops = min(problem.hops, equipped - 1)
        most_choices = 2 * equipped**2  # enough to ban every link on both sides
        additive = problem.objective == "path"
        self.router = new_router(problem.distance, self.hops, additive, problem.directed, most_choices)
        self.paths = np.full((len(problem.pairs), 2, self.hops + 1), -1)
        self.served = np.zeros(len(problem.pairs), bool)
        self._order = np.argsort(-problem.distance[tuple(problem.pairs.T)], kind="stable")  # the hardest first
        self.best_cores = problem.filled([])
        self.best = math.inf

    @property
    def goal(self) -> float:
        """Give the value that better cores must be below. One path, summed in two orders, is no improvement."""
        return self.best / ROUNDING

    def nodes(self, cores: list[int]) -> Ints:
        """List the nodes that paths may pass."""
        return np.array(self.problem.edge_nodes + cores, np.int64)

    def evaluate(self, cores: list[int]) -> float:
        """Find the value of these cores. Each pair that `served` then flags has two `paths` that are no worse."""
        value = _route_all(self.router, self.nodes(cores), self.problem.pairs, self._order, self.paths, self.served)
        if value < self.best:
            self.best_cores = sorted(cores)
            self.best = value
        return value

    def unserved(self, cores: list[int], limit: float, *, exactly: bool) -> int:
        """Find a pair that has no two paths below the limit, or -1. Unless `exactly`, a hard one may be missed."""
        nodes = self.nodes(cores)
        patience = _UNTIL_SETTLED if exactly else PATIENCE
        return _first_unserved(self.router, nodes, self.problem.pairs, self._order, limit, patience, self.paths[0])

    def relaxed_bound(self, budget: Budget) -> tuple[float, int]:
        """Bound the value by making every candidate a core, as far as the budget goes. Also returns the worst pair."""
        nodes = self.nodes(self.problem.candidates.tolist())
        bound = 0.0
        worst_pair = -1
        for pair in self._order.tolist():
            value = route_pair(self.router, nodes, self.problem.pairs[pair], bound, math.inf, PATIENCE, self.paths[0])
            if value > bound:
                bound = value
                worst_pair = pair
            if bound >= self.goal or budget.spent:
                break
        return bound, worst_pair

    def best_paths(self) -> list[list[list[int]]]:
        """Route each pair over the best cores, by paths as short as the value allows."""
        self.evaluate(self.best_cores)
        distance = self.router.distance
        nodes = self.nodes(self.best_cores)
        router = self.router._replace(distance=np.where(distance <= self.best, distance, np.inf), additive=True)
        patience = min(PATIENCE, _TIDYING_WORK // len(self.paths) + 1)
        for pair, paths in zip(self.problem.pairs, self.paths, strict=True):
            _, longer = self._listed(paths)
            route_pair(router, nodes, pair, 0.0, self._length(longer), patience, paths)
        return [self._listed(paths) for paths in self.paths]

    def _listed(self, paths: Ints) -> list[list[int]]:
        """List the nodes of two paths, the shorter first."""
        unpadded = [path[path >= 0].tolist() for path in paths]
        return sorted(unpadded, key=lambda path: (self._length(path), len(path)))

    def _length(self, path: list[int]) -> float:
        return float(sum(self.problem.distance[link] for link in pairwise(path)))


@inner_kernel
def _route_all(router: Router, nodes: Ints, pairs: Ints, order: Ints, paths: Ints, served: Flags) -> float:
    worst = 0.0  # a pair need do no better than the worst before it
    all_served = True
    for pair in order:
        value = route_pair(router, nodes, pairs[pair], worst, np.inf, np.int64(_UNTIL_SETTLED), paths[pair])
        served[pair] = value < np.inf
        if served[pair]:
            worst = value
        else:
            all_served = False
    return worst if all_served else np.inf


@inner_kernel
def _first_unserved(
    router: Router, nodes: Ints, pairs: Ints, order: Ints, limit: float, patience: int, paths: Ints
) -> int:
    enough = np.nextafter(limit, 0.0)
    for pair in order:
        if route_pair(router, nodes, pairs[pair], enough, limit, patience, paths) >= limit:
            return pair
    return -1
