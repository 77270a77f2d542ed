"""Attaches each community to the nearest point of a road that leads to the hub."""

import numpy as np

from ...solvers.common.kernel import Floats, Ints
from ..config import Config
from ..model.areas import Areas
from ..model.attached import Attached
from ..model.graph import SiteGraph, merge_segments
from ..model.inputs import CommunityInputs
from ..model.kinds import Kind, Kinds
from ..model.roads import Roads
from ..model.segments import Feet, Segments
from ..roads.leases import tie_to_leases
from ..support.errors import InputError
from ..support.geodesy import unwrapped
from ..support.report import Report
from .bridges import bridge_pieces
from .coordinates import require_same_region
from .demands import settle_demands
from .drops import ON_THE_ROAD_M, nearest_clear_feet, with_drops
from .findings import report_findings
from .hub import choose_hub, roads_of_hub
from .shelters import attach_shelters


def attach_communities(roads: Roads, inputs: CommunityInputs, config: Config, report: Report) -> Attached:
    """Settle the hub and the demands, and make the graph that joins the communities to the roads."""
    communities = inputs.communities
    kinds = Kinds(config)
    dug = roads.segments.only(~roads.segments.is_of(Kind.LEASE))
    max_drop_m = max(1000 * config.communities.max_drop_km, ON_THE_ROAD_M)
    located = np.flatnonzero(np.isfinite(communities.lonlat[:, 0]))
    lonlat = unwrapped(communities.lonlat, roads.segments.centre[0])
    to_any_road = np.full(len(lonlat), np.inf)
    to_any_road[located] = dug.nearest(lonlat[located]).metres
    outside = np.isfinite(to_any_road) & roads.areas.outside(lonlat)
    near_road = (to_any_road <= max_drop_m) & ~outside
    require_same_region(dug, communities, to_any_road, max_drop_m, report)
    if not near_road.any():
        raise InputError(f"{communities.source}: every community near a road is outside roads.clip. Widen it.")

    pairs = inputs.pairs
    paired = near_road & np.isin(np.arange(len(lonlat)), [end for pair in pairs or () for end in pair[:2]])
    hub = choose_hub(
        communities,
        config.communities.hub,
        paired if paired.any() and not config.communities.hub else near_road,
        report,
    )
    candidates = np.flatnonzero(near_road)
    segments = roads_of_hub(roads.segments, lonlat[hub], lonlat[candidates], max_drop_m)
    names = [communities.names[it] for it in candidates]
    segments = bridge_pieces(roads, segments, lonlat[candidates], names, config, report)
    feet = nearest_clear_feet(segments, lonlat[candidates], roads.areas, max_drop_m)
    to_hub_road = np.full(len(lonlat), np.inf)
    to_hub_road[candidates] = feet.metres
    reasons = _reasons(to_any_road, to_hub_road, max_drop_m, config.design.reach_m)
    reasons |= dict.fromkeys(np.flatnonzero(outside).tolist(), "outside the boundary: widen roads.clip to take it in")
    reasons |= dict.fromkeys(
        np.flatnonzero(np.isnan(to_hub_road)).tolist(), "in or behind an area to avoid: no drop is clear of roads.avoid"
    )
    if hub in reasons:
        raise InputError(f"The hub, {communities.label(hub)}, is {reasons[hub]}. Choose another with --hub.")

    report_findings(communities, reasons, config, report)
    reachable = ~np.isin(np.arange(len(lonlat)), list(reasons))
    demands, idle = settle_demands(communities, pairs, hub, reachable, config, report)
    kept = ~np.isin(candidates, [*reasons, *idle])
    node = np.full(len(lonlat), -1)
    graph, node[candidates[kept]], shelters = _graph(
        segments, feet[kept], lonlat[candidates[kept]], inputs.existing_shelters, roads.areas, config, report
    )
    return Attached(graph, kinds, communities, hub, node, reasons | idle, roads, demands, shelters)


def _graph(
    roads: Segments, feet: Feet, towns: Floats, standing: Floats, areas: Areas, config: Config, report: Report
) -> tuple[SiteGraph, Ints, Ints]:
    """With the nodes of the communities and of the existing shelters."""
    segments, vertex = with_drops(roads, feet, towns, config.costs.trench_per_m)
    segments, shelters = attach_shelters(segments, standing, towns, vertex, areas, config, report)
    drop_ends = segments.ends[segments.traits["kind"] == Kind.DROP].ravel()
    segments = tie_to_leases(segments, np.append(vertex, drop_ends), areas, Kinds(config))
    graph = merge_segments(areas.priced(segments, Kind.DROP), np.append(vertex, shelters), config.design.site_spacing_m)
    return graph, graph.node_of(vertex), graph.node_of(shelters)


def _reasons(to_any_road: Floats, to_hub_road: Floats, max_drop_m: float, reach_m: float) -> dict[int, str]:
    """Each is a cause, a colon and the particulars."""
    reasons = {}
    for index in np.flatnonzero(to_hub_road > min(max_drop_m, reach_m)).tolist():
        limit = f"the limit is {max_drop_m / 1000:g} km (communities.max_drop_km)"
        away = f"the nearest road that leads to the hub is {to_hub_road[index] / 1000:,.1f} km away"
        if to_any_road[index] == np.inf:
            reasons[index] = "without coordinates: add them to the list"
        elif to_any_road[index] > max_drop_m:
            reasons[index] = (
                f"too far from any road: the nearest is {to_any_road[index] / 1000:,.1f} km away, and {limit}"
            )
        elif to_hub_road[index] > max_drop_m:
            reasons[index] = f"on roads that do not lead to the hub: {away}, and {limit}"
        else:
            reasons[index] = f"further from the road than a signal runs: {away}, beyond design.reach_km"
    return reasons
