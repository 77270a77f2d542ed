"""States a region and its settings as the arrays that the search works on."""

import numpy as np
import pandas as pd

from ...solvers.common.graph import build_graph
from ...solvers.common.kernel import Flags, Ints, Table
from ...solvers.common.paths import shortest_paths, trace
from ...solvers.loading.problem import KBPS_PER_GBPS
from ...solvers.network.problem import DEMAND, EDGE, NO_ALLOWANCES, NONE, OPTION, SITE, TOWN, Ground, Problem, Rules
from ..config import Config
from ..model.attached import Attached
from ..model.catalogue import catalogue_of
from ..model.communities import Pair
from ..model.edits import shelter_bans
from ..model.exposure import PARTING
from ..model.fittings import FITTINGS
from ..model.kinds import Kind, Status
from ..model.prices import shelter_prices
from ..model.shortest import shortest_ways_m
from ..support.errors import InfeasibleError
from .allowances import budgeted_allowances, crossings_by_edge, lifetime_allowances, lifetime_unit

_LEAST_WORTH = 1e-3  # so that the search need not give a token value, which would count as money, to a town with none


def problem_of(attached: Attached, config: Config) -> Problem:
    """State the problem. Its towns are the communities, and its demands those of `pairs_of`."""
    options = _options(attached, config)
    demands = _demands(attached, config)
    rules = _rules(attached, config)
    segments = attached.graph.segments
    has_seconds = demands["is_protected"].any() or config.seeks_uptime
    seeks_profit = attached.choices.gains.seeks_profit
    return Problem(
        np.ascontiguousarray(attached.graph.ends),
        _edges(attached, config),
        _sites(attached, config),
        *_paid(attached, config),
        _towns(attached, options),
        options,
        demands,
        catalogue_of(config),
        rules,
        Ground(attached.graph.chains, segments.xy, segments.length_m) if has_seconds and rules.separation_m else None,
        budgeted=budgeted_allowances(config),
        value_price=1 / lifetime_unit(config) if seeks_profit else 0.0,
        lifetime=lifetime_allowances(config) if seeks_profit else NO_ALLOWANCES,
    )


def pairs_of(attached: Attached) -> list[Pair]:
    """List the demands: those that are given, or one to a hub from each that could be served, and those of hubs."""
    if attached.demands.are_given:
        return attached.demands.pairs
    origins = np.flatnonzero((attached.is_attached | attached.choices.is_wireless) & ~attached.is_hub).tolist()
    gbps = attached.communities.demand_gbps.tolist()
    return [Pair(origin, int(attached.hubs[0]), gbps[origin]) for origin in origins] + attached.demands.between_hubs


def _rules(attached: Attached, config: Config) -> Rules:
    separation_m = float(config.protection.separation_m)
    return Rules(
        max_delay=float(config.loading.max_delay),
        radio_delay=float(config.radio.delay),
        max_detour=float(config.design.max_detour or np.inf),
        separation_m=separation_m,
        parting_m=PARTING * separation_m,
        hours_per_m=float(config.risk.hours_per_m),
        has_pairs=attached.demands.are_given,
        has_tiers=attached.demands.has_tiers,
        cables_by_link=config.loading.cables == "per-link",
        links_per_mast=float(config.radio.links_per_mast),
    )


def _edges(attached: Attached, config: Config) -> Table:
    graph = attached.graph
    edges = np.zeros(len(graph.ends), EDGE)
    edges["length"] = graph.length_m
    edges["cost"] = graph.cost + config.existing.access_cost * (graph.kind == Kind.JOIN)
    edges["cable_m"] = graph.length_m * attached.kinds.needs_cable(graph.kind)
    edges["capacity"] = graph.capacity
    edges["laid"] = graph.laid
    edges["is_kept"] = graph.status == Status.KEPT
    edges["is_built"] = graph.status == Status.BUILT
    edges["is_lease"] = graph.kind == Kind.LEASE
    if config.budget.covers == "capital" or attached.choices.gains.seeks_profit:
        edges["crossings"] = crossings_by_edge(attached)
    for trait in (graph.kind, edges["capacity"], graph.status, edges["laid"]):
        if (trait != trait[:1]).any():
            number, values = pd.factorize(trait)
            edges["trait"] = edges["trait"] * len(values) + number
    return edges


def _sites(attached: Attached, config: Config) -> Table:
    graph = attached.graph
    lonlat = graph.lonlat
    sites = np.zeros(graph.node_count, SITE)
    sites["stands"][attached.existing_shelters] = True
    sites["is_kept"][attached.kept_shelters] = True
    sites["cost"] = shelter_prices(attached, lonlat, config) * ~sites["stands"]
    sites["x"], sites["y"] = graph.segments.xy.take(graph.vertex_of_node, axis=0).T
    sites["is_barred"] = (attached.areas.is_wet(lonlat) | _is_banned(attached, config)) & ~sites["stands"]
    sites["is_barred"][attached.required_shelters] = False
    sites["is_barred"][graph.ends[graph.kind == Kind.JOIN].max(axis=1)] = True  # the shelter is on the trenches' side
    sites["is_break"] = np.abs(lonlat[:, 0]) == 180
    if not attached.demands.are_given:
        sites["is_hub"][attached.roots] = True
        to_hub_m = shortest_paths(build_graph(graph.node_count, graph.ends), graph.length_m, attached.roots).distance
        sites["to_hub_m"] = np.nan_to_num(to_hub_m, posinf=0)
    return sites


