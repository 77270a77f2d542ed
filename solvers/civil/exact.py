"""Optimal layouts for small problems: branch and bound on the directed model of thesis 5.3.3."""

import heapq
import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..common.kernel import Floats
from ..common.stop import Stop
from .bounds.flows import solve_by_flows
from .bounds.pricing import new_pricing
from .bounds.subgradient import ascend
from .problem import CivilProblem, Layout
from .thesis import h1_paths

_CLOSE = 1e-7
_ROOT_STEPS = np.geomspace(0.3, 0.003, 500)
_BRANCH_STEPS = np.geomspace(0.25, 0.025, 50)
_MOST_STORED_PRICES = 100_000_000


def solve_exact(problem: CivilProblem, stop: Stop, start: Layout) -> tuple[Layout, float]:
    """Find the best layout from the feasible `start`, and a proven bound: its cost, unless stopped.

    Raises TooLargeError on a problem of regional size.
    """
    if start.cost == 0 or (problem.pairs[:, 0] == problem.pairs[:, 1]).all():
        return problem.layout_of([]) if start.cost else start, 0.0
    if problem.reach >= problem.length.sum():
        return solve_by_flows(problem, stop, start)
    return _Tree(problem, stop, start).search()


class _Branch(NamedTuple):
    bound: float
    serial: int  # breaks ties
    fixed: dict[int, float]  # by item: nothing if it is bought, infinity if it is forbidden
    prices: Floats


class _Tree:
    """A branch buys an item, which is then free to all, or forbids it. The lowest bound is explored first."""

    def __init__(self, problem: CivilProblem, stop: Stop, start: Layout) -> None:
        self._problem = problem
        self._stop = stop
        self._best = start
        self._pricing = new_pricing(problem)
        finite = self._pricing.item_cost[np.isfinite(self._pricing.item_cost)]
        self._whole = bool((finite == np.round(finite)).all())
        self._serial = itertools.count()
        self._open = [_Branch(0.0, next(self._serial), {}, self._pricing.no_prices())]

    def search(self) -> tuple[Layout, float]:
        while self._open and self._open[0].bound < self._cutoff():
            if self._stop.seconds_left() == 0:
                bound = self._open[0].bound
                return self._best, float(math.ceil(bound * (1 - 1e-9))) if self._whole else bound
            branch = heapq.heappop(self._open)
            self._explore(branch.bound, branch.fixed, branch.prices)
        return self._best, self._best.cost

    def _cutoff(self) -> float:
        """Find the bound from which a branch holds no cheaper layout."""
        cost = self._best.cost
        return min(cost * (1 - _CLOSE), cost * (1 + 1e-9) - 1) if self._whole else cost * (1 - _CLOSE)

    def _explore(self, bound: float, fixed: dict[int, float], prices: Floats) -> None:
        cost = self._pricing.item_cost.copy()
        paid = sum(cost[item] for item, price in fixed.items() if price == 0)
        cost[list(fixed)] = list(fixed.values())
        steps = _BRANCH_STEPS if fixed else _ROOT_STEPS
        state = ascend(self._pricing, cost, prices, steps, self._cutoff() - paid, self._stop)
        bound = max(bound, paid + state.bound)
        if bound >= self._cutoff():
            return
        bought = np.maximum.reduceat(state.usage.max(axis=0), self._pricing.first_use[:-1])
        self._round(cost, bought)
        undecided = np.flatnonzero((cost > 0) & np.isfinite(cost))
        if len(undecided):
            # The small term still picks an item in use when all are bought whole.
            doubt = cost[undecided] * bought[undecided] * (1.001 - bought[undecided])
            item = int(undecided[doubt.argmax()])
            if len(self._open) * prices.size < _MOST_STORED_PRICES:
                prices = state.prices
            for price in (0.0, math.inf):
                heapq.heappush(self._open, _Branch(bound, next(self._serial), {**fixed, item: price}, prices))

    def _round(self, cost: Floats, bought: Floats) -> None:
        """Look for a better layout among the items that the relaxation favours."""
        problem = self._problem
        left = cost * (1 + 1e-9 - bought)
        guided = replace(problem, edge_cost=left[: len(problem.ends)], shelter_cost=left[len(problem.ends) :])
        layout = problem.layout_of(h1_paths(guided, range(len(problem.pairs))))
        if layout.cost < self._best.cost:
            self._best = layout
