"""Solves an instance, and numbers the answer as its file does."""

from pathlib import Path
from typing import Any, Literal

from ...solvers.civil import solve_civil
from ...solvers.civil.solve import Method
from ...solvers.common.errors import NoSolutionError, TooLargeError
from ...solvers.common.kernel import running_clock
from ..ingest.instances import read_instance
from ..support.errors import InfeasibleError, InputError
from ..support.interrupt import interruptible
from ..support.report import Report


def solve_instance(
    path: Path, method: Method | Literal["path"], time_limit: float | None, seed: int, column_gap: float | None
) -> dict[str, Any]:
    instance = read_instance(path)
    problem, first = instance.problem, instance.first_node
    started = running_clock()
    try:
        if method != "path":
            with interruptible(time_limit, Report()) as stop:
                result = solve_civil(problem, method, stop=stop, seed=seed, column_gap=column_gap)
            cost, bound, shelters = result.best.cost, result.lower_bound, result.best.shelters
            edges = (problem.ends[result.best.edges] + first).tolist()
        elif len(problem.pairs):
            walk = problem.route(0, problem.terrain())
            nodes, shelters = (walk.nodes + first).tolist(), walk.shelters
            if walk.nodes[0] != problem.pairs[0, 0]:
                nodes, shelters = nodes[::-1], shelters[::-1]
            cost, bound, edges = walk.cost, walk.cost, [nodes[i : i + 2] for i in range(len(nodes) - 1)]
        else:
            raise InputError(f"{path} has no pair to find a path for. Add one.")
    except NoSolutionError as error:
        origin, destination = problem.pairs[error.item] + first
        raise InfeasibleError(f"{path}: no route joins nodes {origin} and {destination} within the reach.") from None
    except TooLargeError as error:
        raise InputError(f"{path}: {error} Use --method auto without --column-gap; it also gives a bound.") from None
    return {
        "cost": _plain(cost),
        "lower_bound": _plain(bound),
        "edges": edges,
        "shelters": (shelters + first).tolist(),
        "seconds": round(running_clock() - started, 3),
    }


def _plain(value: float) -> float:
    return int(value) if float(value).is_integer() else float(value)
