"""The default method: local searches and proofs take turns, with more work each time, until they meet."""

import math

from ...common.kernel import Ints
from ...common.stop import Stop
from ..bits import size, unpack
from .branch import branch_and_bound
from .gh import gh
from .problem import Problem
from .recreate import recreate
from .relaxation import first_separators, relax
from .tree_bound import tree_bound
from .weighted import weighted_search

WORK_A_SECOND = 6e8  # roughly; the searches count their work in like units
ROUND_SECONDS = (0.015, 0.2, 0.8, 3.0)
BOUNDING_ROUND = 2  # the bounds from prices are worth their cost only once branching has failed twice
PROVABLE_CANDIDATES = 300  # with more, branching seldom ends, and the time goes to the local searches


def search(problem: Problem, bound: int, stop: Stop) -> tuple[Ints, int]:
    """Find the best sites, as a bitset, and a lower bound that is no less than `bound`."""
    best = gh(problem, stop)
    separators = first_separators(problem)
    proof_share = 0.8 if problem.candidates.sum() <= PROVABLE_CANDIDATES else 0.1
    for turn, seconds in enumerate(ROUND_SECONDS):
        work = seconds * WORK_A_SECOND
        if turn == len(ROUND_SECONDS) - 1 and stop.time_limit is not None:
            work = math.inf
        best = _improve(problem, best, bound, work * (1 - proof_share), stop.portion(1 - proof_share))
        if turn == BOUNDING_ROUND and bound < size(best):
            relaxed, separators = relax(problem, size(best), work / 2, stop.portion(0.3))
            bound = max(bound, relaxed, tree_bound(problem, separators, size(best), stop.portion(0.3)))
        if bound < size(best):
            best, bound = branch_and_bound(problem, separators, best, bound, work * proof_share, stop)
        if bound >= size(best) or stop.seconds_left() == 0:
            break
    return best, bound


def _improve(problem: Problem, best: Ints, bound: int, work: float, stop: Stop) -> Ints:
    """Run both local searches in turn: the weighted one suits networks of few hops, and recreating suits long ones."""
    turns = 1 if work < WORK_A_SECOND / 10 else 3
    for left in range(turns, 0, -1):
        best = recreate(problem, best, bound, 0.6 * work / turns, stop.portion(0.6 / left))
        if bound < size(best) and problem.components(unpack(best, problem.node_count)).size == 1:
            best = weighted_search(problem, best, bound, 0.4 * work / turns, stop.portion(0.4 / (left - 0.6)))
    return best
