"""A search under a limit at each site, in which tolls steer signals away from sites that are full."""

import numpy as np

from ...common.kernel import Flags, Floats, Ints, inner_kernel, kernel
from ...common.stop import Stop
from .hops import TIE_BREAK, Hops, cheapest_ways, search, unit_prices, write_stops

_FIRST_PASSES = 300
_CLOSING_PASSES = 25
_TRIES_A_CANDIDATE = 4


def loads(table: Ints, node_count: int) -> Ints:
    """How many signals stop at each node."""
    stops = table[:, 1 : table[:, 0].max() + 1]
    return np.bincount(stops[np.arange(stops.shape[1]) < table[:, :1]], minlength=node_count)


def negotiate(hops: Hops, sites: Flags, limit: int, table: Ints, passes: int, stop: Stop) -> bool:
    """Move signals, in `table`, off closed and overfull sites. A site that stays overfull grows dearer."""
    load, toll = loads(table, len(sites)), unit_prices(sites)
    room = np.where(sites, limit, 0)
    for done in range(passes):
        if (load <= room).all() or stop.seconds_left() == 0:
            break
        if not _move_signals(hops, room, toll, 1.0 + done, table, load):
            return False
        toll[load > room] += 0.5
    return bool((load <= room).all())


def spread(hops: Hops, candidates: Flags, preferred: Flags, limit: int, stop: Stop) -> Ints | None:
    """Ways that keep the limit, if any are found, starting from those through the preferred sites."""
    table = cheapest_ways(hops, unit_prices(preferred), TIE_BREAK)[1]
    for sites, passes in ((preferred, _CLOSING_PASSES), (candidates, _FIRST_PASSES)):
        if negotiate(hops, sites, limit, table, passes, stop):
            return table
    return None


def close_sites(hops: Hops, candidates: Flags, limit: int, table: Ints, goal: int, stop: Stop, seed: int) -> Ints:
    """Close sites, the least used first. When none will close, swap one for another candidate and try again."""
    random = np.random.default_rng(seed)
    failures, kept = 0, np.zeros_like(candidates)
    while failures < _TRIES_A_CANDIDATE * candidates.sum() and stop.seconds_left() > 0:
        load = loads(table, len(candidates))
        sites = load > 0
        if sites.sum() <= goal:
            break
        untried, spare = np.flatnonzero(sites & ~kept), np.flatnonzero(candidates & ~sites)
        if len(untried):
            closed = untried[np.argmin(load[untried])]
        elif len(spare):
            closed = random.choice(np.flatnonzero(sites))
            near = np.intersect1d(spare, _near(hops, closed))
            sites[random.choice(near if len(near) else spare)] = True
        else:
            break
        sites[closed], kept[closed], trial = False, True, table.copy()
        failures += 1
        if negotiate(hops, sites, limit, trial, _CLOSING_PASSES, stop):
            table = trial
            if len(untried):
                failures = 0
            else:
                kept[_near(hops, closed)] = kept[closed] = False
                kept[np.argmin(np.where(load > 0, load, np.inf))] = False
    return table


def _near(hops: Hops, node: int) -> Ints:
    """The nodes that a hop joins to this one."""
    tails, heads = np.repeat(hops.node, np.diff(hops.first)), hops.node[hops.head]
    return np.union1d(heads[tails == node], tails[heads == node])


@kernel
def _move_signals(hops: Hops, room: Ints, toll: Floats, penalty: float, table: Ints, load: Ints) -> bool:
    """One pass. False if some signal has no way through the open sites."""
    cost, via, price = np.empty(len(hops.node)), np.empty(len(hops.node), np.int64), np.empty(len(room))
    offset = np.random.randint(0, len(table))
    for turn in range(len(table)):
        signal = (turn + offset) % len(table)
        row, target = table[signal], hops.ends[signal, 1]
        if not _is_crowded(row, load, room):
            continue
        _count(row, load, np.int64(-1))
        for node in range(len(room)):
            price[node] = toll[node] + (penalty if load[node] >= room[node] else 0.0)
        search(hops, signal, target, price, TIE_BREAK, cost, via)
        if cost[target] == np.inf:
            return False
        write_stops(hops, signal, via, row)
        _count(row, load, np.int64(1))
    return True


@inner_kernel
def _is_crowded(row: Ints, load: Ints, room: Ints) -> bool:
    crowded = False
    for index in range(1, row[0] + 1):
        crowded |= load[row[index]] > room[row[index]]
    return bool(crowded)


@inner_kernel
def _count(row: Ints, load: Ints, change: int) -> None:
    for index in range(1, row[0] + 1):
        load[row[index]] += change
