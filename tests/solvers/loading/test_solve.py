import numpy as np
import pytest

from fibreplan.solvers.common.errors import NoSolutionError
from fibreplan.solvers.loading.starts import dbesh, dbh, sh
from support.loadings import assert_sound, enumerated_optimum, feasible_routes, random_loading, solve_loading


@pytest.mark.parametrize("shared_cables", [True, False])
def test_is_feasible_and_close_to_the_enumerated_optimum(shared_cables):
    ratios = []
    for seed in range(15):
        problem = random_loading(seed, shared_cables)
        starts = [start(problem) for start in (dbh, dbesh, sh)]
        loading = solve_loading(problem, "tabu")
        for each in (*starts, loading):
            assert_sound(problem, each)
        assert enumerated_optimum(problem) - 1e-6 <= loading.cost <= min(start.cost for start in starts) + 1e-6
        ratios.append(loading.cost / enumerated_optimum(problem, plain_only=True))
    assert sum(ratios) / len(ratios) < 1.005


def test_a_delay_limit_that_cannot_be_met_names_the_demand():
    problem = random_loading(0, nodes=8, demands=7)._replace(max_delay=np.zeros(7))
    with pytest.raises(NoSolutionError) as caught:
        solve_loading(problem)
    assert not feasible_routes(problem, caught.value.item)
