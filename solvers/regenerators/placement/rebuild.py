"""Local search for requests: take sites away, serve the requests again by cheapest ways, and prune."""

import numpy as np

from ...common.kernel import Flags, Floats, Ints, inner_kernel, kernel
from ...common.stop import Stop
from .hops import search
from .network import Network, serves_all, unserved

_MOST_REMOVED = 5
_UPHILL = 0.03  # the chance of going on from a placement with one site more than the best
_BATCH = 50


def improve(network: Network, sites: Flags, goal: int, rounds: int, stop: Stop) -> Flags:
    """The best placement met, ending at one of `goal` sites. `sites` must serve every request."""
    best = sites.copy()
    _prune(network, best)
    current = best.copy()
    for _ in range(0, rounds, _BATCH):
        if best.sum() <= goal or stop.seconds_left() == 0:
            break
        for _ in range(_BATCH):
            trial = current.copy()
            luck = _rebuild(network, trial)
            size = np.count_nonzero(trial)
            if size <= max(np.count_nonzero(current), np.count_nonzero(best) + (luck < _UPHILL)):
                current = trial
            if size < np.count_nonzero(best):
                best = trial
    return best


def completed(network: Network, sites: Flags) -> Flags:
    """With sites added until every request is served."""
    sites = sites.copy()
    _repair(network, sites, np.zeros(len(sites)), 0.0)
    return sites


@kernel
def _shuffled(sites: Flags) -> Ints:
    order, count = np.zeros(len(sites), np.int64), 0
    for node in range(len(sites)):
        if sites[node]:
            other = np.random.randint(0, count + 1)
            order[count] = order[other]
            order[other] = node
            count += 1
    return order[:count]


@kernel
def _prune(network: Network, sites: Flags) -> None:
    lacking = np.empty_like(network.partners)
    for site in _shuffled(sites):
        sites[site] = False
        sites[site] = not serves_all(network, sites, lacking)


@kernel
def _rebuild(network: Network, sites: Flags) -> float:
    """One move, around a random site or anywhere. Returns a random number by which to accept it."""
    order, surcharge = _shuffled(sites), np.zeros(len(sites))
    left, anywhere = np.random.randint(1, _MOST_REMOVED + 1), np.random.random() < 0.3
    for site in order:
        if left > 0 and (anywhere or _share_a_neighbour(network.neighbours, site, order[0])):
            sites[site], surcharge[site] = False, np.random.random()
            left -= 1
    _repair(network, sites, surcharge, np.random.random())
    _prune(network, sites)
    return np.random.random()


@inner_kernel
def _share_a_neighbour(neighbours: Ints, node: int, other: int) -> bool:
    shared = 0
    for word in range(neighbours.shape[1]):
        shared |= neighbours[node, word] & neighbours[other, word]
    return shared != 0


@kernel
def _repair(network: Network, sites: Flags, surcharge: Floats, noise: float) -> None:
    cost, via = np.empty(len(sites)), np.empty(len(sites), np.int64)
    requests = unserved(network, sites)
    while len(requests):
        price = _usefulness(network, requests)
        for node in range(len(sites)):
            price[node] = 2.0 - price[node] + surcharge[node] + noise * np.random.random()
            if sites[node] or not network.candidates[node]:
                price[node] = 0.0 if sites[node] else np.inf
        request = requests[np.random.randint(0, len(requests))]
        source, node = network.hops.ends[request, 0], network.hops.ends[request, 1]
        search(network.hops, request, node, price, 0.0, cost, via)
        while via[node] != source:
            node = via[node]
            sites[node] = True
        requests = unserved(network, sites)


@kernel
def _usefulness(network: Network, requests: Ints) -> Floats:
    """By node, from 0 to 1: how many ends of these requests it reaches, against the node that reaches most."""
    hops = network.hops
    waiting, reached, most = np.zeros(len(hops.node)), np.zeros(len(hops.node)), 1.0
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
