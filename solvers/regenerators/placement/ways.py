"""The cheapest ways of signals, where each node has a price for a stop."""

import heapq
from typing import NamedTuple

import numpy as np

from ...common.kernel import Flags, Floats, Ints, inner_kernel, kernel
from ..result import Placement
from .hops import Hops

TIE_BREAK = 1e-4  # the price of the longest hop, so that equally dear ways are told apart by length
_EVERY_VERTEX = np.int64(-1)


class Ways(NamedTuple):
    """Where each signal stops."""

    stop_count: Ints  # by signal
    nodes: Ints  # by signal: its stops from last to first, in a padded row

    def copy(self) -> "Ways":
        return Ways(self.stop_count.copy(), self.nodes.copy())

    def stop_lists(self) -> list[list[int]]:
        """List each signal's stops in travel order."""
        return [row[:count][::-1].tolist() for row, count in zip(self.nodes, self.stop_count, strict=True)]

    def usage(self, node_count: int) -> Ints:
        """Count the signals that stop at each node."""
        longest = self.stop_count.max()
        is_stop = np.arange(longest) < self.stop_count[:, None]
        return np.bincount(self.nodes[:, :longest][is_stop], minlength=node_count)


@kernel
def search(hops: Hops, signal: int, target: int, price: Floats, per_length: float, cost: Floats, via: Ints) -> None:
    """Run Dijkstra from the signal's start to the target, paying `price` at each stop. It fills `cost` and `via`."""
    source = hops.ends[signal, 0]
    for vertex in range(hops.span[signal, 0], hops.span[signal, 1]):
        cost[vertex] = np.inf
    cost[source] = 0.0
    queue = [(0.0, source)]
    while queue:
        leaving, vertex = heapq.heappop(queue)
        if target != _EVERY_VERTEX and cost[target] <= leaving:
            return
        if vertex != source and leaving > cost[vertex] + price[hops.node[vertex]]:
            continue
        for hop in range(hops.first[vertex], hops.first[vertex + 1]):
            head = hops.head[hop]
            arriving = leaving + per_length * hops.length[hop]
            if arriving < cost[head]:
                cost[head] = arriving
                via[head] = vertex
                if price[hops.node[head]] < np.inf:
                    heapq.heappush(queue, (arriving + price[hops.node[head]], head))


@inner_kernel
def keep_way(hops: Hops, signal: int, via: Ints, ways: Ways) -> None:
    """Write the way that a search found into `ways`."""
    source = hops.ends[signal, 0]
    vertex = hops.ends[signal, 1]
    count = 0
    while vertex != source and via[vertex] != source:
        vertex = via[vertex]
        ways.nodes[signal, count] = hops.node[vertex]
        count += 1
    ways.stop_count[signal] = count


def cheapest_ways(hops: Hops, price: Floats, per_length: float = 0.0) -> tuple[Floats, Ways]:
    """Find what each signal's cheapest way costs, which is infinite if it has none, and those ways."""
    signal_count = len(hops.ends)
    most_stops = np.diff(hops.span).max(initial=1)
    ways = Ways(np.zeros(signal_count, np.int64), np.zeros((signal_count, most_stops), np.int64))
    paid = np.empty(signal_count)
    by_source = np.argsort(hops.ends[:, 0], kind="stable")
    _search_all(hops, by_source, price, per_length, ways, paid)
    return paid, ways


@kernel
def _search_all(hops: Hops, by_source: Ints, price: Floats, per_length: float, ways: Ways, paid: Floats) -> None:
    cost = np.empty(len(hops.node))
    via = np.empty(len(hops.node), np.int64)
    source = -1
    for signal in by_source:
        if hops.ends[signal, 0] != source:
            source = hops.ends[signal, 0]
            search(hops, signal, _EVERY_VERTEX, price, per_length, cost, via)
        paid[signal] = cost[hops.ends[signal, 1]]
        if paid[signal] < np.inf:
            keep_way(hops, signal, via, ways)


def unit_prices(sites: Flags) -> Floats:
    """Price a stop at 1 where there is a site, and forbid it elsewhere."""
    return np.where(sites, 1.0, np.inf)


def stops_needed(hops: Hops, sites: Flags) -> Floats:
    """Count the fewest stops of each signal at these sites, which is infinite if they cannot serve it."""
    counts, _ = cheapest_ways(hops, unit_prices(sites))
    return counts


def fewest_stops(hops: Hops, sites: Flags) -> Ways:
    """Find each signal's way with fewest stops at `sites`, which must serve them all."""
    _, ways = cheapest_ways(hops, unit_prices(sites), TIE_BREAK)
    return ways


def placement_of(stops: list[list[int]], lower_bound: int) -> Placement:
    """Make a site of each node at which some signal stops."""
    sites = sorted({node for nodes in stops for node in nodes})
    return Placement(np.array(sites, np.int64), lower_bound, stops)
