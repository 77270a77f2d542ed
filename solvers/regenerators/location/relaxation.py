"""The linear relaxation of "every separator holds a site", with separators added for as long as it misses some."""

import math

import numpy as np
from scipy.sparse import csr_array

from ...common.highs import Model
from ...common.kernel import Flags, Floats
from ...common.stop import Stop
from ..bits import pack, unpack
from .problem import Problem
from .separators import bands, missed_separators
from .service import new_clusters

BAND_SOURCES = 8
MOST_ROUNDS = 60
THRESHOLDS = (1e-6, 0.1, 0.2, 0.3, 0.45, 0.6, 0.9)


def first_separators(problem: Problem) -> Flags:
    """List the candidates in each terminal's reach, without repeats."""
    return _distinct(problem.within[problem.needy] & problem.candidates)


def relax(problem: Problem, upper: int, budget: float, stop: Stop) -> tuple[int, Flags]:
    """Find a lower bound. Also returns the first separators, with those that are tight in it.

    `budget` counts pivots times the size of the model.
    """
    model = Model(interruptible=False)
    random = np.random.default_rng(0)
    model.add_columns(np.ones(problem.node_count))
    sources = random.permutation(np.flatnonzero(problem.needy))[:BAND_SOURCES]
    fresh = np.vstack(
        [first_separators(problem), *(band for node in sources for band in bands(problem, node).separators)]
    )
    rows = fresh[:0]
    tight = fresh[:0]
    bound = 0
    work = 0.0
    for _ in range(MOST_ROUNDS):
        model.add_rows(csr_array(fresh), lower=1)
        rows = np.vstack([rows, fresh])
        pivot_work = model.highs.getNumNz() + 20 * len(rows)
        most_pivots = int(min(1e9, max(1, (budget - work) / pivot_work)))
        model.highs.setOptionValue("simplex_iteration_limit", most_pivots)
        solution = model.solve(stop)
        bound = max(bound, _dual_bound(rows, solution.duals))
        work += pivot_work * (model.highs.getInfo().simplex_iteration_count + 50)
        if not solution.optimal or solution.values is None:
            break
        tight = rows[csr_array(rows) @ solution.values < 1 + 1e-6]
        if bound >= upper or work >= budget:
            break
        fresh = _violated(problem, solution.values, random)
        if not len(fresh):
            break
    return bound, _distinct(np.vstack([first_separators(problem), tight]))


def _dual_bound(rows: Flags, duals: Floats) -> int:
    """Prove a bound from the duals. Any prices of at least zero do, so an unfinished solve serves too."""
    if len(duals) != len(rows):
        return 0
    prices = np.maximum(duals, 0)
    overcharge = np.maximum(csr_array(rows).T @ prices - 1, 0)
    return math.ceil(prices.sum() - overcharge.sum() - 1e-6)


def _violated(problem: Problem, values: Floats, random: np.random.Generator) -> Flags:
    """Find separators that hold less than one site's worth of these values, by rounding them in several ways."""
    clusters = new_clusters(problem)
    room = np.empty_like(problem.bits.within[:200])
    found = []
    for threshold in THRESHOLDS:
        sites = pack(problem.candidates & (values > threshold))
        order = random.permutation(np.flatnonzero(problem.needy))
        count = missed_separators(problem.bits, sites, clusters, order, room)
        rows = unpack(room[:count], problem.node_count)
        found.append(rows[csr_array(rows) @ values < 0.99])
    return _distinct(np.vstack(found))


def _distinct(rows: Flags) -> Flags:
    index_of = {row.tobytes(): index for index, row in enumerate(pack(rows))}
    return rows[list(index_of.values())]
