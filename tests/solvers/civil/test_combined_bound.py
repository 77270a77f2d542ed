"""`solve_civil` caps its bound at its design's cost, which would hide a wrong one; here nothing does."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.solvers.civil.bounds.combined import lower_bound
from fibreplan.solvers.civil.bounds.trenches import _moat_bound, trench_bound
from fibreplan.solvers.common.stop import Stop
from support.networks import brute_force_cost, random_problem


@pytest.mark.parametrize("seed", range(40))
def test_the_bounds_are_under_the_optimum(seed):
    problem = random_problem(seed, nodes=8, extra_edges=2, hub=seed % 3 == 0)
    trenches_alone = brute_force_cost(replace(problem, reach=math.inf, shelter_cost=np.full(8, np.inf)))
    assert 0.5 * trenches_alone < trench_bound(problem.reduced, problem.pairs, Stop(), seed) <= trenches_alone
    assert (
        0.4 * trenches_alone
        < _moat_bound(problem.reduced, problem.reduced.node_of(problem.pairs))
        <= trenches_alone + 1e-9
    )
    if (optimum := brute_force_cost(problem)) < math.inf:
        everything = problem.layout(np.arange(len(problem.ends)), np.flatnonzero(np.isfinite(problem.shelter_cost)))
        assert lower_bound(problem, everything, Stop(), seed) <= optimum + 1e-9
