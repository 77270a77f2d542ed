"""Checks that every demand has a route that is continuous, within reach and on time."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from .files import AT_A_POINT_M, Files, apart, differs
from .schema import Hop, Route

_JOINED_M = 0.02


def conversions(files: Files, route: Route) -> list[tuple[str, str]]:
    """Each place where a route needs equipment, and which. Communities send and receive the first technology."""
    own = files.config.technologies[0].name
    needs = [(a.end, f"{a.technology}>{b.technology}") for a, b in pairwise(route.hops)]
    if route.hops and route.hops[0].technology != own:
        needs.append((route.start, f"{own}>{route.hops[0].technology}"))
    if route.hops and route.hops[-1].technology != own:
        needs.append((route.end, f"{route.hops[-1].technology}>{own}"))
    return needs


def check_routes(files: Files) -> Iterator[str]:
    delay_of = {item.name: item.delay for item in files.config.equipment}
    checked = set()
    for route in files.routes:
        stops = [route.start, *(end for hop in route.hops for end in (hop.start, hop.end)), route.end]
        if not route.hops or stops[::2] != stops[1::2]:
            yield f"continuity: the hops of {route.label} do not lead from its start to its end"
        for hop in route.hops:
            if hop not in checked:
                checked.add(hop)
                yield from _check_hop(files, hop)
        needs = conversions(files, route)
        for place, item in needs:
            shelter = files.shelter_at.get(place)
            if shelter is None:
                yield f"equipment: {route.label} needs {item} at {place}, which has no shelter"
            elif item not in shelter.items:
                yield f"equipment: {route.label} needs {item} at {shelter.id}, which lacks it"
        delay = sum(delay_of.get(item, 0) for _, item in needs)
        if differs(route.delay, delay, 1e-6):
            yield f"delay: {route.label} states {route.delay:g}, but its equipment adds {delay:g}"
        if delay > files.config.loading.max_delay + 1e-6:
            yield f"delay: {route.label} has {delay:g}, over the limit of {files.config.loading.max_delay:g}"


def _check_hop(files: Files, hop: Hop) -> Iterator[str]:
    name = f"hop {hop.start} to {hop.end}"
    # Which way the first trench is passed is not known, so both are followed.
    places, tolerance = {files.point[hop.start]}, AT_A_POINT_M
    for trench in (files.trench[it] for it in hop.trenches):
        ways = ((trench.points[0], trench.points[-1]), (trench.points[-1], trench.points[0]))
        places = {end for start, end in ways if any(apart(place, start) <= tolerance for place in places)}
        tolerance = _JOINED_M
        if not places:
            yield f"continuity: {name} breaks before {trench.id}"
            break
    else:
        allowance = AT_A_POINT_M if hop.trenches else 2 * AT_A_POINT_M
        if all(apart(place, files.point[hop.end]) > allowance for place in places):
            yield f"continuity: the trenches of {name} do not end at {hop.end}"
    length = sum(files.true_length[it] for it in hop.trenches)
    if differs(hop.length_m, length, 0.002 * (len(hop.trenches) + 1)):
        yield f"length: {name} states {hop.length_m:,.1f} m, but its trenches are {length:,.1f} m"
    if length > 1000 * files.config.design.reach_km + 0.001:
        yield f"reach: {name} runs {length / 1000:,.3f} km, beyond {files.config.design.reach_km:g} km"


def check_demands(files: Files) -> Iterator[str]:
    hub = files.summary.hub
    if hub not in files.shelter_at or not files.community[hub].connected:
        yield f"demand: the hub, {hub}, must be connected and have a shelter"
    wanted = Counter((it.id, hub, it.demand_gbps) for it in files.communities if it.connected and it.id != hub)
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
        if community.connected and (community.delay is None or differs(community.delay, worst[community.id], 1e-6)):
            yield f"delay: {community.id} states {community.delay}, but its route has {worst[community.id]:g}"
