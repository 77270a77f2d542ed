"""Says why no trench leads to a community. Each reason is a cause, a colon and the particulars."""

import numpy as np

from ...solvers.common.kernel import Flags, Floats
from ..config import Config
from ..model.areas import Areas
from ..model.kinds import Kind
from ..model.segments import Segments
from ..support.text import distance

NO_COORDINATES = "without coordinates: add them to the list"
OUTSIDE = "outside the boundary: widen roads.clip to take it in"
TOO_FAR = "too far from any road"
REMOVED = "removed by an edit: take that edit out to serve it again"


def reasons_for(
    is_lost: Flags, lonlat: Floats, to_road_m: Floats, reached: Segments, areas: Areas, config: Config
) -> dict[int, str]:
    """Explain each lost community. `reached` has the segments that lead to a hub."""
    reasons = dict.fromkeys(np.flatnonzero(is_lost).tolist(), NO_COORDINATES)
    located = np.flatnonzero(is_lost & np.isfinite(to_road_m))
    to_reached_m = np.full(len(located), np.inf)
    if (to_road_m[located] <= 1000 * config.communities.max_drop_km).any() and reached.is_of(Kind.ROAD).any():
        to_reached_m = reached.of(Kind.ROAD).nearest(lonlat[located]).metres
    for town, metres, is_outside in zip(located.tolist(), to_reached_m, areas.outside(lonlat[located]), strict=True):
        reasons[town] = OUTSIDE if is_outside else _reason(to_road_m[town], metres, config)
    return reasons


def _reason(to_road_m: float, to_reached_m: float, config: Config) -> str:
    max_drop_km = config.communities.max_drop_km
    limit = f"the limit is {max_drop_km:g} km (communities.max_drop_km)"
    if to_road_m > 1000 * max_drop_km:
        return f"{TOO_FAR}: the nearest is {distance(to_road_m)} away, and {limit}"
    if to_reached_m == np.inf:
        return "on roads that do not lead to the hub: no hub has a road within communities.max_drop_km"
    away = f"the nearest road that leads to a hub is {distance(to_reached_m)} away"
    if to_reached_m > 1000 * max_drop_km:
        return f"on roads that do not lead to the hub: {away}, and {limit}"
    if to_reached_m > config.design.reach_m:
        return f"further from the road than a signal runs: {away}, beyond design.reach_km"
    return "in or behind an area to avoid: no drop is clear of roads.avoid"
