import math
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.solvers.civil import CivilProblem
from fibreplan.solvers.civil.bounds.covering import shelter_bound
from fibreplan.solvers.common.stop import Stop
from support.networks import _distances, _joins_all, _subsets, random_problem


def road(shelter_cost, reach=3.0, length=1.0):
    count = len(shelter_cost)
    ends = np.column_stack((np.arange(count - 1), np.arange(1, count)))
    return CivilProblem(ends, np.full(count - 1, length), np.zeros(count - 1), shelter_cost, reach, [(count - 1, 0)])


def least_shelter_cost(problem):
    distance = _distances(problem, range(len(problem.ends)))
    choices = _subsets(np.flatnonzero(np.isfinite(problem.shelter_cost)).tolist(), problem.shelter_cost)
    return next((cost for cost, shelters in choices if _joins_all(problem, distance, shelters)), math.inf)


@pytest.mark.parametrize("costs", ["mixed", "equal"])
@pytest.mark.parametrize("hub", [False, True])
def test_the_bound_is_under_the_least_shelter_cost_and_mostly_near_it(hub, costs):
    bounds = optima = 0
    for seed in range(60):
        problem = random_problem(seed, nodes=11, extra_edges=seed % 4, pairs=4, hub=hub)
        cost = problem.shelter_cost
        cost = np.where(np.isfinite(cost), 7.0, cost) if costs == "equal" else cost
        cost[seed % 11] = 0
        problem = replace(problem, shelter_cost=cost, reach=55)
        bound = shelter_bound(problem, Stop())
        optimum = least_shelter_cost(problem)
        assert 0 <= bound <= optimum + 1e-9 and math.isfinite(bound)
        if optimum < math.inf:
            bounds = bounds + bound
            optima = optima + optimum
    assert bounds > 0.7 * optima


@pytest.mark.parametrize(("nodes", "shelters"), [(4, 0), (5, 1), (7, 1), (8, 2), (31, 9)])
def test_a_hop_may_use_the_whole_reach(nodes, shelters):
    assert shelter_bound(road(np.full(nodes, 5.0), reach=0.3, length=0.1), Stop()) == 5 * shelters


def test_there_is_nothing_to_prove_without_a_reach_or_without_time():
    assert shelter_bound(road(np.ones(20), reach=math.inf), Stop()) == 0
    assert shelter_bound(road(np.ones(20)), Stop(0)) == 0


def test_shelters_are_not_bought_in_halves():
    # Three sites each serve two of three terminals, so the LP buys half of each for 16.5.
    ends = [(1, 4), (1, 5), (2, 5), (2, 6), (3, 6), (3, 4), (4, 0), (5, 0), (6, 0)]
    shelter_cost = [math.inf] * 4 + [10, 11, 12]
    problem = CivilProblem(ends, np.ones(9), np.ones(9), shelter_cost, 1, [(1, 0), (2, 0), (3, 0)])
    assert shelter_bound(problem, Stop()) == pytest.approx(21, rel=1e-5)
