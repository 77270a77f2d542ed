"""Ruin and recreate: remove the sites around a random one, join the pairs again by fewest hops, drop what is spare."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Ints, inner_kernel
from ...common.stop import Stop
from ..bits import add, assign, clear, count_common, drop, has, intersect, list_common, members, size, subtract, unite
from .problem import Bits, Problem
from .service import Clusters, drop_if_spare, hear, neighbours, new_clusters, unmet_pair

MOST_REMOVED = 8
WORSE_ACCEPTED = 0.002  # the chance of going on with one site more
WORK_A_CALL = 1_000_000


class _State(NamedTuple):
    """The search's placements and scratch space. All but `room` are bitsets."""

    best: Ints
    current: Ints
    sites: Ints  # the placement that is being changed
    window: Ints  # where sites may come and go
    unseen: Ints
    front: Ints
    goal: Ints
    unserved: Ints
    room: Ints


def recreate(problem: Problem, start: Ints, bound: int, budget: float, stop: Stop) -> Ints:
    """Improve a bitset of sites. The one that is returned is no larger than `start`."""
    state = _State(
        best=start.copy(),
        current=start.copy(),
        sites=start.copy(),
        window=np.zeros_like(start),
        unseen=np.zeros_like(start),
        front=np.zeros_like(start),
        goal=np.zeros_like(start),
        unserved=np.zeros_like(start),
        room=np.empty(problem.node_count, np.int64),
    )
    clusters = new_clusters(problem)
    work = 0
    while size(state.best) > bound and work < budget and stop.seconds_left():
        work += _search(problem.bits, state, clusters, bound, int(min(budget, WORK_A_CALL)))
    return state.best


@inner_kernel
def _search(problem: Bits, state: _State, clusters: Clusters, bound: int, budget: int) -> int:
    work = 0
    while work < budget and size(state.best) > bound:
        assign(state.sites, state.current)
        _ruin(problem, state)
        checks = _repair(problem, state, clusters)
        checks += _prune(problem, state, clusters)
        count = size(state.sites)
        work += checks * (300 + len(problem.within) + count * (len(state.sites) + 16) // 16)
        if count <= size(state.current) + (np.random.random() < WORSE_ACCEPTED):
            assign(state.current, state.sites)
        if count <= size(state.best):
            assign(state.best, state.sites)
    return work


@inner_kernel
def _any_of(bits: Ints, other: Ints, room: Ints) -> int:
    """Draw a member of both sets."""
    return room[int(np.random.random() * list_common(bits, other, room))]


@inner_kernel
def _ruin(problem: Bits, state: _State) -> None:
    """Remove a few sites near a random one, and make the candidates around them the window."""
    sites = state.sites
    window = state.window
    front = state.front
    room = state.room
    clear(window)
    clear(front)
    add(front, _any_of(sites, sites, room))
    wanted = 1 + int(np.random.random() * MOST_REMOVED)
    for _ in range(2 * MOST_REMOVED):
        if size(window) == wanted:
            break
        if count_common(front, sites):
            site = _any_of(front, sites, room)
            drop(sites, site)
            add(window, site)
        else:
            neighbours(problem.within, front, front, room)
    for _ in range(2 + int(np.random.random() * 2)):
        neighbours(problem.within, window, front, room)
        unite(window, front)
    intersect(window, problem.candidates)


@inner_kernel
def _repair(problem: Bits, state: _State, clusters: Clusters) -> int:
    """Add sites, each one step on a shortest way between an unmet pair. Returns how many checks that took."""
    checks = 1
    near, far = unmet_pair(problem, state.sites, clusters, _any_of(state.window, state.window, state.room))
    while near >= 0:
        _last_steps(problem, state, clusters, near, far)
        add(state.sites, _most_useful(problem, state, clusters))
        near, far = unmet_pair(problem, state.sites, clusters, _any_of(state.window, state.window, state.room))
        checks += 3
    return checks


@inner_kernel
def _last_steps(problem: Bits, state: _State, clusters: Clusters, near: int, far: int) -> None:
    """Set `front` to the nodes that `far` hears on the ways from `near` that need fewest new sites."""
    front = state.front
    unseen = state.unseen
    hear(problem.within, clusters, far, state.goal)
    hear(problem.within, clusters, near, front)
    assign(unseen, state.window)
    subtract(unseen, state.sites)
    intersect(front, unseen)
    while count_common(front, state.goal) == 0:
        subtract(unseen, front)
        for node in state.room[: members(front, state.room)]:
            hear(problem.within, clusters, node, clusters.heard)
            unite(front, clusters.heard)
        intersect(front, unseen)
    intersect(front, state.goal)


@inner_kernel
def _most_useful(problem: Bits, state: _State, clusters: Clusters) -> int:
    """Choose the node of `front` that reaches most clusters and unserved terminals, give or take some noise."""
    assign(state.unserved, problem.needy)
    for cluster in range(clusters.found[0]):
        subtract(state.unserved, clusters.served[cluster])
    best = -1
    most = -1.0
    for node in state.room[: members(state.front, state.room)]:
        use = 1 + count_common(problem.within[node], state.unserved)
        for cluster in range(clusters.found[0]):
            use += has(clusters.served[cluster], node)
        score = use * (1 + np.random.random())
        if score > most:
            best = node
            most = score
    return best


@inner_kernel
def _prune(problem: Bits, state: _State, clusters: Clusters) -> int:
    """Drop the window's spare sites, in random order. Returns how many checks that took."""
    checks = 0
    untried = state.unseen
    assign(untried, state.window)
    while count_common(untried, state.sites):
        site = _any_of(untried, state.sites, state.room)
        drop(untried, site)
        if not _is_only_site(problem, state.sites, site, state.room):
            drop_if_spare(problem, state.sites, clusters, site)
            checks += 1
    return checks


@inner_kernel
def _is_only_site(problem: Bits, sites: Ints, site: int, room: Ints) -> bool:
    """Tell whether some terminal has no other site in reach."""
    for node in room[: list_common(problem.within[site], problem.needy, room)]:
        if count_common(problem.within[node], sites) == 1:
            return True
    return False
