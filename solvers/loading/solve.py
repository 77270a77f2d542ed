"""Runs the loading search."""

from ..kernel import seed_kernels
from .problem import Loading, LoadingProblem
from .starts import dbesh, dbh, sh
from .tabu import tabu_search


def solve_loading(problem: LoadingProblem, *, seed: int = 0) -> Loading:
    """Raises NoSolutionError, with the demand's index, if some demand cannot meet the delay limit."""
    seed_kernels(seed)
    return min((tabu_search(problem, start(problem)) for start in (dbh, dbesh, sh)), key=lambda it: it.cost)
