"""Settles who sends traffic to whom, and which communities switch it."""

import numpy as np

from ...solvers.common.kernel import Flags
from ..config import Config
from ..ingest.names import NameIndex
from ..model.attached import Demands
from ..model.communities import Communities, Pair
from ..support.errors import InfeasibleError, InputError, counted, some_of
from ..support.report import Report


def settle_demands(
    communities: Communities, given: list[Pair] | None, hub: int, reachable: Flags, config: Config, report: Report
) -> tuple[Demands, dict[int, str]]:
    """Also returns the reachable communities that nothing needs connected, with that reason."""
    pairs = _pairs(communities, given, hub, reachable, report)
    needed = np.isin(np.arange(len(reachable)), [hub, *(end for pair in pairs for end in pair[:2])])
    backbone = _backbone(communities, hub, needed, reachable, config)
    homes = _homes(communities, hub, backbone, reachable, report)
    idle = np.flatnonzero(reachable & ~needed & ~backbone).tolist()
    if idle:
        report.warn(f"Not connected: {counted(len(idle), 'community', 'communities')} with no demand in demand.pairs.")
    if given is not None and not any(hub in pair[:2] for pair in pairs) and not backbone.any():
        report.warn(f"The hub, {communities.names[hub]}, is in no demand, so its shelter may stand unused.")
    reasons = dict.fromkeys(idle, "in no demand: add it to demand.pairs, with a partner that can be connected")
    return Demands(pairs, given is not None, backbone, homes), reasons


def _pairs(
    communities: Communities, given: list[Pair] | None, hub: int, reachable: Flags, report: Report
) -> list[Pair]:
    if given is None:
        gbps = communities.demand_gbps.tolist()
        return [Pair(origin, hub, gbps[origin]) for origin in np.flatnonzero(reachable).tolist() if origin != hub]
    met = [pair for pair in given if reachable[pair.origin] and reachable[pair.destination]]
    if lost := [pair for pair in given if not (reachable[pair.origin] and reachable[pair.destination])]:
        names = some_of(f"{communities.names[it.origin]} to {communities.names[it.destination]}" for it in lost)
        if not met:
            raise InfeasibleError(f"No demand has both of its communities connected: {names}. See the warnings.")
        report.warn(f"Not carried: {counted(len(lost), 'demand')} of a community that is not connected: {names}.")
    return met


def _backbone(communities: Communities, hub: int, needed: Flags, reachable: Flags, config: Config) -> Flags:
    backbone, count = communities.is_backbone & reachable, config.communities.backbone_count
    ranked = np.flatnonzero(needed & np.isfinite(communities.population))
    if len(ranked) < min(count, needed.sum()):
        raise InputError(
            f"{communities.source} gives a population for {len(ranked):,} of the connected communities, "
            f"too few for communities.backbone_count = {count}. Add populations, or a column backbone of yes or no."
        )
    backbone[ranked[np.argsort(-communities.population[ranked], kind="stable")[:count]]] = True
    backbone[hub] = backbone.any()
    return backbone


def _homes(communities: Communities, hub: int, backbone: Flags, reachable: Flags, report: Report) -> dict[int, int]:
    index, homes, faults, lost = NameIndex(communities), {}, [], []
    for town, name in enumerate(communities.homes):
        if not (name and reachable[town]):
            continue
        try:
            home = index.find(name)
            if backbone[town] or town == hub:
                if home not in (town, hub):
                    raise LookupError("a backbone community is its own home. Leave its home empty.")
            elif not reachable[home]:
                lost.append(communities.names[town])
            elif backbone[home] or home == hub:
                homes[town] = home
            else:
                raise LookupError(f'its home, "{name}", is not a backbone community. Mark it as one, or name another.')
        except LookupError as error:
            faults.append(f"{communities.places[town]}: {error}")
    if faults:
        raise InputError(f"Please correct the column home in {communities.source}:\n  " + some_of(faults, 10, "\n  "))
    if lost:
        report.warn(f"The nearest backbone community stands in for a home that is not connected: {some_of(lost)}.")
    return homes
