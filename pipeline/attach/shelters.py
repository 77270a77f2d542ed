"""Attaches the shelters that stand already."""

import numpy as np

from ...solvers.common.kernel import Floats, Ints
from ..config import Config
from ..model.areas import Areas
from ..model.segments import Segments
from ..support.errors import counted, some_of
from ..support.geodesy import metres_between, unwrapped
from ..support.report import Report
from .drops import ON_THE_ROAD_M, nearest_clear_feet, with_drops

_AT_A_COMMUNITY_M = 2.1 * ON_THE_ROAD_M


def attach_shelters(
    segments: Segments,
    standing: Floats,
    towns: Floats,
    town_vertices: Ints,
    areas: Areas,
    config: Config,
    report: Report,
) -> tuple[Segments, Ints]:
    """Each is a community's own, or stands on or has a drop to the nearest road or lease. Returns their vertices."""
    if not len(standing):
        return segments, np.zeros(0, np.int64)
    lonlat = unwrapped(standing, segments.centre[0])
    to_towns = [metres_between(np.broadcast_to(point, towns.shape), towns) for point in lonlat]
    hosts = [int(metres.argmin()) for metres in to_towns if metres.min() <= _AT_A_COMMUNITY_M]
    lonlat = lonlat[[metres.min() > _AT_A_COMMUNITY_M for metres in to_towns]]
    longest_m = max(1000 * config.communities.max_drop_km, ON_THE_ROAD_M)
    feet = nearest_clear_feet(segments, lonlat, areas, longest_m, with_leases=True)
    usable = feet.metres <= longest_m
    if not usable.all():
        places = some_of((f"{lat:.4f}, {lon:.4f}" for lon, lat in unwrapped(lonlat[~usable], 0)), 3, "; ")
        report.warn(
            f"Left out {counted(int((~usable).sum()), 'existing shelter')} with no drop to the roads within "
            f"communities.max_drop_km, at {places}."
        )
    segments, vertices = with_drops(segments, feet[usable], lonlat[usable], config.costs.trench_per_m)
    return segments, np.union1d(vertices, town_vertices[hosts])
