"""The methods, by name."""

import math

import numpy as np

from ..common.errors import NoSolutionError, TooLargeError
from ..common.proof import checked_bound
from ..common.stop import Stop
from .branch import UndecidedError, cores_below
from .budget import Budget
from .evaluate import Evaluator
from .exact import solve_milp
from .problem import CorePlacement, CoreProblem
from .recreate import recreate
from .tabu import tabu_search

METHODS = ("auto", "tabu", "exact")
WORK = 4e9
EXACT_SECONDS = 60.0
_CLOSE = 1e-4  # a relative gap that is not worth halving again


def solve_cores(problem: CoreProblem, method: str = "auto", stop: Stop | None = None, seed: int = 0) -> CorePlacement:
    """Choose the cores and prove a bound. A NoSolutionError's item is a row of `problem.pairs`."""
    if method not in METHODS:
        raise ValueError(f"the method must be one of {METHODS}")
    stop = stop or Stop()
    evaluator = Evaluator(problem)
    budget = Budget(evaluator.router.work, stop, WORK)
    bound = _start(evaluator, budget)
    tabu_search(evaluator, bound, budget.portion(1 if method == "tabu" else 0.1), seed)
    if method == "auto":
        bound = _close_gap(evaluator, bound, budget.portion(0.4))
        recreate(evaluator, bound, budget.portion(0.6), seed)
        bound = _close_gap(evaluator, bound, budget)
    elif method == "exact" and bound < evaluator.goal:
        bound = solve_milp(evaluator, bound, stop.at_most(EXACT_SECONDS))
    bound = checked_bound(_attainable(problem, bound), evaluator.best)
    if bound >= evaluator.goal:  # what is left of the gap is rounding
        bound = evaluator.best
    return CorePlacement(evaluator.best_cores, evaluator.best, bound, evaluator.best_paths())


def _start(evaluator: Evaluator, budget: Budget) -> float:
    """Find feasible cores, and return a first bound. The central ones do, unless links are missing."""
    evaluator.evaluate(evaluator.best_cores)
    unserved = int(evaluator.served.argmin())
    bound, pair = evaluator.relaxed_bound(budget.portion(0.25))
    if bound == math.inf:
        raise NoSolutionError("no choice of cores serves this pair", pair)
    if evaluator.best == math.inf:
        try:
            cores = cores_below(evaluator, math.inf, budget)
        except UndecidedError:
            raise TooLargeError("the search ended before it found cores that serve every pair") from None
        if cores is None:
            raise NoSolutionError("no choice of cores serves both this pair and all the others", unserved)
        evaluator.evaluate(evaluator.problem.filled(cores))
    return bound


def _close_gap(evaluator: Evaluator, bound: float, budget: Budget) -> float:
    """Ask for cores below some limit: either the best value falls, or the bound rises to that limit.

    The limit is by turns halfway and the best value itself. One that proves too hard caps those that follow.
    """
    too_hard = math.inf
    halfway = True
    while bound < evaluator.goal and not budget.spent:
        top = min(too_hard, evaluator.goal)
        is_last = top - bound <= _CLOSE * top
        if is_last:
            limit = evaluator.goal
        elif halfway or top == too_hard:
            limit = (bound + top) / 2
        else:
            limit = top
        try:
            cores = cores_below(evaluator, limit, budget.portion(1 if is_last else 0.5))
        except UndecidedError:
            too_hard = limit
            continue
        if cores is None:
            bound = _attainable(evaluator.problem, limit)
        else:
            evaluator.evaluate(evaluator.problem.filled(cores))
        halfway = not halfway
    return bound


def _attainable(problem: CoreProblem, bound: float) -> float:
    """Round a bound up to a value that an answer could have."""
    distance = problem.distance
    if problem.objective == "dist":
        return float(distance.min(where=distance >= bound, initial=math.inf))
    are_whole = np.array_equal(distance, distance.round())
    return float(math.ceil(bound)) if are_whole else bound
