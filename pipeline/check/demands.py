"""Checks that every demand is carried, and by way of the backbone where there is one."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from .files import Files, differs
from .schema import Route


def check_hubs(files: Files) -> Iterator[str]:
    """Each hub has a shelter, and the summary and the layer agree on which they are."""
    for hub in files.hubs:
        if hub not in files.shelter_at or not files.community[hub].connected:
            yield f"demand: the hub, {hub}, must be connected and have a shelter"
    if files.summary.hub != files.hubs[0]:
        yield "summary: hub is not the first of hubs"
    for town in files.communities:
        if town.existing_hub and (town.population or not files.config.existing.hubs):
            yield f"summary: {town.id} is left out of the count of communities, but is no point of existing.hubs"
        if town.hub is not None and town.hub != (town.id in files.hubs):
            yield f"summary: hubs and the layer of communities disagree on whether {town.id} is one"


def check_demands(files: Files) -> Iterator[str]:
    """The routes carry what was asked for, and nothing else."""
    if files.config.demand.pairs:
        wanted = Counter((demand.start, demand.end, demand.gbps) for demand in files.summary.demands)
        routed = Counter((route.start, route.end, route.gbps) for route in files.routes)
    else:
        any_hub = dict.fromkeys(files.hubs, files.hubs[0] if len(files.hubs) == 1 else "a hub")
        senders = [town for town in files.communities if town.connected and town.medium != "satellite"]
        wanted = Counter(
            (town.id, any_hub[files.hubs[0]], town.demand_gbps) for town in senders if town.id not in any_hub
        )
        if gbps := files.config.demand.between_hubs_gbps:
            wanted.update((hub, files.hubs[0], gbps) for hub in files.hubs[1:])
        routed = Counter(
            (route.start, route.end if route.start in any_hub else any_hub.get(route.end, route.end), route.gbps)
            for route in files.routes
        )
    for start, end, gbps in wanted - routed:
        yield f"demand: no route carries the {gbps:g} Gbps from {start} to {end}"
    for start, end, gbps in routed - wanted:
        yield f"demand: route {start} to {end} carries {gbps:g} Gbps that were not asked for"


def check_served(files: Files) -> Iterator[str]:
    """Each community is on a route and states its delay, or says why it is not."""
    worst = defaultdict(float)
    for route in files.routes:
        for end in {route.start, route.end}.difference(files.hubs):
            worst[end] = max(worst[end], route.delay)
    for town in files.communities:
        if not town.connected and not town.reason:
            yield f"demand: {town.id} is not connected, and no reason is given"
        if files.summary.format > 1 and town.connected != (town.medium is not None):
            yield f"demand: {town.id} must have a medium if it is connected, and only then"
        if not town.connected or town.medium == "satellite":
            continue
        if town.id not in worst and town.id not in files.hubs and not town.backbone:
            yield f"demand: {town.id} is said to be connected, but is on no route"
        if town.delay is None or differs(town.delay, worst.get(town.id, 0), 1e-6):
            yield f"delay: {town.id} states {town.delay}, but its route has {worst.get(town.id, 0):g}"


def check_tiers(files: Files) -> Iterator[str]:
    """Each community has a backbone community as its home, at which its route is switched."""
    served = [town for town in files.communities if town.connected and town.medium != "satellite"]
    backbone = {town.id for town in served if town.backbone}
    has_budget = files.config.budget.total is not None or files.config.budget.phases or files.summary.seeks_profit
    senders = [town for town in served if town.population is not None and not files.may_lack_fibre(town)]
    if len(backbone) < min(files.config.communities.backbone_count, len(senders)) and not has_budget:
        yield f"tiers: {len(backbone)} communities are backbone, fewer than communities.backbone_count"
    if not backbone:
        return
    faults = [f"tiers: backbone community {town} has no shelter" for town in backbone if town not in files.shelter_at]
    faults += [
        f"tiers: the home of {town.id} is not a backbone community" for town in served if town.home not in backbone
    ]
    faults += [
        f"tiers: {town} is backbone, but not its own home" for town in backbone if files.community[town].home != town
    ]
    yield from sorted(faults) or (fault for route in files.routes for fault in _check_passage(files, route))


def _check_passage(files: Files, route: Route) -> Iterator[str]:
    hops = files.fibre_hops(route)
    if not hops:
        return
    homes = [files.community[end].home or "" for end in (route.start, route.end)]
    shelters = [files.shelter_at.get(stop) for stop in (hops[0].start, *(hop.end for hop in hops))]
    entries, exits = (
        [stop for stop, shelter in enumerate(shelters) if shelter and shelter is files.shelter_at.get(home)]
        for home in homes
    )
    passages = [hops[entry:leaving] for entry in entries for leaving in exits if entry <= leaving]
    allowed = files.config.backbone_technologies
    if not passages:
        yield f"tiers: {route.label} is not switched at {' and then '.join(dict.fromkeys(homes))}"
    elif not any(all(hop.technology in allowed for hop in passage) for passage in passages):
        yield f"tiers: {route.label} uses other than {', '.join(allowed)} between {homes[0]} and {homes[1]}"
