"""The paper's MILP (section 2): a binary flow for each of a pair's two paths."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from ..common.errors import TooLargeError
from ..common.highs import Model
from ..common.kernel import Floats, Ints
from ..common.stop import Stop
from .evaluate import Evaluator
from .problem import CoreProblem

MOST_COLUMNS = 500_000
_SCALE = 1000.0  # the value of the best cores so far in the model, whatever the unit of distance
_TOLERANCE = 1e-7


class _Term(NamedTuple):
    """Entries of the model's matrix. The three broadcast against one another."""

    rows: Ints | int
    columns: Ints
    coefficients: Floats | float


def solve_milp(evaluator: Evaluator, bound: float, stop: Stop) -> float:
    """Look for better cores than the evaluator's best, which must be feasible, and return a lower bound."""
    problem = evaluator.problem
    unit = evaluator.best / _SCALE
    links = _useful_links(problem, evaluator.best)
    model = Model()
    worst = model.add_columns([1.0], bound / unit, _SCALE)
    equipped = model.add_columns(np.zeros(len(problem.distance)), 0, 1, integer=True)
    is_core = equipped[problem.candidates]
    _add_rows(model, [_Term(0, is_core, 1)], problem.count, problem.count)
    for pair, (tails, heads) in zip(problem.pairs, links, strict=True):
        if stop.seconds_left() == 0:
            return bound
        flows = [_add_path(model, problem, pair, tails, heads, equipped) for _ in range(2)]
        # A path enters a node once, so one row serves all the links into it.
        rows = heads if problem.objective == "dist" else 0
        lengths = problem.distance[tails, heads] / unit
        for flow in flows:
            _add_rows(model, [_Term(rows, flow, lengths), _Term(np.unique(rows), worst, -1)], upper=0)
        ends = np.column_stack((tails, heads))
        _, link_of_arc = np.unique(ends if problem.directed else np.sort(ends), axis=0, return_inverse=True)
        _add_rows(model, [_Term(link_of_arc.ravel(), flow, 1) for flow in flows], upper=1)
    solution = model.solve(stop)
    if solution.values is not None:
        evaluator.evaluate(problem.candidates[solution.values[is_core] > 0.5].tolist())
    # The model admits only what beats the cores that it began with, so if it is infeasible, those are optimal.
    proven = unit * (_SCALE if solution.bound == math.inf else solution.bound)
    if math.isclose(proven, evaluator.best, rel_tol=_TOLERANCE):
        return evaluator.best
    return max(bound, proven * (1 - _TOLERANCE))


def _useful_links(problem: CoreProblem, limit: float) -> list[tuple[Ints, Ints]]:
    """List, for each pair, the tails and heads of the links that a path below the limit could take."""
    is_short = (problem.distance < limit) & ~np.eye(len(problem.distance), dtype=bool)
    if problem.objective == "path":
        step = np.where(is_short, problem.distance, np.inf)
        most = limit * (1 + _TOLERANCE)
    else:
        step = np.where(is_short, 1.0, np.inf)
        most = problem.hops
    graph = csgraph_from_dense(step, null_value=np.inf)
    away_from = dict(zip(problem.edge_nodes, shortest_path(graph, indices=problem.edge_nodes), strict=True))
    back_to = dict(zip(problem.edge_nodes, shortest_path(graph.T, indices=problem.edge_nodes), strict=True))
    links = []
    column_count = 0
    for origin, target in problem.pairs.tolist():
        useful = away_from[origin][:, None] + step + back_to[target] <= most
        useful[:, origin] = False
        useful[target] = False
        links.append(np.nonzero(useful))
        column_count += 2 * int(useful.sum())
        if column_count > MOST_COLUMNS:
            raise TooLargeError(f"the exact model would have more than {MOST_COLUMNS:,} variables")
    return links


def _add_path(model: Model, problem: CoreProblem, pair: Ints, tails: Ints, heads: Ints, equipped: Ints) -> Ints:
    """Add a unit of flow that enters only equipped nodes and keeps the hop limit. Returns its columns."""
    origin, target = pair
    flow = model.add_columns(np.zeros(len(tails)), 0, 1, integer=True)
    nodes = np.arange(len(equipped))
    supply = (nodes == origin) * 1.0 - (nodes == target)
    row_for_every_node = _Term(nodes, equipped, 0)
    _add_rows(model, [_Term(tails, flow, 1), _Term(heads, flow, -1), row_for_every_node], supply, supply)
    _add_rows(model, [_Term(heads, flow, 1), _Term(nodes, equipped, -1)], upper=0)
    _add_rows(model, [_Term(0, flow, 1)], upper=problem.hops)
    return flow


def _add_rows(
    model: Model, terms: list[_Term], lower: Floats | float = -math.inf, upper: Floats | float = math.inf
) -> None:
    entries = [np.broadcast_arrays(*term) for term in terms]
    rows, columns, coefficients = map(np.concatenate, zip(*entries, strict=True))
    if len(rows):
        model.add_rows(coo_array((coefficients.astype(float), (rows, columns))), lower, upper)
