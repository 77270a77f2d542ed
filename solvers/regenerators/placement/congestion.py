"""A search under a limit at each site, in which tolls steer signals away from sites that are full."""

import numpy as np

from ...common.kernel import Flags, Floats, Ints, inner_kernel, kernel
from ...common.stop import Stop
from .hops import Hops
from .ways import TIE_BREAK, Ways, fewest_stops, keep_way, search, unit_prices

_FIRST_PASSES = 300
_CLOSING_PASSES = 25
_TRIES_A_CANDIDATE = 4


def negotiate(hops: Hops, sites: Flags, limit: int, ways: Ways, passes: int, stop: Stop) -> bool:
    """Move `ways` off closed and overfull sites, and say whether that worked. One that stays overfull grows dearer."""
    usage = ways.usage(len(sites))
    toll = unit_prices(sites)
    room = np.where(sites, limit, 0)
    for done in range(passes):
        if (usage <= room).all() or stop.seconds_left() == 0:
            break
        if not _move_signals(hops, room, toll, 1.0 + done, ways, usage):
            return False
        toll[usage > room] += 0.5
    return bool((usage <= room).all())


def spread(hops: Hops, candidates: Flags, preferred: Flags, limit: int, stop: Stop) -> Ways | None:
    """Look for ways that keep the limit, starting from those through the preferred sites."""
    ways = fewest_stops(hops, preferred)
    for sites, passes in ((preferred, _CLOSING_PASSES), (candidates, _FIRST_PASSES)):
        if negotiate(hops, sites, limit, ways, passes, stop):
            return ways
    return None


def close_sites(hops: Hops, candidates: Flags, limit: int, ways: Ways, goal: int, stop: Stop, seed: int) -> Ways:
    """Close sites, the least used first. When none will close, swap one for another candidate and try again."""
    random = np.random.default_rng(seed)
    failures = 0
    tried = np.zeros_like(candidates)
    while failures < _TRIES_A_CANDIDATE * candidates.sum() and stop.seconds_left() > 0:
        usage = ways.usage(len(candidates))
        sites = usage > 0
        if sites.sum() <= goal:
            break
        untried = np.flatnonzero(sites & ~tried)
        spare = np.flatnonzero(candidates & ~sites)
        if len(untried):
            closed = untried[np.argmin(usage[untried])]
        elif len(spare):
            closed = random.choice(np.flatnonzero(sites))
            near = np.intersect1d(spare, _near(hops, closed))
            sites[random.choice(near if len(near) else spare)] = True
        else:
            break
        sites[closed] = False
        tried[closed] = True
        failures += 1
        trial = ways.copy()
        if not negotiate(hops, sites, limit, trial, _CLOSING_PASSES, stop):
            continue
        ways = trial
        if len(untried):
            failures = 0
        else:  # after a swap, the sites around it and the least used one may close
            tried[_near(hops, closed)] = False
            tried[closed] = False
            tried[np.argmin(np.where(usage > 0, usage, np.inf))] = False
    return ways


def _near(hops: Hops, node: int) -> Ints:
    """List the nodes that a hop joins to this one."""
    tails = np.repeat(hops.node, np.diff(hops.first))
    heads = hops.node[hops.head]
    return np.union1d(heads[tails == node], tails[heads == node])


@kernel
def _move_signals(hops: Hops, room: Ints, toll: Floats, penalty: float, ways: Ways, usage: Ints) -> bool:
    """Reroute each signal that stops at an overfull site. Returns False if one has no way through the open sites."""
    cost = np.empty(len(hops.node))
    via = np.empty(len(hops.node), np.int64)
    price = np.empty(len(room))
    signal_count = len(hops.ends)
    offset = np.random.randint(0, signal_count)
    for turn in range(signal_count):
        signal = (turn + offset) % signal_count
        if not _is_crowded(ways, signal, usage, room):
            continue
        _change_usage(ways, signal, usage, np.int64(-1))
        for node in range(len(room)):
            price[node] = toll[node] + (penalty if usage[node] >= room[node] else 0.0)
        target = hops.ends[signal, 1]
        search(hops, signal, target, price, TIE_BREAK, cost, via)
        if cost[target] == np.inf:
            return False
        keep_way(hops, signal, via, ways)
        _change_usage(ways, signal, usage, np.int64(1))
    return True


@inner_kernel
def _is_crowded(ways: Ways, signal: int, usage: Ints, room: Ints) -> bool:
    crowded = False
    for index in range(ways.stop_count[signal]):
        node = ways.nodes[signal, index]
        crowded |= usage[node] > room[node]
    return bool(crowded)


@inner_kernel
def _change_usage(ways: Ways, signal: int, usage: Ints, change: int) -> None:
    for index in range(ways.stop_count[signal]):
        usage[ways.nodes[signal, index]] += change
