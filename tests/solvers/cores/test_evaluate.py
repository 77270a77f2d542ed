import math
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.solvers.cores import CoreProblem
from fibreplan.solvers.cores.evaluate import Evaluator
from fibreplan.solvers.cores.pair import route_pair
from support.cores import links_of, pair_value, path_value, random_problem


def test_every_pair_gets_its_best_two_paths_or_a_bound_on_them():
    for seed in range(400):
        problem = random_problem(seed)
        cores = problem.candidates.tolist()
        evaluator = Evaluator(problem := replace(problem, count=len(cores)))
        router = evaluator.router
        nodes = evaluator.nodes(cores)
        paths = evaluator.paths[0]
        values = [pair_value(problem, cores, *pair) for pair in problem.pairs.tolist()]
        assert evaluator.evaluate(cores) == pytest.approx(max(values)), seed
        assert evaluator.served.tolist() == np.isfinite(values).tolist()
        for pair, value in zip(problem.pairs, values, strict=True):
            assert route_pair(router, nodes, pair, 0.0, math.inf, 1, paths) <= value + 1e-9
            assert route_pair(router, nodes, pair, 0.0, math.inf, 10**12, paths) == pytest.approx(value), seed
            if value < math.inf:
                first, second = (path[path >= 0].tolist() for path in paths)
                assert links_of(problem, first).isdisjoint(links_of(problem, second)), seed
                assert max(path_value(problem, first), path_value(problem, second)) == pytest.approx(value), seed
        assert not router.banned.any()


def test_the_best_path_is_given_up_when_it_blocks_every_second_one():
    distance = np.full((4, 4), math.inf)
    for tail, head, length in [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 5), (1, 3, 5)]:
        distance[tail, head] = distance[head, tail] = length
    evaluator = Evaluator(CoreProblem(distance, [0, 3], 2, 3, "path"))
    assert evaluator.evaluate([1, 2]) == 6
    assert sorted(evaluator.best_paths()[0]) == [[0, 1, 3], [0, 2, 3]]
