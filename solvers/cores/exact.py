"""The paper's MILP (section 2): a binary flow for each of a pair's two paths."""

import math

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


def solve_milp(evaluator: Evaluator, bound: float, stop: Stop) -> float:
    """Looks for better cores than the evaluator's best, which must be feasible, and returns a lower bound."""
    problem, unit = evaluator.problem, evaluator.best / _SCALE
    links = _useful_links(problem, evaluator.best)
    model = Model()
    worst = model.add_columns([1.0], bound / unit, _SCALE)[0]
    equipped = model.add_columns(np.zeros(len(problem.distance)), 0, 1, integer=True)
    _add_rows(model, [(0, equipped[problem.candidates], 1)], problem.count, problem.count)
    for pair, (tail, head) in zip(problem.pairs, links, strict=True):
        if stop.seconds_left() == 0:
            return bound
        flows = [_add_path(model, problem, pair, tail, head, equipped) for _ in range(2)]
        rows = head if problem.objective == "dist" else 0  # a path enters a node once, so one row serves all its links
        for flow in flows:
            _add_rows(model, [(rows, flow, problem.distance[tail, head] / unit), (np.unique(rows), worst, -1)], upper=0)
        ends = np.column_stack((tail, head))
        link = np.unique(ends if problem.directed else np.sort(ends), axis=0, return_inverse=True)[1].ravel()
        _add_rows(model, [(link, flow, 1) for flow in flows], upper=1)
    solution = model.solve(stop)
    if solution.values is not None:
        evaluator.evaluate(problem.candidates[solution.values[equipped[problem.candidates]] > 0.5].tolist())
    proven = solution.bound * unit
    return evaluator.best if proven >= evaluator.best * (1 - _TOLERANCE) else max(bound, proven * (1 - _TOLERANCE))


def _useful_links(problem: CoreProblem, limit: float) -> list[tuple[Ints, Ints]]:
    """For each pair, the tails and heads of the links that a path below the limit could take."""
    short = (problem.distance < limit) & ~np.eye(len(problem.distance), dtype=bool)
    step, most = (problem.distance, limit * (1 + _TOLERANCE)) if problem.objective == "path" else (1.0, problem.hops)
    step = np.where(short, step, np.inf)
    graph, edge_nodes = csgraph_from_dense(step, null_value=np.inf), problem.edge_nodes
    away: Floats = shortest_path(graph, indices=edge_nodes)
    back: Floats = shortest_path(graph.T, indices=edge_nodes)
    links, columns = [], 0
    for origin, target in problem.pairs.tolist():
        useful = away[edge_nodes.index(origin), :, None] + step + back[edge_nodes.index(target)] <= most
        useful[:, origin] = useful[target] = False
        links.append(np.nonzero(useful))
        if (columns := columns + 2 * int(useful.sum())) > MOST_COLUMNS:
            raise TooLargeError(f"the exact model would have more than {MOST_COLUMNS:,} variables")
    return links


def _add_path(model: Model, problem: CoreProblem, pair: Ints, tail: Ints, head: Ints, equipped: Ints) -> Ints:
    flow, nodes = model.add_columns(np.zeros(len(tail)), 0, 1, integer=True), np.arange(len(equipped))
    supply = (nodes == pair[0]) * 1.0 - (nodes == pair[1])
    _add_rows(model, [(tail, flow, 1), (head, flow, -1), (nodes, equipped, 0)], supply, supply)
    _add_rows(model, [(head, flow, 1), (nodes, equipped, -1)], upper=0)
    _add_rows(model, [(0, flow, 1)], upper=problem.hops)
    return flow


def _add_rows(
    model: Model, terms: list[tuple], lower: Floats | float = -math.inf, upper: Floats | float = math.inf
) -> None:
    """Each term gives rows, columns and coefficients, which broadcast against one another."""
    rows, columns, values = map(np.concatenate, zip(*(np.broadcast_arrays(*term) for term in terms), strict=True))
    if len(rows):
        model.add_rows(coo_array((values.astype(float), (rows, columns))), lower, upper)
