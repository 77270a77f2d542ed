"""The methods, by name."""

import math

import numpy as np

from ..common.errors import NoSolutionError, TooLargeError
from ..common.stop import Stop
from .branch import UndecidedError, cores_below
from .evaluate import Budget, Evaluator
from .exact import solve_milp
from .problem import CorePlacement, CoreProblem
from .rebuild import rebuild
from .tabu import tabu_search

METHODS = ("auto", "tabu", "exact")
WORK = 4e9
EXACT_SECONDS = 60.0
_CLOSE = 1e-4  # a relative gap that is not worth halving again


def solve_cores(problem: CoreProblem, method: str = "auto", stop: Stop | None = None, seed: int = 0) -> CorePlacement:
    """A NoSolutionError's item is a row of `problem.pairs`."""
    if method not in METHODS:
        raise ValueError(f"the method must be one of {METHODS}")
    stop, evaluator = stop or Stop(), Evaluator(problem)
    budget = Budget(evaluator, stop, WORK)
    bound = _start(evaluator, budget)
    tabu_search(evaluator, bound, budget.portion(1 if method == "tabu" else 0.1), seed)
    if method == "auto":
        bound = _close_gap(evaluator, bound, budget.portion(0.4))
        rebuild(evaluator, bound, budget.portion(0.6), seed)
        bound = _close_gap(evaluator, bound, budget)
    elif method == "exact" and bound < evaluator.goal:
        bound = solve_milp(evaluator, bound, stop.at_most(EXACT_SECONDS))
    bound = _attainable(problem, bound)
    bound = bound if bound < evaluator.goal else evaluator.best
    return CorePlacement(evaluator.best_cores, evaluator.best, bound, evaluator.best_paths())


def _start(evaluator: Evaluator, budget: Budget) -> float:
    """Finds feasible cores, and returns a first bound. The central ones do, unless links are missing."""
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
    too_hard, halfway = math.inf, True
    while bound < evaluator.goal and not budget.spent:
        top = min(too_hard, evaluator.goal)
        is_last = top - bound <= _CLOSE * top
        limit = evaluator.goal if is_last else (bound + top) / 2 if halfway or top == too_hard else top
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
    """A bound rounded up to a value that an answer could have."""
    distance = problem.distance
    if problem.objective == "dist":
        return float(distance.min(where=distance >= bound, initial=math.inf))
    return float(math.ceil(bound)) if np.array_equal(distance, distance.round()) else bound
