"""The best path within the hop limit, by Bellman and Ford's rounds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.kernel import Floats, Ints, inner_kernel


class Router(NamedTuple):
    """A problem as the kernels see it, and their scratch space. A path is a row of nodes, padded with -1."""

    distance: Floats
    additive: bool  # a path's value is its length, and otherwise its longest link
    directed: bool
    banned: NDArray[np.int8]  # by side (the first path or the second), tail and head
    label: Floats
    earlier: Floats  # each label as the round before left it
    parent: Ints  # by hop and node
    trial: Ints  # a path for each side, and a spare
    choices: Ints  # the stack of a pair's search: tail, head and side of a banned link
    work: Ints


def new_router(distance: Floats, hops: int, additive: bool, directed: bool, depth: int) -> Router:
    size = len(distance)
    return Router(
        np.ascontiguousarray(distance, float),
        additive,
        directed,
        np.zeros((2, size, size), np.int8),
        np.empty(size),
        np.empty(size),
        np.empty((hops + 1, size), np.int64),
        np.empty((3, hops + 1), np.int64),
        np.empty((depth + 1, 3), np.int64),
        np.zeros(1, np.int64),
    )


@inner_kernel
def extended(additive: bool, value: float, link: float) -> float:
    return value + link if additive else max(value, link)


@inner_kernel
def best_path(router: Router, nodes: Ints, pair: Ints, side: int, floor: float, limit: float, path: Ints) -> float:
    """The value of the best path over `nodes`, clipped to `floor` and `limit`. Below the limit, `path` is filled in."""
    origin, target, label, earlier = pair[0], pair[1], router.label, router.earlier
    for node in nodes:
        label[node] = earlier[node] = limit
    label[origin] = earlier[origin] = 0.0 if router.additive else floor
    arrival = 0
    for hop in range(1, len(path)):
        if _relax(router, nodes, pair[1:], target, side, hop):  # the target first, as its label prunes the others
            arrival = hop
        if label[target] <= floor or hop == len(path) - 1 or not _relax(router, nodes, nodes, target, side, hop):
            break
        for node in nodes:
            earlier[node] = label[node] if router.parent[hop, node] >= 0 else limit
    node = target
    for hop in range(len(path) - 1, -1, -1):
        path[hop] = node if hop <= arrival else -1
        if 0 < hop <= arrival:
            node = router.parent[hop, node]
    return max(floor, float(label[target]))


@inner_kernel
def _relax(router: Router, tails: Ints, heads: Ints, target: int, side: int, hop: int) -> bool:
    """Extend by one link the paths that the round before improved, and say whether any label fell."""
    label, parent, improved = router.label, router.parent[hop], False
    for head in heads:
        if head != target or len(heads) == 1:
            parent[head] = -1
    for tail in tails:
        start = router.earlier[tail]
        if start < label[target]:
            router.work[0] += len(heads)
            distance, banned = router.distance[tail], router.banned[side, tail]
            for head in heads:
                value = extended(router.additive, start, distance[head])
                if value < min(label[head], label[target]) and not banned[head]:
                    label[head], parent[head], improved = value, tail, True
    router.work[0] += 2 * len(tails) + 20
    return improved
