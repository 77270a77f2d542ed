"""Each move alone, from a poor design, against an exact answer; and the search of a large region, on small ones."""

import logging
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.pipeline import check_design
from fibreplan.solvers.civil.auto.corridors import Skeleton
from fibreplan.solvers.common.paths import shortest_paths, trace
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.network import build
from fibreplan.solvers.network.build import Proposal
from fibreplan.solvers.network.coverage import choose_service
from fibreplan.solvers.network.evaluate import evaluate
from fibreplan.solvers.network.exact import model_loading
from fibreplan.solvers.network.moves import realise, reequip, rework, serve_one_more
from fibreplan.solvers.network.problem import Aim, changed
from fibreplan.solvers.network.rings import close_rings
from fibreplan.solvers.network.search import Methods, Search, Step
from fibreplan.solvers.network.solution import Solution, first_service
from fibreplan.solvers.network.trees import plant_trees
from support.invented import Invented, problem_for
from support.regions import design_of, roads_km, towns_km
from support.streets import ONLY_TRENCHES, Streets


@pytest.fixture
def as_if_large(monkeypatch):
    """Has any region searched within corridors, and its rings by the ring search."""
    monkeypatch.setattr(build, "TUNING", build.TUNING._replace(whole_graph_edges=0, few_demands=0))


def from_shortest_ways(problem):
    """Set up a search with a design in which every town takes its shortest way to the hub."""
    search = Search(problem, Aim(), Methods())
    via = shortest_paths(problem.graph, problem.length, problem.hub_nodes).via
    edges = np.unique([edge for node in problem.towns["node"] for edge in trace(problem.ends, via, int(node))[1]])
    search.offer(realise(search, Proposal(Solution.of(first_service(problem), {}), edges, None), Stop(), 0))
    return search


def before_and_after(search, move):
    before = search.evaluation
    search.run([Step(move, 1)], Stop())
    assert search.evaluation.is_valid
    return before, search.evaluation


@pytest.mark.parametrize("move", [plant_trees, rework])
@pytest.mark.parametrize("seed", range(3))
def test_a_move_finds_the_cheapest_tree(move, seed):
    streets = Streets(seed, size=6, count=8)
    search = from_shortest_ways(problem_for(streets.roads, streets.towns(), ONLY_TRENCHES))
    before, after = before_and_after(search, move)
    assert before.cost > after.cost == pytest.approx(streets.cheapest_with_flows(np.ones(8)), rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_ring_search_finds_the_cheapest_rings(seed):
    streets = Streets(seed, size=5, count=7)
    settings = ONLY_TRENCHES | {"protection.min_population": 0, "protection.separation_m": 0}
    search = from_shortest_ways(problem_for(streets.roads, streets.towns(), settings))
    before, after = before_and_after(search, close_rings)
    assert before.cost > after.cost == pytest.approx(streets.cheapest_with_flows(np.full(7, 2)), rel=0.005)


@pytest.mark.parametrize("move", [lambda search, stop: choose_service(search, stop, 2), serve_one_more])
def test_a_move_serves_what_enumeration_does(move):
    streets = Streets(1, count=6)
    costs = dict(streets.subsets())
    budget = 0.6 * max(costs.values())
    problem = problem_for(streets.roads, streets.towns(), ONLY_TRENCHES | {"budget.total": budget})
    before, after = before_and_after(Search(problem, Aim(budget), Methods(), [Solution.empty(problem)]), move)
    most = max(streets.people[list(towns)].sum() for towns, cost in costs.items() if cost <= budget)
    assert before.value < after.value == most


def test_reequipping_finds_what_the_exact_model_does():
    streets = Streets(0, step=30)
    problem = problem_for(streets.roads, streets.towns(demand_gbps=150))
    routed = from_shortest_ways(problem).best
    in_one_technology = replace(routed, hops=changed(routed.hops, technology=0))
    before, after = before_and_after(Search(problem, Aim(), Methods(), [in_one_technology]), reequip)
    exact = evaluate(problem, model_loading(problem, in_one_technology, "exact", Stop())[0])
    assert before.cost > after.cost == pytest.approx(exact.cost, rel=1e-3)


@pytest.mark.parametrize("seed", range(50, 54))
def test_the_search_of_a_large_region_comes_near_that_of_a_small_one(seed, request, tmp_path):
    region = Invented(seed, tmp_path)
    small = region.design().summary()["cost"]["total"]
    request.getfixturevalue("as_if_large")
    large = region.design()
    assert large.summary()["cost"]["total"] <= 1.02 * small
    assert check_design(large.save(tmp_path / "out")) == []


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.parametrize("money", [{}, {"budget.total": 2.6e6}])
@pytest.mark.parametrize(("max_detour", "binds"), [(1.2, True), (100, False)])
def test_rings_are_sought_for_a_limit_on_detours_only_if_it_binds(max_detour, binds, money, caplog):
    roads = roads_km([(0, 0), (0, 30), (25, 30), (25, 0), (-10, -10), (0, 0)], [(0, 0), (-90, 0)])
    places = {"Hub": (0, 0), "North": (0, 30), "Corner": (25, 30), "Near": (25, 0), "Far": (-90, 0)}
    towns = towns_km({"population": [9, 9, 9, 9, 1]}, **places)
    with caplog.at_level(logging.DEBUG, "fibreplan.search"):
        design_of(roads, towns, ONLY_TRENCHES | {"design.max_detour": max_detour} | money)
    assert ("close_rings" in caplog.text) == binds


@pytest.mark.usefixtures("as_if_large")
def test_a_second_route_is_found_outside_the_corridors(monkeypatch):
    monkeypatch.setattr(Skeleton, "corridors", lambda skeleton, built, random: built[0])
    roads = roads_km([(0, 0), (10, 0), (10, 60), (0, 60), (0, 0)])
    problem = problem_for(roads, towns_km(Hub=(0, 0), Near=(10, 0)), {"protection.min_population": 0})
    assert from_shortest_ways(problem).evaluation.shared_m.tolist() == [0]


@pytest.mark.parametrize("seed", range(4))
def test_a_time_limit_that_is_too_short_still_gives_a_valid_design(seed, tmp_path):
    region = Invented(seed, tmp_path, ["protection", "tiers", "leases", "max_delay", "max_detour"])
    region.towns["demand_gbps"] = 30
    assert check_design(region.design({"design.time_limit_s": 1e-3}).save(tmp_path / "out")) == []
