"""Improves a layout that was found at other prices, without searching from the start."""

import numpy as np

from ..common.stop import Stop
from .auto.corridors import corridors
from .auto.route_search import search_routes
from .auto.sites import place_shelters
from .auto.tree_search import search_trees
from .problem import CivilProblem, Layout

_MOST_WORK = 1e7  # a sixteenth of what the full search spends on trees
_HEAT = 0.01  # as a share of the cost for each terminal


def repair_layout(problem: CivilProblem, layout: Layout, stop: Stop, seed: int) -> Layout:
    """Lay the routes again, within the layout as far as they can go. Raises NoSolutionError if a pair has none."""
    mended = search_routes(problem, layout, 0.0, Stop(), 0, seed)
    if problem.hub is None or (tree := place_shelters(problem, mended.edges, problem.hub)) is None:
        return mended
    count = len(problem.terminals)
    edges = corridors(problem, [tree.edges], np.random.default_rng(seed))
    work = min(_MOST_WORK, 500 * count**2)
    annealed = search_trees(problem, problem.hub, tree.edges, edges, _HEAT * tree.cost / count, stop, work, seed)
    return min(mended, tree, annealed or tree, key=lambda found: found.cost)
