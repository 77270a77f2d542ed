"""Joins the communities to the roads, and finds which of them a hub can reach."""

import numpy as np

from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Flags, Floats, Ints
from ...solvers.steiner.trees import pruned
from ..config import Config
from ..model.areas import Areas
from ..model.attached import Attached
from ..model.communities import Communities
from ..model.finished import Finished
from ..model.graph import merge_segments
from ..model.inputs import CommunityInputs
from ..model.kinds import Kind, Kinds, Status
from ..model.roads import Roads
from ..model.segments import Segments
from ..roads.leases import tie_to_leases
from ..support.errors import InputError, counted, some_of
from ..support.geodesy import unwrapped
from ..support.report import Report
from ..support.text import distance
from .access import beside_joins, with_joins
from .choices import find_choices
from .coordinates import require_same_region
from .demands import settle_demands, wants_protection
from .drawn import meets_something, require_reached, vertices_of_lines, without_built_costs, without_doubles
from .drops import ON_THE_ROAD_M
from .earlier import with_earlier_off_road
from .exact import onto_trench_ends
from .findings import report_findings, report_unreachable, require_few
from .ground import lay_ground
from .hubs import choose_hubs, with_standing_hubs
from .off_road import Towns, with_off_road
from .reasons import REMOVED, reasons_for
from .shelters import attach_shelters, placed_sites, require_usable
from .sight import Survey
from .start import locate_start, stops_of

_MANY_SEGMENTS = 200_000


def attach_communities(
    roads: Roads, inputs: CommunityInputs, config: Config, report: Report, earlier: Finished | None = None
) -> Attached:
    """Settle the hubs and the demands, and make the graph that joins the communities to the roads."""
    kinds = Kinds(config)
    communities, standing = with_standing_hubs(inputs, roads, config, report)
    lonlat = unwrapped(communities.lonlat, roads.segments.centre[0])
    drawn, anchors, open_areas = lay_ground(roads, inputs, config, report)
    dug = drawn.without(Kind.LEASE)
    to_road_m = _distances(dug, lonlat)
    is_placed = np.isfinite(to_road_m) & ~roads.areas.outside(lonlat) & ~communities.is_removed
    is_near = _near_roads(dug, communities, to_road_m, is_placed, config, report)
    is_paired = np.isin(np.arange(len(communities)), [end for pair in inputs.pairs or () for end in pair[:2]])
    eligible = is_near & is_paired if (is_near & is_paired).any() else is_near
    hubs = choose_hubs(communities, standing, eligible, inputs.edits, config)
    is_hub = np.isin(np.arange(len(communities)), hubs.communities)
    _require_placed(communities, is_hub & ~is_placed)

    areas = open_areas.with_land_at(lonlat[is_placed])
    places = onto_trench_ends(lonlat[is_placed], inputs.decisions.lines, drawn.centre[0])[0]
    towns = Towns(places, is_hub[is_placed], _needs_two_drops(communities, is_hub, config)[is_placed])
    vertex = np.full(len(communities), -1)
    segments, vertex[is_placed] = with_off_road(drawn, dug, towns, areas, kinds)
    if earlier:
        segments = with_earlier_off_road(segments, earlier, vertex[is_placed], areas, kinds)
    sites = placed_sites(drawn, inputs.decisions, towns.lonlat, config.design.match_m)
    given = np.vstack((inputs.existing_shelters, *(site.lonlat for site in sites)))
    segments, given_vertex = attach_shelters(segments, given, towns.lonlat, vertex[is_placed], areas, kinds)
    shelters, site_vertex = np.split(given_vertex, [len(inputs.existing_shelters)])
    segments = _finished(without_doubles(segments), vertex[is_placed], areas, kinds)
    if roads.access is not None or config.existing.access_cost:
        segments = with_joins(segments, roads.access, config.existing.access_cost > 0, vertex, site_vertex, kinds)

    # Traffic between pairs cannot pass from hub to hub, so it needs one network.
    roots = hubs.communities if inputs.pairs is None else hubs.communities[:1]
    is_reached = np.isin(segments.piece, segments.piece[vertex[roots]])
    piece = np.where(is_placed & is_reached[vertex], segments.piece[vertex], -1)
    is_met = meets_something(drawn, anchors, towns.lonlat, config.design.match_m)
    require_reached(inputs.decisions.lines, is_met & is_reached[vertices_of_lines(segments, anchors)])
    require_usable(sites, (site_vertex >= 0) & is_reached[site_vertex])
    if not is_reached.all():
        segments = segments.only(is_reached[segments.ends[:, 0]])
    reasons = reasons_for((piece < 0) & ~communities.is_removed, lonlat, to_road_m, segments, areas, config)
    _require_a_way_out(communities, roots, segments, to_road_m, config)
    reached_hubs = hubs.communities[piece[hubs.communities] >= 0]
    survey = inputs.terrain and Survey(inputs.terrain, areas.sea, roads.segments.centre[0])
    choices, crowded_out = find_choices(
        inputs, communities, survey, reached_hubs, is_placed, piece >= 0, config, report
    )
    reasons = {town: reason for town, reason in (reasons | crowded_out).items() if not choices.is_wireless[town]}
    report_unreachable(communities, reasons, config, report)
    reasons |= dict.fromkeys(np.flatnonzero(communities.is_removed).tolist(), REMOVED)
    report_findings(inputs.communities, reasons, report)
    demands, idle = settle_demands(communities, inputs.pairs, reached_hubs, piece, config, report)
    vertex[[*np.flatnonzero(piece < 0), *idle]] = -1
    shelters = _usable(shelters, is_reached, inputs.existing_shelters, report)
    shelters = np.union1d(shelters, vertex[np.intersect1d(standing, reached_hubs)])
    site_at = dict(zip(site_vertex.tolist()[::-1], sites[::-1], strict=True))
    kept = np.array([at for at, site in site_at.items() if site.has_shelter], np.int64)
    shelters = np.union1d(shelters, kept[[site_at[at].status == Status.BUILT for at in kept]])
    stops = np.concatenate((vertex[vertex >= 0], shelters, kept, stops_of(earlier, segments), beside_joins(segments)))
    segments, stops = _without_dead_ends(segments, stops, areas, config)
    graph = merge_segments(segments.without_index(), stops, config.design.site_spacing_m)
    return Attached(
        graph=graph,
        kinds=kinds,
        communities=communities,
        hubs=reached_hubs,
        hub_guess=hubs.guess,
        listed=len(inputs.communities),
        node=np.where(vertex >= 0, graph.node_of(vertex), -1),
        reasons=reasons | idle,
        road_features=roads.features,
        attribution=roads.attribution,
        areas=areas,
        demands=demands,
        choices=choices,
        existing_shelters=graph.node_of(shelters),
        kept_shelters=graph.node_of(np.sort(kept)),
        paid={at: site.paid for at, site in site_at.items() if site.status == Status.BUILT},
        edits=inputs.edits,
        overlays=inputs.overlays,
        start=earlier and locate_start(earlier, graph, communities),
    )


