"""The linear relaxation of "every separator holds a site", with separators added for as long as it misses some."""

import math

import numpy as np
from scipy.sparse import csr_array

from ...common.highs import Model
from ...common.kernel import Flags, Floats
from ...common.stop import Stop
from .bits import pack, unpack
from .problem import Problem
from .separators import missed_separators, rings
from .service import new_clusters

RING_SOURCES = 8
MOST_ROUNDS = 60
THRESHOLDS = (1e-6, 0.1, 0.2, 0.3, 0.45, 0.6, 0.9)


def first_separators(problem: Problem) -> Flags:
    """The candidates in each terminal's reach."""
    return _distinct(problem.within[problem.needy] & problem.candidates)


def relax(problem: Problem, upper: int, budget: float, stop: Stop) -> tuple[int, Flags]:
    """A lower bound, and the first separators with those that are tight in it.

    `budget` counts pivots times the size of the model.
    """
    model, random = Model(interruptible=False), np.random.default_rng(0)
    model.add_columns(np.ones(problem.node_count))
    sources = random.permutation(np.flatnonzero(problem.needy))[:RING_SOURCES]
    fresh = np.vstack([first_separators(problem), *(ring for node in sources for ring in rings(problem, node)[0])])
    rows, tight, bound, work = fresh[:0], fresh[:0], 0, 0.0
    for _ in range(MOST_ROUNDS):
        model.add_rows(csr_array(fresh), lower=1)
        rows = np.vstack([rows, fresh])
        pivot = model.highs.getNumNz() + 20 * len(rows)
        model.highs.setOptionValue("simplex_iteration_limit", int(min(1e9, max(1, (budget - work) / pivot))))
        solution = model.solve(stop)
        bound = max(bound, _dual_bound(rows, solution.duals))
        work += pivot * (model.highs.getInfo().simplex_iteration_count + 50)
        if not solution.optimal or solution.values is None:
            break
        tight = rows[csr_array(rows) @ solution.values < 1 + 1e-6]
        if bound >= upper or work >= budget or not len(fresh := _violated(problem, solution.values, random)):
            break
    return bound, _distinct(np.vstack([first_separators(problem), tight]))


def _dual_bound(rows: Flags, duals: Floats) -> int:
    """Any prices of at least zero prove a bound, so an unfinished solve serves too."""
    if len(duals) != len(rows):
        return 0
    prices = np.maximum(duals, 0)
    return math.ceil(prices.sum() - np.maximum(csr_array(rows).T @ prices - 1, 0).sum() - 1e-6)


def _violated(problem: Problem, values: Floats, random: np.random.Generator) -> Flags:
    clusters, room = new_clusters(problem), np.empty_like(problem.bits.within[:200])
    found = []
    for threshold in THRESHOLDS:
        sites, order = (
            pack(problem.candidates & (values > threshold)),
            random.permutation(np.flatnonzero(problem.needy)),
        )
        rows = unpack(room[: missed_separators(problem.bits, sites, clusters, order, room)], problem.node_count)
        found.append(rows[csr_array(rows) @ values < 0.99])
    return _distinct(np.vstack(found))


def _distinct(rows: Flags) -> Flags:
    return rows[list({row.tobytes(): index for index, row in enumerate(pack(rows))}.values())]
