"""A tree whose cost, shelters included, is kept up to date through changes that can be undone.

Each shelter stands as far towards the root as the reach allows. That is optimal where sites cost the same or nothing.
"""

from typing import Any, NamedTuple

import numpy as np

from ...common.graph import Graph, flags_at, other_end
from ...common.kernel import Flags, Floats, Ints, inline_kernel, inner_kernel
from ...common.reference import by_reference
from .condense import Condensed
from .fronts import merge_signals

ABSENT = -1
DETACHED = -2  # in place of an edge towards the root; the root itself is DETACHED
_STATE = np.dtype(
    [("up", np.int64), ("run", np.float64), ("barren", np.float64), ("spent", np.float64), ("sheltered", np.bool_)],
    align=True,
)


@by_reference
class Corridors(NamedTuple):
    """The sites along edge e, both of its ends included, are `first_site[e]` to `first_site[e + 1]`."""

    graph: Graph
    length: Floats
    cost: Floats
    first_site: Ints
    site_offset: Floats  # from the edge's first end
    site_cost: Floats
    is_terminal: Flags
    is_free: Flags
    root: int
    reach: float
    usual_site_cost: float
    dead_end: float  # what a signal that finds no site is charged


@by_reference
class TreeState(NamedTuple):
    """By node: its edge `up`, the signal that arrives over it, and what is `spent` on that edge and its shelters.

    `barren` is how far that signal has come since it last passed a site.
    """

    now: np.ndarray
    saved: np.ndarray
    touched: Ints
    touch_count: Ints  # one element
    is_touched: Flags


def corridors_of(condensed: Condensed, root: int) -> Corridors:
    whole = condensed.whole
    problem = condensed.problem
    chains = condensed.chains
    sizes = np.diff(chains.first)
    run = np.append(0, np.cumsum(whole.length[chains.edges]))
    offset = np.insert(run[1:] - run[chains.first[:-1]].repeat(sizes), chains.first[:-1], 0)
    site_cost = whole.shelter_cost[np.insert(chains.heads, chains.first[:-1], chains.ends[:, 0])]
    allowed = np.flatnonzero(np.isfinite(site_cost))
    return Corridors(
        problem.graph,
        problem.length,
        problem.edge_cost,
        np.searchsorted(allowed, chains.first + np.arange(len(chains.first))),
        offset[allowed],
        site_cost[allowed],
        flags_at(problem.node_count, problem.terminals),
        problem.shelter_cost == 0,
        root,
        problem.terrain_reach,
        float(site_cost[allowed].max(initial=0)),
        float(problem.edge_cost.sum() + 10 * site_cost[allowed].max(initial=0)),
    )


def new_state(node_count: int) -> TreeState:
    now = np.zeros(node_count, _STATE)
    now["up"] = ABSENT
    return TreeState(now, now.copy(), np.empty(node_count, np.int64), np.zeros(1, np.int64), np.zeros(node_count, bool))


@inline_kernel
def set_up(state: TreeState, node: int, edge: int) -> None:
    """Set a node's edge towards the root. Every change to a node starts here, so that it can be undone."""
    if not state.is_touched[node]:
        state.is_touched[node] = True
        state.touched[state.touch_count[0]] = node
        state.touch_count[0] += 1
    state.now[node]["up"] = edge
    if edge < 0:
        state.now[node]["spent"] = 0.0


@inline_kernel
def cost_change(state: TreeState) -> float:
    change = 0.0
    for node in state.touched[: state.touch_count[0]]:
        change += float(state.now[node]["spent"] - state.saved[node]["spent"])
    return change


@inline_kernel
def finish_change(state: TreeState, keep: np.bool_) -> None:
    source, target = (state.now, state.saved) if keep else (state.saved, state.now)
    for node in state.touched[: state.touch_count[0]]:
        target[node] = source[node]
        state.is_touched[node] = False
    state.touch_count[0] = 0


@inline_kernel
def reprice(corridors: Corridors, state: TreeState, node: int) -> bool:
    """Work out the signal from a node to its parent again. Returns whether it changed."""
    graph = corridors.graph
    now = state.now
    edge = state.now[node]["up"]
    run = 0.0 if corridors.is_terminal[node] else -np.inf
    sheltered = False
    barren = 0.0
    for arc in range(graph.first[node], graph.first[node + 1]):
        child = now[graph.head[arc]]
        if child["up"] == graph.edge[arc]:
            run, sheltered = merge_signals(run, sheltered, child["run"], child["sheltered"], corridors.reach)
            barren = max(barren, child["barren"])
    if corridors.is_free[node]:
        run = 0.0
        sheltered = True
    spent = corridors.cost[edge]
    forwards = graph.ends[edge, 0] == node
    if run + corridors.length[edge] <= corridors.reach:
        run += corridors.length[edge]
    else:
        run, shelters = _carry(corridors, edge, forwards, run, barren)
        spent = spent + shelters
        sheltered = True
    barren = _barren_after(corridors, edge, forwards, barren)
    changed = run != now[node]["run"] or sheltered != now[node]["sheltered"] or barren != now[node]["barren"]
    set_up(state, node, edge)
    now[node]["run"] = run
    now[node]["sheltered"] = sheltered
    now[node]["barren"] = barren
    now[node]["spent"] = spent
    return changed


@inner_kernel
def reprice_upwards(corridors: Corridors, state: TreeState, node: int, at_least: int) -> None:
    """Reprice `at_least` nodes towards the root, and then as many as change."""
    while state.now[node]["up"] >= 0 and (reprice(corridors, state, node) or at_least > 0):
        node = other_end(corridors.graph.ends, state.now[node]["up"], node)
        at_least = at_least - 1


@inline_kernel
def _barren_after(corridors: Corridors, edge: int, forwards: bool, barren: float) -> Any:
    first = corridors.first_site[edge]
    end = corridors.first_site[edge + 1]
    if first == end:
        return barren + corridors.length[edge]
    return corridors.length[edge] - corridors.site_offset[end - 1] if forwards else corridors.site_offset[first]


@inner_kernel
def _carry(corridors: Corridors, edge: int, forwards: bool, run: float, barren: float) -> tuple[float, float]:
    """Carry a signal over an edge that needs shelters. Returns the length run at the far end, and their cost."""
    first = corridors.first_site[edge]
    end = corridors.first_site[edge + 1]
    length = corridors.length[edge]
    origin = -run
    spent = 0.0
    last_place = -barren
    last_cost = corridors.usual_site_cost
    for step in range(end - first + 1):
        site = first + step if forwards else end - 1 - step
        place = length
        if step < end - first:
            place = corridors.site_offset[site] if forwards else length - corridors.site_offset[site]
        if place - origin > corridors.reach:
            origin = last_place
            spent = spent + last_cost
            if place - origin > corridors.reach:
                return 0.0, corridors.dead_end
        if step < end - first:
            last_place = place
            last_cost = float(corridors.site_cost[site])
    return length - origin, spent
