import math

import pytest

from fibreplan.solvers.civil import solve_civil
from fibreplan.solvers.civil.thesis import h1_paths
from fibreplan.solvers.common.errors import NoSolutionError
from support.networks import assert_feasible, brute_force_cost, random_problem, thesis_example


@pytest.mark.parametrize("method", ["h1", "h2"])
@pytest.mark.parametrize("seed", range(20))
def test_designs_are_feasible_whenever_one_exists(seed, method):
    problem = random_problem(seed, hub=seed % 2)
    optimum = brute_force_cost(problem)
    if optimum == math.inf:
        with pytest.raises(NoSolutionError):
            solve_civil(problem, method)
        return
    for layout in solve_civil(problem, method).layouts:
        assert_feasible(problem, layout)
        assert layout.cost >= optimum - 1e-9


def test_figure_4_1_pays_for_the_spur_twice_as_a_path_and_once_as_a_design():
    problem = thesis_example("figure-4-1")
    path = problem.route(0, problem.terrain())
    assert (path.cost, (path.nodes + 1).tolist()) == (185, [1, 2, 4, 5, 4, 6])
    assert solve_civil(problem, "h1").best.cost == 180


def test_figure_5_1_depends_on_the_order_of_the_pairs():
    problem = thesis_example("figure-5-1")
    assert {problem.layout_of(h1_paths(problem, order)).cost for order in ([0, 1], [1, 0])} == {686, 759}
    assert solve_civil(problem, "h1").best.cost == 686
