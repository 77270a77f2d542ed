"""Solves the loading model with HiGHS."""

import numpy as np

from ..common.proof import checked_bound
from ..common.stop import Stop
from .model import Model
from .problem import Loading, LoadingProblem
from .tally import priced


def exact_loading(problem: LoadingProblem, start: Loading, stop: Stop) -> Loading:
    """Find the optimum or, if stopped, the best loading so far with the bound that is proven.

    Where no loading keeps the section limits, `start` comes back.
    """
    model = Model(problem)
    bound = start.lower_bound or 0.0
    for demand in range(len(problem.kbps)):
        if not stop.seconds_left():
            return Loading(start.technology, start.cost, bound)
        model.add_route(demand)
    model.add_cables()
    solver = model.program.for_highs()
    if off_route := model.off_route(start.technology):
        solver.suggest(np.array(off_route), 0.0)
    solution = solver.solve(stop)
    best = start
    if solution.values is not None:
        best = min(start, priced(problem, model.technology(solution.values)), key=lambda loading: loading.cost)
    if solution.bound < np.inf:  # else no loading keeps the capacities
        bound = max(bound, solution.bound)
    return Loading(best.technology, best.cost, checked_bound(bound, best.cost))
