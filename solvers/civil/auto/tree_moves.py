"""Anneals a tree: cuts a few of its branches loose and joins them on elsewhere, trading trench against shelters."""

import numpy as np

from ...common.graph import other_end
from ...common.heap import pop
from ...common.kernel import Ints, inline_kernel, inner_kernel, kernel
from ...common.paths import Paths, add_source, forget, new_paths, settle_next
from .tree_state import (
    ABSENT,
    DETACHED,
    Corridors,
    TreeState,
    cost_change,
    finish_change,
    reprice,
    reprice_upwards,
    set_up,
)

_MOST_CUTS = 3
_MOST_SETTLED = 400


@kernel
def plant_tree(corridors: Corridors, state: TreeState, order: Ints, up: Ints) -> None:
    for node in order:
        set_up(state, node, DETACHED if node == corridors.root else up[node])
    for node in order[:0:-1]:
        reprice(corridors, state, node)
    finish_change(state, np.bool_(True))


@kernel
def anneal_tree(corridors: Corridors, state: TreeState, temperature: float, moves: int) -> tuple[float, int]:
    """Make some moves at one temperature. Returns the change in cost and the work done."""
    paths = new_paths(len(state.now))
    settled = np.empty(_MOST_SETTLED, np.int64)
    orphans = np.empty(_MOST_CUTS, np.int64)
    total = 0.0
    work = 0
    for _ in range(moves):
        count = _cut_branches(corridors, state, orphans)
        joined = True
        np.random.shuffle(orphans[:count])
        for orphan in orphans[:count]:
            if joined and state.now[orphan]["up"] == DETACHED:
                joined, searched = _rejoin(corridors, state, paths, settled, orphan)
                work += searched
        change = cost_change(state)
        keep = np.bool_(joined and change <= temperature * np.random.exponential(1.0))
        total = total + (change if keep else 0.0)
        work = work + state.touch_count[0] + 20
        finish_change(state, keep)
    return total, work


@inline_kernel
def _children(corridors: Corridors, state: TreeState, node: int) -> tuple[int, int]:
    """Count a node's children, and choose one by chance."""
    graph = corridors.graph
    count = 0
    chosen = -1
    for arc in range(graph.first[node], graph.first[node + 1]):
        if state.now[graph.head[arc]]["up"] == graph.edge[arc]:
            count += 1
            if count == 1 or np.random.random() * count < 1:
                chosen = graph.head[arc]
    return count, chosen


@inline_kernel
def _key_node_below(corridors: Corridors, state: TreeState, node: int) -> int:
    """Find the first terminal or fork at or below a node."""
    while not corridors.is_terminal[node]:
        count, child = _children(corridors, state, node)
        if count != 1:
            break
        node = child
    return node


@inner_kernel
def _trim(corridors: Corridors, state: TreeState, node: int) -> int:
    """Remove the dead end that a node may have become. Returns the node that it hung from, or -1."""
    while not corridors.is_terminal[node] and _children(corridors, state, node)[0] == 0:
        edge = state.now[node]["up"]
        set_up(state, node, ABSENT)
        if edge == DETACHED:
            return -1
        node = other_end(corridors.graph.ends, edge, node)
    reprice_upwards(corridors, state, node, 0)
    return node


@inner_kernel
def _cut_branches(corridors: Corridors, state: TreeState, orphans: Ints) -> int:
    """Remove one to three neighbouring paths between forks and terminals, and list what hung from them."""
    node = corridors.root
    while state.now[node]["up"] < 0:
        node = np.random.randint(0, len(state.now))
    count = 0
    while True:
        node = _key_node_below(corridors, state, node)
        parent = other_end(corridors.graph.ends, state.now[node]["up"], node)
        set_up(state, node, DETACHED)
        orphans[count] = node
        count = count + 1
        fork = _trim(corridors, state, parent)
        if count == len(orphans) or np.random.random() < 0.5:
            return count
        choice = np.random.random()
        if choice < 0.3 or fork < 0:
            node = _children(corridors, state, node)[1]
        else:
            node = fork if choice < 0.6 else _children(corridors, state, fork)[1]
        if node < 0 or state.now[node]["up"] < 0:
            return count


@inline_kernel
def _top_of(corridors: Corridors, state: TreeState, node: int) -> tuple[int, int]:
    steps = 0
    while state.now[node]["up"] >= 0:
        node = other_end(corridors.graph.ends, state.now[node]["up"], node)
        steps = steps + 1
    return node, steps


@inline_kernel
def _offer_sources(corridors: Corridors, state: TreeState, paths: Paths, node: int) -> None:
    """Let a new path start anywhere on a way down from an orphan, or just at its last node."""
    whole_way = np.random.random() < 0.5
    onward = 1 - 0.5 ** np.random.uniform(0, 6)
    while np.random.random() < onward:
        child = _children(corridors, state, node)[1]
        if child < 0:
            break
        if whole_way:
            add_source(paths, node, 0.0)
        node = child
    add_source(paths, node, 0.0)


@inner_kernel
def _rejoin(corridors: Corridors, state: TreeState, paths: Paths, settled: Ints, orphan: int) -> tuple[bool, int]:
    """Join an orphan's subtree to one of the nearest other parts. Returns whether it did, and the work."""
    _offer_sources(corridors, state, paths, orphan)
    passed_over = int(np.random.exponential(1.5))
    target = -1
    count = 0
    work = 0
    while paths.heap.size[0] and count < len(settled) and passed_over >= 0:
        node = paths.heap.items[0]
        settled[count] = node
        count += 1
        if state.now[node]["up"] == ABSENT or paths.via[node] < 0:
            settle_next(corridors.graph, corridors.cost, paths, np.inf)
            continue
        pop(paths.heap)
        top, steps = _top_of(corridors, state, node)
        work += steps // 8
        if top != orphan:
            target = node
            passed_over = passed_over - 1
    if target >= 0:
        _hang(corridors, state, paths.via, target, orphan)
    forget(paths, settled[:count])
    return target >= 0, work + count


@inner_kernel
def _hang(corridors: Corridors, state: TreeState, via: Ints, node: int, orphan: int) -> None:
    """Lay the path that was found to `node`, and turn the subtree round to hang from it."""
    edge = via[node]
    steps = 0
    while edge >= 0:
        node = other_end(corridors.graph.ends, edge, node)
        following = via[node] if state.now[node]["up"] == ABSENT else state.now[node]["up"]
        set_up(state, node, edge)
        edge = following
        steps = steps + 1
    while not corridors.is_terminal[orphan] and _children(corridors, state, orphan)[0] == 0:
        edge = state.now[orphan]["up"]
        set_up(state, orphan, ABSENT)
        orphan = other_end(corridors.graph.ends, edge, orphan)
        steps = steps - 1
    reprice_upwards(corridors, state, orphan, steps)
