"""Finds the edges that pass too near a way to be safe from what cuts it."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Floats, Ints
from ...solvers.common.way import Way
from ..model.exposure import PARTING
from ..model.graph import SiteGraph

_SAMPLES_A_SEPARATION = 4
_FINEST_STEP_M = 10.0
_MARGIN = 1.03  # since a way is only sampled
_CLOSE = np.dtype([("sample", np.int64), ("xy", float, 2), ("metres", float), ("other", np.int64)])


class Beside(NamedTuple):
    """Pairings of a stretch of a way with an edge that is near it."""

    sample: Ints
    metres: Floats
    other: Ints


class Nearness:
    """Each edge is looked at when it is first asked about."""

    def __init__(self, graph: SiteGraph, separation_m: float) -> None:
        self._graph = graph
        self.separation_m = separation_m
        self._step_m = max(separation_m / _SAMPLES_A_SEPARATION, _FINEST_STEP_M)
        self._edge_of_segment = np.full(len(graph.segments.ends), -1)
        self._edge_of_segment[graph.chains.edges] = np.repeat(np.arange(len(graph.ends)), np.diff(graph.chains.first))
        self._close: dict[int, np.ndarray] = {}
        self._sample_count = 0

    def beside(self, edges: Ints, meetings: Ints) -> Beside:
        """Find what is near some edges, except near the nodes at which two routes may meet."""
        self._look_at([edge for edge in np.unique(edges).tolist() if edge not in self._close])
        close = np.concatenate([np.zeros(0, _CLOSE), *(self._close[edge] for edge in np.unique(edges).tolist())])
        if len(meetings) and len(close):
            index = KDTree(self._graph.segments.xy[self._graph.vertex_of_node[meetings]])
            close = close[index.query(close["xy"])[0] > PARTING * self.separation_m - self._step_m / 2]
        return Beside(close["sample"], close["metres"], close["other"])

    def too_close(self, first: Way, second: Way) -> Beside:
        """Find the stretches of one way alone that the other passes too near."""
        common = np.intersect1d(first.edges, second.edges).astype(np.int64)
        meetings = np.append(self._graph.ends[common], (first.nodes[0], first.nodes[-1], second.nodes[-1]))
        near = self.beside(np.setdiff1d(np.array(first.edges, np.int64), common), meetings)
        hits = np.flatnonzero(flags_at(len(self._graph.ends), np.array(second.edges, np.int64))[near.other])
        hits = hits[np.unique(near.sample[hits], return_index=True)[1]]
        return Beside(near.sample[hits], near.metres[hits], near.other[hits])

    def _look_at(self, edges: list[int]) -> None:
        if not edges:
            return
        segments = self._graph.segments
        own = self._graph.chains.expand(np.array(edges))
        counts = np.ceil(segments.length_m[own] / self._step_m).astype(np.int64).clip(1)
        segment = own.repeat(counts)
        share = (np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts) + 0.5) / counts.repeat(counts)
        start, end = segments.xy[segments.ends[segment].T]
        xy = start + share[:, None] * (end - start)
        sample, near = segments.index.query(shapely.points(xy), "dwithin", _MARGIN * self.separation_m)
        pairs = np.unique(sample * len(self._graph.ends) + self._edge_of_segment[near].clip(0))
        sample, other = np.divmod(pairs, len(self._graph.ends))
        edge = self._edge_of_segment[segment[sample]]
        close = np.zeros(len(sample), _CLOSE)
        close["sample"] = self._sample_count + sample
        close["xy"] = xy[sample]
        close["metres"] = (segments.length_m[own] / counts).repeat(counts)[sample]
        close["other"] = other
        self._sample_count += len(segment)
        is_foreign = edge != other
        self._close |= dict(
            zip(edges, np.split(close[is_foreign], np.searchsorted(edge[is_foreign], edges[1:])), strict=True)
        )