def _without_dead_ends(segments: Segments, stops: Ints, areas: Areas, config: Config) -> tuple[Segments, Ints]:
    """Spare a large region the roads that lead to no stop, unless a shelter may be better off up one of them.

    The junctions at which they began are then stops too, and so stay sites.
    """
    if len(segments.ends) < _MANY_SEGMENTS or config.costs.remote_shelter or areas.water is not None:
        return segments, stops
    is_needed = flags_at(len(segments.lonlat), np.append(stops, segments.decided.ends))
    rest = segments.only(pruned(segments.ends, np.arange(len(segments.ends)), is_needed))
    if not len(rest.ends):
        return segments, stops
    return rest, np.append(stops, np.flatnonzero((segments.degree > 2) & (rest.degree > 0)))


def _needs_two_drops(communities: Communities, is_hub: Flags, config: Config) -> Flags:
    is_protected = wants_protection(communities, config) | config.seeks_uptime
    return is_protected | (is_hub & (is_protected.any() or config.demand.between_hubs_gbps is not None))


def _distances(roads: Segments, lonlat: Floats) -> Floats:
    """Measure how far each community is from a road: infinitely, without coordinates."""
    metres = np.full(len(lonlat), np.inf)
    is_located = np.isfinite(lonlat[:, 0])
    metres[is_located] = roads.nearest(lonlat[is_located]).metres
    return metres


def _near_roads(
    roads: Segments, communities: Communities, to_road_m: Floats, is_placed: Flags, config: Config, report: Report
) -> Flags:
    """Mark the communities within a drop of a road, of which there must be some, and not too many."""
    max_drop_m = max(1000 * config.communities.max_drop_km, ON_THE_ROAD_M)
    require_same_region(roads, communities, to_road_m, max_drop_m, report)
    is_near = is_placed & (to_road_m <= max_drop_m)
    if not is_near.any():
        raise InputError(f"{communities.source}: every community near a road is outside roads.clip. Widen it.")
    require_few(communities, int(is_near.sum()))
    return is_near


def _require_placed(communities: Communities, is_outside: Flags) -> None:
    if (is_removed := is_outside & communities.is_removed).any():
        raise InputError(
            f"The edits remove the hub, {communities.label(int(is_removed.argmax()))}. Make it no hub first."
        )
    if is_outside.any():
        raise InputError(
            f"{communities.source}: the hub, {communities.label(int(is_outside.argmax()))}, is outside roads.clip. "
            "Correct its coordinates or that setting, or choose another with --hub."
        )


def _require_a_way_out(
    communities: Communities, hubs: Ints, reached: Segments, to_road_m: Floats, config: Config
) -> None:
    """Fail if no hub can be joined to a road."""
    if reached.is_firm.any():
        return
    hub = int(hubs[0])
    fault = "is in or behind an area to avoid: no drop is clear of roads.avoid"
    if to_road_m[hub] > min(1000 * config.communities.max_drop_km, config.design.reach_m):
        fault = (
            f"is not within communities.max_drop_km and design.reach_km of any road: the nearest is "
            f"{distance(to_road_m[hub])} away"
        )
    raise InputError(
        f"{communities.source}: the hub, {communities.label(hub)}, {fault}. Correct its coordinates or those "
        "settings, or choose another with --hub."
    )


def _finished(segments: Segments, towns: Ints, areas: Areas, kinds: Kinds) -> Segments:
    """Let communities and drops use the leases that pass them, and price all that is off the road."""
    if segments.is_of(Kind.LEASE).any():
        drop_ends = segments.ends[segments.is_of(Kind.DROP)].ravel()
        segments = tie_to_leases(segments, np.append(towns, drop_ends), areas, kinds)
    return without_built_costs(areas.priced(areas.flooded(segments, kinds), Kind.DROP, Kind.GAP))


def _usable(shelters: Ints, is_reached: Flags, lonlat: Floats, report: Report) -> Ints:
    """Keep the vertices of the existing shelters that a hub can reach."""
    is_usable = (shelters >= 0) & is_reached[shelters]
    if not is_usable.all():
        places = some_of((f"{lat:.4f}, {lon:.4f}" for lon, lat in unwrapped(lonlat[~is_usable], 0)), 3, "; ")
        report.warn(
            f"Left out {counted(int((~is_usable).sum()), 'existing shelter')} with no drop to the roads within "
            f"communities.max_drop_km, at {places}."
        )
    return shelters[is_usable]
