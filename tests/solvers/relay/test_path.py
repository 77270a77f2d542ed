import math
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.solvers.civil import CivilProblem
from fibreplan.solvers.relay import relay_path
from support.networks import expanded_graph_cost, random_problem


@pytest.mark.parametrize("seed", range(60))
def test_equals_the_expanded_graph_method(seed):
    problem = random_problem(seed, nodes=14, extra_edges=seed % 9)
    problem = replace(problem, length=problem.length.round())
    origin, destination = problem.pairs[0].tolist()
    # Scaling by an irrational number makes the lengths real-valued and leaves the optimum as it is.
    scaled = replace(problem, length=problem.length * math.pi, reach=problem.reach * math.pi)
    path = relay_path(scaled.terrain(), origin, destination)
    assert (path.cost if path else math.inf) == pytest.approx(expanded_graph_cost(problem, origin, destination))
    if path:
        assert [path.nodes[0], path.nodes[-1]] == [origin, destination]
        steps = np.column_stack((path.nodes[:-1], path.nodes[1:]))
        assert (np.sort(problem.ends[path.edges]) == np.sort(steps)).all()


def test_goes_up_a_spur_and_pays_for_it_twice():
    problem = CivilProblem([(0, 1), (1, 2), (1, 3)], [50, 50, 10], [5, 5, 3], [np.inf] * 3 + [7], 70, [(0, 2)])
    path = relay_path(problem.terrain(), 0, 2)
    assert (path.cost, path.nodes.tolist(), path.shelters.tolist()) == (23, [0, 1, 3, 1, 2], [3])
