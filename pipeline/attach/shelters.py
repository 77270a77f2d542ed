"""Attaches the shelters whose places are given."""

import numpy as np

from ...solvers.common.kernel import Flags, Floats, Ints
from ..model.areas import Areas
from ..model.decisions import Decisions, DrawnSite
from ..model.kinds import Kind, Kinds
from ..model.segments import Segments
from ..support.errors import InputError
from ..support.geodesy import metres_between, unwrapped
from .drops import ON_THE_ROAD_M, nearest_clear_feet
from .exact import SAME_PLACE_M, onto_trench_ends
from .tracing import vertices_at

_AT_A_COMMUNITY_M = 2.1 * ON_THE_ROAD_M


def placed_sites(segments: Segments, decisions: Decisions, towns: Floats, within_m: float) -> list[DrawnSite]:
    """Move each site that is roughly at a community or a road on to it, and drop those that went with their trench."""
    placed = []
    decided = segments.decided
    lonlat = unwrapped(np.array([site.lonlat for site in decisions.sites]).reshape(-1, 2), segments.centre[0])
    lonlat, is_at_end = onto_trench_ends(lonlat, decisions.lines, segments.centre[0])
    for site, point, stays in zip(decisions.sites, lonlat[:, None], is_at_end, strict=True):
        if stays:
            placed.append(site._replace(lonlat=point[0]))
            continue
        on_line = decided.nearest(point) if len(decided.ends) else None
        if site.is_movable and not (on_line and on_line.metres[0] <= _AT_A_COMMUNITY_M):
            continue
        to_town_m = metres_between(np.broadcast_to(point, towns.shape), towns)
        foot = on_line if on_line and on_line.metres[0] <= within_m else segments.nearest(point)
        if to_town_m.min() <= within_m and (foot.metres[0] > ON_THE_ROAD_M or to_town_m.min() <= _AT_A_COMMUNITY_M):
            point = towns[[to_town_m.argmin()]]
        elif foot.metres[0] <= within_m:
            point = foot.lonlat
        placed.append(site._replace(lonlat=point[0]))
    return placed


def require_usable(sites: list[DrawnSite], is_usable: Flags) -> None:
    """Fail if no hub can reach one of the planner's own shelters."""
    for site, usable in zip(sites, is_usable, strict=True):
        if site.has_shelter and not usable:
            raise InputError(
                f"{site.label} is not within communities.max_drop_km of a road or a line that leads to a hub. "
                "Move it, draw a line to it, or delete it."
            )


def attach_shelters(
    segments: Segments, given: Floats, towns: Floats, town_vertex: Ints, areas: Areas, kinds: Kinds
) -> tuple[Segments, Ints]:
    """Give each shelter a vertex: a community's, one on a road or a lease, or one at the end of a drop; or else -1."""
    vertex = vertices_at(segments.decided, given, SAME_PLACE_M)  # a road and a lease may both pass there
    lonlat = unwrapped(given, segments.centre[0])
    for shelter, point in enumerate(lonlat):
        metres = metres_between(np.broadcast_to(point, towns.shape), towns)
        if vertex[shelter] < 0 and metres.min() <= _AT_A_COMMUNITY_M:
            vertex[shelter] = town_vertex[metres.argmin()]
    alone = np.flatnonzero(vertex < 0)
    if not len(alone):
        return segments, vertex
    longest_m = max(kinds[Kind.DROP].reach_m, ON_THE_ROAD_M)
    targets = np.flatnonzero(segments.is_firm)
    feet = nearest_clear_feet(segments.only(targets), lonlat[alone], areas, longest_m)
    feet.segment[:] = targets[feet.segment]
    alone = alone[feet.metres <= longest_m]
    feet = feet[feet.metres <= longest_m]
    segments, vertex[alone] = segments.with_feet(feet)
    off_road = alone[feet.metres > ON_THE_ROAD_M]
    points, distinct, copy_of = np.unique(lonlat[off_road], axis=0, return_index=True, return_inverse=True)
    segments, tips = segments.with_vertices(points)
    drops = np.column_stack((vertex[off_road[distinct]], tips))
    vertex[off_road] = tips[copy_of.ravel()]
    return segments.with_segments(drops, kinds.traits(Kind.DROP, len(drops))), vertex
