"""Cuts: sets of candidates of which one must be a core, if every pair is to stay below a limit."""

import numpy as np

from ..common.kernel import Ints, inner_kernel
from .evaluate import PATIENCE, Budget, Evaluator
from .pair import route_pair
from .path import Router

_CUT_WORK = 40_000
_MOST_WORK = 50_000_000  # after which a cut is left larger than it need be


def disjoint_cuts(evaluator: Evaluator, cores: list[int], limit: float, most: int, budget: Budget) -> list[list[int]]:
    """Up to `most` cuts that share no node and hold none of the cores. There are none if the cores are enough."""
    cuts, taken = [], list(cores)
    pair = evaluator.unserved(taken, limit, exactly=True)
    while pair >= 0:
        cuts.append(_cut(evaluator, taken, evaluator.problem.pairs[pair], limit))
        budget.charge(_CUT_WORK)
        if not cuts[-1] or len(cuts) == most or budget.spent:
            break
        taken += cuts[-1]
        pair = evaluator.unserved(taken, limit, exactly=False)
    return cuts


def _cut(evaluator: Evaluator, cores: list[int], pair: Ints, limit: float) -> list[int]:
    """Add every candidate that leaves the pair unserved. The others are the cut.

    The farthest go first, so that cuts are small rings around the origin, of which many are disjoint.
    """
    distance, useless = evaluator.problem.distance, evaluator.nodes(cores)
    others = np.delete(np.arange(len(distance)), useless)
    others = others[np.argsort(-distance[pair[0], others], kind="stable")]
    nodes = np.concatenate((useless, others))
    return nodes[_gather_useless(evaluator.router, nodes, len(useless), pair, limit, evaluator.paths[0]) :].tolist()


@inner_kernel
def _gather_useless(router: Router, nodes: Ints, size: int, pair: Ints, limit: float, paths: Ints) -> int:
    """Grow the first `size` nodes, by batches while that works, and return their new number."""
    end, batch, enough = size, 1, np.nextafter(limit, 0.0)
    started = router.work[0]
    while end < len(nodes) and router.work[0] - started < _MOST_WORK:
        batch = min(batch, len(nodes) - end)
        _exchange(nodes, size, end, batch)
        if route_pair(router, nodes[: size + batch], pair, enough, limit, np.int64(PATIENCE), paths) >= limit:
            size, end, batch = size + batch, end + batch, 2 * batch
            continue
        for offset in range(batch - 1, -1, -1):
            _exchange(nodes, size + offset, end + offset, np.int64(1))
        end, batch = (end + 1, 1) if batch == 1 else (end, batch // 2)
    return size


@inner_kernel
def _exchange(nodes: Ints, here: int, there: int, count: int) -> None:
    for offset in range(count):
        nodes[here + offset], nodes[there + offset] = nodes[there + offset], nodes[here + offset]
