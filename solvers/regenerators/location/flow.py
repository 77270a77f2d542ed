"""Chen's multi-commodity flow model: one unit for each pair, which passes a node only if that is a site."""

import math

import numpy as np
from scipy.sparse import coo_array

from ...errors import TooLargeError
from ...highs import Model
from ...kernel import Ints
from ...stop import Stop
from .bits import pack, size, unpack
from .problem import Problem

MAX_FLOWS = 1_000_000
DEFAULT_SECONDS = 60.0


def check_size(problem: Problem) -> None:
    ways = problem.within[:, problem.candidates].sum(axis=1)
    flows = problem.needs.sum() // 2 * ways[problem.candidates].sum() + ways @ problem.needs.sum(axis=1)
    if flows > MAX_FLOWS:
        raise TooLargeError(
            f"The exact model would have {flows:,} flow variables, and its limit is {MAX_FLOWS:,}. "
            "Use the method auto, which also proves a lower bound."
        )


def solve_flows(problem: Problem, start: Ints, stop: Stop) -> tuple[Ints, int]:
    """The best sites as a bitset, no more than those of `start`, and a lower bound."""
    stop = stop.at_most(DEFAULT_SECONDS)
    candidates = np.flatnonzero(problem.candidates)
    model = Model()
    opened = model.add_columns(np.ones(len(candidates)), upper=1, integer=True)
    _add_flows(model, problem, candidates)
    model.suggest(opened, unpack(start, problem.node_count)[candidates])
    solution = model.solve(stop)
    if solution.values is not None:
        sites = problem.candidates.copy()
        sites[candidates] = solution.values[opened] > 0.5
        start = min(start, pack(sites), key=size)
    return start, math.ceil(max(solution.bound, 0) - 1e-6)


def _add_flows(model: Model, problem: Problem, candidates: Ints) -> None:
    """Each pair has a row for its source, and for each candidate a balance and a limit on what enters it."""
    count, pairs = len(candidates), np.argwhere(np.triu(problem.needs))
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
        model.add_columns(np.zeros(arcs), matrix=coo_array((values, (rows, columns)), shape=(row_count, arcs)))

    pair, first = np.nonzero(ways[pairs[:, 0]])
    add_arcs((source[pair], 1), (balance[pair] + first, 1), (limit[pair] + first, 1))
    add_arcs((balance[:, None] + tails, -1), (balance[:, None] + heads, 1), (limit[:, None] + heads, 1))
    pair, last = np.nonzero(ways[pairs[:, 1]])
    add_arcs((balance[pair] + last, -1))
