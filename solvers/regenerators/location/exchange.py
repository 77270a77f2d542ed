"""The local search of both papers: remove a site, or replace two by one, until neither is possible."""

import numpy as np

from ...kernel import Ints, inner_kernel, kernel
from ...stop import Stop
from .bits import add, assign, count_common, drop, first_outside, has, intersect, list_common, members, size
from .problem import Bits, Problem
from .service import Clusters, drop_if_spare, find_clusters, hear, new_clusters


def improve(problem: Problem, sites: Ints, stop: Stop) -> Ints:
    """Change the bitset `sites` into a local optimum, trying the sites of lowest degree first, and return it."""
    clusters, degree = new_clusters(problem), problem.degree
    while stop.seconds_left():
        order = problem.nodes(sites)
        order = order[np.argsort(degree[order], kind="stable")]
        moves = (_move(problem.bits, sites, clusters, order[at:]) for at in range(len(order)) if stop.seconds_left())
        if not sum(moves):
            break
    return sites


@kernel
def _move(problem: Bits, sites: Ints, clusters: Clusters, order: Ints) -> bool:
    """Remove the first site of `order`, alone or with a later one."""
    first = order[0]
    if not has(sites, first):
        return False
    if drop_if_spare(problem, sites, clusters, first):
        return True
    options = sites.copy()
    drop(sites, first)
    for second in order[1:]:
        if has(sites, second):
            drop(sites, second)
            assign(options, problem.candidates)
            _keep_adopters(problem, sites, first, options, clusters.room)
            _keep_adopters(problem, sites, second, options, clusters.room)
            site = _replacement(problem, sites, clusters, options) if size(options) else -1
            if site >= 0:
                add(sites, site)
                return True
            add(sites, second)
    add(sites, first)
    return False


@inner_kernel
def _keep_adopters(problem: Bits, sites: Ints, removed: int, options: Ints, room: Ints) -> None:
    """Keep the options that reach each terminal which the removal left without a site."""
    for node in room[: list_common(problem.within[removed], problem.needy, room)]:
        if count_common(problem.within[node], sites) == 0:
            intersect(options, problem.within[node])


@inner_kernel
def _replacement(problem: Bits, sites: Ints, clusters: Clusters, options: Ints) -> int:
    """The option of highest degree that both ends of every unmet pair hear, or -1. This is Duarte's correction."""
    find_clusters(problem.within, sites, clusters)
    for node in clusters.room[: members(problem.needy, clusters.room)]:
        hear(problem.within, clusters, node, clusters.heard)
        if first_outside(problem.needs[node], clusters.heard) >= 0:
            intersect(options, clusters.heard)
            if size(options) == 0:
                return -1
    best = -1
    for node in clusters.room[: members(options, clusters.room)]:
        if best < 0 or size(problem.within[node]) > size(problem.within[best]):
            best = node
    return best
