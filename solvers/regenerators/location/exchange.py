"""The local search of both papers: remove a site, or replace two by one, until neither is possible."""

import numpy as np

from ...common.kernel import Ints, inner_kernel
from ...common.stop import Stop
from ..bits import add, assign, count_common, drop, first_outside, has, intersect, members, size
from .problem import Bits, Problem
from .service import Clusters, drop_if_spare, find_clusters, hear, new_clusters


def improve(problem: Problem, sites: Ints, stop: Stop) -> Ints:
    """Change the bitset `sites` into a local optimum, trying the sites of lowest degree first, and return it."""
    clusters = new_clusters(problem)
    substitutes = np.zeros_like(problem.bits.within)
    before = problem.node_count + 1
    while size(sites) < before and stop.seconds_left():
        before = size(sites)
        order = problem.nodes(sites)
        order = order[np.argsort(problem.degree[order], kind="stable")]
        _sweep(problem.bits, sites, clusters, order, substitutes, sites.copy())
    return sites


@inner_kernel
def _sweep(problem: Bits, sites: Ints, clusters: Clusters, order: Ints, substitutes: Ints, options: Ints) -> None:
    """Try to drop each site, and then to replace each two by one.

    A node can replace two sites only if it could replace either alone, which rules out most pairs at once.
    """
    for site in order:
        if not drop_if_spare(problem, sites, clusters, site):
            drop(sites, site)
            assign(substitutes[site], problem.candidates)
            _keep_sufficient(problem, sites, clusters, substitutes[site])
            add(sites, site)
    for index in range(len(order)):
        first = order[index]
        for second in order[index + 1 :]:
            if has(sites, first) and has(sites, second) and count_common(substitutes[first], substitutes[second]):
                assign(options, substitutes[first])
                intersect(options, substitutes[second])
                _replace(problem, sites, clusters, first, second, options)


@inner_kernel
def _replace(problem: Bits, sites: Ints, clusters: Clusters, first: int, second: int, options: Ints) -> None:
    """Put the option of highest degree in place of two sites, if any will do."""
    drop(sites, first)
    drop(sites, second)
    _keep_sufficient(problem, sites, clusters, options)
    best = -1
    for node in clusters.room[: members(options, clusters.room)]:
        if best < 0 or size(problem.within[node]) > size(problem.within[best]):
            best = node
    if best >= 0:
        add(sites, best)
    else:
        add(sites, first)
        add(sites, second)


@inner_kernel
def _keep_sufficient(problem: Bits, sites: Ints, clusters: Clusters, options: Ints) -> None:
    """Keep the options that both ends of every unmet pair hear. This is Duarte's correction."""
    find_clusters(problem.within, sites, clusters)
    for node in clusters.room[: members(problem.needy, clusters.room)]:
        hear(problem.within, clusters, node, clusters.heard)
        if first_outside(problem.needs[node], clusters.heard) >= 0:
            intersect(options, clusters.heard)
            if size(options) == 0:
                return
