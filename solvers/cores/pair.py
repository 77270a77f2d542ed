"""The best two disjoint paths of one pair.

With a hop limit this is NP-hard, so it is a search. Each side takes its best path; where the two share a link, one of
them must give it up, and both cases are tried. Nearly every pair is settled before the first such choice.
"""

import numpy as np

from ..common.kernel import Ints, inner_kernel
from .path import Router, best_path

# NumPy's integers, since a kernel is compiled anew for each plain constant that it is given.
_FIRST = np.int64(0)
_SECOND = np.int64(1)
_BAN = np.int64(1)
_ALLOW = np.int64(-1)


@inner_kernel
def route_pair(
    router: Router, nodes: Ints, pair: Ints, floor: float, limit: float, patience: int, paths: Ints
) -> float:
    """Find two disjoint paths, and return the value of the worse, clipped to `floor` and `limit`.

    Whenever two paths below the limit are found, they are put in `paths`. If `patience` work runs out first, the
    result is only a lower bound.
    """
    choices = router.choices
    depth = 0
    best = limit
    proven = floor
    started = router.work[0]
    while router.work[0] - started < patience and depth < len(choices):
        bound = floor
        for side in range(2):
            if bound < best:
                bound = best_path(router, nodes, pair, side, bound, best, router.trial[side])
        if bound < best:
            best = _complete(router, nodes, pair, bound, best, paths)
        if bound < best:
            choice = choices[depth]
            choice["tail"], choice["head"] = _hardest_shared_link(router, nodes, pair, bound, best)
            choice["side"] = _FIRST
            if depth == 0:
                proven = bound
                choice["side"] = _SECOND  # at the root the sides are alike, so one case is enough
            depth += 1
        else:
            while depth and (choices[depth - 1]["side"] == _SECOND or best <= floor):
                depth -= 1
                _change_choice(router, depth, _ALLOW)
            if depth == 0:
                return best
            _change_choice(router, depth - 1, _ALLOW)
            choices[depth - 1]["side"] = _SECOND
        _change_choice(router, depth - 1, _BAN)
    for level in range(depth):
        _change_choice(router, level, _ALLOW)
    return proven


@inner_kernel
def _complete(router: Router, nodes: Ints, pair: Ints, floor: float, best: float, paths: Ints) -> float:
    """Keep the first side's path, lead the second around it, and return the better of their value and `best`."""
    first = router.trial[_FIRST]
    _change_path(router, first, _BAN)
    value = best_path(router, nodes, pair, _SECOND, floor, best, router.spare)
    _change_path(router, first, _ALLOW)
    if value < best:
        for hop in range(len(first)):
            paths[_FIRST, hop] = first[hop]
            paths[_SECOND, hop] = router.spare[hop]
    return value


@inner_kernel
def _hardest_shared_link(router: Router, nodes: Ints, pair: Ints, floor: float, limit: float) -> tuple[int, int]:
    """Choose, of the links that both sides take, the one that is hardest to give up."""
    first = router.trial[_FIRST]
    link = (-1, -1)
    hardest = (-1.0, -1.0)
    for hop in range(1, len(first)):
        tail = first[hop - 1]
        head = first[hop]
        if head >= 0 and _takes(router.trial[_SECOND], tail, head, router.directed):
            better = limit
            worse = floor
            for side in range(2):
                _change_link(router, tail, head, side, _BAN)
                value = best_path(router, nodes, pair, side, floor, limit, router.spare)
                _change_link(router, tail, head, side, _ALLOW)
                better = min(better, value)
                worse = max(worse, value)
            if (better, worse) > hardest:
                hardest = (better, worse)
                link = (tail, head)
    return link


@inner_kernel
def _takes(path: Ints, tail: int, head: int, directed: bool) -> bool:
    for hop in range(1, len(path)):
        if path[hop - 1] == tail and path[hop] == head:
            return True
        if not directed and path[hop - 1] == head and path[hop] == tail:
            return True
    return False


@inner_kernel
def _change_path(router: Router, path: Ints, change: int) -> None:
    """Ban a path's links for the second side, or allow them again."""
    for hop in range(1, len(path)):
        if path[hop] >= 0:
            _change_link(router, path[hop - 1], path[hop], _SECOND, change)


@inner_kernel
def _change_choice(router: Router, level: int, change: int) -> None:
    choice = router.choices[level]
    _change_link(router, choice["tail"], choice["head"], choice["side"], change)


@inner_kernel
def _change_link(router: Router, tail: int, head: int, side: int, change: int) -> None:
    router.banned[side, tail, head] += change
    if not router.directed:
        router.banned[side, head, tail] += change
