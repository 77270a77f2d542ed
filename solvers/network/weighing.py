"""Finds what more or less money than a budget would gain."""

from functools import partial

import numpy as np

from ..common.kernel import Floats
from ..common.stop import Stop
from ..common.threads import THREADS, both, side_by_side
from .bounds import value_bound
from .build import surroundings
from .coverage import choose_service
from .curves import Curve, middle_of_leap, value_curve
from .problem import Aim, Problem
from .result import Result
from .search import Methods, Search, Step
from .tuning import TIME, TUNING
from .workspace import Workspace


def weigh_budget(problem: Problem, result: Result, budget: float, methods: Methods, stop: Stop) -> None:
    """Give a result its curve, its bound, and the cost of adding each town that it leaves out."""
    solution = result.solution
    result.value_curve += value_curve(problem, solution, stop)
    if not problem.rules.has_pairs:  # the coverage search needs a hub
        result.value_curve += _across_leaps(problem, result, methods, stop.portion(TIME.curve))
    tasks = partial(costs_to_add, problem, result), partial(_most_value, problem, result, budget, stop)
    result.cost_to_add, result.value_bound = both(*tasks)


def _most_value(problem: Problem, result: Result, budget: float, stop: Stop) -> float | None:
    if result.is_left_out.any() or problem.value_price:
        return value_bound(problem, budget, stop)
    return float(problem.towns["value"][np.unique(problem.options["town"])].sum())


def costs_to_add(problem: Problem, result: Result) -> Floats:
    """Price each town that a result leaves out; NaN for the others."""
    if not result.is_left_out.any():
        return np.full(len(problem.towns), np.nan)
    part = surroundings(problem, [result.solution], np.random.default_rng(0))
    _ = part.model  # once, for both threads
    thread_of = np.arange(len(problem.towns)) % THREADS

    def price(thread: int) -> Floats:
        return Workspace(part, result.solution, Aim(), 0).costs_to_add(thread_of == thread)

    return np.choose(thread_of, side_by_side(price, range(THREADS)))


def _across_leaps(problem: Problem, result: Result, methods: Methods, stop: Stop) -> Curve:
    """Design anew where the curve leaps: a long ring is shed whole, though less money would buy a shorter one."""
    points: Curve = []
    tried = set()
    while stop.seconds_left() > stop.overhead and len(tried) < TUNING.most_leaps:
        limit = middle_of_leap(result.value_curve + points)
        if limit is None or limit in tried:
            break
        tried.add(limit)
        search = Search(problem, problem.aim_within(limit), methods, [result.solution])
        search.run([Step(partial(choose_service, rounds=0), 1)], stop)
        if search.evaluation.is_valid:
            points += value_curve(problem, search.best, stop)
    return points
