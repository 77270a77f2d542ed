"""Chen's heuristic GH for the GRLP, and its post-optimiser."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Ints, inner_kernel, kernel
from ...common.stop import Stop
from ..bits import add, clear, count_common, drop, list_common, pack, size, subtract, unite, unpack
from .exchange import improve
from .problem import Problem
from .service import new_clusters, place, unmet_pair


class _Tree(NamedTuple):
    pairs_a_site: float  # how many pairs it joins, for each of its sites
    sites: Ints


def gh(problem: Problem, stop: Stop) -> Ints:
    """Construct sites and improve them. Returns a bitset."""
    return improve(problem, _remove_clusters(problem, construct(problem)), stop)


def construct(problem: Problem) -> Ints:
    """Add, again and again, the best tree of sites from the terminal that lacks most partners."""
    components = problem.components(problem.candidates)
    parts = pack(components.label == np.arange(components.size)[:, None])
    joined = problem.bits.within.copy()
    unmet = problem.bits.needs.copy()
    sites = np.zeros(joined.shape[1], np.int64)
    room = np.empty(problem.node_count, np.int64)
    while (missing := unpack(unmet, problem.node_count).sum(axis=1)).any():
        terminal = int(missing.argmax())
        needy = pack(missing > 0)
        parts_in_reach = parts[components.served[:, terminal]]
        trees = [_best_tree(joined, unmet, needy, part & ~sites, terminal) for part in parts_in_reach]
        for site in max(trees, key=lambda tree: tree.pairs_a_site).sites:
            add(sites, site)
            place(joined, site, room)
        unmet &= ~joined
    return sites


@kernel
def _best_tree(joined: Ints, unmet: Ints, needy: Ints, free: Ints, terminal: int) -> _Tree:
    """Grow a tree of `free` nodes from the terminal, and cut it off where it joins most pairs for each site."""
    tree = np.empty(len(joined), np.int64)
    room = np.empty(len(joined), np.int64)
    frontier = joined[terminal].copy()
    waiting = needy.copy()
    unseen = free.copy()
    served = np.zeros(len(free), np.int64)
    count = 0
    pairs = 0
    best_count = 0
    best_ratio = 0.0
    while size(waiting) and count_common(frontier, free):
        site = _widest(joined, room[: list_common(frontier, free, room)], waiting, unseen)
        tree[count] = site
        count += 1
        for node in room[: list_common(joined[site], waiting, room)]:
            pairs += count_common(unmet[node], served)
            add(served, node)
        drop(free, site)
        subtract(waiting, joined[site])
        subtract(unseen, joined[site])
        if count == 1:  # the terminal may be no site, so the tree goes on from its first site alone
            clear(frontier)
        unite(frontier, joined[site])
        if pairs > best_ratio * count:
            best_count = count
            best_ratio = pairs / count
    return _Tree(best_ratio, tree[:best_count])


@inner_kernel
def _widest(joined: Ints, nodes: Ints, waiting: Ints, unseen: Ints) -> int:
    """Choose the node that reaches most new terminals, and then most new candidates."""
    best = -1
    most = -1
    for node in nodes:
        score = count_common(joined[node], waiting) * len(joined) + count_common(joined[node], unseen)
        if score > most:
            best = node
            most = score
    return best


def _remove_clusters(problem: Problem, sites: Ints) -> Ints:
    """Remove all sites of a component of candidates, and then of a cluster, wherever the others suffice."""
    clusters = new_clusters(problem)
    for nodes in (problem.candidates, unpack(sites, problem.node_count)):
        components = problem.components(nodes)
        for label in range(components.size):
            rest = sites & ~pack(components.label == label)
            near, _ = unmet_pair(problem.bits, rest, clusters, 0)
            if near < 0:
                sites = rest
    return sites
