"""Finds what a line or a point lies exactly on, as a design's own trenches and shelters do. No graph is changed."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely

from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Floats, Ints
from ..model.graph import SiteGraph
from ..model.kinds import Kind
from ..model.segments import Segments
from ..support.geodesy import DECIMALS, metres_between, unwrapped
from ..support.plane import firsts
from .drops import ON_THE_ROAD_M

ON_IT_M = 0.5
DUG_KINDS = (Kind.DROP, Kind.GAP, Kind.WATER)
_FAMILIES = np.array([Kind.DROP if kind in DUG_KINDS else kind for kind in sorted(Kind)])  # by kind
_STIRRING = 0x2545F4914F6CDD1D  # any large odd number
_ROUNDING_M = 0.002  # below the least step of a coordinate
_METRES_A_DEGREE = 111_200


class Tracer:
    """Traces lines, one after another. Of two segments in one place, a later line gets the one that is left."""

    def __init__(self, segments: Segments) -> None:
        # Narrowing the longitudes keeps a long drop straight, which the flat view would not.
        self._scale = _METRES_A_DEGREE * np.array([max(np.cos(np.radians(segments.centre[1])), 1e-3), 1])
        self._xy = segments.lines * self._scale
        self._index = shapely.STRtree(np.asarray(shapely.linestrings(self._xy)))
        self._kind = segments.traits["kind"]
        self.is_taken = np.zeros(len(self._xy), bool)

    def trace(self, lonlat: Floats, kind: Kind | None) -> tuple[Ints, Floats] | None:
        """List, part by part of a line, the segment under it and the metres. Returns None if some part has none."""
        segments, metres, is_whole = self.trace_partly(lonlat, kind)
        return (segments, metres) if is_whole else None

    def trace_partly(self, lonlat: Floats, kind: Kind | None) -> tuple[Ints, Floats, bool]:
        """Do likewise for the parts that have a segment, and tell whether those are all."""
        parts = self._parts(lonlat * self._scale, kind)
        part, segment = self._near(shapely.points(parts.mean(axis=1)), kind)
        strays = np.asarray(shapely.distance(shapely.points(parts[part]), self._index.geometries[segment, None]))
        stray = strays.max(axis=1)
        best = firsts(part, stray + 1e-6 * self.is_taken[segment])
        best = best[stray[best] <= ON_IT_M]
        return segment[best], np.hypot(*(parts[:, 1] - parts[:, 0]).T)[part[best]], len(best) == len(parts)

    def _parts(self, xy: Floats, kind: Kind | None) -> Floats:
        """Cut a line at every vertex that it passes, so that each part lies on one segment."""
        shape = shapely.LineString(xy)
        corners = np.asarray(shapely.points(self._xy[self._near(np.array([shape]), kind)[1]].reshape(-1, 2)))
        shapely.prepare(shape)
        passed = shapely.line_locate_point(shape, corners[shapely.dwithin(shape, corners, ON_IT_M)])
        own = np.append(0, np.hypot(*np.diff(xy, axis=0).T).cumsum())
        cuts = np.union1d(own, passed)
        points = np.column_stack([np.interp(cuts, own, axis) for axis in xy.T])
        return np.stack((points[:-1], points[1:]), axis=1)[np.diff(cuts) > _ROUNDING_M]

    def _near(self, shapes: object, kind: Kind | None) -> Ints:
        """Pair shapes with the segments by them that a line of this kind may follow."""
        pairs = self._index.query(np.asarray(shapes), "dwithin", ON_IT_M)
        alike = DUG_KINDS if kind in DUG_KINDS else (Kind.ROAD, Kind.GAP) if kind is None else (kind,)
        return pairs[:, np.isin(self._kind[pairs[1]], alike)]


def edges_along(graph: SiteGraph, trenches: Iterable[tuple[Floats, Kind | None]]) -> list[Ints]:
    """List, for the points and the kind of each trench, the edges that it runs along.

    An edge counts even if the trench ends part of the way along it.
    """
    segments = graph.segments
    listed = [(unwrapped(lonlat, segments.centre[0]), kind) for lonlat, kind in trenches]
    if not listed:
        return []
    line, segment, metres = _segments_along(segments, listed)
    edge_of = np.full(len(segments.ends), -1)
    edge_of[graph.chains.edges] = np.repeat(np.arange(len(graph.ends)), np.diff(graph.chains.first))
    is_in_graph = edge_of[segment] >= 0
    passes, which = np.unique((line * len(graph.ends) + edge_of[segment])[is_in_graph], return_inverse=True)
    line, edge = np.divmod(passes, len(graph.ends))
    is_entered = np.bincount(which, metres[is_in_graph]) >= np.minimum(ON_IT_M, graph.length_m[edge] / 2)
    found = np.split(edge[is_entered], np.searchsorted(line[is_entered], np.arange(1, len(listed))))
    # An edge of no length shows in no line, though a trench may need it to hold together.
    joints = np.flatnonzero(graph.length_m == 0)
    is_between = flags_at(graph.node_count, graph.ends[edge[is_entered]])[graph.ends[joints]].all(axis=1)
    joints = joints[is_between | (graph.kind[joints] == Kind.JOIN)]
    if not len(joints):
        return found
    return [np.union1d(edges, joints[np.isin(graph.ends[joints], graph.ends[edges]).any(axis=1)]) for edges in found]


def _segments_along(segments: Segments, lines: list[tuple[Floats, Kind | None]]) -> tuple[Ints, Ints, Floats]:
    """List the parts of some lines: the line of each, the segment under it, and its metres.

    Most lines still run from vertex to vertex, and are looked up. Only the others are traced.
    """
    points = np.vstack([lonlat for lonlat, _ in lines])
    line = np.repeat(np.arange(len(lines)), [len(lonlat) for lonlat, _ in lines])
    key = _keys(points)
    step = np.flatnonzero((np.diff(line) == 0) & (np.diff(key) != 0))
    line = line[step]
    families = np.array([-1 if kind is None else _FAMILIES[kind] for _, kind in lines])
    segment = _only_segments(segments, key[step] + key[step + 1] + families[line])
    traced = np.unique(line[segment < 0])
    is_found = ~np.isin(line, traced)
    parts = [(line[is_found], segment[is_found], segments.length_m[segment[is_found]])]
    if len(traced):
        near = segments.around_lines([lines[number][0] for number in traced])
        tracer = Tracer(segments.only(near))
        tracer.is_taken[:] = flags_at(len(segments.ends), segment[is_found])[near]
        for number in traced.tolist():
            own, metres, _ = tracer.trace_partly(*lines[number])
            tracer.is_taken[own] = True
            parts.append((np.full(len(own), number), near[own], metres))
    line, segment, metres = (np.concatenate(column) for column in zip(*parts, strict=True))
    return line, segment, metres


def segments_between(segments: Segments, lines: Floats, kind: Kind) -> Ints:
    """Find the one segment of a kind that runs exactly between the two ends of each straight line, or -1."""
    return _only_segments(segments, _keys(lines[:, 0]) + _keys(lines[:, 1]) + _FAMILIES[kind])


def _keys(lonlat: Floats) -> Ints:
    """Give each place a number that looks random, so that a sum of two stands for that pair."""
    steps = np.rint(lonlat * 10**DECIMALS).astype(np.int64)
    key = (steps[:, 0] << 32) + steps[:, 1]
    for _ in range(2):
        key = (key ^ key >> 29) * _STIRRING
    return key ^ key >> 32


def _only_segments(segments: Segments, wanted: Ints) -> Ints:
    """Find the segment whose two ends' keys and family add up to each number; -1 unless there is exactly one."""
    start, end = (_keys(segments.lonlat.take(vertices, axis=0)) for vertices in segments.ends.T)
    sums = pd.Index(start + end + _FAMILIES[segments.traits["kind"]])
    alike = np.flatnonzero(sums.isin(wanted))
    single = alike[~sums[alike].duplicated(keep=False)]
    return np.append(single, -1)[sums[single].get_indexer(pd.Index(wanted))]


def vertices_at(segments: Segments, lonlat: Floats, within_m: float = 1.05 * ON_THE_ROAD_M) -> Ints:
    """Find the vertex at each point, or -1. A shelter is written at its community, which may be just off its vertex."""
    found = np.full(len(lonlat), -1)
    if not (len(segments.ends) and len(lonlat)):
        return found
    lonlat = unwrapped(lonlat, segments.centre[0])
    if len(close := segments.around(lonlat)):
        segments = segments.only(close)
        point, feet = segments.near(lonlat, within_m)
        point = point.repeat(2)
        vertex = segments.ends[feet.segment].ravel()
        metres = metres_between(lonlat[point], segments.lonlat[vertex])
        nearest = firsts(point, metres + 1e-12 * vertex)  # of two in one place, the road's own
        nearest = nearest[metres[nearest] <= within_m]
        found[point[nearest]] = vertex[nearest]
    return found
