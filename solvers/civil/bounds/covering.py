"""A lower bound on the cost of shelters alone: the dual of the LP that puts a shelter in every ring.

Each ring gets a price, such that the rings through a site never cost more in all than a shelter there.
The LP sees only the sites that have been overcharged so far, but each answer is checked against all of them.
"""

import math

import numpy as np
from scipy.sparse import coo_array

from ...common.highs import Model
from ...common.kernel import Flags, Floats, Ints, kernel
from ...common.stop import Stop
from ..problem import CivilProblem
from .bands import Rings, find_rings, memberships
from .whole import whole_cover_bound

_MOST_ROUNDS = 60
_CLOSE = 1e-4
_SAFETY = 1 - 1e-9  # covers the rounding of the sums


def shelter_bound(problem: CivilProblem, stop: Stop) -> float:
    """No feasible design spends less than this on shelters."""
    cost = problem.shelter_cost
    prices = np.unique(cost[(cost > 0) & np.isfinite(cost)])
    if not (len(prices) and len(problem.pairs) and 0 < problem.reach < math.inf) or stop.seconds_left() == 0:
        return 0.0
    unit, rings = float(np.median(prices)), find_rings(problem, stop)
    if not len(rings.start):
        return 0.0
    bound, priced = _best_prices(rings, cost / unit, stop)
    if priced.any() and stop.seconds_left() > 0:
        rings = rings._replace(start=rings.start[priced], end=rings.end[priced])
        bound = max(bound, whole_cover_bound(rings, cost / unit, stop))
    return unit * (math.ceil(bound) if len(prices) == 1 else bound)


def _best_prices(rings: Rings, cost: Floats, stop: Stop) -> tuple[float, Flags]:
    """The greatest sum of feasible prices found, and which rings the last LP priced."""
    most = _cheapest_sites(rings, cost)
    most[np.isinf(most)] = 0  # the problem is infeasible, which is not for a bound to report
    model = Model(interruptible=False, presolve="off")
    model.add_columns(-np.ones(len(most)), upper=most)
    price, best = most, 0.0
    for _ in range(_MOST_ROUNDS):
        excess, sites = _overcharges(rings, price, cost)
        best = max(best, float((price / excess).sum()) * _SAFETY)
        if best >= price.sum() * (1 - _CLOSE):
            break
        sites = np.unique(sites[excess > 1 + _CLOSE / 2])
        row, column = memberships(rings, sites, len(cost))
        model.add_rows(coo_array((np.ones(len(row)), (row, column)), (len(sites), len(most))), upper=cost[sites])
        values = model.solve(stop).values
        if values is None:
            break
        price = np.clip(values, 0, most)
    return best, price > 0


@kernel
def _cheapest_sites(rings: Rings, cost: Floats) -> Floats:
    cheapest = np.empty(len(rings.start))
    for ring in range(len(cheapest)):
        least = np.inf
        for node in rings.nodes[rings.start[ring] : rings.end[ring]]:
            least = min(least, cost[node])
        cheapest[ring] = least
    return cheapest


@kernel
def _overcharges(rings: Rings, price: Floats, cost: Floats) -> tuple[Floats, Ints]:
    """By ring, its most overcharged site and by what factor. Dividing by the factors makes the prices feasible."""
    charge = np.zeros(len(cost))
    for ring in range(len(price)):
        if price[ring] > 0:
            for node in rings.nodes[rings.start[ring] : rings.end[ring]]:
                charge[node] += price[ring]
    excess, site = np.ones(len(price)), np.zeros(len(price), np.int64)
    for ring in range(len(price)):
        if price[ring] > 0:
            for node in rings.nodes[rings.start[ring] : rings.end[ring]]:
                if charge[node] > excess[ring] * cost[node]:
                    excess[ring], site[ring] = charge[node] / cost[node], node
    return excess, site
