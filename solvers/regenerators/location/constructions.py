"""Duarte's constructions for the RLP. `alpha` is 1 for the plain heuristics, and less for GRASP's random ones."""

import numpy as np

from ...common.kernel import Ints, inner_kernel, kernel
from ..bits import add, assign, count_common, drop, list_common, members, ones, size, subtract
from .service import place


@inner_kernel
def _choose(nodes: Ints, score: Ints, alpha: float) -> int:
    """Draw a node from the restricted candidate list: those whose score is near enough to the best."""
    least = most = score[nodes[0]]
    for node in nodes:
        least = min(least, score[node])
        most = max(most, score[node])
    chosen = -1
    seen = 0
    for node in nodes:
        if score[node] >= least + alpha * (most - least):
            seen += 1
            if np.random.random() * seen < 1:
                chosen = node
    return chosen


@kernel
def _communication_graph(within: Ints) -> Ints:
    joined = within.copy()
    for node in range(len(joined)):
        add(joined[node], node)
    return joined


@inner_kernel
def _loneliest(joined: Ints) -> int:
    """Find the first node of lowest degree, or -1 in a complete graph."""
    found = -1
    least = len(joined)
    for node in range(len(joined)):
        degree = size(joined[node])
        if degree < least:
            found = node
            least = degree
    return found


@inner_kernel
def gain(joined: Ints, node: int, rest: Ints, room: Ints) -> int:
    """Count the pairs that a site at `node` would join. All nodes outside `rest` must communicate already."""
    twice = 0
    for other in room[: list_common(joined[node], rest, room)]:
        for word in range(len(rest)):
            apart = joined[node, word] & ~joined[other, word]
            twice += ones(apart) + ones(apart & ~rest[word])
    return twice // 2


@kernel
def greedy(within: Ints, everyone: Ints, alpha: float) -> Ints:
    """Add the site that joins most pairs, until all nodes communicate."""
    joined = _communication_graph(within)
    free = everyone.copy()
    rest = everyone.copy()
    score = np.empty(len(within), np.int64)
    room = np.empty(len(within), np.int64)
    others = room.copy()
    while _loneliest(joined) >= 0:
        nodes = room[: members(free, room)]
        for node in nodes:
            score[node] = gain(joined, node, rest, others)
        site = _choose(nodes, score, alpha)
        drop(free, site)
        place(joined, site, room)
        if size(joined[site]) + size(rest) > len(within):
            assign(rest, everyone)
            subtract(rest, joined[site])
    sites = everyone.copy()
    subtract(sites, free)
    return sites


@kernel
def h1(within: Ints, everyone: Ints, alpha: float) -> Ints:
    """Grow a spanning tree with many leaves, depth first from a node of lowest degree."""
    outside = everyone.copy()
    sites = np.zeros(len(everyone), np.int64)
    children = within.copy()  # by depth
    score = np.empty(len(within), np.int64)
    room = np.empty(len(within), np.int64)
    assign(children[0], within[_loneliest(within)])
    depth = 0
    while depth >= 0:
        count = 0
        for node in room[: members(children[depth], room)]:
            score[node] = count_common(within[node], outside)
            if score[node]:
                room[count] = node
                count += 1
        if count == 0:
            depth -= 1
            continue
        site = _choose(room[:count], score, alpha)
        add(sites, site)
        depth += 1
        for word in range(len(outside)):
            children[depth, word] = within[site, word] & outside[word]
        subtract(outside, within[site])
        subtract(outside, sites)
    return sites


@kernel
def h2(within: Ints, everyone: Ints, alpha: float) -> Ints:
    """Add the neighbour of highest degree of the node of lowest degree, until all nodes communicate."""
    joined = _communication_graph(within)
    sites = np.zeros(len(everyone), np.int64)
    free = everyone.copy()
    score = np.empty(len(within), np.int64)
    room = np.empty(len(within), np.int64)
    while _loneliest(joined) >= 0:
        lonely = _loneliest(joined)
        assign(free, joined[lonely])
        subtract(free, sites)
        drop(free, lonely)
        nodes = room[: members(free, room)]
        for node in nodes:
            score[node] = size(joined[node])
        site = _choose(nodes, score, alpha)
        add(sites, site)
        place(joined, site, room)
    return sites


@kernel
def decode(within: Ints, order: Ints) -> Ints:
    """Add sites in this order until all nodes communicate. This is the BRKGA's decoder."""
    joined = _communication_graph(within)
    sites = np.zeros(within.shape[1], np.int64)
    room = np.empty(len(within), np.int64)
    for site in order:
        if _loneliest(joined) < 0:
            break
        add(sites, site)
        place(joined, site, room)
    return sites
