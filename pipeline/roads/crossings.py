"""Finds where separate pieces of road come near each other, in time and memory that grow with the roads alone."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ...solvers.common.graph import build_graph, row_items
from ...solvers.common.grid import is_about
from ...solvers.common.kernel import Flags, Floats, Ints
from ..model.segments import Feet, Segments
from ..support.plane import box_of, firsts, neighbours

_MOST_SAMPLES = 60_000
_FINEST_CELL_M = 250.0
_APART_M = 1e8  # lifts each piece far above the others, so that a search stays within one
_APPROACHES = 3


@dataclass(frozen=True)
class Crossings:
    """Straight lines, each from a vertex of one piece to a place on another."""

    vertex: Ints
    feet: Feet

    def __getitem__(self, index: Ints | Flags) -> "Crossings":
        return Crossings(self.vertex[index], self.feet[index])

    def lines(self, roads: Segments) -> Floats:
        return np.stack((roads.lonlat[self.vertex], self.feet.lonlat), axis=1)

    def pieces(self, roads: Segments) -> Ints:
        """List the two pieces of each, the lower number first."""
        return np.sort(roads.piece[np.column_stack((self.vertex, roads.ends[self.feet.segment, 0]))], axis=1)


def crossings_between(roads: Segments, longest_m: float) -> Crossings:
    """List crossings between neighbouring pieces: at their nearest approaches, and all along their borders."""
    vertices = np.flatnonzero(roads.degree > 0)
    if (roads.piece[vertices] == roads.piece[vertices[0]]).all():
        return Crossings(vertices[:0], roads.feet_on(vertices[:0], roads.lonlat[:0]))
    cell_m = max(_FINEST_CELL_M, roads.length_m.sum() / _MOST_SAMPLES)
    corner = box_of(roads.xy.take(vertices, axis=0))[0]
    vertices = _near_borders(roads, vertices, longest_m + 3 * cell_m)
    samples = _samples(roads, vertices, corner, cell_m)
    ends = samples[neighbours(roads.xy[samples])]
    start, end = ends[roads.piece[ends[:, 0]] != roads.piece[ends[:, 1]]].T
    index = KDTree(np.column_stack((roads.xy[vertices], _APART_M * roads.piece[vertices])), balanced_tree=False)
    found = []
    for _ in range(_APPROACHES):
        nearest = vertices[index.query(np.column_stack((roads.xy[start], _APART_M * roads.piece[end])))[1]]
        found.append(np.unique(np.column_stack((start, nearest)), axis=0))
        end, start = found[-1].T
    crossings = _onto_segments(roads, np.unique(np.sort(np.vstack(found)), axis=0))
    return crossings[crossings.feet.metres <= longest_m]


def _samples(roads: Segments, vertices: Ints, corner: Floats, cell_m: float) -> Ints:
    """Keep one vertex of each piece in each cell of a grid."""
    column, row = ((roads.xy[vertices] - corner) // cell_m).astype(np.int64).T
    cell = np.unique(column * (row.max() + 1) + row, return_inverse=True)[1]
    return vertices[np.unique(roads.piece[vertices] * (cell.max() + 1) + cell, return_index=True)[1]]


def _near_borders(roads: Segments, vertices: Ints, metres: float) -> Ints:
    """Drop vertices of the largest piece that are further than this from every other piece, as most are."""
    xy = roads.xy.take(vertices, axis=0)
    piece = roads.piece[vertices]
    return vertices[is_about(xy, xy[piece != np.bincount(piece).argmax()], metres)]


def _onto_segments(roads: Segments, ends: Ints) -> Crossings:
    """Shorten the line between each two vertices, by sliding one end along a segment."""
    graph = build_graph(len(roads.lonlat), np.ascontiguousarray(roads.ends))
    fixed = ends.ravel()
    sliding = ends[:, ::-1].ravel()
    option = np.repeat(np.arange(len(fixed)), roads.degree[sliding])
    feet = roads.feet_on(graph.edge[row_items(graph.first, sliding)], roads.lonlat[fixed[option]])
    return Crossings(fixed[option], feet)[firsts(option // 2, feet.metres)]
