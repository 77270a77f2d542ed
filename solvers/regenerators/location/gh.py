"""Chen's heuristic GH for the GRLP, and its post-optimiser."""

import numpy as np

from ...common.kernel import Ints, inner_kernel, kernel
from ...common.stop import Stop
from .bits import add, clear, count_common, drop, list_common, pack, size, subtract, unite, unpack
from .exchange import improve
from .problem import Problem
from .service import new_clusters, place, unmet_pair


def gh(problem: Problem, stop: Stop) -> Ints:
    """The sites, as a bitset."""
    return improve(problem, _remove_clusters(problem, construct(problem)), stop)


def construct(problem: Problem) -> Ints:
    component, served = problem.components(problem.candidates)
    parts = pack(component == np.arange(len(served))[:, None])
    joined, unmet = problem.bits.within.copy(), problem.bits.needs.copy()
    sites, room = np.zeros(joined.shape[1], np.int64), np.empty(problem.node_count, np.int64)
    while (missing := unpack(unmet, problem.node_count).sum(axis=1)).any():
        terminal, needy = int(missing.argmax()), pack(missing > 0)
        trees = [_best_tree(joined, unmet, needy, part & ~sites, terminal) for part in parts[served[:, terminal]]]
        for site in max(trees, key=lambda tree: tree[0])[1]:
            add(sites, site)
            place(joined, site, room)
        unmet &= ~joined
    return sites


@kernel
def _best_tree(joined: Ints, unmet: Ints, needy: Ints, free: Ints, terminal: int) -> tuple[float, Ints]:
    """Grow a tree of `free` nodes from the terminal. Returns the most pairs joined per site, and those sites."""
    tree, room = np.empty(len(joined), np.int64), np.empty(len(joined), np.int64)
    frontier, waiting, unseen = joined[terminal].copy(), needy.copy(), free.copy()
    served = np.zeros(len(free), np.int64)
    count, pairs, best_count, best_ratio = 0, 0, 0, 0.0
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
            best_count, best_ratio = count, pairs / count
    return best_ratio, tree[:best_count]


@inner_kernel
def _widest(joined: Ints, nodes: Ints, waiting: Ints, unseen: Ints) -> int:
    """The node that reaches most new terminals, and then most new candidates."""
    best, most = -1, -1
    for node in nodes:
        score = count_common(joined[node], waiting) * len(joined) + count_common(joined[node], unseen)
        if score > most:
            best, most = node, score
    return best


def _remove_clusters(problem: Problem, sites: Ints) -> Ints:
    """Remove all sites of a component of candidates, and then of a cluster, wherever the others suffice."""
    clusters = new_clusters(problem)
    for nodes in (problem.candidates, unpack(sites, problem.node_count)):
        component, served = problem.components(nodes)
        for label in range(len(served)):
            rest = sites & ~pack(component == label)
            if unmet_pair(problem.bits, rest, clusters, 0)[0] < 0:
                sites = rest
    return sites
