"""A local search among placements that form one cluster. Terminals gain weight for as long as no site reaches them."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...common.kernel import Flags, Ints, inner_kernel
from ...common.stop import Stop
from ..bits import add, assign, drop, has, members, size, unpack
from .problem import Problem

WORK_A_CALL = 500_000


class _State(NamedTuple):
    starts: Ints  # by node: where its neighbours begin in `heads`
    heads: Ints
    candidates: Ints  # a list of nodes
    sites: Ints  # a bitset, like `best`
    best: Ints
    cover: Ints  # the sites in a node's reach
    weight: Ints  # zero for a node that needs no site
    score: Ints  # the weight that adding the node would serve, or that removing it would leave unserved
    changed: Ints  # the step at which the node last came or went
    step: Ints  # one number
    entered: Ints  # these and the rest serve the search for cut nodes
    lowest: Ints
    next_arc: Ints
    room: Ints
    is_cut: Flags


def weighted_search(problem: Problem, start: Ints, bound: int, budget: float, stop: Stop) -> Ints:
    """Improve a bitset of sites that form one cluster. The one that is returned is no larger than `start`."""
    state = _new_state(problem, start)
    work = 0
    while size(state.best) > bound and work < budget and stop.seconds_left():
        work += 2 * _search(state, bound, int(min(budget, WORK_A_CALL)))
    return state.best


def _new_state(problem: Problem, start: Ints) -> _State:
    node_count = problem.node_count
    graph = csr_array(problem.within)
    is_site = unpack(start, node_count)
    cover = problem.within[is_site].sum(axis=0, dtype=np.int64)
    has_one_site = (cover == 1) & problem.needy
    return _State(
        starts=graph.indptr.astype(np.int64),
        heads=graph.indices.astype(np.int64),
        candidates=np.flatnonzero(problem.candidates),
        sites=start.copy(),
        best=start.copy(),
        cover=cover,
        weight=problem.needy.astype(np.int64),
        score=is_site * problem.within[has_one_site].sum(axis=0, dtype=np.int64),
        changed=np.zeros(node_count, np.int64),
        step=np.zeros(1, np.int64),
        entered=np.zeros(node_count, np.int64),
        lowest=np.zeros(node_count, np.int64),
        next_arc=np.zeros(node_count, np.int64),
        room=np.zeros(node_count, np.int64),
        is_cut=np.zeros(node_count, bool),
    )


@inner_kernel
def _search(state: _State, bound: int, budget: int) -> int:
    work = 0
    while work < budget and size(state.best) > bound:
        state.step[0] += 1
        spare = 1 + (np.random.random() < 0.5)
        while size(state.sites) > max(0, size(state.best) - 1 - spare):
            work += _flag_cut_nodes(state)
            work += _flip(state, _cheapest_site(state))
        while size(state.sites) < size(state.best) - 1:
            work += _flip(state, _best_addition(state)) + 2 * len(state.cover)
            if _serves_all(state):
                assign(state.best, state.sites)
        work += _raise_weights(state)
    return work


@inner_kernel
def _flip(state: _State, site: int) -> int:
    """Add or remove a site, and return the work done."""
    starts = state.starts
    heads = state.heads
    adding = not has(state.sites, site)
    work = 0
    if adding:
        add(state.sites, site)
    else:
        drop(state.sites, site)
    state.changed[site] = state.step[0]
    for node in heads[starts[site] : starts[site + 1]]:
        others = state.cover[node] - (not adding)
        state.cover[node] = others + adding
        work += 1
        if others <= 1 and state.weight[node]:
            change = -state.weight[node] if adding else state.weight[node]
            work += starts[node + 1] - starts[node]
            for other in heads[starts[node] : starts[node + 1]]:
                if other != site and (others == 0 or has(state.sites, other)):
                    state.score[other] += change
    return int(work)


@inner_kernel
def _serves_all(state: _State) -> bool:
    unserved = 0
    for node in range(len(state.cover)):
        unserved += (state.cover[node] == 0) & (state.weight[node] > 0)
    return unserved == 0


@inner_kernel
def _raise_weights(state: _State) -> int:
    """Add weight to each terminal that no site reaches, and return the work done."""
    work = len(state.cover)
    for node in range(len(state.cover)):
        if state.cover[node] == 0 and state.weight[node]:
            state.weight[node] += 1
            work += state.starts[node + 1] - state.starts[node]
            for other in state.heads[state.starts[node] : state.starts[node + 1]]:
                state.score[other] += 1
    return work


@inner_kernel
def _cheapest_site(state: _State) -> int:
    """Choose a site that the cluster can spare: not one that just came, then the least needed, then the oldest."""
    best = -1
    least = (True, 0, 0)
    for site in state.room[: members(state.sites, state.room)]:
        key = (state.changed[site] >= state.step[0] - 1, state.score[site], state.changed[site])
        if not state.is_cut[site] and (best < 0 or key < least):
            best = site
            least = key
    return best


@inner_kernel
def _best_addition(state: _State) -> int:
    """Choose a node in the cluster's reach: not one that just went, then the most useful, then the oldest."""
    best = -1
    least = (True, 0, 0)
    anywhere = size(state.sites) == 0
    for node in state.candidates:
        if (anywhere or state.cover[node]) and not has(state.sites, node):
            key = (state.changed[node] == state.step[0], -state.score[node], state.changed[node])
            if best < 0 or key < least:
                best = node
                least = key
    return best


@inner_kernel
def _flag_cut_nodes(state: _State) -> int:
    """Flag the sites that hold the cluster together, by Tarjan's depth-first search. Returns the work done."""
    entered = state.entered
    lowest = state.lowest
    next_arc = state.next_arc
    stack = state.room
    work = 0
    for site in stack[: members(state.sites, stack)]:
        entered[site] = 0
        next_arc[site] = state.starts[site]
        state.is_cut[site] = False
        work += 10 + state.starts[site + 1] - state.starts[site]
    root = stack[0]
    depth = 0
    clock = 1
    branches = 0
    entered[root] = lowest[root] = 1
    while depth >= 0:
        site = stack[depth]
        if next_arc[site] < state.starts[site + 1]:
            other = state.heads[next_arc[site]]
            next_arc[site] += 1
            if has(state.sites, other) and entered[other]:
                lowest[site] = min(lowest[site], entered[other])
            elif has(state.sites, other):
                branches += depth == 0
                clock += 1
                depth += 1
                entered[other] = lowest[other] = clock
                stack[depth] = other
            continue
        depth -= 1
        if depth >= 0:
            parent = stack[depth]
            lowest[parent] = min(lowest[parent], lowest[site])
            state.is_cut[parent] |= lowest[site] >= entered[parent]
    state.is_cut[root] = branches > 1
    return int(work)
