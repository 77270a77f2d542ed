"""Checks that every demand is carried, and by way of the backbone where there is one."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from .files import Files, differs
from .schema import Route


def check_demands(files: Files) -> Iterator[str]:
    hub = files.summary.hub
    if hub not in files.shelter_at or not files.community[hub].connected:
        yield f"demand: the hub, {hub}, must be connected and have a shelter"
    wanted = Counter((it.id, hub, it.demand_gbps) for it in files.communities if it.connected and it.id != hub)
    if files.config.demand.pairs:
        wanted = Counter((it.start, it.end, it.gbps) for it in files.summary.demands)
    routed = Counter((route.start, route.end, route.gbps) for route in files.routes)
    for start, end, gbps in wanted - routed:
        yield f"demand: no route carries the {gbps:g} Gbps from {start} to {end}"
    for start, end, gbps in routed - wanted:
        yield f"demand: route {start} to {end} carries {gbps:g} Gbps that were not asked for"
    worst = defaultdict(float)
    for route in files.routes:
        for end in {route.start, route.end} - {hub}:
            worst[end] = max(worst[end], route.delay)
    for community in files.communities:
        if not community.connected and not community.reason:
            yield f"demand: {community.id} is not connected, and no reason is given"
        if community.connected and community.id not in {hub, *worst} and not community.backbone:
            yield f"demand: {community.id} is said to be connected, but is on no route"
        if community.connected and (
            community.delay is None or differs(community.delay, worst.get(community.id, 0), 1e-6)
        ):
            yield f"delay: {community.id} states {community.delay}, but its route has {worst.get(community.id, 0):g}"


def check_tiers(files: Files) -> Iterator[str]:
    served = [it for it in files.communities if it.connected]
    backbone = {it.id for it in served if it.backbone}
    if len(backbone) < min(files.config.communities.backbone_count, len(served)):
        yield f"tiers: {len(backbone)} communities are backbone, fewer than communities.backbone_count"
    if not backbone:
        return
    faults = [f"tiers: backbone community {it} has no shelter" for it in backbone if it not in files.shelter_at]
    faults += [f"tiers: the home of {it.id} is not a backbone community" for it in served if it.home not in backbone]
    faults += [f"tiers: {it} is backbone, but not its own home" for it in backbone if files.community[it].home != it]
    yield from sorted(faults) or (fault for route in files.routes for fault in _check_passage(files, route))


def _check_passage(files: Files, route: Route) -> Iterator[str]:
    homes = [files.community[end].home or "" for end in (route.start, route.end)]
    shelters = [files.shelter_at.get(stop) for stop in (route.start, *(hop.end for hop in route.hops))]
    entries, exits = ([i for i, it in enumerate(shelters) if it and it is files.shelter_at.get(home)] for home in homes)
    passages = [route.hops[entry:leaving] for entry in entries for leaving in exits if entry <= leaving]
    allowed = files.config.backbone_technologies
    if not passages:
        yield f"tiers: {route.label} is not switched at {' and then '.join(dict.fromkeys(homes))}"
    elif not any(all(hop.technology in allowed for hop in hops) for hops in passages):
        yield f"tiers: {route.label} uses other than {', '.join(allowed)} between {homes[0]} and {homes[1]}"
