from dataclasses import replace
from functools import reduce
from math import fsum

import numpy as np
import pytest

from fibreplan.pipeline.decide import network
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.common.way import Way
from fibreplan.solvers.network.build import everything
from fibreplan.solvers.network.evaluate import evaluate
from fibreplan.solvers.network.part import trenches_of
from fibreplan.solvers.network.problem import Aim, changed
from fibreplan.solvers.network.search import Methods
from fibreplan.solvers.network.solution import Hop, Solution
from fibreplan.solvers.network.solve import Spending, solve_network
from fibreplan.solvers.network.workspace import Workspace
from support.invented import Invented, problem_for
from support.regions import roads_km, towns_km

QUICK = {"design.time_limit_s": 0.3}
LONG = roads_km([(0, 0), (60, 0), (120, 0)])
ALONG = towns_km(Hub=(0, 0), Middle=(60, 0), Far=(120, 0))
RING = roads_km([(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)])


def solved(problem):
    return solve_network(problem, Spending(), Methods(), Stop(0.2)).solution


@pytest.fixture
def evaluations(monkeypatch):
    """Evaluates each solution that a plan lays out."""
    found = []
    lay_out = network.lay_out

    def spy(attached, problem, solution, loading):
        found.append(evaluate(problem, solution))
        return lay_out(attached, problem, solution, loading)

    monkeypatch.setattr(network, "lay_out", spy)
    return found


@pytest.mark.parametrize("seed", range(12))
def test_the_evaluation_is_the_summary_to_the_cent(seed, evaluations, tmp_path):
    money = [{}, {"budget.total": 5e6}, {"protection.extra_cost": 0.3}][seed % 3]
    too_dear = ["cores"] if "budget.total" in money else []
    summary = Invented(seed, tmp_path).design(QUICK | money, without=too_dear).summary()
    (found,) = evaluations
    assert {"total": found.cost, **found.costs} == summary["cost"]
    assert found.value == summary["coverage"]["value"]
    assert found.downtime == pytest.approx(summary["risk"]["person_hours_a_year"], rel=0.01, abs=1000)


def test_it_charges_only_for_what_a_built_design_lacks(evaluations, tmp_path):
    region = Invented(0, tmp_path, ["modern"])
    built = region.design(QUICK).save(tmp_path / "built")
    region.towns["demand_gbps"] = 60
    summary = region.design(QUICK | {"design.built": built}).summary()
    assert {"total": evaluations[-1].cost, **evaluations[-1].costs} == summary["cost"]
    assert summary["cost"]["equipment"] > summary["cost"]["trench"]


@pytest.mark.parametrize("seed", range(8))
def test_the_running_totals_survive_any_moves(seed, tmp_path):
    money = {"budget.total": 1, "protection.extra_cost": 0.1, "existing.lease_per_m_year": 0.3}
    problem = Invented(seed, tmp_path).problem(money | {"budget.covers": ("total", "capital")[seed % 2]})
    start = solved(problem)
    aim = Aim(evaluate(problem, start).cost * 0.7)
    workspace = Workspace(everything(problem), start, aim, seed)
    workspace.anneal(Stop(), 2e6, 10)
    cost, spent, value, downtime = workspace.figures()
    found = evaluate(problem, workspace.finish())
    assert found.is_valid and spent <= aim.limit
    if not problem.rules.has_tiers:  # homes are settled as the solution is read
        assert (cost, spent, value, downtime) == pytest.approx(
            (found.cost, found.spent, found.value, found.downtime), abs=1
        )


def test_a_solution_is_the_same_in_a_part_and_back(tmp_path):
    problem = Invented(1, tmp_path, ["protection", "leases"]).problem()
    solution = solved(problem)
    part = trenches_of(problem, solution)
    assert len(part.problem.edges) < len(solution.used_edges)
    assert part.expand(part.shrink(solution)).routes() == solution.routes()
    assert fsum(part.problem.length) == pytest.approx(fsum(problem.length[solution.used_edges]))


