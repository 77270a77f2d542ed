"""The straight trenches from communities to the roads."""

from dataclasses import replace

import numpy as np

from ...solvers.common.kernel import Floats, Ints
from ..model.areas import Areas
from ..model.kinds import Kind, traits_of
from ..model.segments import Feet, Segments

ON_THE_ROAD_M = 1.0


def nearest_clear_feet(
    roads: Segments, lonlat: Floats, areas: Areas, max_drop_m: float, with_leases: bool = False
) -> Feet:
    """The nearest place on a road to which a drop avoids what it must. Where there is none, the metres are NaN."""
    targets = np.flatnonzero(with_leases | ~roads.is_of(Kind.LEASE))
    roads = roads if len(targets) == len(roads.ends) else roads.only(targets)
    feet = roads.nearest(lonlat)
    blocked = areas.blocks(np.stack((lonlat, feet.lonlat), axis=1)) & (feet.metres <= max_drop_m)
    for index in np.flatnonzero(blocked):
        _, others = roads.near(lonlat[[index]], max_drop_m)
        others = others[~areas.blocks(np.stack(np.broadcast_arrays(lonlat[index], others.lonlat), axis=1))]
        feet.metres[index] = np.nan
        if len(others.metres):
            for name, column in vars(feet).items():
                column[index] = getattr(others, name)[others.metres.argmin()]
    return replace(feet, segment=targets[feet.segment])


def with_drops(segments: Segments, feet: Feet, lonlat: Floats, cost_per_m: float) -> tuple[Segments, Ints]:
    """Communities at one point share their drop. Returns the vertex of each."""
    segments, vertex = segments.with_feet(feet)
    off_road = np.flatnonzero(feet.metres > ON_THE_ROAD_M)
    points, distinct, copy_of = np.unique(lonlat[off_road], axis=0, return_index=True, return_inverse=True)
    segments, tips = segments.with_vertices(points)
    drops = np.column_stack((vertex[off_road[distinct]], tips))
    vertex[off_road] = tips[copy_of.ravel()]
    return segments.with_segments(drops, traits_of(Kind.DROP, np.full(len(drops), cost_per_m))), vertex
