import math
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.solvers.civil import CivilProblem, solve_civil
from fibreplan.solvers.civil.auto import search
from fibreplan.solvers.civil.thesis import h1, h2
from fibreplan.solvers.common.errors import NoSolutionError
from fibreplan.solvers.common.stop import Stop
from support.networks import assert_feasible, brute_force_cost, random_problem, road_like, with_merged_hubs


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
    for layout in result.layouts:
        assert_feasible(problem, layout)
    assert result.lower_bound <= optimum + 1e-9
    assert result.best.cost == pytest.approx(optimum)
    assert method == "auto" or result.lower_bound == pytest.approx(optimum)


@pytest.mark.parametrize("shelter", [0.0, 3.0, 100.0])
def test_beats_the_thesis_whichever_cost_dominates(shelter):
    problem = road_like(1, shelter)
    result = solve_civil(problem)
    for layout in result.layouts:
        assert_feasible(problem, layout)
    assert 0.7 * result.best.cost < result.lower_bound
    assert result.best.cost < min(layout.cost for layout in h1(problem, Stop(), 0) + h2(problem, Stop()))


def test_one_seed_gives_one_design():
    first, second = (solve_civil(road_like(2, 10.0), seed=5) for _ in range(2))
    assert [layout.edges.tolist() for layout in first.layouts] == [layout.edges.tolist() for layout in second.layouts]
    assert first.lower_bound == second.lower_bound


@pytest.mark.parametrize("hub", [True, False])
def test_an_interrupted_search_still_gives_a_design(hub):
    problem = random_problem(4, nodes=12, extra_edges=12, hub=hub)
    stop = Stop()
    stop.interrupt()
    result = solve_civil(problem, stop=stop)
    assert_feasible(problem, result.best)
    assert result.lower_bound <= solve_civil(problem).best.cost


def test_pairs_may_lie_in_separate_pieces_or_join_a_node_to_itself():
    problem = CivilProblem([(0, 1), (2, 3)], [1, 1], [3, 4], np.ones(5), 70, [(4, 4), (0, 1), (3, 2)])
    result = solve_civil(problem)
    assert (result.best.cost, result.lower_bound) == (7, 7)
    with pytest.raises(NoSolutionError) as caught:
        solve_civil(replace(problem, pairs=[(4, 4), (0, 1), (1, 2)]))
    assert caught.value.item == 2


def test_merged_hubs_and_forbidden_sites_keep_the_tree_search_and_a_strong_bound(monkeypatch):
    dry = road_like(3, 10.0, side=24, terminals=45)
    dry = with_merged_hubs(dry, [0, 1, 24, 25, 575])
    lake = (np.arange(dry.node_count) % 24 // 3 == 4) & (dry.shelter_cost > 0)
    problem = replace(dry, shelter_cost=np.where(lake, np.inf, dry.shelter_cost))
    monkeypatch.delattr(search, "route_phase")
    result = solve_civil(problem)
    assert_feasible(problem, result.best)
    assert result.best.cost <= 1.02 * solve_civil(dry).best.cost
    assert result.lower_bound > 0.9 * result.best.cost


@pytest.mark.parametrize("seed", range(10))
def test_merged_hubs_and_a_guide_leave_both_bounds_under_the_optima(seed):
    problem = with_merged_hubs(random_problem(seed, nodes=9, extra_edges=2, pairs=5, hub=True), [1, 2])
    problem = replace(problem, shelter_cost=np.where(np.isfinite(problem.shelter_cost), 20.0, np.inf))
    cable = 0.2 * (problem.length if seed % 2 else problem.edge_cost)
    guide = replace(problem, edge_cost=problem.edge_cost + cable, shelter_cost=problem.shelter_cost + 9)
    if (optimum := brute_force_cost(problem)) < math.inf:
        result = solve_civil(problem, guide=guide)
        guided_optimum = brute_force_cost(guide)
        assert guide.repriced(result.best).cost == pytest.approx(guided_optimum)
        assert 0.8 * optimum <= result.lower_bound <= optimum + 1e-9
        assert 0.8 * guided_optimum <= result.guide_bound <= guided_optimum + 1e-9
