"""Improves cores where branch and bound cannot finish, by giving it small parts of the problem."""

from dataclasses import replace

import numpy as np

from ..common.kernel import Ints
from .branch import UndecidedError, cores_below
from .budget import Budget
from .evaluate import Evaluator
from .problem import CoreProblem

_MOST_FREED = 6
_SAMPLE = 50
_SETUP_WORK = 300_000


def recreate(evaluator: Evaluator, bound: float, budget: Budget, seed: int) -> None:
    """Free a few of the best cores and place them anew among a sample of the candidates, again and again."""
    problem = evaluator.problem
    edge_count = len(problem.edge_nodes)
    random = np.random.default_rng(seed)
    while bound < evaluator.goal and problem.count and not budget.spent:
        cores = random.permutation(evaluator.best_cores)
        if random.random() < 0.5:  # neighbours are freed together
            cores = cores[np.argsort(problem.distance[cores[0], cores], kind="stable")]
        freed, kept = np.split(cores, [random.integers(2, _MOST_FREED + 1)])
        nodes = np.concatenate((problem.edge_nodes, kept, freed, _sample(problem, cores, freed, random)))
        part = _part(evaluator, nodes)
        budget.charge(_SETUP_WORK)
        try:
            found = cores_below(part, evaluator.goal, budget.portion(0.05), range(edge_count, edge_count + len(kept)))
        except UndecidedError:
            continue
        if found is not None:
            evaluator.evaluate(problem.filled(nodes[found].tolist()))


def _part(evaluator: Evaluator, nodes: Ints) -> Evaluator:
    """Restrict the problem to these nodes, of which the edge nodes come first. Its work counts as the whole's."""
    problem = evaluator.problem
    distance = problem.distance[np.ix_(nodes, nodes)]
    part = Evaluator(replace(problem, distance=distance, edge_nodes=list(range(len(problem.edge_nodes)))))
    part.router = part.router._replace(work=evaluator.router.work)
    return part


def _sample(problem: CoreProblem, cores: Ints, freed: Ints, random: np.random.Generator) -> Ints:
    """Draw candidates, half from anywhere and half from near the freed cores."""
    others = random.permutation(np.setdiff1d(problem.candidates, cores, assume_unique=True))
    anywhere, rest = np.split(others, [_SAMPLE // 2])
    nearest_first = rest[np.argsort(problem.distance[freed].min(axis=0)[rest], kind="stable")]
    near = nearest_first[: max(_SAMPLE, len(rest) // 10)]
    return np.concatenate((anywhere, random.permutation(near)[: _SAMPLE // 2]))
