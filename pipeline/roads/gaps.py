"""Joins roads that come close without meeting."""

import numpy as np

from ...solvers.common.detours import further_than
from ...solvers.common.graph import build_graph
from ...solvers.common.kernel import Floats, Ints
from ..model.kinds import Kind, Kinds
from ..model.segments import Segments

_BATCH = 50_000  # vertices a query, to bound memory
_DETOUR = 20  # a dead end is a break in its road if the way round is this many times the widest gap

_Approaches = tuple[Ints, Ints, Floats]  # vertices, segments near them, and how near


def join_gaps(roads: Segments, kinds: Kinds, within_pieces: bool) -> tuple[Segments, int]:
    """Joins each dead end to the nearest other piece, and any two pieces where they come closest.

    With `within_pieces`, a dead end may also join a part of its own piece that is far away along the roads.
    """
    widest_m = kinds[Kind.GAP].reach_m
    if widest_m == 0:
        return roads, 0
    found = _between_pieces(roads, widest_m) + ([_breaks(roads, widest_m)] if within_pieces else [])
    if not found:
        return roads, 0
    vertex, segment, metres = _together(found)
    vertex, segment = (it[metres.argsort(kind="stable")] for it in (vertex, segment))
    pieces = np.sort(np.column_stack((roads.piece[vertex], roads.piece[roads.ends[segment, 0]])), axis=1)
    closest = np.unique(pieces, axis=0, return_index=True)[1]
    from_dead_end = np.unique(vertex, return_index=True)[1]
    chosen = np.union1d(closest, from_dead_end[roads.degree[vertex[from_dead_end]] == 1])
    joined, foot = roads.with_feet(roads.feet_on(segment[chosen], roads.lonlat[vertex[chosen]]))
    gaps = np.unique(np.sort(np.column_stack((vertex[chosen], foot)), axis=1), axis=0)
    return joined.with_segments(gaps, kinds.traits(Kind.GAP, len(gaps))), len(gaps)


def _between_pieces(roads: Segments, widest_m: float) -> list[_Approaches]:
    sizes = np.bincount(roads.piece)
    if (sizes > 1).sum() < 2:
        return []
    in_largest = roads.piece == sizes.argmax()
    strays = np.flatnonzero(~in_largest[roads.ends[:, 0]])
    outwards = _approaches(roads, roads, np.flatnonzero(~in_largest & (roads.degree > 0)), widest_m, apart=True)
    # A nearest approach has a vertex on one side or the other, so the largest piece must be asked too.
    vertex, stray, metres = _approaches(roads, roads.only(strays), np.flatnonzero(in_largest), widest_m, apart=True)
    return [outwards, (vertex, strays[stray], metres)]


def _breaks(roads: Segments, widest_m: float) -> _Approaches:
    vertex, segment, metres = _approaches(roads, roads, np.flatnonzero(roads.degree == 1), widest_m, apart=False)
    graph, limit = build_graph(len(roads.lonlat), roads.ends), float(_DETOUR * max(widest_m, 100))
    far = further_than(graph, roads.length_m, vertex, roads.ends[segment, 0], limit)
    return vertex[far], segment[far], metres[far]


def _approaches(roads: Segments, targets: Segments, vertices: Ints, widest_m: float, apart: bool) -> _Approaches:
    """Those to segments of `targets` in another piece if `apart`, else in the vertex's own."""
    found = []
    for batch in np.array_split(vertices, len(vertices) // _BATCH + 1):
        point, feet = targets.near(roads.lonlat[batch], widest_m)
        wanted = (roads.piece[batch[point]] != roads.piece[targets.ends[feet.segment, 0]]) == apart
        found.append((batch[point][wanted], feet.segment[wanted], feet.metres[wanted]))
    return _together(found)


def _together(found: list[_Approaches]) -> _Approaches:
    vertex, segment, metres = (np.concatenate(column) for column in zip(*found, strict=True))
    return vertex, segment, metres
