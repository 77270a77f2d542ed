"""Settles who sends traffic to whom, and which communities switch it."""

import numpy as np

from ...solvers.common.kernel import Flags, Ints
from ..config import Config
from ..ingest.names import NameIndex
from ..model.attached import Demands
from ..model.communities import Communities, Pair
from ..support.errors import InfeasibleError, InputError, counted, some_of
from ..support.report import Report


def settle_demands(
    communities: Communities, given: list[Pair] | None, hubs: Ints, piece: Ints, config: Config, report: Report
) -> tuple[Demands, dict[int, str]]:
    """Settle the demands. Also returns the reachable communities that nothing needs connected, with that reason.

    `piece` is equal for communities that trenches could join, and -1 for those that no hub can reach.
    """
    reachable = piece >= 0
    pairs = _to_hubs(communities, hubs, reachable) if given is None else _met(communities, given, reachable, report)
    ends = [end for pair in pairs for end in (pair.origin, pair.destination)]
    needed = np.isin(np.arange(len(reachable)), [*hubs, *ends])
    backbone = _backbone(communities, hubs, needed, reachable, config)
    homes = _homes(communities, hubs, backbone, piece, report)
    idle = np.flatnonzero(reachable & ~needed & ~backbone).tolist()
    if idle:
        report.warn(f"Not connected: {counted(len(idle), 'community', 'communities')} with no demand in demand.pairs.")
    if given is not None and not backbone.any():
        for hub in np.setdiff1d(hubs, ends).tolist():
            report.warn(f"The hub, {communities.names[hub]}, is in no demand, so its shelter may stand unused.")
    reasons = dict.fromkeys(idle, "in no demand: add it to demand.pairs, with a partner that can be connected")
    protected = wants_protection(communities, config)
    _check_hubs(communities, hubs, piece, config, report)
    gbps = config.demand.between_hubs_gbps
    between_hubs = [Pair(hub, int(hubs[0]), gbps) for hub in hubs[1:].tolist()] if gbps else []
    return Demands(pairs, given is not None, backbone, homes, protected, between_hubs), reasons


def _check_hubs(communities: Communities, hubs: Ints, piece: Ints, config: Config, report: Report) -> None:
    """Make sure that there are the hubs, and the roads between them, which the settings ask for."""
    apart = [communities.names[hub] for hub in hubs[piece[hubs] != piece[hubs[0]]].tolist()]
    if config.demand.between_hubs_gbps and apart:
        raise InfeasibleError(
            f"demand.between_hubs_gbps: no road joins {some_of(apart)} to {communities.names[hubs[0]]}. "
            "Draw a line between them as design.keep, or leave that setting out."
        )
    if config.demand.between_hubs_gbps and len(hubs) == 1:
        report.warn("demand.between_hubs_gbps is not used, as there is only one hub.")
    if config.protection.dual_homing and len(np.unique(piece[hubs])) == len(hubs):
        raise InputError("protection.dual_homing needs two hubs that roads join. Name another in communities.hub.")
    if config.protection.max_ring_km and not (
        wants_protection(communities, config).any() or config.demand.between_hubs_gbps or config.seeks_uptime
    ):
        report.warn("protection.max_ring_km is not used, as no community must be protected.")


def _to_hubs(communities: Communities, hubs: Ints, reachable: Flags) -> list[Pair]:
    origins = np.setdiff1d(np.flatnonzero(reachable), hubs).tolist()
    return [Pair(origin, int(hubs[0]), float(communities.demand_gbps[origin])) for origin in origins]


def _met(communities: Communities, given: list[Pair], reachable: Flags, report: Report) -> list[Pair]:
    """Keep the pairs whose two communities can be reached."""
    met = [pair for pair in given if reachable[pair.origin] and reachable[pair.destination]]
    if lost := [pair for pair in given if not (reachable[pair.origin] and reachable[pair.destination])]:
        names = some_of(f"{communities.names[pair.origin]} to {communities.names[pair.destination]}" for pair in lost)
        if not met:
            raise InfeasibleError(f"No demand has both of its communities connected: {names}. See the warnings.")
        report.warn(f"Not carried: {counted(len(lost), 'demand')} of a community that is not connected: {names}.")
    return met


def _backbone(communities: Communities, hubs: Ints, needed: Flags, reachable: Flags, config: Config) -> Flags:
    backbone = communities.is_backbone & reachable
    count = config.communities.backbone_count
    ranked = np.flatnonzero(needed & np.isfinite(communities.population))
    if len(np.union1d(ranked, hubs[1:])) < min(count, needed.sum()):
        raise InputError(
            f"{communities.source} gives a population for {len(ranked):,} of the connected communities, "
            f"too few for communities.backbone_count = {count}. Add populations, or a column backbone of yes or no."
        )
    backbone[ranked[np.argsort(-communities.population[ranked], kind="stable")[:count]]] = True
    backbone[hubs] = backbone.any()
    return backbone


def _homes(communities: Communities, hubs: Ints, backbone: Flags, piece: Ints, report: Report) -> dict[int, int]:
    """Find the homes that the list names."""
    index = NameIndex(communities)
    homes = {}
    faults = []
    lost = []
    for town, name in enumerate(communities.homes):
        if not name or piece[town] < 0:
            continue
        try:
            home = index.find(name)
            if backbone[town] or town in hubs:
                if home != town and home not in hubs:
                    raise LookupError("a backbone community is its own home. Leave its home empty.")
            elif piece[home] != piece[town]:
                lost.append(communities.names[town])
            elif backbone[home] or home in hubs:
                homes[town] = home
            else:
                raise LookupError(f'its home, "{name}", is not a backbone community. Mark it as one, or name another.')
        except LookupError as error:
            faults.append(f"{communities.places[town]}: {error}")
    if faults:
        raise InputError(f"Please correct the column home in {communities.source}:\n  " + some_of(faults, 10, "\n  "))
    if lost:
        report.warn(f"The nearest backbone community stands in for a home that is not connected: {some_of(lost)}.")
    return homes if backbone.any() else {}


def wants_protection(communities: Communities, config: Config) -> Flags:
    """Mark the communities that must have a second route."""
    least = config.protection.min_population
    if least is None:
        return communities.wants_protection
    if least and np.isnan(communities.population).all():
        raise InputError(
            f"protection.min_population needs populations, and {communities.source} has none. Add them, add a "
            "column protect, or set it to 0 to protect everyone."
        )
    return communities.wants_protection | (np.nan_to_num(communities.population) >= least)