def _is_banned(attached: Attached, config: Config) -> Flags:
    """Mark the sites at which an edit forbids a shelter. Raises InfeasibleError if a community needs one there."""
    ban = shelter_bans(attached.edits, attached.graph.lonlat, config.design.match_m)
    ban[attached.kept_shelters] = -1  # by a later edit
    if len(needed := np.intersect1d(attached.required_shelters, np.flatnonzero(ban >= 0))):
        town = attached.communities.names[attached.node.tolist().index(needed[0])]
        raise InfeasibleError(
            f"{attached.edits[ban[needed[0]]].label} forbids the shelter that {town} must have, as a hub, as backbone "
            "or by its column shelter. Change that first, or move the community."
        )
    return ban >= 0


def _paid(attached: Attached, config: Config) -> tuple[Flags, Ints]:
    """Mark the equipment that an earlier design has installed, and count its fittings."""
    names = [technology.name for technology in config.technologies]
    units = np.array([[f"{incoming}>{outgoing}" for outgoing in names] for incoming in names])
    graph = attached.graph
    equipment = np.zeros((graph.node_count, *units.shape), bool)
    fittings = np.zeros((graph.node_count, len(FITTINGS), len(names)), np.int64)
    for node in np.flatnonzero(np.isin(graph.vertex_of_node, [*attached.paid])).tolist():
        paid = attached.paid[int(graph.vertex_of_node[node])]
        equipment[node] = np.isin(units, [*paid.equipment])
        fittings[node] = [[paid.fittings.get(fitting, {}).get(name, 0) for name in names] for fitting in FITTINGS]
    return equipment, fittings


def _options(attached: Attached, config: Config) -> Table:
    choices = attached.choices
    may_leave_fibre = ~(attached.demands.backbone & attached.is_attached)
    rows = [(town, town, 0.0) for town in np.flatnonzero(attached.is_attached).tolist()]
    rows += [(link.town, link.host, config.radio.cost) for link in choices.radio if may_leave_fibre[link.town]]
    dishes = np.flatnonzero(choices.may_use_satellite & may_leave_fibre).tolist()
    rows += [(town, NONE, config.satellite_price or 0.0) for town in dishes]
    return np.array(sorted(rows, key=lambda row: row[0]), OPTION)


def _towns(attached: Attached, options: Table) -> Table:
    communities = attached.communities
    backbone = attached.demands.backbone
    towns = np.zeros(len(communities), TOWN)
    numbers = np.arange(len(towns))
    homes = _nearest_by_road(attached) | attached.demands.homes
    people = np.nan_to_num(communities.population)
    towns["node"] = attached.node
    towns["value"] = attached.choices.gains.value.clip(_LEAST_WORTH * attached.choices.gains.seeks_profit)
    towns["people"] = people if people.any() else 1
    towns["home"] = np.where(backbone, numbers, [homes.get(town, NONE) for town in numbers.tolist()])
    towns["radio_group"] = attached.choices.radio_group
    towns["is_hub"] = attached.is_hub
    towns["has_shelter"] = communities.wants_shelter | backbone | attached.is_hub
    is_wanted = communities.is_required | attached.is_hub | (not attached.choices.may_leave_out)
    towns["is_required"] = is_wanted & np.isin(numbers, options["town"])
    return towns


def _nearest_by_road(attached: Attached) -> dict[int, int]:
    """Settle the homes of pairs beforehand, since their trenches need not lead to any backbone community."""
    if not (attached.demands.are_given and attached.demands.has_tiers):
        return {}
    graph = attached.graph
    node = attached.node.tolist()
    backbone = {node[town]: town for town in (*np.flatnonzero(attached.demands.backbone), *attached.hubs[::-1])}
    via = shortest_paths(build_graph(graph.node_count, graph.ends), graph.length_m, [*backbone]).via
    towns = np.flatnonzero(attached.is_attached).tolist()
    return {town: int(backbone[trace(graph.ends, via, node[town])[0][-1]]) for town in towns}


def _demands(attached: Attached, config: Config) -> Table:
    pairs = pairs_of(attached)
    is_protected = attached.demands.protected & attached.is_attached & ~attached.is_hub
    demands = np.zeros(len(pairs), DEMAND)
    demands["origin"] = [pair.origin for pair in pairs]
    demands["destination"] = NONE
    demands["kbps"] = [max(1, round(pair.gbps * KBPS_PER_GBPS)) for pair in pairs]
    demands["is_protected"] = is_protected[demands["origin"]]
    is_named = attached.demands.are_given | attached.is_hub[demands["origin"]]
    demands["destination"][is_named] = np.array([pair.destination for pair in pairs], np.int64)[is_named]
    demands["is_protected"] |= is_named & (is_protected[demands["destination"]] | (not attached.demands.are_given))
    ends = ("origin", "destination") if attached.demands.are_given else ("origin",)
    ring_km = np.fmin.reduce([attached.communities.max_ring_km[demands[end]] for end in ends])
    demands["max_ring_m"] = 1000 * np.where(np.isnan(ring_km), config.protection.max_ring_km or np.inf, ring_km)
    if config.protection.dual_homing:
        demands["is_dual_homed"] = ~is_named & attached.reaches_two_hubs[demands["origin"]]
    # Each takes a search of all the roads, and only the limit on detours and the ring search need them.
    if is_named.any() and (config.design.max_detour or config.seeks_uptime or demands["is_protected"].any()):
        named = demands[is_named]
        demands["shortest_m"][is_named] = shortest_ways_m(attached, named["origin"], named["destination"])
    return demands
