"""Lower bounds that cost next to nothing."""

import math

import numpy as np

from ...common.kernel import Flags
from ..bits import pack
from .problem import Problem
from .separators import bands


def quick_bound(problem: Problem) -> int:
    """Take the best of four bounds on the number of sites."""
    if not problem.needy.any():
        return 0
    ways = problem.within[problem.needy] & problem.candidates
    return max(_share_bound(ways), _packing_bound(ways), _tree_bound(problem), _band_bound(problem))


def _share_bound(ways: Flags) -> int:
    """Charge each terminal its share of the site in its reach that most terminals could share."""
    sharers = ways.sum(axis=0, dtype=np.int32)
    return math.ceil((1 / (ways * sharers).max(axis=1)).sum() - 1e-6)


def _packing_bound(ways: Flags) -> int:
    """Count terminals that have no candidate in common, and so need a site each."""
    rows = pack(ways[np.argsort(ways.sum(axis=1), kind="stable")])
    count = 0
    while len(rows):
        rows = rows[~(rows & rows[0]).any(axis=1)]
        count += 1
    return count


def _tree_bound(problem: Problem) -> int:
    """Count the inner nodes of a tree that spans the terminals. They are sites if every candidate is a terminal."""
    if (problem.candidates & ~problem.needy).any():
        return 0
    degree = np.sort(problem.within[problem.candidates][:, problem.needy].sum(axis=1))[::-1]
    most_spanned = 2 + np.cumsum(degree - 1)
    return 1 + int(np.argmax(most_spanned >= problem.needy.sum()))


def _band_bound(problem: Problem) -> int:
    """Count the sites between two far terminals: any one's furthest partner, and that one's furthest."""
    far = bands(problem, int(problem.needy.argmax())).furthest
    return len(bands(problem, far).separators)
