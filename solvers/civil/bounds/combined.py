"""The best bound that a problem's size allows."""

import math

import numpy as np

from ...common.stop import Stop
from ..problem import CivilProblem, Layout
from .covering import shelter_bound
from .pricing import new_pricing
from .subgradient import ascend
from .trenches import trench_bound

_MOST_PRICES = 50_000  # pairs x (nodes + arcs), up to which pricing each route takes seconds
_STEPS = np.geomspace(0.3, 0.001, 1200)


def lower_bound(problem: CivilProblem, known: Layout, stop: Stop, seed: int) -> float:
    bound = trench_bound(problem.reduced, problem.pairs, stop.portion(0.3), seed) + shelter_bound(problem, stop)
    is_small = len(problem.pairs) * (problem.node_count + 2 * len(problem.ends)) <= _MOST_PRICES
    if is_small and bound < known.cost * (1 - 1e-9):
        pricing = new_pricing(problem)
        bound = max(bound, ascend(pricing, pricing.item_cost, pricing.no_prices(), _STEPS, known.cost, stop).bound)
    costs = np.append(problem.edge_cost, problem.shelter_cost)
    return float(math.ceil(bound * (1 - 1e-9))) if (costs == costs.round()).all() else bound
