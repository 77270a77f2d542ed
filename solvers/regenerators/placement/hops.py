"""The hops that signals may take between regenerations, as one directed graph for routes and requests alike."""

import heapq
from typing import NamedTuple

import numpy as np

from ...common.graph import row_starts
from ...common.kernel import Flags, Floats, Ints, kernel
from ...common.topology import ROUNDING
from ..result import Placement

TIE_BREAK = 1e-4  # the price of the longest hop, so that equally dear ways are told apart by length


class Hops(NamedTuple):
    """A signal is a route or a request. A vertex is a node for requests, and a node of one route for routes."""

    first: Ints  # the hops that leave vertex v are first[v] to first[v + 1]
    head: Ints
    length: Floats  # as a share of the longest hop
    node: Ints  # by vertex
    ends: Ints  # by signal: its first and last vertex
    span: Ints  # by signal: the range of vertices that it may use


def request_hops(close: Flags, distance: Floats, requests: Ints) -> Hops:
    span = np.tile(np.array([0, len(close)], np.int64), (len(requests), 1))
    heads = np.ascontiguousarray(np.nonzero(close)[1], np.int64)
    nodes = np.arange(len(close), dtype=np.int64)
    return Hops(row_starts(close.sum(axis=1)), heads, _shares(distance[close]), nodes, requests, span)


def route_hops(routes: list[list[int]], marks: list[Floats], reach: float) -> Hops:
    """`marks` holds, by route, how far along it each node lies."""
    starts = row_starts([len(route) for route in routes])
    sizes = np.concatenate([first_beyond(along, reach) - np.arange(len(along)) - 1 for along in marks])
    first = row_starts(sizes)
    tails = np.repeat(np.arange(len(sizes)), sizes)
    heads = tails + 1 + np.arange(len(tails)) - first[tails]
    along, span = np.concatenate(marks), np.column_stack((starts[:-1], starts[1:]))
    nodes = np.concatenate(routes).astype(np.int64)
    return Hops(first, heads, _shares(along[heads] - along[tails]), nodes, span - [0, 1], span)


def first_beyond(along: Floats, reach: float) -> Ints:
    """For each position on a route, the first later one that is out of reach, or the route's size."""
    return np.searchsorted(along, along + reach * ROUNDING, side="right")


def _shares(lengths: Floats) -> Floats:
    return lengths / (lengths.max(initial=0.0) or 1.0)


@kernel
def search(hops: Hops, signal: int, target: int, price: Floats, per_length: float, cost: Floats, via: Ints) -> None:
    """Dijkstra from the signal's start, paying `price` at each stop. A target of -1 reaches every vertex."""
    source = hops.ends[signal, 0]
    for vertex in range(hops.span[signal, 0], hops.span[signal, 1]):
        cost[vertex] = np.inf
    cost[source] = 0.0
    queue = [(0.0, source)]
    while queue:
        leaving, vertex = heapq.heappop(queue)
        if target >= 0 and cost[target] <= leaving:
            return
        if vertex != source and leaving > cost[vertex] + price[hops.node[vertex]]:
            continue
        for hop in range(hops.first[vertex], hops.first[vertex + 1]):
            head, arriving = hops.head[hop], leaving + per_length * hops.length[hop]
            if arriving < cost[head]:
                cost[head], via[head] = arriving, vertex
                if price[hops.node[head]] < np.inf:
                    heapq.heappush(queue, (arriving + price[hops.node[head]], head))


@kernel
def write_stops(hops: Hops, signal: int, via: Ints, row: Ints) -> None:
    """Keep the way that a search found: the number of stops, and then their nodes from last to first."""
    source, vertex = hops.ends[signal, 0], hops.ends[signal, 1]
    row[0] = 0
    while vertex != source and via[vertex] != source:
        vertex = via[vertex]
        row[0] += 1
        row[row[0]] = hops.node[vertex]


@kernel
def _sweep(hops: Hops, order: Ints, price: Floats, per_length: float, table: Ints, paid: Floats) -> None:
    cost, via = np.empty(len(hops.node)), np.empty(len(hops.node), np.int64)
    source = -1
    for signal in order:
        if hops.ends[signal, 0] != source:
            source = hops.ends[signal, 0]
            search(hops, signal, np.int64(-1), price, per_length, cost, via)
        paid[signal] = cost[hops.ends[signal, 1]]
        if paid[signal] < np.inf:
            write_stops(hops, signal, via, table[signal])


def cheapest_ways(hops: Hops, price: Floats, per_length: float = 0.0) -> tuple[Floats, Ints]:
    """By signal: what its cheapest way costs, infinite if it has none, and its row as `write_stops` makes it."""
    table = np.zeros((len(hops.ends), np.diff(hops.span).max(initial=1)), np.int64)
    paid = np.empty(len(hops.ends))
    _sweep(hops, np.argsort(hops.ends[:, 0], kind="stable"), price, per_length, table, paid)
    return paid, table


def unit_prices(sites: Flags) -> Floats:
    return np.where(sites, 1.0, np.inf)


def stop_lists(table: Ints) -> list[list[int]]:
    return [row[row[0] : 0 : -1].tolist() for row in table]


def fewest_stops(hops: Hops, sites: Flags) -> list[list[int]]:
    """Each signal's stops at `sites`, which must serve them all."""
    return stop_lists(cheapest_ways(hops, unit_prices(sites), TIE_BREAK)[1])


def placement_of(stops: list[list[int]], lower_bound: int) -> Placement:
    """A site at which no signal stops is left out."""
    return Placement(np.array(sorted({node for nodes in stops for node in nodes}), np.int64), lower_bound, stops)
