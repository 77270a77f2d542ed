"""Lower bounds that cost next to nothing."""

import math

import numpy as np

from ...common.kernel import Flags
from .bits import pack
from .problem import Problem
from .separators import rings


def quick_bound(problem: Problem) -> int:
    if not problem.needy.any():
        return 0
    ways = problem.within[problem.needy] & problem.candidates
    return max(_share_bound(ways), _packing_bound(ways), _tree_bound(problem), len(_longest_rings(problem)))


def _share_bound(ways: Flags) -> int:
    """Each terminal needs a site in reach, and pays its share of the one that most terminals could share."""
    sharers = ways.sum(axis=0, dtype=np.int32)
    return math.ceil((1 / (ways * sharers).max(axis=1)).sum() - 1e-6)


def _packing_bound(ways: Flags) -> int:
    """Terminals with no candidate in common need a site each."""
    rows = pack(ways[np.argsort(ways.sum(axis=1), kind="stable")])
    count = 0
    while len(rows):
        rows = rows[~(rows & rows[0]).any(axis=1)]
        count += 1
    return count


def _tree_bound(problem: Problem) -> int:
    """Where every candidate is a terminal, the sites are the inner nodes of one tree that spans the terminals."""
    if (problem.candidates & ~problem.needy).any():
        return 0
    degree = np.sort(problem.within[problem.candidates][:, problem.needy].sum(axis=1))[::-1]
    return 1 + int(np.argmax(2 + np.cumsum(degree - 1) >= problem.needy.sum()))


def _longest_rings(problem: Problem) -> list[Flags]:
    """The sites between two far terminals: any one's furthest, and that one's furthest."""
    return rings(problem, rings(problem, int(problem.needy.argmax()))[1])[0]
