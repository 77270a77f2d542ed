"""The hops that signals may take between regenerations, as one directed graph for routes and requests alike."""

from typing import NamedTuple

import numpy as np

from ...common.graph import row_starts
from ...common.kernel import Flags, Floats, Ints
from ...common.topology import ROUNDING


class Hops(NamedTuple):
    """A signal is a route or a request. A vertex is a node for requests, and a node of one route for routes."""

    first: Ints  # the hops that leave vertex v are first[v] to first[v + 1]
    head: Ints
    length: Floats  # as a share of the longest hop
    node: Ints  # by vertex
    ends: Ints  # by signal: its first and last vertex
    span: Ints  # by signal: the range of vertices that it may use


def request_hops(close: Flags, distance: Floats, requests: Ints) -> Hops:
    """Make a vertex for each node, and a hop between each two that are `close`."""
    span = np.tile(np.array([0, len(close)], np.int64), (len(requests), 1))
    heads = np.ascontiguousarray(np.nonzero(close)[1], np.int64)
    nodes = np.arange(len(close), dtype=np.int64)
    return Hops(row_starts(close.sum(axis=1)), heads, _shares(distance[close]), nodes, requests, span)


def route_hops(routes: list[list[int]], positions: list[Floats], reach: float) -> Hops:
    """Make a vertex for each node of each route. `positions` holds, by route, how far along it each node lies."""
    starts = row_starts([len(route) for route in routes])
    sizes = np.concatenate([first_beyond(along, reach) - np.arange(len(along)) - 1 for along in positions])
    first = row_starts(sizes)
    tails = np.repeat(np.arange(len(sizes)), sizes)
    heads = tails + 1 + np.arange(len(tails)) - first[tails]
    along = np.concatenate(positions)
    span = np.column_stack((starts[:-1], starts[1:]))
    nodes = np.concatenate(routes).astype(np.int64)
    return Hops(first, heads, _shares(along[heads] - along[tails]), nodes, ends=span - [0, 1], span=span)


def first_beyond(along: Floats, reach: float) -> Ints:
    """Find, for each position on a route, the first later one that is out of reach, or the route's size."""
    return np.searchsorted(along, along + reach * ROUNDING, side="right")


def _shares(lengths: Floats) -> Floats:
    return lengths / (lengths.max(initial=0.0) or 1.0)
