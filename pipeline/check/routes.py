"""Checks that every demand has a route that is continuous, within reach and on time."""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil, inf

from .files import AT_A_POINT_M, Files, apart, differs
from .schema import Hop, Route

_JOINED_M = 0.02
_DETOUR_ALLOWANCE_M = 10_000


def check_routes(files: Files) -> Iterator[str]:
    """Each route and second route leads from end to end, and finds the equipment that it needs."""
    checked = set()
    for route in files.all_routes:
        stops = [route.start, *(end for hop in route.hops for end in (hop.start, hop.end)), route.end]
        if not route.hops or stops[::2] != stops[1::2]:
            yield f"continuity: the hops of {route.label} do not lead from its start to its end"
        for hop in files.fibre_hops(route):
            if hop not in checked:
                checked.add(hop)
                yield from _check_hop(files, hop)
        needs = _conversions(files, files.fibre_hops(route))
        for place, item in needs:
            shelter = files.shelter_at.get(place)
            if shelter is None:
                yield f"equipment: {route.label} needs {item} at {place}, which has no shelter"
            elif item not in shelter.items:
                yield f"equipment: {route.label} needs {item} at {shelter.id}, which lacks it"
        yield from _check_delay(files, route, [item for _, item in needs])


def check_detours(files: Files) -> Iterator[str]:
    """Each route keeps design.max_detour, against a shortest way that is neither longer than it nor impossible."""
    limit = files.config.design.max_detour
    for route in files.routes:
        if route.shortest_m is None:
            if limit:
                yield f"detour: {route.label} does not state its shortest way"
            continue
        length = sum(hop.length_m for hop in route.hops)
        ends = [route.end] if files.config.demand.pairs else files.hubs
        straight = min(apart(files.point[route.start], files.point[end]) for end in ends)
        if not straight - 3 * AT_A_POINT_M <= route.shortest_m <= length + 1:
            yield f"detour: the shortest way of {route.label} cannot be {route.shortest_m:,.0f} m"
        if limit and length > max(limit * route.shortest_m, route.shortest_m + _DETOUR_ALLOWANCE_M) + 1:
            yield f"detour: {route.label} is {length / 1000:,.1f} km, beyond design.max_detour = {limit:g}"


def _conversions(files: Files, hops: list[Hop]) -> list[tuple[str, str]]:
    """List where hops need equipment, and which. Communities send and receive the first technology."""
    own = files.config.technologies[0].name
    needs = [(before.end, f"{before.technology}>{after.technology}") for before, after in pairwise(hops)]
    if hops and hops[0].technology != own:
        needs.append((hops[0].start, f"{own}>{hops[0].technology}"))
    if hops and hops[-1].technology != own:
        needs.append((hops[-1].end, f"{hops[-1].technology}>{own}"))
    return needs


def _check_delay(files: Files, route: Route, items: list[str]) -> Iterator[str]:
    delay_of = {item.name: item.delay for item in files.config.equipment}
    radio_hops = len(route.hops) - len(files.fibre_hops(route))
    delay = sum(delay_of.get(item, 0) for item in items) + radio_hops * files.config.radio.delay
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
    places = {files.point[hop.start]}
    tolerance = AT_A_POINT_M
    for trench in map(files.trench.__getitem__, hop.trenches):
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
    length = sum(files.true_length[trench] for trench in hop.trenches)
    if differs(hop.length_m, length, 0.002 * (len(hop.trenches) + 1)):
        yield f"length: {name} states {hop.length_m:,.1f} m, but its trenches are {length:,.1f} m"
    own_km = next(technology.reach_km for technology in files.config.technologies if technology.name == hop.technology)
    reach_km = min(files.config.design.reach_km, own_km or inf)
    if length > 1000 * reach_km + 0.001:
        yield f"reach: {name} runs {length / 1000:,.3f} km on {hop.technology}, beyond {reach_km:g} km"
    if hop.loss_db is not None and differs(hop.loss_db, loss_db := _loss_db(files, hop)):
        yield f"loss: {name} states {hop.loss_db:g} dB, but loses {loss_db:.2f}"


def _loss_db(files: Files, hop: Hop) -> float:
    optics = files.config.loading
    joint_km = files.config.estimate.joint_km
    cable_km = (1 + files.config.estimate.slack) * hop.length_m / 1000
    splices = max(ceil(round(cable_km / joint_km, 9)) - 1, 0) if joint_km else 0
    return cable_km * optics.fibre_db_per_km + splices * optics.splice_db + 2 * optics.connector_db + optics.margin_db
