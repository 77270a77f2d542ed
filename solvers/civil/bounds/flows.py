"""The exact model for a reach that never binds: a Steiner tree or forest, as one unit of flow a pair."""

import numpy as np
from scipy.sparse import coo_array, eye_array, hstack, kron, vstack

from ...common.errors import TooLargeError
from ...common.highs import Model
from ...common.kernel import Ints
from ...common.proof import checked_bound
from ...common.stop import Stop
from ..problem import CivilProblem, Layout

_MOST_FLOWS = 1_000_000


def solve_by_flows(problem: CivilProblem, stop: Stop, start: Layout) -> tuple[Layout, float]:
    """Find the best layout, and a proven bound."""
    edge_count = len(problem.ends)
    pair_count = len(problem.pairs)
    if 2 * edge_count * pair_count > _MOST_FLOWS:
        raise TooLargeError(
            f"{pair_count:,} pairs on {edge_count:,} edges are too many for an exact model: "
            f"pairs x edges may be at most {_MOST_FLOWS // 2:,}."
        )
    solution = _flow_model(problem).solve(stop)
    best = start
    if solution.values is not None:
        edges = np.flatnonzero(solution.values[: 2 * edge_count] > 0.5) % edge_count
        best = min(start, problem.layout(edges, edges[:0]), key=lambda layout: layout.cost)
    return best, checked_bound(solution.objective if solution.optimal else max(0.0, solution.bound), best.cost)


def _flow_model(problem: CivilProblem) -> Model:
    """State the arcs bought, then each pair's flow on each arc. Arcs e and e + m are the two ways of edge e."""
    edge_count = len(problem.ends)
    pair_count = len(problem.pairs)
    one = eye_array(edge_count)
    each_pair = eye_array(pair_count)
    pairs = problem.pairs
    hub = problem.hub
    if hub is None:
        capacity = hstack((one, one))
    else:
        # A tree can be directed towards its hub, and buying single arcs makes the LP far tighter.
        capacity = eye_array(2 * edge_count)
        pairs = np.where(pairs[:, :1] == hub, pairs[:, ::-1], pairs)
    model = Model(mip_abs_gap=0.0)
    model.add_columns(np.tile(problem.edge_cost, 2), upper=1, integer=True)
    model.add_columns(np.zeros(2 * edge_count * pair_count))
    model.add_rows(hstack((-vstack([capacity] * pair_count), kron(each_pair, capacity))), upper=0)
    leaving = _incidence(problem.ends, problem.node_count)
    supply = _incidence(pairs, problem.node_count).toarray().T.ravel()
    balance = kron(each_pair, hstack((leaving, -leaving)))
    model.add_rows(hstack((coo_array((len(supply), 2 * edge_count)), balance)), supply, supply)
    return model


def _incidence(ends: Ints, node_count: int) -> coo_array:
    """Make a column for each row of `ends`: 1 at its first node and -1 at its second."""
    entries = np.tile([1.0, -1.0], len(ends)), (ends.ravel(), np.repeat(np.arange(len(ends)), 2))
    return coo_array(entries, (node_count, len(ends)))
