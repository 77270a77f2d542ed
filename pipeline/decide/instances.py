"""Solves an instance, and numbers the answer as its file does."""

from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from ...solvers.civil import CivilProblem, solve_civil
from ...solvers.civil.solve import Method
from ...solvers.common.errors import NoSolutionError, TooLargeError
from ...solvers.common.kernel import Ints, running_clock
from ...solvers.common.proof import checked_bound
from ...solvers.common.stop import Stop
from ...solvers.coverage.problem import CoverageProblem
from ...solvers.coverage.search import CoverageSearch
from ..ingest.instances import read_instance
from ..support.errors import InfeasibleError, InputError
from ..support.interrupt import interruptible
from ..support.report import Report

_PRIZE_ROUNDS = 30


class _Answer(NamedTuple):
    cost: float
    bound: float
    edges: Ints  # rows of two nodes
    shelters: Ints


def solve_instance(
    path: Path, method: Method | Literal["path"], time_limit: float | None, seed: int, column_gap: float | None
) -> dict[str, Any]:
    """Solve the instance in a file, and describe the answer."""
    instance = read_instance(path)
    problem = instance.problem
    if instance.prizes and (method != "auto" or column_gap is not None):
        raise InputError(f"{path} has prizes, for which there is only --method auto, without --column-gap.")
    if method == "path" and not len(problem.pairs):
        raise InputError(f"{path} has no pair to find a path for. Add one.")
    started = running_clock()
    try:
        with interruptible(time_limit, Report()) as stop:
            if instance.prizes:
                answer = _collected(instance.prizes, stop, seed, path)
            elif method == "path":
                answer = _path(problem)
            else:
                result = solve_civil(problem, method, stop=stop, seed=seed, column_gap=column_gap)
                best = result.best
                answer = _Answer(best.cost, result.lower_bound, problem.ends[best.edges], best.shelters)
    except NoSolutionError as error:
        origin, destination = problem.pairs[error.item] + instance.first_node
        raise InfeasibleError(f"{path}: no route joins nodes {origin} and {destination} within the reach.") from None
    except TooLargeError as error:
        raise InputError(f"{path}: {error} Use --method auto without --column-gap; it also gives a bound.") from None
    return {
        "cost": _plain(answer.cost),
        "lower_bound": _plain(answer.bound),
        "edges": (answer.edges + instance.first_node).tolist(),
        "shelters": (answer.shelters + instance.first_node).tolist(),
        "seconds": round(running_clock() - started, 3),
    }


def _path(problem: CivilProblem) -> _Answer:
    walk = problem.route(0, problem.terrain())
    step = 1 if walk.nodes[0] == problem.pairs[0, 0] else -1
    nodes = walk.nodes[::step]
    return _Answer(walk.cost, walk.cost, np.column_stack((nodes[:-1], nodes[1:])), walk.shelters[::step])


def _collected(problem: CoverageProblem, stop: Stop, seed: int, path: Path) -> _Answer:
    """Minimise the cost of the edges plus the prizes that are left out."""
    search = CoverageSearch(problem, seed)
    bound = search.least_cost(stop.portion(0.3))
    best = search.best(np.zeros(0, np.int64), None, _PRIZE_ROUNDS, stop) if bound < np.inf else None
    if best is None:
        raise InfeasibleError(f"{path}: no route joins a terminal to the root.")
    cost = best.cost + float(problem.value.sum()) - best.value
    return _Answer(cost, checked_bound(bound, cost), problem.ends[best.edges], best.edges[:0])


def _plain(value: float) -> float:
    return int(value) if float(value).is_integer() else float(value)
