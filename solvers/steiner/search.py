"""Searches for the cheapest tree."""

import numpy as np

from ..common.graph import flags_at
from ..common.kernel import Ints, seed_kernels
from ..common.stop import Stop
from .corridors import corridor_edges
from .reduce import Reduced, reduce_graph
from .trees import grow_tree
from .windows import improve_window

_CORRIDOR_SHARE = 0.8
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


def improve_in_corridors(reduced: Reduced, tree: Ints, stop: Stop, budget: float, seed: int) -> Ints:
    """Improve a tree within its corridors, where a window is far smaller, and then briefly in the whole graph."""
    random = np.random.default_rng(seed)
    terminals = np.flatnonzero(reduced.is_terminal)
    drawn = corridor_edges(reduced.graph, reduced.cost, terminals, terminals[:0], [tree], random)
    part = reduce_graph(reduced.graph.ends, reduced.cost, reduced.is_terminal, drawn)
    start = carried_over(tree, part)
    found = part.expand(improve_tree(part, start, stop.portion(_CORRIDOR_SHARE), _CORRIDOR_SHARE * budget, seed))
    better = min(found, tree, key=lambda edges: reduced.cost[edges].sum())
    return improve_tree(reduced, better, stop, (1 - _CORRIDOR_SHARE) * budget, seed)


def carried_over(tree: Ints, part: Reduced) -> Ints:
    """Restate a tree in a reduced part of its graph, where a cheaper way may have replaced some of its edges."""
    weight = part.cost * np.where(flags_at(len(part.cost) + 1, part.owner[tree])[:-1], 1e-6, 1)
    return grow_tree(part.graph, weight, part.is_terminal, int(part.is_terminal.argmax()))
