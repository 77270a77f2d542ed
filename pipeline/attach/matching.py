"""Finds the roads that a drawn line follows, and the parts of it that go across country."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...solvers.common.graph import build_graph
from ...solvers.common.kernel import Flags, Floats, Ints
from ...solvers.common.paths import shortest_paths, trace
from ..model.segments import Segments

_OFF_ROAD = 2.5  # how many metres of road may stand for a drawn metre
_TIE = 8.0  # likewise from the line to a road, so that one which merely leaves a road is not bent along it
_STRAYING = 0.5  # what a road at the full distance from the line counts extra
_STRAIGHT = 0.7  # the least ratio of chord to length in a stretch, so that no short cut skips a loop
_NARROW_LOOP = 8  # times the distance of matching: the longest way out and back that may be skipped
_LEAST_KEPT = 0.5  # of the line's length; a match that keeps less has folded a spur onto its road


class Sampled(NamedTuple):
    """Points along a drawn line, each with a vertex of its own."""

    vertex: Ints
    foot: Ints  # the vertex on a road that is near it, or -1


class Match(NamedTuple):
    followed: Ints  # segments
    dug: Ints  # rows of two vertices


def as_drawn(line: Ints) -> Match:
    """Dig a line just as it is."""
    return Match(line[:0], np.column_stack((line[:-1], line[1:])))


def matched(segments: Segments, is_target: Flags, line: Sampled, within_m: float) -> Match:
    """Follow the roads where they stay near a line, and the line itself elsewhere."""
    xy = segments.xy[line.vertex]
    stops = np.where(line.foot >= 0, line.foot, line.vertex)
    walk: list[tuple[int, int, int]] = []
    for first, last in _stretches(xy, 0, len(xy) - 1, within_m):
        stretch = Sampled(line.vertex[first : last + 1], line.foot[first : last + 1])
        for step in _cheapest_walk(segments, is_target, stretch, stops[first], stops[last], within_m):
            if walk and walk[-1] == step:  # a stretch ended a little way up a side road
                walk.pop()
            else:
                walk.append(step)
    steps = np.array(walk, np.int64).reshape(-1, 3)
    if _length(segments.xy[steps[:, :2]]) < _LEAST_KEPT * shapely.LineString(xy).length:
        return as_drawn(line.vertex)
    return Match(steps[steps[:, 2] >= 0, 2], steps[steps[:, 2] < 0, :2])


def _stretches(xy: Floats, first: int, last: int, within_m: float) -> list[tuple[int, int]]:
    if last - first < 2 or not _has_loop(xy[first : last + 1], within_m):
        return [(first, last)]
    middle = (first + last) // 2
    return _stretches(xy, first, middle, within_m) + _stretches(xy, middle, last, within_m)


def _has_loop(xy: Floats, within_m: float) -> bool:
    """Tell whether a line bends far round as a whole, or comes back to where one road is near to it twice."""
    along_m = np.append(0, np.hypot(*np.diff(xy, axis=0).T).cumsum())
    if along_m[-1] > 4 * within_m and np.hypot(*(xy[-1] - xy[0])) < _STRAIGHT * along_m[-1]:
        return True
    spaced = np.unique(along_m // max(within_m / 2, 1), return_index=True)[1]  # a GPS track has too many pairs
    out, back = spaced[KDTree(xy[spaced]).query_pairs(2 * within_m, output_type="ndarray")].T
    return bool((along_m[back] - along_m[out] > _NARROW_LOOP * within_m).any())


def _cheapest_walk(
    segments: Segments, is_target: Flags, line: Sampled, start: int, end: int, within_m: float
) -> list[tuple[int, int, int]]:
    """List the steps from one vertex to another: two vertices, and their segment or -1."""
    shape = shapely.LineString(segments.xy[line.vertex])
    roads = segments.index.query(shape, "dwithin", within_m)
    roads = roads[is_target[roads]]
    stray = shapely.distance(shape, shapely.points(segments.xy[segments.ends[roads]].mean(axis=1))) / max(within_m, 1)
    ties = np.column_stack(line)[line.foot >= 0]
    own = np.vstack((as_drawn(line.vertex).dug, ties))
    ends = np.vstack((segments.ends[roads], own))
    factor = np.concatenate((1 + _STRAYING * stray, np.full(len(line.vertex) - 1, _OFF_ROAD), np.full(len(ties), _TIE)))
    weight = factor * np.hypot(*np.diff(segments.xy[ends], axis=1)[:, 0].T)
    vertices, local = np.unique(ends, return_inverse=True)
    graph = build_graph(len(vertices), local.reshape(-1, 2))
    origin, destination = np.searchsorted(vertices, [start, end])
    edges = trace(graph.ends, shortest_paths(graph, weight, [destination]).via, origin)[1]
    steps = np.column_stack((ends, np.append(roads, np.full(len(own), -1))))
    return [tuple(step) for step in steps[edges].tolist()]


def _length(lines: Floats) -> float:
    return float(np.hypot(*np.diff(lines, axis=1)[:, 0].T).sum())
