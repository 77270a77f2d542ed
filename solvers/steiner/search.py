"""Searches for the cheapest tree."""

import numpy as np

from ..common.kernel import Ints, seed_kernels
from ..common.stop import Stop
from .reduce import Reduced
from .windows import improve_window

_SMALLEST_WINDOW = 3
_LARGEST_WINDOW = 48  # in terminals


def improve_tree(reduced: Reduced, tree: Ints, stop: Stop, budget: float, seed: int) -> Ints:
    """Solve windows again until the budget is spent, around each terminal in turn or a node near it."""
    random = np.random.default_rng(seed)
    work = 0
    seed_kernels(seed)
    while len(tree) and (progress := stop.progress(work, budget)) < 1:
        largest = _LARGEST_WINDOW ** min(1.0, 0.6 + progress)  # small windows repair the most for their work
        size = round(_SMALLEST_WINDOW * (largest / _SMALLEST_WINDOW) ** random.random())
        centre = reduced.graph.ends[tree[random.integers(len(tree))], random.integers(2)]
        tree, spent = improve_window(reduced.graph, reduced.cost, reduced.is_terminal, tree, centre, size)
        work += spent
    return tree
