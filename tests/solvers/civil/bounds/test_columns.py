import math

import numpy as np
import pytest
from scipy.optimize import linprog

from fibreplan.solvers.civil import CivilProblem
from fibreplan.solvers.civil.bounds.columns import column_bound
from fibreplan.solvers.civil.thesis import h1
from fibreplan.solvers.common.stop import Stop
from support.networks import brute_force_cost, random_problem, thesis_example


def all_routes(problem, node, destination, used=0.0, uses=frozenset()):
    """Every feasible walk that repeats no arc and no shelter, as a set of (edge, tail) and (site,)."""
    if node == destination:
        yield uses
        return
    if used and (node,) not in uses and problem.shelter_cost[node] < math.inf:
        yield from all_routes(problem, node, destination, 0.0, uses | {(node,)})
    for edge, side in np.argwhere(problem.ends == node).tolist():
        if (edge, node) not in uses and (further := used + problem.length[edge]) <= problem.reach:
            yield from all_routes(
                problem, int(problem.ends[edge, 1 - side]), destination, further, uses | {(edge, node)}
            )


def thesis_lp(problem):
    """LMP2 as printed, with every column: each pair both ways, and each arc at half the cost of its edge."""
    cost = {
        (edge, tail): problem.edge_cost[edge] / 2 for edge, ends in enumerate(problem.ends.tolist()) for tail in ends
    }
    cost |= {(site,): price for site, price in enumerate(problem.shelter_cost) if price < math.inf}
    pairs = problem.pairs.tolist() + problem.pairs[:, ::-1].tolist()
    routes = [(index, uses) for index, pair in enumerate(pairs) for uses in set(all_routes(problem, *pair))]
    owns = np.array([[index == pair for index, _ in routes] for pair in range(len(pairs))], float)
    makes = np.array([[use in uses for _, uses in routes] for use in cost], float)
    limits = np.vstack([np.hstack((makes * row, -np.eye(len(cost)))) for row in owns])
    once = np.hstack((owns, np.zeros((len(pairs), len(cost)))))
    return linprog([0] * len(routes) + [*cost.values()], limits, np.zeros(len(limits)), once, np.ones(len(pairs))).fun


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_is_the_optimum_of_the_thesis_lp(seed):
    problem = random_problem(seed, nodes=5, extra_edges=1)
    if brute_force_cost(problem) == math.inf:
        assert column_bound(problem, Stop()) == math.inf
    else:
        assert column_bound(problem, Stop()) == pytest.approx(thesis_lp(problem))


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_under_the_optimum_at_any_gap_and_when_stopped(seed):
    problem = random_problem(seed, extra_edges=seed % 5, pairs=4, hub=seed % 2)
    optimum = brute_force_cost(problem)
    bound = column_bound(problem, Stop())
    assert column_bound(problem, Stop(0)) <= bound <= optimum + 1e-9
    if optimum < math.inf:
        rough = column_bound(problem, Stop(), 0.05, h1(problem, Stop(), 0)[0])
        assert 0.95 * bound - 1e-9 <= rough <= bound * (1 + 1e-6)


def test_a_spur_and_a_trench_used_both_ways_are_paid_once():
    ends = [(0, 1), (1, 2), (1, 3)]
    pairs = [(0, 2), (2, 0)]
    problem = CivilProblem(ends, [6, 6, 2], [1, 2, 4], [math.inf, math.inf, math.inf, 8], 8, pairs)
    assert column_bound(problem, Stop()) == pytest.approx(15)


def test_figure_5_1():
    problem = thesis_example("figure-5-1")
    assert column_bound(problem, Stop()) == pytest.approx(686)
