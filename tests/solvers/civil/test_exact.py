import math
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.pipeline.ingest.instances import read_instance
from fibreplan.solvers.civil import CivilProblem
from fibreplan.solvers.civil.exact import solve_exact
from fibreplan.solvers.common.errors import TooLargeError
from fibreplan.solvers.common.stop import Stop
from support import shared_data
from support.networks import assert_feasible, brute_force_cost, random_problem, thesis_example


def everything(problem):
    return problem.layout(np.arange(len(problem.ends)), np.flatnonzero(np.isfinite(problem.shelter_cost)))


@pytest.mark.parametrize("kind", ["real", "whole", "steiner"])
@pytest.mark.parametrize("hub", [False, True])
def test_the_design_and_the_bound_equal_the_optimum(kind, hub):
    for seed in range(25):
        problem = random_problem(seed, pairs=4, hub=hub)
        if kind == "whole":
            costs = {name: getattr(problem, name).round(-1) / 10 for name in ("edge_cost", "shelter_cost")}
            problem = replace(problem, length=problem.length.round(-1) - 10, reach=40, **costs)
        elif kind == "steiner":
            problem = replace(problem, reach=math.inf)
        if (optimum := brute_force_cost(problem)) < math.inf:
            layout, bound = solve_exact(problem, Stop(), everything(problem))
            assert_feasible(problem, layout)
            assert (layout.cost, bound) == pytest.approx((optimum, optimum))


class StopAfterLooks(Stop):
    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def seconds_left(self):
        self.looks -= 1
        return math.inf if self.looks >= 0 else 0.0


@pytest.mark.parametrize("reach", [70, math.inf])
def test_the_bound_holds_wherever_the_search_is_stopped(reach):
    for seed in range(12):
        problem = replace(random_problem(seed, extra_edges=4, pairs=5), reach=reach)
        optimum = brute_force_cost(problem)
        for looks in range(6) if optimum < math.inf else ():
            layout, bound = solve_exact(problem, StopAfterLooks(looks), everything(problem))
            assert_feasible(problem, layout)
            assert 0 <= bound <= optimum + 1e-9


@pytest.mark.parametrize(("name", "optimum"), [("figure-4-1", 180), ("figure-5-1", 686)])
def test_known_optima_are_proven(name, optimum):
    problem = thesis_example(name)
    layout, bound = solve_exact(problem, Stop(), everything(problem))
    assert layout.cost == bound == optimum


def test_a_grid_of_the_thesis_is_proven():
    problem = read_instance(shared_data("relay/grid6x6-k5-1.json")).problem
    layout, bound = solve_exact(problem, Stop(), everything(problem))
    assert layout.cost == bound == 503


@pytest.mark.parametrize("reach", [5, math.inf])
def test_a_large_problem_is_refused(reach):
    ends = np.column_stack((np.arange(5000), np.arange(1, 5001)))
    problem = CivilProblem(ends, np.ones(5000), np.ones(5000), np.ones(5001), reach, ends[::10])
    with pytest.raises(TooLargeError, match="500 pairs"):
        solve_exact(problem, Stop(), everything(problem))