def test_a_route_that_turns_back_shares_a_duplex_signal_with_itself():
    duplex = [{"name": "W", "gbps_per_strand": 10, "duplex": True, "port_cost": 100}]
    free = [{"from": "W", "to": "W", "cost": 0, "delay": 0}]
    problem = problem_for(LONG, ALONG, {"technologies": duplex, "equipment": free})
    solution = solved(problem)
    back, home = solution.routes()[2]
    out = Hop(Way(back.way.nodes[::-1], back.way.edges[::-1]), 0)
    found = evaluate(problem, Solution.of(solution.service, {0: [out, back, home]}))
    assert found.costs["equipment"] == 4 * 100


def joined(hops):
    return [Hop(hops[0].way.then(hops[1].way), 0), *hops[2:]]


@pytest.mark.parametrize(
    ("settings", "change"),
    [
        ({}, joined),
        ({}, lambda hops: hops[:1]),
        ({}, lambda hops: hops[1:]),
        ({}, lambda hops: []),
        ({"loading.max_delay": 1}, lambda hops: [hop._replace(technology=1) for hop in hops]),
        ({"communities.backbone_count": 3}, lambda hops: [hop._replace(technology=0) for hop in hops]),
        (
            {"equipment": [{"from": "GE", "to": "GE", "cost": 1, "delay": 0}]},
            lambda hops: [hop._replace(technology=1) for hop in hops],
        ),
    ],
    ids=["reach", "short", "elsewhere", "missing", "delay", "backbone", "not sold"],
)
def test_a_route_that_breaks_a_rule_is_found(settings, change):
    problem = problem_for(LONG, ALONG.assign(population=[3, 2, 1]), settings)
    solution = solved(problem)
    routes = solution.routes()
    assert evaluate(problem, solution).is_valid
    found = evaluate(problem, Solution.of(solution.service, routes | {2: change(routes[2])}))
    assert found.faulty.tolist() == [1] and not found.is_valid


def test_the_other_rules_are_found_too():
    problem = problem_for(RING, towns_km(Hub=(0, 0), Far=(100, 0)), {"protection.min_population": 0})
    solution = solved(problem)
    routes = solution.routes()
    swapped = Solution.of(solution.service, {0: routes[1], 1: routes[0]})
    nobody = Solution.empty(problem)
    cases = {
        "no second": (problem, solution.without([1])),
        "detour": (replace(problem, rules=problem.rules._replace(max_detour=2.0)), swapped),
        "water": (replace(problem, sites=changed(problem.sites, is_barred=True)), solution),
        "strands": (replace(problem, edges=changed(problem.edges, capacity=0)), solution),
        "required": (problem, nobody),
    }
    assert evaluate(problem, swapped).is_valid
    assert [name for name, case in cases.items() if evaluate(*case).is_valid] == []
    assert not evaluate(problem, solution, Aim(evaluate(problem, solution).cost - 0.01)).is_valid
    same = evaluate(problem, Solution.of(solution.service, {0: routes[0], 1: routes[0]}))
    assert same.shared_m == pytest.approx([100e3], rel=0.01)
    assert same.cost < evaluate(problem, solution).cost and same.rank > evaluate(problem, solution).rank


def test_two_routes_that_cross_may_not_share_the_shelter_there():
    roads = roads_km([(0, 0), (25, 20), (50, 0), (75, 20), (100, 0)], [(0, 0), (25, -20), (50, 0), (75, -20), (100, 0)])
    settings = {"protection.min_population": 0, "protection.separation_m": 0, "design.reach_km": 66}
    problem = problem_for(roads, towns_km(Hub=(0, 0), Far=(100, 0)), settings)
    solution = solved(problem)
    assert len(solution.relays) == 2
    ways = [reduce(Way.then, (hop.way for hop in hops)) for hops in solution.routes().values()]
    (crossing,) = np.intersect1d(*(way.nodes[1:-1] for way in ways))
    routes = {}
    for number, (nodes, edges) in enumerate(ways):
        at = nodes.index(crossing)
        routes[number] = [Hop(Way(nodes[: at + 1], edges[:at]), 0), Hop(Way(nodes[at:], edges[at:]), 0)]
    assert evaluate(problem, Solution.of(solution.service, routes)).faulty.tolist() == [0]
