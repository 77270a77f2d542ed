"""Which requests a set of sites serves."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Flags, Ints, inner_kernel, kernel
from ..bits import has
from .hops import Hops


class ReachGraph(NamedTuple):
    """Which nodes are within reach of each other, and the requests that need regeneration, each once."""

    hops: Hops
    close: Flags
    candidates: Flags
    neighbours: Ints  # by node: a bitset
    partners: Ints  # by node: a bitset of the other ends of its requests


@kernel
def unserved(graph: ReachGraph, sites: Flags) -> Ints:
    """List the requests that these sites do not serve."""
    lacking = np.empty_like(graph.partners)
    serves_all(graph, sites, lacking)
    ends = graph.hops.ends
    count = 0
    requests = np.empty(len(ends), np.int64)
    for request in range(len(ends)):
        if has(lacking[ends[request, 0]], ends[request, 1]):
            requests[count] = request
            count += 1
    return requests[:count]


@kernel
def serves_all(graph: ReachGraph, sites: Flags, lacking: Ints) -> bool:
    """Tell whether, for every request, one group of sites reaches both ends. `lacking` gets the partners left."""
    node_count, word_count = lacking.shape
    waiting = np.empty(node_count, np.int64)
    count = 0
    for node in range(node_count):
        waiting[count] = node
        count += sites[node]
        for word in range(word_count):
            lacking[node, word] = graph.partners[node, word]
    reached = np.empty(word_count, np.int64)
    done = np.int64(0)
    while done < count:
        done = _reach_of_group(graph.neighbours, waiting[:count], done, reached)
        for node in range(node_count):
            if has(reached, node):
                for word in range(word_count):
                    lacking[node, word] &= ~reached[word]
    left = 0
    for word in lacking.flat:
        left |= word
    return left == 0


@inner_kernel
def _reach_of_group(neighbours: Ints, sites: Ints, start: int, reached: Ints) -> int:
    """Gather the group of `sites[start]` behind it, set `reached` to its reach, and return where it ends."""
    for word in range(len(reached)):
        reached[word] = 0
    end = start + 1
    while start < end:
        for word in range(len(reached)):
            reached[word] |= neighbours[sites[start], word]
        start += 1
        if start == end:
            for index in range(end, len(sites)):
                if has(reached, sites[index]):
                    sites[end], sites[index] = sites[index], sites[end]
                    end += 1
    return end
