"""The best path within the hop limit, by Bellman and Ford's rounds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.kernel import Floats, Ints, inner_kernel

# A link that one side must give up. The sides are a pair's first path and its second.
_CHOICE = np.dtype([("tail", np.int64), ("head", np.int64), ("side", np.int64)])


class Router(NamedTuple):
    """A problem as the kernels see it, and their scratch space. A path is a row of nodes, padded with -1."""

    distance: Floats
    additive: bool  # a path's value is its length, and otherwise its longest link
    directed: bool
    banned: NDArray[np.int8]  # by side, tail and head
    label: Floats
    earlier: Floats  # each label as the round before left it
    parent: Ints  # by hop and node
    trial: Ints  # a path for each side
    spare: Ints  # one more path
    choices: np.ndarray  # the stack of a pair's search
    work: Ints  # one number


def new_router(distance: Floats, hops: int, additive: bool, directed: bool, most_choices: int) -> Router:
    node_count = len(distance)
    return Router(
        distance=np.ascontiguousarray(distance, float),
        additive=additive,
        directed=directed,
        banned=np.zeros((2, node_count, node_count), np.int8),
        label=np.empty(node_count),
        earlier=np.empty(node_count),
        parent=np.empty((hops + 1, node_count), np.int64),
        trial=np.empty((2, hops + 1), np.int64),
        spare=np.empty(hops + 1, np.int64),
        choices=np.empty(most_choices + 1, _CHOICE),
        work=np.zeros(1, np.int64),
    )


@inner_kernel
def extended(additive: bool, value: float, link: float) -> float:
    """Give the value of a path once a link is added to it."""
    return value + link if additive else max(value, link)


@inner_kernel
def best_path(router: Router, nodes: Ints, pair: Ints, side: int, floor: float, limit: float, path: Ints) -> float:
    """Find the best path over `nodes`, and return its value clipped to `floor` and `limit`.

    `path` is filled in where that value is below the limit.
    """
    origin = pair[0]
    target = pair[1]
    label = router.label
    earlier = router.earlier
    for node in nodes:
        label[node] = earlier[node] = limit
    label[origin] = earlier[origin] = 0.0 if router.additive else floor
    arrival = 0
    for hop in range(1, len(path)):
        if _relax(router, nodes, pair[1:], target, side, hop):  # the target first, as its label prunes the others
            arrival = hop
        if label[target] <= floor or hop == len(path) - 1:
            break
        if not _relax(router, nodes, nodes, target, side, hop):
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
    label = router.label
    parent = router.parent[hop]
    for head in heads:
        if head != target or len(heads) == 1:
            parent[head] = -1
    improved = False
    for tail in tails:
        start = router.earlier[tail]
        if start < label[target]:
            router.work[0] += len(heads)
            distance = router.distance[tail]
            banned = router.banned[side, tail]
            for head in heads:
                value = extended(router.additive, start, distance[head])
                if value < min(label[head], label[target]) and not banned[head]:
                    label[head] = value
                    parent[head] = tail
                    improved = True
    router.work[0] += 2 * len(tails) + 20
    return improved
