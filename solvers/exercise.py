"""Solves a tiny problem, so that a `helper.Task`'s kernels are in the cache by the time that a first run needs them."""

import sys

import numpy as np

from .civil import CivilProblem
from .civil.auto.tree_search import search_trees
from .common.stop import Stop
from .common.way import Way
from .loading import Catalogue
from .loading.solve import first_loading, proven_loading
from .network.build import everything
from .network.equip import Equipping
from .network.evaluate import evaluate
from .network.problem import DEMAND, EDGE, NONE, OPTION, SITE, TOWN, Aim, Problem, Rules, changed
from .network.solution import Hop, Solution, first_service
from .network.workspace import Workspace


def _two_towns() -> Problem:
    one = np.ones(1)
    whole = np.ones(1, np.int64)
    square = np.ones((1, 1))
    return Problem(
        ends=np.array([(0, 1)]),
        edges=changed(np.zeros(1, EDGE), length=1, capacity=np.inf),
        sites=changed(np.zeros(2, SITE), is_hub=[True, False]),
        paid_equipment=np.zeros((2, 1, 1), bool),
        paid_fittings=np.zeros((2, 3, 1), np.int64),
        towns=changed(np.zeros(2, TOWN), node=[0, 1], home=NONE, is_hub=[True, False], is_required=True),
        options=changed(np.zeros(2, OPTION), town=[0, 1], host=[0, 1]),
        demands=changed(np.zeros(1, DEMAND), origin=1, destination=NONE, kbps=1, max_ring_m=np.inf),
        catalogue=Catalogue(one, whole, whole, one > 0, 2 * one, 0 * one, np.ones((3, 1)), square, square, whole, one),
        rules=Rules(1.0, 1.0, np.inf, 0.0, 0.0, 0.0, has_pairs=False, has_tiers=False, cables_by_link=False),
    )


def _one_route(problem: Problem) -> Solution:
    return Solution.of(first_service(problem), {0: [Hop(Way((1, 0), (0,)), 0)]})


def _exercise_trees() -> None:
    """Call what every design needs after its first tree, in the order in which it does."""
    civil = CivilProblem(np.array([(0, 1), (1, 2)]), np.ones(2), np.ones(2), np.ones(3), 1.5, np.array([(2, 0)]))
    search_trees(civil, 0, np.arange(2), np.arange(2), 1.0, Stop(), 1, 0)
    problem = _two_towns()
    loading = Equipping(problem, _one_route(problem), "auto").problem
    proven_loading(loading, first_loading(loading, "auto", Stop(), 0), "auto", Stop())


def _exercise_prices() -> None:
    problem = _two_towns()
    evaluate(problem, _one_route(problem))


def _exercise_moves() -> None:
    """Call the kernel that routes, ruins and recreates."""
    problem = _two_towns()
    Workspace(everything(problem), Solution.empty(problem), Aim(), 0).fit(np.inf)


EXERCISES = {"trees": _exercise_trees, "prices": _exercise_prices, "moves": _exercise_moves}

if __name__ == "__main__":
    EXERCISES[sys.argv[1]]()
