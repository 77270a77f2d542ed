"""A Lagrangian bound for problems whose sites must form one cluster, and so a tree.

The tree enters each separator somewhere: at its root, or at a site whose parent lies outside the separator. A site is
thus credited only with the separators that its parent is not in, which in a geographic network is far fewer.
"""

import math

import numpy as np
from scipy.sparse import csr_array

from ...common.kernel import Flags, Floats, Ints
from ...common.stop import Stop
from .problem import Problem

MOST_ENTRIES = 20_000_000
WORK = 3e8
MOST_STEPS = 1000


def tree_bound(problem: Problem, separators: Flags, upper: int, stop: Stop) -> int:
    """Bound the number of sites, or return 0 where this bound does not apply. `upper` sites are known to do."""
    if not problem.one_cluster:
        return 0
    around = (problem.within | np.eye(problem.node_count, dtype=bool))[problem.needy]
    holds = csr_array(np.vstack([separators, around])[:, problem.candidates].T, dtype=np.float32)
    site, parent = np.nonzero(problem.within[np.ix_(problem.candidates, problem.candidates)])
    if not 0 < np.diff(holds.indptr)[site].sum() <= MOST_ENTRIES:
        return 0
    enters = csr_array(holds[site] > holds[parent], dtype=float)
    firsts = np.flatnonzero(np.diff(site, prepend=-1))
    steps = int(min(MOST_STEPS, WORK / (enters.nnz + 10 * len(site))))
    return math.ceil(_ascend(csr_array(holds, dtype=float), enters, firsts, steps, upper, stop) - 1e-6)


def _ascend(holds: csr_array, enters: csr_array, firsts: Ints, steps: int, upper: int, stop: Stop) -> float:
    """Raise the bound by the volume algorithm.

    `enters` has a row for each site and parent, and each site's rows begin at one of `firsts`.
    """
    price = np.full_like(holds.sum(axis=0), 1 / max(1, np.diff(enters.indptr).max()))
    best, direction = _evaluate(holds, enters, firsts, price)
    pace = 0.1
    for _ in range(steps):
        if best > upper - 1 + 1e-6 or stop.seconds_left() == 0:
            break
        useful = np.where((price > 0) | (direction > 0), direction, 0)
        trial = np.maximum(price + pace * (upper - best) / (useful @ useful + 1e-9) * useful, 0)
        bound, slope = _evaluate(holds, enters, firsts, trial)
        direction += 0.05 * (slope - direction)
        if bound > best:
            best = bound
            price = trial
            pace = min(2.0, pace * 1.1)
        else:
            pace *= 0.97
    return best


def _evaluate(holds: csr_array, enters: csr_array, firsts: Ints, price: Floats) -> tuple[float, Floats]:
    """Find the bound that these prices prove, and its subgradient."""
    credit = enters @ price
    as_root = holds @ price
    most = np.maximum.reduceat(credit, firsts)
    best_rows = np.flatnonzero(credit == np.repeat(most, np.diff(firsts, append=len(credit))))
    chosen = best_rows[np.searchsorted(best_rows, firsts[most > 1])]
    root = int(as_root.argmax())
    slope = 1 - enters[chosen].sum(axis=0)
    slope[holds.indices[holds.indptr[root] : holds.indptr[root + 1]]] -= 1
    return price.sum() + (1 - credit[chosen]).sum() + 1 - as_root[root], slope
