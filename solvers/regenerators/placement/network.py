"""Which requests a set of sites serves."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Flags, Ints, inner_kernel, kernel
from .hops import Hops


class Network(NamedTuple):
    """The requests that need regeneration, each once, in the reach graph."""

    hops: Hops
    close: Flags
    candidates: Flags
    neighbours: Ints  # by node: a bitset
    partners: Ints  # by node: a bitset of the other ends of its requests


def bitsets(matrix: Flags) -> Ints:
    padded = np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view(np.int64)


@kernel
def unserved(network: Network, sites: Flags) -> Ints:
    lacking = np.empty_like(network.partners)
    serves_all(network, sites, lacking)
    ends, count = network.hops.ends, 0
    requests = np.empty(len(ends), np.int64)
    for request in range(len(ends)):
        if _has(lacking[ends[request, 0]], ends[request, 1]):
            requests[count] = request
            count += 1
    return requests[:count]


@inner_kernel
def _has(bitset: Ints, node: int) -> bool:
    return (bitset[node >> 6] >> (node & 63)) & 1 != 0


@kernel
def serves_all(network: Network, sites: Flags, lacking: Ints) -> bool:
    """A request is served when one connected group of sites reaches both ends. `lacking` gets the partners left."""
    node_count, words = lacking.shape
    waiting, count = np.empty(node_count, np.int64), 0
    for node in range(node_count):
        waiting[count] = node
        count += sites[node]
        for word in range(words):
            lacking[node, word] = network.partners[node, word]
    reached, done = np.empty(words, np.int64), 0
    while done < count:
        done = _reach_of_group(network.neighbours, waiting[:count], done, reached)
        for node in range(node_count):
            if _has(reached, node):
                for word in range(words):
                    lacking[node, word] &= ~reached[word]
    left = 0
    for word in lacking.flat:
        left |= word
    return left == 0


@inner_kernel
def _reach_of_group(neighbours: Ints, sites: Ints, start: int, reached: Ints) -> int:
    """Gathers the group of `sites[start]` behind it, and returns where the group ends."""
    for word in range(len(reached)):
        reached[word] = 0
    end = start + 1
    while start < end:
        for word in range(len(reached)):
            reached[word] |= neighbours[sites[start], word]
        start += 1
        if start == end:
            for index in range(end, len(sites)):
                if _has(reached, sites[index]):
                    sites[end], sites[index] = sites[index], sites[end]
                    end += 1
    return end
