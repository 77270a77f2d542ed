"""Joins roads that come close without meeting."""

from typing import NamedTuple

import numpy as np

from ...solvers.common.detours import further_than
from ...solvers.common.graph import build_graph
from ...solvers.common.kernel import Flags, Floats, Ints
from ..model.kinds import Kind, Kinds
from ..model.segments import Segments
from ..support.geodesy import metres_between
from .crossings import crossings_between

_BATCH = 50_000  # vertices a query, to bound memory
_DETOUR = 20  # a dead end is a break in its road if the way round is this many times the widest gap
_NARROW_M = 200.0  # beyond this, too many roads are near a vertex to try them all
_LOOKING_AHEAD = (0.2, 0.5, 1.0)  # as shares of the widest gap


class _Approaches(NamedTuple):
    """Vertices, segments near them, and how near."""

    vertex: Ints
    segment: Ints
    metres: Floats

    def only(self, kept: Flags | Ints) -> "_Approaches":
        return _Approaches(self.vertex[kept], self.segment[kept], self.metres[kept])


def join_gaps(roads: Segments, kinds: Kinds, within_pieces: bool) -> tuple[Segments, int]:
    """Join each dead end to the nearest other piece, and any two pieces where they come closest. Also count the gaps.

    With `within_pieces`, a dead end may also join a part of its own piece that is far away along the roads.
    """
    widest_m = kinds[Kind.GAP].reach_m
    if widest_m == 0:
        return roads, 0
    narrow_m = min(widest_m, _NARROW_M)
    found = _between_pieces(roads, narrow_m)
    if within_pieces:
        dead_ends = np.flatnonzero(roads.degree == 1)
        found.append(_far_round(roads, _near(roads, roads, dead_ends, narrow_m, apart=False), narrow_m))
    roads, count = _joined(roads, found, kinds)
    if widest_m == narrow_m:
        return roads, count
    crossings = crossings_between(roads, widest_m)
    ahead = _ahead(roads, widest_m)
    if not within_pieces:
        ahead = ahead.only(roads.piece[ahead.vertex] != roads.piece[roads.ends[ahead.segment, 0]])
    across = _Approaches(crossings.vertex, crossings.feet.segment, crossings.feet.metres)
    roads, wide_count = _joined(roads, [across, _far_round(roads, ahead, widest_m)], kinds)
    return roads, count + wide_count


def join_breaks(lines: Segments, widest_m: float) -> tuple[Segments, int]:
    """Join narrow breaks, each on the terms of the line that it leads to. Also count them."""
    dead_ends = np.flatnonzero(lines.degree == 1)
    within_pieces = _far_round(lines, _near(lines, lines, dead_ends, widest_m, apart=False), widest_m)
    return _joined(lines, [*_between_pieces(lines, widest_m), within_pieces], None)


def _joined(roads: Segments, found: list[_Approaches], kinds: Kinds | None) -> tuple[Segments, int]:
    """Add the shortest gap between each two pieces, and the shortest from each dead end."""
    if not found:
        return roads, 0
    every = _together(found)
    vertex, segment, _ = every.only(every.metres.argsort(kind="stable"))
    pieces = np.sort(np.column_stack((roads.piece[vertex], roads.piece[roads.ends[segment, 0]])), axis=1)
    closest = np.unique(pieces, axis=0, return_index=True)[1]
    from_dead_end = np.unique(vertex, return_index=True)[1]
    chosen = np.union1d(closest, from_dead_end[roads.degree[vertex[from_dead_end]] == 1])
    if not len(chosen):
        return roads, 0
    joined, foot = roads.with_feet(roads.feet_on(segment[chosen], roads.lonlat[vertex[chosen]]))
    gaps, distinct = np.unique(np.sort(np.column_stack((vertex[chosen], foot)), axis=1), axis=0, return_index=True)
    traits = kinds.traits(Kind.GAP, len(gaps)) if kinds else roads.traits[segment[chosen[distinct]]]
    return joined.with_segments(gaps, traits), len(gaps)


def _between_pieces(roads: Segments, widest_m: float) -> list[_Approaches]:
    sizes = np.bincount(roads.piece)
    if (sizes > 1).sum() < 2:
        return []
    in_largest = roads.piece == sizes.argmax()
    strays = np.flatnonzero(~in_largest[roads.ends[:, 0]])
    outwards = _near(roads, roads, np.flatnonzero(~in_largest & (roads.degree > 0)), widest_m, apart=True)
    # A nearest approach has a vertex on one side or the other, so the largest piece must be asked too.
    inwards = _near(roads, roads.only(strays), np.flatnonzero(in_largest), widest_m, apart=True)
    return [outwards, inwards._replace(segment=strays[inwards.segment])]


def _far_round(roads: Segments, approaches: _Approaches, widest_m: float) -> _Approaches:
    """Keep the approaches that the roads take a long way round, or do not join at all."""
    vertex = approaches.vertex
    target = roads.ends[approaches.segment, 0]
    is_far = roads.piece[vertex] != roads.piece[target]
    graph = build_graph(len(roads.lonlat), roads.ends)
    limit = float(_DETOUR * max(widest_m, 100))
    is_far[~is_far] = further_than(graph, roads.length_m, vertex[~is_far], target[~is_far], limit)
    return approaches.only(is_far)


def _ahead(roads: Segments, widest_m: float) -> _Approaches:
    """Find the roads that each dead end points at."""
    last, side = np.nonzero(roads.degree[roads.ends] == 1)
    tip = roads.ends[last, side]
    behind = roads.lonlat[roads.ends[last, 1 - side]]
    step = (roads.lonlat[tip] - behind) / np.maximum(metres_between(behind, roads.lonlat[tip]), 0.01)[:, None]
    probes = roads.lonlat[tip, None] + widest_m * np.array(_LOOKING_AHEAD)[:, None] * step[:, None]
    vertex = tip.repeat(len(_LOOKING_AHEAD))
    feet = roads.feet_on(roads.nearest(probes.reshape(-1, 2)).segment, roads.lonlat[vertex])
    return _Approaches(vertex, feet.segment, feet.metres).only(feet.metres <= widest_m)


def _near(roads: Segments, targets: Segments, vertices: Ints, widest_m: float, apart: bool) -> _Approaches:
    """Find the approaches to segments of `targets` in another piece if `apart`, else in the vertex's own."""
    found = []
    for batch in np.array_split(vertices, len(vertices) // _BATCH + 1):
        point, feet = targets.near(roads.lonlat[batch], widest_m)
        is_apart = roads.piece[batch[point]] != roads.piece[targets.ends[feet.segment, 0]]
        found.append(_Approaches(batch[point], feet.segment, feet.metres).only(is_apart == apart))
    return _together(found)


def _together(found: list[_Approaches]) -> _Approaches:
    return _Approaches(*(np.concatenate(column) for column in zip(*found, strict=True)))
