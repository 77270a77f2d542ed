"""Solves the loading model with HiGHS."""

import numpy as np
from scipy.sparse import csr_array

from ..common import highs
from ..common.graph import row_starts
from ..common.proof import checked_bound
from ..common.stop import Stop
from .model import Model
from .problem import Loading, LoadingProblem
from .tally import priced


def exact_loading(problem: LoadingProblem, start: Loading, stop: Stop) -> Loading:
    """The optimum or, if stopped, the best loading so far with the bound that is proven.

    Where no loading keeps the section limits, `start` comes back.
    """
    model, best, bound = Model(problem), start, start.lower_bound or 0.0
    for demand in range(len(problem.kbps)):
        if not stop.seconds_left():
            return Loading(start.technology, start.cost, bound)
        model.add_route(demand)
    model.add_cables()
    program, off_route = _program(model), np.array(model.off_route(start.technology), np.int64)
    if len(off_route):
        program.suggest(off_route, 0.0)
    solution = program.solve(stop)
    if solution.values is not None:
        best = min(start, priced(problem, model.technology(solution.values.tolist())), key=lambda it: it.cost)
    if solution.bound < np.inf:  # else no loading keeps the capacities
        bound = max(bound, solution.bound)
    return Loading(best.technology, best.cost, checked_bound(bound, best.cost))


def _program(model: Model) -> highs.Model:
    # The tolerance is below one kbps of a 40 Gbps strand, so that no traffic is rounded away.
    program = highs.Model(mip_feasibility_tolerance=1e-8)
    program.add_columns(model.cost, upper=model.upper, integer=True)
    lower, rows, upper = zip(*model.rows, strict=True)
    column, value = np.array([term for row in rows for term in row], float).reshape(-1, 2).T
    starts = row_starts([len(row) for row in rows])
    program.add_rows(
        csr_array((value.copy(), column.astype(np.int64), starts), (len(rows), len(model.cost))), lower, upper
    )
    return program
