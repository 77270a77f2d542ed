"""Chooses and runs a design method."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..common.errors import NoSolutionError
from ..common.stop import Stop
from .auto import search_layouts
from .bounds.columns import column_bound
from .bounds.combined import lower_bound
from .exact import solve_exact
from .problem import CivilProblem, Layout
from .thesis import h1, h2

Method = Literal["auto", "h1", "h2", "exact"]
_EXACT_SECONDS = 600  # without a time limit, since a proof may never come


@dataclass(frozen=True)
class CivilResult:
    """Designs, cheapest first, and a proven bound under the cost of any design."""

    layouts: list[Layout]
    lower_bound: float

    @property
    def best(self) -> Layout:
        return self.layouts[0]


def solve_civil(
    problem: CivilProblem,
    method: Method = "auto",
    *,
    stop: Stop | None = None,
    seed: int = 0,
    column_gap: float | None = None,
) -> CivilResult:
    """With `column_gap`, the bound is also sought by column generation, to within that share of its optimum.

    Raises NoSolutionError, with the pair's index, if some pair cannot be joined, and TooLargeError if the exact
    method or column generation cannot hold the problem.
    """
    stop, apart = stop or Stop(), np.flatnonzero(problem.pairs[:, 0] != problem.pairs[:, 1])
    if not len(apart):
        return CivilResult([problem.layout_of([])], 0.0)
    if len(apart) < len(problem.pairs):
        problem = replace(problem, pairs=problem.pairs[apart])
    try:
        layouts, bound = _search(problem, method, stop.portion(1 if column_gap is None else 0.3), seed)
    except NoSolutionError as error:
        raise NoSolutionError(str(error), int(apart[error.item])) from None
    if column_gap is not None:
        bound = max(bound, column_bound(problem, stop, column_gap, layouts[0]))
    return CivilResult(layouts, min(bound, layouts[0].cost))


def _search(problem: CivilProblem, method: Method, stop: Stop, seed: int) -> tuple[list[Layout], float]:
    if method == "auto":
        return search_layouts(problem, stop, seed)
    if method == "exact":
        layouts, bound = search_layouts(problem, stop.portion(0.1), seed)
        if bound >= layouts[0].cost:
            return layouts, bound
        best, proven = solve_exact(problem, stop.at_most(_EXACT_SECONDS), layouts[0])
        return [best], max(bound, proven)
    found = h2(problem, stop.portion(0.8)) if method == "h2" else h1(problem, stop.portion(0.8), seed)
    layouts = sorted(found, key=lambda design: design.cost)
    return layouts, lower_bound(problem, layouts[0], stop, seed)
