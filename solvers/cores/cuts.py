"""Cuts: sets of candidates of which one must be a core, if every pair is to stay below a limit."""

import numpy as np

from ..common.kernel import Ints, inner_kernel
from .budget import Budget
from .evaluate import PATIENCE, Evaluator
from .pair import route_pair
from .path import Router

_CUT_WORK = 40_000
_MOST_WORK = 50_000_000  # after which a cut is left larger than it need be


def disjoint_cuts(evaluator: Evaluator, cores: list[int], limit: float, most: int, budget: Budget) -> list[list[int]]:
    """Find up to `most` cuts that share no node and hold none of the cores. There are none if the cores are enough."""
    cuts = []
    taken = list(cores)
    pair = evaluator.unserved(taken, limit, exactly=True)
    while pair >= 0:
        cut = _cut(evaluator, taken, evaluator.problem.pairs[pair], limit)
        cuts.append(cut)
        budget.charge(_CUT_WORK)
        if not cut or len(cuts) == most or budget.spent:
            break
        taken += cut
        pair = evaluator.unserved(taken, limit, exactly=False)
    return cuts


def _cut(evaluator: Evaluator, cores: list[int], pair: Ints, limit: float) -> list[int]:
    """Find a cut: what remains once every candidate that leaves the pair unserved has joined the cores.

    The farthest go first, so that cuts are small circles around the origin, of which many are disjoint.
    """
    distance = evaluator.problem.distance
    useless = evaluator.nodes(cores)
    others = np.delete(np.arange(len(distance)), useless)
    others = others[np.argsort(-distance[pair[0], others], kind="stable")]
    nodes = np.concatenate((useless, others))
    useless_count = _gather_useless(evaluator.router, nodes, len(useless), pair, limit, evaluator.paths[0])
    return nodes[useless_count:].tolist()


@inner_kernel
def _gather_useless(router: Router, nodes: Ints, useless: int, pair: Ints, limit: float, paths: Ints) -> int:
    """Move the nodes that leave the pair unserved behind the first `useless` ones, and return their new number.

    They are tried in batches, which double while that works.
    """
    tried = useless
    batch = 1
    enough = np.nextafter(limit, 0.0)
    started = router.work[0]
    while tried < len(nodes) and router.work[0] - started < _MOST_WORK:
        batch = min(batch, len(nodes) - tried)
        for offset in range(batch):
            _exchange(nodes, useless + offset, tried + offset)
        if route_pair(router, nodes[: useless + batch], pair, enough, limit, np.int64(PATIENCE), paths) >= limit:
            useless += batch
            tried += batch
            batch *= 2
            continue
        for offset in range(batch - 1, -1, -1):
            _exchange(nodes, useless + offset, tried + offset)
        if batch == 1:
            tried += 1
        else:
            batch //= 2
    return useless


@inner_kernel
def _exchange(nodes: Ints, here: int, there: int) -> None:
    nodes[here], nodes[there] = nodes[there], nodes[here]
