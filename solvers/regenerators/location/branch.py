"""Branch and bound over separators: can so many sites suffice? The count rises until they can, or time is up."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Flags, Ints, inner_kernel
from ...common.stop import Stop
from ..bits import add, assign, count_common, drop, list_common, members, pack, size, subtract
from .prices import Prices, new_prices, price_out
from .problem import Bits, Problem
from .separators import separate
from .service import Clusters, new_clusters, unmet_pair

WORK_A_CALL = 2_000_000
FOUND_SEPARATORS = 192  # how many of those met on the way are kept
PRICED_FROM = 4  # with fewer sites left to place, counting is cheaper than pricing


class _Tree(NamedTuple):
    separators: Ints  # bitsets of nodes; the last FOUND_SEPARATORS rows are overwritten in turn
    hits: Ints  # by node: a bitset of the separators that hold it
    known: Ints  # a bitset of the separators in use
    missed: Ints  # those that hold no site
    sites: Ints  # a stack of subproblems: the sites chosen in each,
    free: Ints  # and the candidates not yet decided
    depth: Ints  # one number: the top of the stack
    found: Ints  # one number: how many separators were met on the way
    score: Ints  # by node: how promising it is
    tally: Ints  # how many nodes have each score
    room: Ints
    beyond: Ints  # scratch space, like `room`


def branch_and_bound(
    problem: Problem, separators: Flags, best: Ints, bound: int, budget: float, stop: Stop
) -> tuple[Ints, int]:
    """Try `bound` sites, and then one more at a time. Returns the best sites, as a bitset, and a lower bound."""
    tree = _new_tree(problem, separators)
    clusters = new_clusters(problem)
    prices = new_prices(len(tree.separators), problem.node_count)
    work = 0
    while bound < size(best) and work < budget and stop.seconds_left():
        if tree.depth[0] < 0:
            tree.depth[0] = 0
            tree.sites[0] = 0
            tree.free[0] = problem.bits.candidates
        spent, solved = _explore(problem.bits, tree, prices, clusters, bound, int(min(budget, WORK_A_CALL)))
        work += spent
        if solved:
            return tree.sites[tree.depth[0]], bound
        if tree.depth[0] < 0:
            bound += 1
    return best, bound


def _new_tree(problem: Problem, separators: Flags) -> _Tree:
    rows = np.vstack([separators, np.zeros((FOUND_SEPARATORS, problem.node_count), bool)])
    known = pack(np.arange(len(rows)) < len(separators))
    node_count, word_count = problem.bits.within.shape
    return _Tree(
        separators=pack(rows),
        hits=pack(rows.T),
        known=known,
        missed=np.zeros_like(known),
        sites=np.zeros((node_count + 2, word_count), np.int64),
        free=np.zeros((node_count + 2, word_count), np.int64),
        depth=np.full(1, -1, np.int64),
        found=np.zeros(1, np.int64),
        score=np.zeros(node_count, np.int64),
        tally=np.zeros(len(rows) + 1, np.int64),
        room=np.zeros(node_count + len(rows), np.int64),
        beyond=np.zeros(word_count, np.int64),
    )


@inner_kernel
def _explore(
    problem: Bits, tree: _Tree, prices: Prices, clusters: Clusters, most: int, budget: int
) -> tuple[int, bool]:
    """Go on depth first. Returns the work done, and whether the top of the stack is a placement of `most` sites."""
    work = 0
    while tree.depth[0] >= 0 and work < budget:
        depth = tree.depth[0]
        sites = tree.sites[depth]
        free = tree.free[depth]
        assign(tree.missed, tree.known)
        for site in tree.room[: members(sites, tree.room)]:
            subtract(tree.missed, tree.hits[site])
        left = most - size(sites)
        work += 50 + (size(free) + size(sites)) * (len(tree.missed) + 4) + size(tree.missed) * len(free)
        if size(tree.missed) == 0:
            near, far = unmet_pair(problem, sites, clusters, work % len(problem.within))
            if near < 0:
                return work, True
            _learn(problem, tree, clusters, near, far)
            work += 10 * len(problem.within) * len(free)
            continue
        alive = left > 0 and _count_out(tree, free, left)
        if alive and left >= PRICED_FROM:
            spent, alive = price_out(prices, tree.separators, tree.missed, free, left, tree.score)
            work += spent
        site = _branch_site(tree, free) if alive else -1
        if site < 0:
            tree.depth[0] -= 1
            continue
        drop(free, site)
        assign(tree.free[depth + 1], free)
        assign(tree.sites[depth + 1], sites)
        add(tree.sites[depth + 1], site)
        tree.depth[0] += 1
    return work, False


@inner_kernel
def _learn(problem: Bits, tree: _Tree, clusters: Clusters, near: int, far: int) -> None:
    """Keep a separator of this unmet pair, in place of the oldest that was met on the way."""
    row = len(tree.separators) - FOUND_SEPARATORS + tree.found[0] % FOUND_SEPARATORS
    separator = tree.separators[row]
    tree.found[0] += 1
    for node in tree.room[: members(separator, tree.room)]:
        drop(tree.hits[node], row)
    separate(problem, clusters, near, far, separator, tree.beyond)
    for node in tree.room[: members(separator, tree.room)]:
        add(tree.hits[node], row)
    add(tree.known, row)


@inner_kernel
def _count_out(tree: _Tree, free: Ints, left: int) -> bool:
    """Rule out each node that, with the best others, hits too few separators. Returns whether any node is left."""
    nodes = tree.room[: members(free, tree.room)]
    missed = size(tree.missed)
    for hits in range(missed + 1):
        tree.tally[hits] = 0
    for node in nodes:
        tree.score[node] = count_common(tree.hits[node], tree.missed)
        tree.tally[tree.score[node]] += 1
    needed = missed
    others = left - 1
    for hits in range(missed, 0, -1):
        taken = min(others, tree.tally[hits])
        needed -= taken * hits
        others -= taken
    for node in nodes:
        if tree.score[node] < needed:
            drop(free, node)
    return size(free) > 0


@inner_kernel
def _branch_site(tree: _Tree, free: Ints) -> int:
    """Choose the best node of the missed separator with fewest free nodes, or -1 if that has none."""
    narrowest = -1
    least = len(tree.score) + 1
    for row in tree.room[: members(tree.missed, tree.room)]:
        choices = count_common(tree.separators[row], free)
        if choices < least:
            narrowest = row
            least = choices
    best = -1
    for node in tree.room[: list_common(tree.separators[narrowest], free, tree.room)]:
        if best < 0 or tree.score[node] > tree.score[best]:
            best = node
    return best
