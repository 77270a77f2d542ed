from dataclasses import replace

import numpy as np
import pytest

from fibreplan.solvers.common.way import Way
from fibreplan.solvers.loading import Catalogue
from fibreplan.solvers.network.evaluate import evaluate
from fibreplan.solvers.network.problem import DEMAND, EDGE, NONE, OPTION, SITE, TOWN, Aim, Problem, Rules, changed
from fibreplan.solvers.network.search import Methods, Search
from fibreplan.solvers.network.solution import Hop, Solution, first_service
from fibreplan.solvers.network.steady import restore_routes, with_sites_near

DIRECT, ROUND = Way((1, 0), (0,)), Way((1, 2, 0), (1, 2))


def triangle(side_m):
    """A town with three demands of a strand each. A metre costs 20 to dig, and 1 for each strand."""
    one, whole, square = np.ones(1), np.ones(1, np.int64), np.ones((1, 1))
    fittings = np.zeros((3, 1))
    return Problem(
        ends=np.array([(0, 1), (1, 2), (2, 0)]),
        edges=changed(np.zeros(3, EDGE), length=side_m, cable_m=side_m, cost=20 * side_m, capacity=np.inf),
        sites=changed(np.zeros(3, SITE), is_hub=[True, False, False], x=[0, 1e6, 2e6]),
        paid_equipment=np.zeros((3, 1, 1), bool),
        paid_fittings=np.zeros((3, 3, 1), np.int64),
        towns=changed(np.zeros(2, TOWN), node=[0, 1], home=NONE, is_hub=[True, False], is_required=True),
        options=changed(np.zeros(2, OPTION), town=[0, 1], host=[0, 1]),
        demands=changed(np.zeros(3, DEMAND), origin=1, destination=NONE, kbps=1e6, max_ring_m=np.inf),
        catalogue=Catalogue(one, whole, whole, one > 0, 5e4 * one, 0 * one, fittings, square, square, whole, one),
        rules=Rules(9.0, 1.0, np.inf, 0.0, 0.0, 0.0, has_pairs=False, has_tiers=False, cables_by_link=False),
    )


def routed(problem, *ways):
    return Solution.of(first_service(problem), {2 * demand: [Hop(way, 0)] for demand, way in enumerate(ways)})


@pytest.mark.parametrize(
    ("side_m", "first", "way"),
    [(1000, ROUND, ROUND), (20_000, ROUND, DIRECT), (10, DIRECT, DIRECT)],
    ids=["it saves little", "it saves much", "its trenches are gone"],
)
def test_a_route_that_has_strayed_goes_back_unless_that_is_notably_dearer(side_m, first, way):
    problem = triangle(side_m)
    search = Search(problem, Aim(), Methods(), [routed(problem, first, DIRECT, DIRECT)])
    restore_routes(search, routed(problem, first, ROUND, DIRECT))
    assert search.evaluation.is_valid
    assert search.best.routes() == routed(problem, first, way, DIRECT).routes()


@pytest.mark.parametrize(("shortest_m", "beyond_m"), [(20_000, 0), (10_000, 10_000), (0, 0)])
def test_a_premium_on_detours_counts_only_what_is_beyond_a_notable_one(shortest_m, beyond_m):
    problem = triangle(20_000)
    problem = replace(problem, sites=changed(problem.sites, to_hub_m=shortest_m))
    solution = routed(problem, ROUND, DIRECT, DIRECT)
    plain, dearer = (evaluate(replace(problem, detour_premium=price), solution) for price in (0, 2))
    assert dearer.cost == plain.cost and dearer.rank[3] - plain.rank[3] == pytest.approx(2 * beyond_m)


def test_only_the_sites_in_use_or_near_a_change_stay_open():
    problem = triangle(1000)
    solution = routed(problem, DIRECT, DIRECT, ROUND)
    barred = [with_sites_near(problem, solution, np.array([node])).sites["is_barred"].tolist() for node in (0, 2)]
    assert barred == [[False, False, True], [False, False, False]]
