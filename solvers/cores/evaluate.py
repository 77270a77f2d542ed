"""What a set of cores is worth, exactly and without a MIP."""

import math
from itertools import pairwise

import numpy as np

from ..common.kernel import Flags, Ints, inner_kernel
from ..common.stop import Stop
from ..common.topology import ROUNDING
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
        depth = 2 * equipped**2  # enough to ban every link on both sides
        self.router = new_router(problem.distance, self.hops, problem.objective == "path", problem.directed, depth)
        self.paths = np.full((len(problem.pairs), 2, self.hops + 1), -1)
        self.served = np.zeros(len(problem.pairs), bool)
        self._order = np.argsort(-problem.distance[tuple(problem.pairs.T)], kind="stable")  # the hardest first
        self.best_cores, self.best = problem.filled([]), math.inf

    @property
    def goal(self) -> float:
        """What better cores must be below. One way, summed in two orders, is no improvement on itself."""
        return self.best / ROUNDING

    def nodes(self, cores: list[int]) -> Ints:
        return np.array(self.problem.edge_nodes + cores, np.int64)

    def evaluate(self, cores: list[int]) -> float:
        """Leaves in `paths` two paths, no worse than the value, for each pair that `served` flags."""
        value = _route_all(self.router, self.nodes(cores), self.problem.pairs, self._order, self.paths, self.served)
        if value < self.best:
            self.best_cores, self.best = sorted(cores), value
        return value

    def unserved(self, cores: list[int], limit: float, *, exactly: bool) -> int:
        """A pair that has no two paths below the limit, or -1. Unless `exactly`, a hard one may be missed."""
        nodes, patience = self.nodes(cores), _UNTIL_SETTLED if exactly else PATIENCE
        return _first_unserved(self.router, nodes, self.problem.pairs, self._order, limit, patience, self.paths[0])

    def relaxed_bound(self, budget: "Budget") -> tuple[float, int]:
        """The value if every candidate were a core, as far as the budget proves it, and the pair that sets it."""
        nodes, bound, worst = self.nodes(self.problem.candidates.tolist()), 0.0, -1
        for pair in self._order.tolist():
            value = route_pair(self.router, nodes, self.problem.pairs[pair], bound, math.inf, PATIENCE, self.paths[0])
            if value > bound:
                bound, worst = value, pair
            if bound >= self.goal or budget.spent:
                break
        return bound, worst

    def best_paths(self) -> list[list[list[int]]]:
        """Over the best cores, and shortened as far as the value allows."""
        self.evaluate(self.best_cores)
        distance, nodes = self.router.distance, self.nodes(self.best_cores)
        router = self.router._replace(distance=np.where(distance <= self.best, distance, np.inf), additive=True)
        patience = min(PATIENCE, _TIDYING_WORK // len(self.paths) + 1)
        for pair, paths in zip(self.problem.pairs, self.paths, strict=True):
            route_pair(router, nodes, pair, 0.0, self._length(self._listed(paths)[1]), patience, paths)
        return [self._listed(paths) for paths in self.paths]

    def _listed(self, paths: Ints) -> list[list[int]]:
        return sorted((path[path >= 0].tolist() for path in paths), key=lambda it: (self._length(it), len(it)))

    def _length(self, path: list[int]) -> float:
        return float(sum(self.problem.distance[link] for link in pairwise(path)))


class Budget:
    """An amount of work from now on or, where the stop has one, its time limit. A unit is about one link looked at."""

    def __init__(self, evaluator: Evaluator, stop: Stop, work: float) -> None:
        self._evaluator, self._stop, self._work = evaluator, stop, work
        self._counter = evaluator.router.work
        self._start = int(self._counter[0])

    @property
    def spent(self) -> bool:
        return self._work <= 0 or self._stop.progress(int(self._counter[0]) - self._start, self._work) >= 1

    def charge(self, work: int) -> None:
        self._counter[0] += work

    def portion(self, share: float) -> "Budget":
        """A share of what is left."""
        left = self._work - (int(self._counter[0]) - self._start) if self._stop.time_limit is None else self._work
        return Budget(self._evaluator, self._stop.portion(share), share * left)


@inner_kernel
def _route_all(router: Router, nodes: Ints, pairs: Ints, order: Ints, paths: Ints, served: Flags) -> float:
    worst, all_served = 0.0, True  # a pair need do no better than the worst before it
    for pair in order:
        value = route_pair(router, nodes, pairs[pair], worst, np.inf, np.int64(_UNTIL_SETTLED), paths[pair])
        served[pair] = value < np.inf
        worst, all_served = (value, all_served) if served[pair] else (worst, False)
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
