import numpy as np
import pytest

from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.coverage.model import CoverageModel
from fibreplan.solvers.coverage.problem import NO_OPTION, CoverageProblem, Options
from fibreplan.solvers.coverage.search import CoverageSearch
from support.networks import road_like

NO_TREE = np.zeros(0, np.int64)


def districts(seed):
    """Towns on a grid, each worth about what its share of a tree costs, so that whole districts may not pay."""
    grid = road_like(seed, 0, side=9, terminals=26)
    nodes = grid.pairs[:, 0].copy()
    count = len(nodes)
    options = Options(np.arange(count), nodes, np.zeros(count), np.full(count, NO_OPTION))
    value = np.random.default_rng(seed).uniform(1, 6, count)
    return CoverageProblem(grid.node_count, grid.ends, grid.edge_cost, grid.hub, options, value, np.zeros(count, bool))


@pytest.mark.parametrize("seed", range(7, 11))
def test_the_search_nears_the_exact_model(seed):
    problem = districts(seed)
    search = CoverageSearch(problem, seed)
    search.is_exact = False
    found, best = search.best(NO_TREE, None, 1, Stop()), CoverageModel(problem, None).solve(Stop())
    cost, least = (service.cost + problem.value.sum() - service.value for service in (found, best))
    assert search.least_cost(Stop()) - 1e-6 <= least <= cost + 1e-6
    assert cost <= 1.02 * least
