"""The tabu search of Skorin-Kapov, Skorin-Kapov and Podnar (section 3), with its long-term restarts."""

import math

import numpy as np

from ..common.kernel import Floats, Ints, inner_kernel
from .budget import Budget
from .evaluate import Evaluator
from .path import Router, extended

RESTARTS = 3
_PENALTY = 0.1  # of a node's remoteness, for each time that it has been a core
_STEP_WORK = 30_000


def tabu_search(evaluator: Evaluator, bound: float, budget: Budget, seed: int) -> None:
    """Search for cores, and leave the best with the evaluator. The search ends early if they meet the bound."""
    problem = evaluator.problem
    random = np.random.default_rng(seed)
    uses = np.zeros(len(problem.distance))
    for passes_left in range(RESTARTS + 1, 0, -1):
        if evaluator.goal <= bound or budget.spent:
            return
        remoteness = (problem.remoteness * (1 + _PENALTY * uses))[problem.candidates]
        ranked = problem.candidates[np.argsort(remoteness, kind="stable")]
        _descend(evaluator, ranked, uses, bound, budget.portion(1 / passes_left), random)


def _descend(
    evaluator: Evaluator, ranked: Ints, uses: Floats, bound: float, budget: Budget, random: np.random.Generator
) -> None:
    """Start from the first of the `ranked` candidates, and make the best allowed swap while that still gains."""
    cores, others = np.split(ranked, [evaluator.problem.count])
    estimates = np.empty((len(cores), len(others)))
    tenure = len(others) // 2
    patience = math.ceil(2 / 3 * estimates.size)
    tabu_until = np.zeros(len(uses), int)
    evaluator.evaluate(cores.tolist())
    uses[cores] += 1
    step = 0
    improved_at = 0
    while step - improved_at < patience and evaluator.goal > bound and not budget.spent:
        step += 1
        best = evaluator.best
        _estimate_swaps(evaluator.router, evaluator.paths[evaluator.served], cores, others, estimates)
        allowed = (tabu_until[others] < step) | (estimates < best)
        moves = np.argwhere(allowed & (estimates == estimates[allowed].min()))
        leaving, entering = moves[random.integers(len(moves))]
        tabu_until[cores[leaving]] = step + tenure
        cores[leaving], others[entering] = others[entering], cores[leaving]
        uses[cores] += 1
        if evaluator.evaluate(cores.tolist()) < best:
            improved_at = step
        budget.charge(_STEP_WORK)


@inner_kernel
def _estimate_swaps(router: Router, paths: Ints, cores: Ints, others: Ints, estimates: Floats) -> None:
    """Estimate the value after each swap, as if the new core simply took the old one's place in every path."""
    for leaving in range(len(cores)):
        core = cores[leaving]
        row = estimates[leaving]
        untouched = 0.0  # the worst that the paths have apart from the core's links
        for entering in range(len(others)):
            row[entering] = 0.0
        for index in range(2 * len(paths)):
            path = paths[index // 2, index % 2]
            rest = 0.0
            place = 0  # of the core on the path, if it is there
            for hop in range(1, len(path)):
                if path[hop] == core:
                    place = hop
                elif path[hop] >= 0 and path[hop - 1] != core:
                    rest = extended(router.additive, rest, router.distance[path[hop - 1], path[hop]])
            untouched = max(untouched, rest)
            for entering in range(len(others) if place else 0):
                value = extended(router.additive, rest, router.distance[path[place - 1], others[entering]])
                value = extended(router.additive, value, router.distance[others[entering], path[place + 1]])
                row[entering] = max(row[entering], value)
            router.work[0] += len(path) + (len(others) if place else 0)
        for entering in range(len(others)):
            row[entering] = max(row[entering], untouched)
