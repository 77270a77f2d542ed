"""The graph that is designed on: chains of segments merged, with a candidate shelter site at every node."""

from dataclasses import dataclass

import numpy as np

from ...solvers.common.chains import Chains, merge_chains
from ...solvers.common.kernel import Flags, Floats, Ints
from .segments import Segments


@dataclass(frozen=True)
class Network:
    segments: Segments
    chains: Chains  # by edge, its segments
    vertex_of_node: Ints
    ends: Ints
    length_m: Floats
    cost: Floats

    @property
    def is_lease(self) -> Flags:
        return self.segments.is_lease[self.chains.edges[self.chains.first[:-1]]]

    def node_of(self, vertices: Ints) -> Ints:
        return np.searchsorted(self.vertex_of_node, vertices)


def merge_segments(segments: Segments, keep: Ints, spacing_m: float) -> Network:
    chains = stretches(segments, keep, spacing_m)
    vertex_of_node = np.union1d(chains.ends, keep)
    ends = np.searchsorted(vertex_of_node, chains.ends)
    cost = chains.total(segments.length_m * segments.traits["cost_per_m"])
    return Network(segments, chains, vertex_of_node, ends, chains.total(segments.length_m), cost)


def stretches(segments: Segments, keep: Ints, longest_m: float = np.inf) -> Chains:
    """Chains of one kind and strand limit, which end at the vertices in `keep` and at the 180th meridian."""
    sort = 4 * segments.traits["strand_limit"] + segments.traits["kind"]
    one_sort = np.zeros(len(segments.lonlat), np.int64)
    one_sort[segments.ends] = sort[:, None]
    changes = segments.ends[one_sort[segments.ends] != sort[:, None]]
    keep = np.concatenate((keep, changes, np.flatnonzero(np.abs(segments.lonlat[:, 0]) == 180)))
    return merge_chains(len(segments.lonlat), segments.ends, keep, segments.length_m, longest_m)
