"""Checks that every demand has a route that is continuous, within reach and on time."""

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
        by_hop = [hop.delay for hop in route.hops if hop.delay is not None]
        if by_hop and differs(sum(by_hop), delay, 1e-6):
            yield f"delay: the hops of {route.label} state {sum(by_hop):g}, but its equipment adds {delay:g}"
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
