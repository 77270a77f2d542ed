"""Ruin and recreate: remove the sites around a random one, join the pairs again by fewest hops, drop what is spare."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Ints, inner_kernel
from ...common.stop import Stop
from .bits import add, assign, clear, count_common, drop, has, intersect, list_common, members, size, subtract, unite
from .problem import Bits, Problem
from .service import Clusters, drop_if_spare, hear, neighbours, new_clusters, unmet_pair

MOST_REMOVED = 8
WORSE_ACCEPTED = 0.002  # the chance of going on with one site more
WORK_A_CALL = 1_000_000


class _State(NamedTuple):
    """Bitsets, but for `room`."""

    best: Ints
    current: Ints
    sites: Ints
    window: Ints  # where sites may come and go
    unseen: Ints
    ring: Ints
    goal: Ints
    unserved: Ints
    room: Ints


def rebuild(problem: Problem, start: Ints, bound: int, budget: float, stop: Stop) -> Ints:
    """Returns a bitset of sites that is no larger than `start`."""
    state = _State._make([*np.tile(start, (8, 1)), np.empty(problem.node_count, np.int64)])
    clusters, work = new_clusters(problem), 0
    while size(state.best) > bound and work < budget and stop.seconds_left():
        work += _search(problem.bits, state, clusters, bound, int(min(budget, WORK_A_CALL)))
    return state.best


@inner_kernel
def _search(problem: Bits, state: _State, clusters: Clusters, bound: int, budget: int) -> int:
    work = 0
    while work < budget and size(state.best) > bound:
        assign(state.sites, state.current)
        _ruin(problem, state)
        checks = _repair(problem, state, clusters) + _prune(problem, state, clusters)
        count = size(state.sites)
        work += checks * (300 + len(problem.within) + count * (len(state.sites) + 16) // 16)
        if count <= size(state.current) + (np.random.random() < WORSE_ACCEPTED):
            assign(state.current, state.sites)
        if count <= size(state.best):
            assign(state.best, state.sites)
    return work


@inner_kernel
def _any_of(bits: Ints, other: Ints, room: Ints) -> int:
    return room[int(np.random.random() * list_common(bits, other, room))]


@inner_kernel
def _ruin(problem: Bits, state: _State) -> None:
    sites, window, ring, room = state.sites, state.window, state.ring, state.room
    clear(window)
    clear(ring)
    add(ring, _any_of(sites, sites, room))
    wanted = 1 + int(np.random.random() * MOST_REMOVED)
    for _ in range(2 * MOST_REMOVED):
        if size(window) == wanted:
            break
        if count_common(ring, sites):
            site = _any_of(ring, sites, room)
            drop(sites, site)
            add(window, site)
        else:
            neighbours(problem.within, ring, ring, room)
    for _ in range(2 + int(np.random.random() * 2)):
        neighbours(problem.within, window, ring, room)
        unite(window, ring)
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
    """Set `ring` to the nodes that `far` hears on the ways from `near` that need fewest new sites."""
    ring, unseen = state.ring, state.unseen
    hear(problem.within, clusters, far, state.goal)
    hear(problem.within, clusters, near, ring)
    assign(unseen, state.window)
    subtract(unseen, state.sites)
    intersect(ring, unseen)
    while count_common(ring, state.goal) == 0:
        subtract(unseen, ring)
        for node in state.room[: members(ring, state.room)]:
            hear(problem.within, clusters, node, clusters.heard)
            unite(ring, clusters.heard)
        intersect(ring, unseen)
    intersect(ring, state.goal)


@inner_kernel
def _most_useful(problem: Bits, state: _State, clusters: Clusters) -> int:
    """The node of `ring` that reaches most clusters and unserved terminals, give or take some noise."""
    assign(state.unserved, problem.needy)
    for cluster in range(clusters.found[0]):
        subtract(state.unserved, clusters.served[cluster])
    best, most = -1, -1.0
    for node in state.room[: members(state.ring, state.room)]:
        use = 1 + count_common(problem.within[node], state.unserved)
        for cluster in range(clusters.found[0]):
            use += has(clusters.served[cluster], node)
        score = use * (1 + np.random.random())
        if score > most:
            best, most = node, score
    return best


@inner_kernel
def _prune(problem: Bits, state: _State, clusters: Clusters) -> int:
    """Try the window's sites in random order. Returns how many checks that took."""
    checks, untried = 0, state.unseen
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
    """Whether some terminal reaches no other."""
    for node in room[: list_common(problem.within[site], problem.needy, room)]:
        if count_common(problem.within[node], sites) == 1:
            return True
    return False
