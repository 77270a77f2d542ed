"""The best two disjoint paths of one pair.

With a hop limit this is NP-hard, so it is a search. Each side takes its best path; where the two share a link, one of
them must give it up, and both cases are tried. Nearly every pair is settled before the first such choice.
"""

from ..common.kernel import Ints, inner_kernel
from .path import Router, best_path


@inner_kernel
def route_pair(
    router: Router, nodes: Ints, pair: Ints, floor: float, limit: float, patience: int, paths: Ints
) -> float:
    """The value of the worse path, clipped to `floor` and `limit`; a lower bound if `patience` work runs out.

    Whenever two paths below the limit are found, they are put in `paths`.
    """
    choices, depth, best = router.choices, 0, limit
    started, proven = router.work[0], floor
    while router.work[0] - started < patience and depth < len(choices):
        bound = floor
        for side in range(2):
            if bound < best:
                bound = best_path(router, nodes, pair, side, bound, best, router.trial[side])
        if bound < best:
            best = _complete(router, nodes, pair, bound, best, paths)
        if bound < best:
            proven = proven if depth else bound
            _choose_link(router, nodes, pair, bound, best, choices[depth])
            choices[depth, 2] = 0 if depth else 1  # at the root the sides are alike, so one case is enough
            depth += 1
        else:
            while depth and (choices[depth - 1, 2] == 1 or best <= floor):
                depth -= 1
                _ban_choice(router, depth, -1)
            if depth == 0:
                return best
            _ban_choice(router, depth - 1, -1)
            choices[depth - 1, 2] = 1
        _ban_choice(router, depth - 1, 1)
    for level in range(depth):
        _ban_choice(router, level, -1)
    return proven


@inner_kernel
def _complete(router: Router, nodes: Ints, pair: Ints, floor: float, best: float, paths: Ints) -> float:
    """Keep the first side's path, and lead the second around it."""
    first, spare = router.trial[0], router.trial[2]
    _ban_path(router, first, 1)
    value = best_path(router, nodes, pair, len(paths) - 1, floor, best, spare)
    _ban_path(router, first, -1)
    if value < best:
        for hop in range(len(first)):
            paths[0, hop], paths[1, hop] = first[hop], spare[hop]
    return value


@inner_kernel
def _choose_link(router: Router, nodes: Ints, pair: Ints, floor: float, limit: float, choice: Ints) -> None:
    """Of the links that both sides take, the one that is hardest to give up."""
    first, hardest = router.trial[0], (-1.0, -1.0)
    for hop in range(1, len(first)):
        tail, head = first[hop - 1], first[hop]
        if head >= 0 and _takes(router.trial[1], tail, head, router.directed):
            low, high = limit, floor
            for side in range(2):
                _ban(router, tail, head, side, 1)
                value = best_path(router, nodes, pair, side, floor, limit, router.trial[2])
                _ban(router, tail, head, side, -1)
                low, high = min(low, value), max(high, value)
            if (low, high) > hardest:
                hardest, choice[0], choice[1] = (low, high), tail, head


@inner_kernel
def _takes(path: Ints, tail: int, head: int, directed: bool) -> bool:
    for hop in range(1, len(path)):
        if (path[hop - 1] == tail and path[hop] == head) or (
            not directed and path[hop - 1] == head and path[hop] == tail
        ):
            return True
    return False


@inner_kernel
def _ban_path(router: Router, path: Ints, change: int) -> None:
    for hop in range(1, len(path)):
        if path[hop] >= 0:
            _ban(router, path[hop - 1], path[hop], 1, change)


@inner_kernel
def _ban_choice(router: Router, level: int, change: int) -> None:
    _ban(router, router.choices[level, 0], router.choices[level, 1], router.choices[level, 2], change)


@inner_kernel
def _ban(router: Router, tail: int, head: int, side: int, change: int) -> None:
    router.banned[side, tail, head] += change
    if not router.directed:
        router.banned[side, head, tail] += change
