import math
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.solvers.civil import CivilProblem, solve_civil
from fibreplan.solvers.civil.thesis import h1, h2
from fibreplan.solvers.common.errors import NoSolutionError
from fibreplan.solvers.common.stop import Stop
from support.networks import assert_feasible, brute_force_cost, random_problem


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("seed", range(24))
def test_the_bound_is_under_the_optimum_and_the_design_meets_it(seed, method):
    problem = random_problem(seed, hub=seed % 2)
    if seed % 4 == 3:
        problem = replace(problem, reach=math.inf)
    optimum = brute_force_cost(problem)
    if optimum == math.inf:
        with pytest.raises(NoSolutionError):
            solve_civil(problem, method)
        return
    result = solve_civil(problem, method, seed=seed)
    for design in result.layouts:
        assert_feasible(problem, design)
    assert result.lower_bound <= optimum + 1e-9
    assert result.best.cost == pytest.approx(optimum)
    assert method == "auto" or result.lower_bound == pytest.approx(optimum)


def road_like(seed, shelter, side=18, terminals=35):
    random, node = np.random.default_rng(seed), np.arange(side * side).reshape(side, side)
    ends = np.vstack([np.column_stack((it[:-1].ravel(), it[1:].ravel())) for it in (node, node.T)])
    length = random.uniform(1, 5, len(ends))
    hub, *towns = random.choice(side * side, terminals, replace=False)
    return CivilProblem(ends, length, length, np.full(side * side, shelter), 32, [(it, hub) for it in towns])


@pytest.mark.parametrize("shelter", [0.0, 3.0, 100.0])
def test_beats_the_thesis_whichever_cost_dominates(shelter):
    problem = road_like(1, shelter)
    result = solve_civil(problem)
    for design in result.layouts:
        assert_feasible(problem, design)
    assert result.lower_bound <= result.best.cost < min(it.cost for it in h1(problem, Stop(), 0) + h2(problem, Stop()))


def test_one_seed_gives_one_design():
    first, second = (solve_civil(road_like(2, 10.0), seed=5) for _ in range(2))
    assert [it.edges.tolist() for it in first.layouts] == [it.edges.tolist() for it in second.layouts]
    assert first.lower_bound == second.lower_bound


@pytest.mark.parametrize("hub", [True, False])
def test_an_interrupted_search_still_gives_a_design(hub):
    problem, stop = random_problem(4, nodes=12, extra_edges=12, hub=hub), Stop()
    stop.interrupt()
    result = solve_civil(problem, stop=stop)
    assert_feasible(problem, result.best)
    assert result.lower_bound <= result.best.cost


def test_pairs_may_lie_in_separate_pieces_or_join_a_node_to_itself():
    problem = CivilProblem([(0, 1), (2, 3)], [1, 1], [3, 4], np.ones(5), 70, [(4, 4), (0, 1), (3, 2)])
    result = solve_civil(problem)
    assert (result.best.cost, result.lower_bound) == (7, 7)
    with pytest.raises(NoSolutionError) as caught:
        solve_civil(replace(problem, pairs=[(4, 4), (0, 1), (1, 2)]))
    assert caught.value.item == 2
