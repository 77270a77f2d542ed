"""Joins pieces of road that come close without meeting."""

import numpy as np

from ...solvers.kernel import Floats, Ints
from .segments import Kind, Segments, traits_of

_BATCH = 50_000  # vertices a query, to bound memory


def join_gaps(roads: Segments, widest_m: float, cost_per_m: float) -> tuple[Segments, int]:
    """Joins each dead end to the nearest other piece, and any two pieces where they come closest."""
    sizes = np.bincount(roads.piece)
    if widest_m == 0 or (sizes > 1).sum() < 2:
        return roads, 0
    # A nearest approach has a vertex on one side or the other, so the largest piece must be asked too.
    strays = roads.only(roads.piece[roads.ends[:, 0]] != sizes.argmax())
    in_largest = roads.piece == sizes.argmax()
    vertex, segment, metres = _approaches(roads, roads, np.flatnonzero(~in_largest & (roads.degree > 0)), widest_m)
    back = _approaches(roads, strays, np.flatnonzero(in_largest), widest_m)
    stray_numbers = np.flatnonzero(~in_largest[roads.ends[:, 0]])
    vertex, segment = np.append(vertex, back[0]), np.append(segment, stray_numbers[back[1]])
    order = np.append(metres, back[2]).argsort(kind="stable")
    vertex, segment = vertex[order], segment[order]

    pieces = np.sort(np.column_stack((roads.piece[vertex], roads.piece[roads.ends[segment, 0]])), axis=1)
    closest = np.unique(pieces, axis=0, return_index=True)[1]
    from_dead_end = np.unique(vertex, return_index=True)[1]
    chosen = np.union1d(closest, from_dead_end[roads.degree[vertex[from_dead_end]] == 1])
    joined, foot = roads.with_feet(roads.feet_on(segment[chosen], roads.lonlat[vertex[chosen]]))
    gaps = np.unique(np.sort(np.column_stack((vertex[chosen], foot)), axis=1), axis=0)
    return joined.with_segments(gaps, traits_of(Kind.GAP, np.full(len(gaps), cost_per_m))), len(gaps)


def _approaches(roads: Segments, targets: Segments, vertices: Ints, widest_m: float) -> tuple[Ints, Ints, Floats]:
    """Vertices, the segments of `targets` in other pieces that are near them, and how near."""
    found = []
    for batch in np.array_split(vertices, len(vertices) // _BATCH + 1):
        point, feet = targets.near(roads.lonlat[batch], widest_m)
        apart = roads.piece[batch[point]] != roads.piece[targets.ends[feet.segment, 0]]
        found.append((batch[point][apart], feet.segment[apart], feet.metres[apart]))
    vertex, segment, metres = (np.concatenate(column) for column in zip(*found, strict=True))
    return vertex, segment, metres
