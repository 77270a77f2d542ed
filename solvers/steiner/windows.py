"""Improves a tree by solving the part of it that lies in a ball again, with the rest held fixed."""

from typing import NamedTuple

import numpy as np

from ..common.graph import Graph, as_array, build_graph
from ..common.kernel import Flags, Floats, Ints, inner_kernel, kernel
from ..common.paths import add_source, new_paths, settle_next
from .ascent import dual_ascent
from .trees import grow_tree, pruned

_STRIDE = 0.25
_TREES_AN_ASCENT = 2


class _Window(NamedTuple):
    """A small problem in which each fixed part of the tree is one terminal."""

    graph: Graph
    is_terminal: Flags
    edges: Ints  # their numbers in the whole graph


@kernel
def guided_tree(graph: Graph, cost: Floats, is_terminal: Flags, root: int, slack: Floats) -> Ints:
    """Grow a tree that keeps, more or less strictly by chance, to the edges that a dual ascent paid for in full."""
    strictness = 2.0 ** np.random.uniform(0, 8)
    weight = np.empty(len(graph.edge))
    ends = np.empty((len(graph.edge), 2), np.int64)
    for node in range(len(is_terminal)):
        for arc in range(graph.first[node], graph.first[node + 1]):
            edge = graph.edge[arc]
            ends[arc, 0] = node
            ends[arc, 1] = graph.head[arc]
            left = slack[edge, int(graph.ends[edge, 1] == node)]
            weight[arc] = cost[edge] * np.random.uniform(1, 1.1) + strictness * left
    one_way = Graph(graph.first, graph.head, np.arange(len(weight)), ends)
    return graph.edge[grow_tree(one_way, weight, is_terminal, root)]


@kernel
def improve_window(
    graph: Graph, cost: Floats, is_terminal: Flags, tree: Ints, centre: int, terminal_count: int
) -> tuple[Ints, int]:
    """Solve the ball around `centre` again. Returns a tree that is no dearer, and the work done."""
    in_ball, ball = _ball(graph, cost, is_terminal, centre, terminal_count)
    outside = [edge for edge in tree if not (in_ball[graph.ends[edge, 0]] and in_ball[graph.ends[edge, 1]])]
    fixed = pruned(graph.ends, as_array(outside), is_terminal)
    window = _window(graph, is_terminal, in_ball, ball, as_array(outside), fixed)
    terminals = np.flatnonzero(window.is_terminal)
    local_cost = cost[window.edges]
    work = len(tree) // 4 + len(is_terminal) // 64 + 4 * len(ball) + 50
    if len(terminals) < 2:
        return tree, work
    root = terminals[np.random.randint(len(terminals))]
    ascent = dual_ascent(window.graph, local_cost, window.is_terminal, root, _STRIDE)
    to_beat = cost[tree].sum() - cost[fixed].sum()
    for _ in range(_TREES_AN_ASCENT):
        if ascent.bound < to_beat * (1 - 1e-12):
            found = guided_tree(window.graph, local_cost, window.is_terminal, root, ascent.slack)
            work += 3 * len(ball)
            if local_cost[found].sum() <= to_beat:
                tree = np.concatenate((fixed, window.edges[found]))
                to_beat = local_cost[found].sum()
    return tree, work + ascent.work


@kernel
def _ball(graph: Graph, cost: Floats, is_terminal: Flags, centre: int, terminal_count: int) -> tuple[Flags, Ints]:
    paths = new_paths(len(is_terminal))
    in_ball = np.zeros(len(is_terminal), np.bool_)
    ball = [0][:0]
    add_source(paths, centre, 0.0)
    while terminal_count and paths.heap.size[0]:
        node = settle_next(graph, cost, paths, np.inf)
        in_ball[node] = True
        ball.append(node)
        terminal_count -= is_terminal[node]
    return in_ball, as_array(ball)


@kernel
def _window(graph: Graph, is_terminal: Flags, in_ball: Flags, ball: Ints, outside: Ints, fixed: Ints) -> _Window:
    part = np.zeros(len(is_terminal), np.int32)  # a union-find forest, counted from 1 so that zeros will do
    for edge in fixed:
        tail = _part_of(part, graph.ends[edge, 0])
        head = _part_of(part, graph.ends[edge, 1])
        if is_terminal[tail]:  # so that a part is known by a terminal
            tail, head = head, tail
        part[tail] = head + 1
    candidates = list(outside)
    for node in ball:
        for arc in range(graph.first[node], graph.first[node + 1]):
            if in_ball[graph.head[arc]] and graph.head[arc] > node:
                candidates.append(graph.edge[arc])
    number = np.zeros(len(is_terminal), np.int32)
    nodes = [0][:0]
    edges = [0][:0]
    ends = np.empty((len(candidates), 2), np.int64)
    for edge in candidates:
        parts = _part_of(part, graph.ends[edge, 0]), _part_of(part, graph.ends[edge, 1])
        if parts[0] != parts[1]:
            for side in range(2):
                if not number[parts[side]]:
                    nodes.append(parts[side])
                    number[parts[side]] = len(nodes)
                ends[len(edges), side] = number[parts[side]] - 1
            edges.append(edge)
    return _Window(build_graph(len(nodes), ends[: len(edges)]), is_terminal[as_array(nodes)], as_array(edges))


@inner_kernel
def _part_of(part: Ints, node: int) -> int:
    while part[node]:
        if part[part[node] - 1]:
            part[node] = part[part[node] - 1]
        node = part[node] - 1
    return node
