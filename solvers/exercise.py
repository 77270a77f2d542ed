"""Solves tiny problems, so that their kernels are in the cache by the time that a first run needs them."""

import numpy as np

from .civil import CivilProblem
from .civil.auto.tree_search import search_trees
from .common.stop import Stop
from .common.way import Way
from .loading import Catalogue, Demand, Leg, Trenches, link_graph
from .loading.solve import first_loading, proven_loading
from .loading.starts import late_demands

_ENDS = np.array([(0, 1), (1, 2)])


def _exercise_trees() -> None:
    problem = CivilProblem(_ENDS, np.ones(2), np.ones(2), np.ones(3), 1.5, np.array([(2, 0)]))
    search_trees(problem, 0, np.arange(2), np.arange(2), 1.0, Stop(), 1, 0)


def _exercise_loading() -> None:
    one = np.ones(1)
    catalogue = Catalogue(one, one > 0, 2 * one, one, np.ones((1, 1)), np.ones((1, 1)), np.array([12]), one)
    trenches = Trenches(_ENDS, np.ones(2), np.ones(2, bool), np.full(2, np.inf), np.zeros(2), np.zeros(3), 1.5)
    problem = link_graph(trenches, [Demand((Leg(Way((2, 1, 0), (1, 0))),), 1.0)], catalogue, 4.0).problem
    late_demands(problem)
    proven_loading(problem, first_loading(problem, "auto", Stop(), 0), "auto", Stop())


if __name__ == "__main__":
    for exercise in (_exercise_trees, _exercise_loading):
        exercise()
