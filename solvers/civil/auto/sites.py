"""The cheapest shelters for a given tree, on spurs too, by dynamic programming from the leaves up.

A subtree is summed up by one signal: the length that the farthest signal still to be regenerated has run, and
whether it comes from a shelter that has gathered all the others, and so can take in more.
"""

import numpy as np

from ...common.graph import flags_at
from ...common.kernel import Ints
from ...common.paths import shortest_paths
from ...steiner.trees import pruned, rooted
from ..problem import CivilProblem, Layout
from .fronts import best_sites


def place_shelters(problem: CivilProblem, tree: Ints, root: int) -> Layout | None:
    """Join every terminal to the root within the reach. Returns None if the tree allows no such layout."""
    prices = problem.shelter_cost[problem.ends[tree]]
    dearest = prices.max(initial=0)
    if dearest == np.inf and problem.has_like_sites:
        # Spurs that lead round forbidden sites are many and seldom pay, so they are a last resort.
        usual = problem.shelter_cost.max(where=np.isfinite(problem.shelter_cost), initial=0)
        if layout := _with_spurs(problem, tree, root, usual):
            return layout
    return _with_spurs(problem, tree, root, dearest)


def _with_spurs(problem: CivilProblem, tree: Ints, root: int, saving: float) -> Layout | None:
    is_needed = flags_at(problem.node_count, problem.terminals)
    order, up = rooted(problem.graph, np.concatenate((tree, _spurs(problem, tree, saving))), root)
    shelters = best_sites(problem, is_needed, order, up)
    if shelters is None:
        return None
    is_needed[shelters] = True
    is_needed[root] = True
    return problem.layout(pruned(problem.ends, up[order[1:]], is_needed), shelters)


def _spurs(problem: CivilProblem, tree: Ints, saving: float) -> Ints:
    """Find the cheapest ways from the tree to the sites that cost, with their trench, less than `saving`."""
    on_tree = flags_at(problem.node_count, problem.ends[tree])
    cheapest = problem.shelter_cost.min(where=~on_tree, initial=np.inf)
    if saving <= cheapest:
        return tree[:0]
    paths = shortest_paths(problem.graph, problem.edge_cost, np.flatnonzero(on_tree), saving - cheapest)
    worthwhile = on_tree | (paths.distance + problem.shelter_cost < saving)
    return np.setdiff1d(pruned(problem.ends, np.append(tree, paths.via[paths.via >= 0]), worthwhile), tree)
