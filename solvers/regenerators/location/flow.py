"""Chen's multi-commodity flow model: one unit for each pair, which passes a node only if that is a site."""

import math

import numpy as np
from scipy.sparse import coo_array

from ...common.errors import TooLargeError
from ...common.highs import Model
from ...common.kernel import Ints
from ...common.stop import Stop
from .bits import pack, size, unpack
from .problem import Problem
from .relaxation import first_separators

MAX_ARCS = 20_000
MAX_FLOWS = 1_000_000
PAIRS_A_ROUND = 2
DEFAULT_SECONDS = 60.0


def solve_flows(problem: Problem, start: Ints, stop: Stop) -> tuple[Ints, int]:
    """The best sites as a bitset, no more than those of `start`, and a lower bound.

    A pair gets its flow only once an optimum leaves it unmet. Few ever do, and each round's optimum is a bound.
    """
    stop, candidates = stop.at_most(DEFAULT_SECONDS), np.flatnonzero(problem.candidates)
    _check_size(problem.within[np.ix_(candidates, candidates)].sum())
    model, random, bound = Model(), np.random.default_rng(0), 0
    opened = model.add_columns(np.ones(len(candidates)), upper=1, integer=True)
    model.add_rows(first_separators(problem)[:, candidates], lower=1)
    while model.highs.getNumCol() < MAX_FLOWS:
        model.suggest(opened, unpack(start, problem.node_count)[candidates])
        solution = model.solve(stop)
        bound = max(bound, math.ceil(max(solution.bound, 0) - 1e-6))
        if solution.values is None or bound >= size(start):
            break
        sites = problem.candidates.copy()
        sites[candidates] = solution.values[opened] > 0.5
        unmet = np.argwhere(np.triu(problem.unmet(sites)))
        if not len(unmet):
            return min(start, pack(sites), key=size), bound
        _add_flows(model, problem, candidates, random.permutation(unmet)[:PAIRS_A_ROUND])
    return start, bound


def _check_size(arcs: int) -> None:
    if arcs > MAX_ARCS:
        raise TooLargeError(
            f"The exact model would have {arcs:,} flow variables for each pair of nodes, and its limit is "
            f"{MAX_ARCS:,}. Use the method auto, which also proves a lower bound."
        )


def _add_flows(model: Model, problem: Problem, candidates: Ints, pairs: Ints) -> None:
    """Each pair has a row for its source, and for each candidate a balance and a limit on what enters it."""
    count, old_rows = len(candidates), model.highs.getNumRow()
    ways = problem.within[:, candidates]
    tails, heads = np.nonzero(ways[candidates])
    balance = np.arange(len(pairs)) * count
    limit, source = balance + len(pairs) * count, np.arange(len(pairs)) + 2 * len(pairs) * count
    limits = np.arange(len(pairs) * count)
    row_count = len(pairs) * (2 * count + 1)
    sites = coo_array((-np.ones(len(limits)), (limit[0] + limits, limits % count)), shape=(row_count, count))
    sizes = [len(limits), len(limits), len(pairs)]
    model.add_rows(sites, np.repeat([0, -math.inf, 1], sizes), np.repeat([0, 0, 1], sizes))

    def add_arcs(*entries: tuple[Ints, int]) -> None:
        rows, arcs = np.concatenate([rows.ravel() for rows, _ in entries]), entries[0][0].size
        values, columns = np.repeat([value for _, value in entries], arcs), np.tile(np.arange(arcs), len(entries))
        entered = coo_array((values, (old_rows + rows, columns)), shape=(old_rows + row_count, arcs))
        model.add_columns(np.zeros(arcs), matrix=entered)

    pair, first = np.nonzero(ways[pairs[:, 0]])
    add_arcs((source[pair], 1), (balance[pair] + first, 1), (limit[pair] + first, 1))
    add_arcs((balance[:, None] + tails, -1), (balance[:, None] + heads, 1), (limit[:, None] + heads, 1))
    pair, last = np.nonzero(ways[pairs[:, 1]])
    add_arcs((balance[pair] + last, -1))
