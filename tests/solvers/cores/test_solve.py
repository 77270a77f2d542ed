import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from fibreplan.solvers.common.errors import NoSolutionError
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.cores import METHODS, CoreProblem, solve, solve_cores
from fibreplan.solvers.cores.branch import cores_below
from fibreplan.solvers.cores.budget import Budget
from fibreplan.solvers.cores.evaluate import Evaluator
from fibreplan.solvers.cores.exact import solve_milp
from fibreplan.solvers.cores.recreate import recreate
from support.cores import cores_value, links_of, optimum, path_value, random_problem


@cache
def solved(count):
    return [(problem, optimum(problem)) for problem in (random_problem(seed, 9) for seed in range(count))]


def in_the_plane(seed, size=16, count=4):
    points = np.random.default_rng(seed).random((size, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    return CoreProblem(distance ** (1 + seed % 2), [0, 1, 2, 3], count, 3 + seed % 4, ("dist", "path")[seed % 2])


def by_enumeration(problem):
    return min(map(Evaluator(problem).evaluate, map(list, combinations(problem.candidates.tolist(), problem.count))))


def assert_valid(problem, answer):
    assert len(set(answer.cores) - set(problem.edge_nodes)) == len(answer.cores) == problem.count
    for pair, (first, second) in zip(problem.pairs.tolist(), answer.paths, strict=True):
        assert links_of(problem, first).isdisjoint(links_of(problem, second))
        for path in first, second:
            assert [path[0], path[-1]] == pair
            assert len(set(path)) == len(path) <= problem.hops + 1
            assert set(path) <= {*problem.edge_nodes, *answer.cores}
    assert max(path_value(problem, path) for both in answer.paths for path in both) == pytest.approx(answer.objective)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_against_brute_force(method):
    met = []
    for problem, best in solved(200):
        if best == math.inf:
            with pytest.raises(NoSolutionError) as raised:
                solve_cores(problem, method)
            assert 0 <= raised.value.item < len(problem.pairs)
            continue
        answer = solve_cores(problem, method)
        assert_valid(problem, answer)
        assert answer.objective == pytest.approx(cores_value(problem, answer.cores))
        assert answer.lower_bound <= best + 1e-9
        assert answer.optimal or method == "tabu"
        met.append(answer.objective == pytest.approx(best))
    assert np.mean(met) >= (0.95 if method == "tabu" else 1)


def test_the_milp_alone_finds_the_optimum_from_poor_cores():
    for problem, best in solved(200)[:80]:
        evaluator = Evaluator(problem)
        if 0 < evaluator.evaluate(problem.candidates[: problem.count].tolist()) < math.inf:
            assert solve_milp(evaluator, 0.0, Stop()) == evaluator.best == pytest.approx(best)


@pytest.mark.parametrize("seed", range(16))
def test_branch_and_bound_alone_separates_the_optimum(seed):
    problem = in_the_plane(seed)
    best = by_enumeration(problem)
    evaluator = Evaluator(problem)
    budget = Budget(evaluator.router.work, Stop(), math.inf)
    assert cores_below(evaluator, best, budget) is None
    cores = cores_below(evaluator, best * (1 + 1e-12), budget)
    assert len(cores) <= problem.count
    assert evaluator.evaluate(cores) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(4))
def test_rebuilding_alone_reaches_the_optimum_among_more_candidates_than_it_samples(seed):
    problem = in_the_plane(seed, size=70, count=2)
    best = by_enumeration(problem)
    evaluator = Evaluator(problem)
    evaluator.evaluate([4, 5])
    recreate(evaluator, best, Budget(evaluator.router.work, Stop(), 1e9), seed)
    assert evaluator.best == best == pytest.approx(cores_value(problem, evaluator.best_cores))


@pytest.mark.parametrize("work", [1, 3e5, 3e6])
def test_a_search_cut_short_is_repeatable_and_its_bound_holds(work, monkeypatch):
    monkeypatch.setattr(solve, "WORK", work)
    for problem in map(in_the_plane, range(8)):
        answer = solve_cores(problem, seed=3)
        assert_valid(problem, answer)
        assert answer.lower_bound <= by_enumeration(problem) <= answer.objective
        assert answer == solve_cores(problem, seed=3)


@pytest.mark.parametrize("method", METHODS)
def test_an_interrupted_search_still_answers(method):
    problem = in_the_plane(0)
    stop = Stop()
    stop.interrupt()
    answer = solve_cores(problem, method, stop)
    assert_valid(problem, answer)
    assert answer.lower_bound <= by_enumeration(problem)


def test_rounding_noise_leaves_no_gap():
    stop = Stop()
    stop.interrupt()
    for seed in range(10):  # on a line every choice is as good, but the sums differ in their last digit
        along = np.sort(np.random.default_rng(seed).random(40)) * math.pi
        assert solve_cores(CoreProblem(abs(along[:, None] - along), [0, 39], 4, 5, "path"), "auto", stop).optimal
