"""Runs the loading methods."""

from dataclasses import replace

import numpy as np

from ..common.errors import NoSolutionError
from ..common.kernel import seed_kernels
from ..common.stop import Stop
from .bound import loading_bound
from .exact import exact_loading
from .problem import UNUSED, Loading, LoadingProblem
from .rebuild import rebuild_search
from .starts import dbesh, dbh, sh
from .steps import link_sections
from .tabu import tabu_search
from .tally import tally_of

_QUICK_EFFORT = 0.15
_WORTH_A_ROUND = 1e-4


class OverloadError(NoSolutionError):
    """No loading was found that keeps the section limits. `item` is a demand that passes an overloaded section."""


def solve_loading(problem: LoadingProblem, method: str = "auto", *, stop: Stop | None = None, seed: int = 0) -> Loading:
    """Each method goes on from the one before: "tabu", "auto", "exact".

    Raises NoSolutionError, with the demand's index, if some demand cannot meet the delay limit.
    """
    if method not in ("tabu", "auto", "exact"):
        raise ValueError(f"no loading method is named {method!r}")
    if not len(problem.kbps):
        return Loading(np.zeros(0, np.int64), 0.0, 0.0)
    stop, loading = stop or Stop(), thesis_loading(problem, seed)
    if method != "tabu":
        loading = rebuild_search(problem, loading, stop, seed)
    if method == "exact":
        loading = exact_loading(problem, replace(loading, lower_bound=loading_bound(problem, stop)), stop)
    require_within_limits(problem, loading)
    return loading


def thesis_loading(problem: LoadingProblem, seed: int) -> Loading:
    """The best that the tabu search makes of the three starts. It may overload a section."""
    seed_kernels(seed)
    best = min((tabu_search(problem, start(problem)) for start in (dbh, dbesh, sh)), key=lambda it: it.cost)
    # Single moves can open the way for trunk moves again.
    while (again := tabu_search(problem, best)).cost < best.cost * (1 - _WORTH_A_ROUND):
        best = again
    return min(best, again, key=lambda it: it.cost)


def quick_loading(problem: LoadingProblem, stop: Stop, seed: int) -> Loading:
    """Enough of both searches to compare one problem with another. It may overload a section."""
    seed_kernels(seed)
    start = min((start(problem) for start in (dbh, dbesh, sh)), key=lambda it: it.cost)
    return rebuild_search(problem, tabu_search(problem, start, brief=True), stop, seed, _QUICK_EFFORT)


def require_within_limits(problem: LoadingProblem, loading: Loading) -> None:
    over = (problem.section_limit >= 0) & (tally_of(problem, loading.technology)[0].strands > problem.section_limit)
    if over.any():
        passes_one = (link_sections(problem) @ over)[problem.option_link] > 0
        option = (passes_one & (loading.technology != UNUSED)).argmax()
        demand = int(np.searchsorted(problem.first_option, option, side="right")) - 1
        raise OverloadError("a leased section has too few strands", demand)
