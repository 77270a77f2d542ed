"""Whom a set of sites serves. Sites within reach of each other form a cluster, which joins all nodes in its reach."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Ints, inner_kernel
from ..bits import add, assign, clear, drop, first_outside, has, list_common, members, unite
from .problem import Bits, Problem


class Clusters(NamedTuple):
    """The clusters that were last found, and scratch space."""

    served: Ints  # by cluster: the nodes within its reach
    found: Ints  # one number: how many clusters there are
    unseen: Ints
    heard: Ints
    queue: Ints
    room: Ints


def new_clusters(problem: Problem) -> Clusters:
    node_count, word_count = problem.bits.within.shape
    return Clusters(
        served=np.zeros((node_count, word_count), np.int64),
        found=np.zeros(1, np.int64),
        unseen=np.zeros(word_count, np.int64),
        heard=np.zeros(word_count, np.int64),
        queue=np.zeros(node_count, np.int64),
        room=np.zeros(node_count, np.int64),
    )


@inner_kernel
def spread(within: Ints, origin: int, unseen: Ints, reached: Ints, room: Ints) -> None:
    """Set `reached` to where a signal gets from `origin` by way of `unseen` nodes, and strike out those it passes."""
    assign(reached, within[origin])
    drop(unseen, origin)
    count = 1
    while count:
        count = list_common(reached, unseen, room)
        for node in room[:count]:
            drop(unseen, node)
            unite(reached, within[node])


@inner_kernel
def find_clusters(within: Ints, sites: Ints, clusters: Clusters) -> None:
    """Fill `clusters` with those of these sites."""
    unseen = clusters.unseen
    count = 0
    assign(unseen, sites)
    for first in clusters.room[: members(sites, clusters.room)]:
        if not has(unseen, first):
            continue
        spread(within, first, unseen, clusters.served[count], clusters.queue)
        count += 1
    clusters.found[0] = count


@inner_kernel
def hear(within: Ints, clusters: Clusters, node: int, heard: Ints) -> None:
    """Set `heard` to the nodes with which `node` communicates."""
    assign(heard, within[node])
    for cluster in range(clusters.found[0]):
        if has(clusters.served[cluster], node):
            unite(heard, clusters.served[cluster])


@inner_kernel
def unmet_pair(problem: Bits, sites: Ints, clusters: Clusters, start: int) -> tuple[int, int]:
    """Find two terminals that do not communicate, or (-1, -1). The search begins at the node `start`."""
    find_clusters(problem.within, sites, clusters)
    for cluster in range(clusters.found[0]):
        if first_outside(problem.needy, clusters.served[cluster]) < 0:
            return -1, -1
    node_count = len(problem.within)
    for step in range(start, start + node_count):
        node = step % node_count
        if has(problem.needy, node):
            hear(problem.within, clusters, node, clusters.heard)
            other = first_outside(problem.needs[node], clusters.heard)
            if other >= 0:
                return node, other
    return -1, -1


@inner_kernel
def drop_if_spare(problem: Bits, sites: Ints, clusters: Clusters, site: int) -> bool:
    """Remove a site if every pair communicates without it, and say whether it was removed."""
    drop(sites, site)
    near, _ = unmet_pair(problem, sites, clusters, site)
    if near < 0:
        return True
    add(sites, site)
    return False


@inner_kernel
def neighbours(within: Ints, nodes: Ints, found: Ints, room: Ints) -> None:
    """Set `found`, which may be `nodes` itself, to all that is within reach of one of `nodes`."""
    listed = room[: members(nodes, room)]
    clear(found)
    for node in listed:
        unite(found, within[node])


@inner_kernel
def place(joined: Ints, site: int, room: Ints) -> None:
    """Update a communication graph for a new site. Its neighbours become neighbours of themselves too."""
    for node in room[: members(joined[site], room)]:
        unite(joined[node], joined[site])
