"""Chen's multi-commodity flow model: one unit for each pair, which passes a node only if that is a site."""

import math

import numpy as np
from scipy.sparse import coo_array

from ...common.errors import TooLargeError
from ...common.highs import Model
from ...common.kernel import Ints
from ...common.stop import Stop
from ..bits import pack, size, unpack
from .problem import Problem
from .relaxation import first_separators

MAX_ARCS = 20_000
MAX_FLOWS = 1_000_000
PAIRS_A_ROUND = 2
DEFAULT_SECONDS = 60.0


def solve_flows(problem: Problem, start: Ints, stop: Stop) -> tuple[Ints, int]:
    """Find the best sites as a bitset, no more than those of `start`, and a lower bound.

    A pair gets its flow only once an optimum leaves it unmet. Few ever do, and each round's optimum is a bound.
    """
    stop = stop.at_most(DEFAULT_SECONDS)
    candidates = np.flatnonzero(problem.candidates)
    _check_size(problem.within[np.ix_(candidates, candidates)].sum())
    model = Model()
    random = np.random.default_rng(0)
    bound = 0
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
    """Add a flow for each pair, with a row for its source and, at each candidate, a balance and a limit."""
    candidate_count = len(candidates)
    visit_count = len(pairs) * candidate_count  # a visit is one pair at one candidate
    row_count = 2 * visit_count + len(pairs)
    old_rows = model.highs.getNumRow()
    # By pair, among the new rows: its first balance, its first limit and its source.
    balance = np.arange(len(pairs)) * candidate_count
    limit = visit_count + balance
    source = 2 * visit_count + np.arange(len(pairs))

    visits = np.arange(visit_count)
    places = (visit_count + visits, visits % candidate_count)
    sites = coo_array((-np.ones(visit_count), places), shape=(row_count, candidate_count))
    sizes = [visit_count, visit_count, len(pairs)]
    model.add_rows(sites, lower=np.repeat([0, -math.inf, 1], sizes), upper=np.repeat([0, 0, 1], sizes))

    def add_arcs(plus: list[Ints], minus: list[Ints]) -> None:
        """Add a column for each arc. Each array gives every arc one row in which it counts 1, or -1."""
        rows = np.array([*minus, *plus]).reshape(len(minus) + len(plus), -1)
        arc_count = rows.shape[1]
        signs = np.repeat([-1] * len(minus) + [1] * len(plus), arc_count)
        columns = np.tile(np.arange(arc_count), len(rows))
        entries = coo_array((signs, (old_rows + rows.ravel(), columns)), shape=(old_rows + row_count, arc_count))
        model.add_columns(np.zeros(arc_count), matrix=entries)

    reaches = problem.within[:, candidates]
    origins, destinations = pairs.T
    pair, first = np.nonzero(reaches[origins])
    add_arcs(plus=[source[pair], balance[pair] + first, limit[pair] + first], minus=[])
    tails, heads = np.nonzero(reaches[candidates])
    add_arcs(plus=[balance[:, None] + heads, limit[:, None] + heads], minus=[balance[:, None] + tails])
    pair, last = np.nonzero(reaches[destinations])
    add_arcs(plus=[], minus=[balance[pair] + last])
