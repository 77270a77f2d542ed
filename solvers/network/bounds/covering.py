"""A lower bound on the cost of shelters alone: the dual of the LP that puts a shelter in every ring.

Each ring gets a price, such that the rings through a site never cost more in all than a shelter there.
The LP sees only the sites that have been overcharged so far, but each answer is checked against all of them.
"""

import math

import numpy as np
from scipy.sparse import coo_array

from ...graph import as_array
from ...highs import Model
from ...kernel import Floats, Ints, kernel
from ...stop import Stop
from ..problem import NetworkProblem
from .rings import Rings, find_rings

_MOST_ROUNDS = 60
_CLOSE = 1e-4
_SAFETY = 1 - 1e-9  # covers the rounding of the sums


def shelter_bound(problem: NetworkProblem, stop: Stop) -> float:
    """No feasible design spends less than this on shelters."""
    cost = problem.shelter_cost
    prices = np.unique(cost[(cost > 0) & np.isfinite(cost)])
    if not (len(prices) and len(problem.pairs) and 0 < problem.reach < math.inf) or stop.seconds_left() == 0:
        return 0.0
    unit, rings = float(np.median(prices)), find_rings(problem, stop)
    if not len(rings.start):
        return 0.0
    bound = _best_packing(rings, cost / unit, len(prices) == 1, stop)
    return bound * unit


def _best_packing(rings: Rings, cost: Floats, whole: bool, stop: Stop) -> float:
    """With `whole`, every shelter costs 0 or 1, and so a bound may be rounded up."""
    rounded = (lambda value: float(math.ceil(value))) if whole else float
    most = _cheapest_sites(rings, cost)
    most[np.isinf(most)] = 0  # the problem is infeasible, which is not for a bound to report
    model = Model(interruptible=False, presolve="off")
    model.add_columns(-np.ones(len(most)), upper=most)
    price, best = most, 0.0
    for _ in range(_MOST_ROUNDS):
        excess, sites = _overcharges(rings, price, cost)
        best = max(best, rounded((price / excess).sum() * _SAFETY))
        if best >= rounded(price.sum() * (1 - _CLOSE)):
            break
        sites = np.unique(sites[excess > 1 + _CLOSE / 2])
        row, column = _memberships(rings, sites, len(cost))
        model.add_rows(coo_array((np.ones(len(row)), (row, column)), (len(sites), len(most))), upper=cost[sites])
        values = model.solve(stop).values
        if values is None:
            break
        price = np.clip(values, 0, most)
    return best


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


@kernel
def _memberships(rings: Rings, sites: Ints, node_count: int) -> tuple[Ints, Ints]:
    """Every pair of an index into `sites` and a ring that holds that site."""
    index_of, wanted = np.empty(node_count, np.int64), np.zeros(node_count, np.bool_)
    for index in range(len(sites)):
        index_of[sites[index]], wanted[sites[index]] = index, True
    indices, holders, first = [0][:0], [0][:0], 0
    for position, node in enumerate(rings.nodes):
        if wanted[node]:
            while first < len(rings.end) and rings.end[first] <= position:
                first += 1
            ring = first
            while ring < len(rings.start) and rings.start[ring] <= position:
                indices.append(index_of[node])
                holders.append(ring)
                ring += 1
    return as_array(indices), as_array(holders)
