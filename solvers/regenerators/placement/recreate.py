"""Local search for requests: take sites away, serve the requests again by cheapest ways, and prune."""

import numpy as np

from ...common.kernel import Flags, Floats, Ints, kernel
from ...common.stop import Stop
from ..bits import count_common
from .hops import Hops
from .service import ReachGraph, serves_all, unserved
from .ways import search

_MOST_REMOVED = 5
_UPHILL = 0.03  # the chance of going on from a placement with one site more than the best
_BATCH = 50


def recreate(graph: ReachGraph, sites: Flags, goal: int, rounds: int, stop: Stop) -> Flags:
    """Find the best placement that these rounds meet, or one of `goal` sites. `sites` must serve all requests."""
    best = sites.copy()
    _prune(graph, best)
    current = best.copy()
    for _ in range(0, rounds, _BATCH):
        if best.sum() <= goal or stop.seconds_left() == 0:
            break
        for _ in range(_BATCH):
            trial = current.copy()
            luck = _move(graph, trial)
            size = np.count_nonzero(trial)
            if size <= max(np.count_nonzero(current), np.count_nonzero(best) + (luck < _UPHILL)):
                current = trial
            if size < np.count_nonzero(best):
                best = trial
    return best


def completed(graph: ReachGraph, sites: Flags) -> Flags:
    """Add sites until every request is served."""
    sites = sites.copy()
    _repair(graph, sites, np.zeros(len(sites)), 0.0)
    return sites


@kernel
def _shuffled(sites: Flags) -> Ints:
    """List the sites in random order."""
    order = np.zeros(len(sites), np.int64)
    count = 0
    for node in range(len(sites)):
        if sites[node]:
            other = np.random.randint(0, count + 1)
            order[count] = order[other]
            order[other] = node
            count += 1
    return order[:count]


@kernel
def _prune(graph: ReachGraph, sites: Flags) -> None:
    """Drop the sites that are spare, in random order."""
    lacking = np.empty_like(graph.partners)
    for site in _shuffled(sites):
        sites[site] = False
        sites[site] = not serves_all(graph, sites, lacking)


@kernel
def _move(graph: ReachGraph, sites: Flags) -> float:
    """Ruin and recreate once, around a random site or anywhere. Returns a random number by which to accept that."""
    order = _shuffled(sites)
    surcharge = np.zeros(len(sites))
    left = np.random.randint(1, _MOST_REMOVED + 1)
    anywhere = np.random.random() < 0.3
    for site in order:
        if left > 0 and (anywhere or count_common(graph.neighbours[site], graph.neighbours[order[0]])):
            sites[site] = False
            surcharge[site] = np.random.random()
            left -= 1
    _repair(graph, sites, surcharge, np.random.random())
    _prune(graph, sites)
    return np.random.random()


@kernel
def _repair(graph: ReachGraph, sites: Flags, surcharge: Floats, noise: float) -> None:
    """Serve one random request after another by its cheapest way, on which sites are free and useful nodes cheap."""
    cost = np.empty(len(sites))
    via = np.empty(len(sites), np.int64)
    requests = unserved(graph, sites)
    while len(requests):
        price = _usefulness(graph.hops, requests)
        for node in range(len(sites)):
            price[node] = 2.0 - price[node] + surcharge[node] + noise * np.random.random()
            if sites[node]:
                price[node] = 0.0
            elif not graph.candidates[node]:
                price[node] = np.inf
        request = requests[np.random.randint(0, len(requests))]
        source = graph.hops.ends[request, 0]
        node = graph.hops.ends[request, 1]
        search(graph.hops, request, node, price, 0.0, cost, via)
        while via[node] != source:
            node = via[node]
            sites[node] = True
        requests = unserved(graph, sites)


@kernel
def _usefulness(hops: Hops, requests: Ints) -> Floats:
    """Rate each node from 0 to 1 by how many ends of these requests it reaches."""
    waiting = np.zeros(len(hops.node))
    reached = np.zeros(len(hops.node))
    most = 1.0
    for request in requests:
        waiting[hops.ends[request, 0]] += 1.0
        waiting[hops.ends[request, 1]] += 1.0
    for node in range(len(waiting)):
        if waiting[node] > 0:
            for hop in range(hops.first[node], hops.first[node + 1]):
                reached[hops.head[hop]] += waiting[node]
                most = max(most, reached[hops.head[hop]])
    for node in range(len(waiting)):
        reached[node] /= most
    return reached
