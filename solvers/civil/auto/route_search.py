"""Builds or improves a layout route by route."""

import numpy as np

from ...common.errors import NoSolutionError
from ...common.kernel import Flags, seed_kernels
from ...common.stop import Stop
from ...relay.labels import new_labels
from ..problem import CivilProblem, Layout
from .route_moves import Board, anneal_routes, lay_routes

_WORK_A_SLICE = 100_000.0
_COOLING = 0.1
_HINT = 1e-4  # the share of its cost that an item of the starting layout asks while the routes are first laid


def search_routes(
    problem: CivilProblem, start: Layout | None, heat: float, stop: Stop, budget: float, seed: int
) -> Layout:
    """Lay the routes, within `start` where they can go, and anneal them. Raises NoSolutionError if a pair has none."""
    seed_kernels(seed)
    board = _empty_board(problem)
    if start is not None:
        board.price[np.append(start.edges, len(problem.ends) + start.shelters)] *= _HINT
    routes, stranded = lay_routes(board, np.random.default_rng(seed).permutation(len(problem.pairs)))
    if stranded >= 0:
        raise NoSolutionError("no route joins this pair within the reach", stranded)
    board.price[:] = np.where(board.users > 0, 0, board.cost)
    best = _layout_of(problem, board.users > 0)
    work = 0
    while budget and (progress := stop.progress(work, budget)) < 1:
        routes, items, cost, spent = anneal_routes(board, routes, heat * _COOLING**progress, min(budget, _WORK_A_SLICE))
        work += spent
        if cost < best.cost:
            best = _layout_of(problem, items)
    return best


def _empty_board(problem: CivilProblem) -> Board:
    cost = np.append(problem.edge_cost, problem.shelter_cost)
    edge_count = len(problem.ends)
    price = cost.copy()
    return Board(
        problem.terrain()._replace(edge_cost=price[:edge_count], shelter_cost=price[edge_count:]),
        cost,
        cost.copy(),
        price,
        np.zeros(len(cost), np.int64),
        problem.pairs,
        -1 if problem.hub is None else problem.hub,
        np.zeros(problem.node_count, bool),
        np.zeros(problem.node_count),
        new_labels(problem.node_count),
    )


def _layout_of(problem: CivilProblem, items: Flags) -> Layout:
    return problem.layout(np.flatnonzero(items[: len(problem.ends)]), np.flatnonzero(items[len(problem.ends) :]))
