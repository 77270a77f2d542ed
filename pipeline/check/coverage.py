"""Checks radio, satellite, the budget and the phases."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, combinations
from math import fsum

from .diversity import needs_protection
from .estimate import outlay_of
from .files import Files, apart, differs
from .schema import RadioLink, Route

_ONE_SITE_M = 100


def check_wireless(files: Files) -> Iterator[str]:
    """Each community without fibre has the link or the terminal that can carry its demand."""
    satellite = files.config.satellite
    for link in files.radio:
        yield from _check_link(files, link)
    first_hops = {route.start: route.hops[0] for route in files.routes if route.hops}
    linked = Counter(town for link in files.radio for town in link.users)
    for host, count in Counter(link.end for link in files.radio).items():
        if count > files.config.radio.links_per_mast and files.summary.format > 2:
            yield f"radio: {host} hosts {count} links, beyond radio.links_per_mast"
    for town in files.communities:
        starts_by_radio = town.id in first_hops and files.is_by_radio(first_hops[town.id])
        if not (town.medium == "radio") == starts_by_radio == linked[town.id]:
            yield f"radio: {town.id} has a link at the start of its route if its medium is radio, and only then"
        if town.medium == "satellite" and (files.config.satellite_price is None or town.demand_gbps > satellite.gbps):
            yield f"satellite: {town.id} needs {town.demand_gbps:g} Gbps, which the config's satellite does not offer"


def _check_link(files: Files, link: RadioLink) -> Iterator[str]:
    radio = files.config.radio
    length = apart(files.point[link.start], files.point[link.end])
    sites = [files.point[town] for town in link.users]
    if not radio.enabled:
        yield f"radio: link {link.id} is not allowed without radio.enabled"
    if (
        differs(link.length_m, length)
        or max(map(apart, link.points, (files.point[link.start], files.point[link.end]))) > 0.02
    ):
        yield f"length: radio link {link.id} is not the {length:,.2f} m line between its communities"
    if length > 1000 * radio.max_km + 0.001:
        yield f"reach: radio link {link.id} runs {length / 1000:,.3f} km, beyond {radio.max_km:g} km"
    if differs(link.cost, radio.cost):
        yield f"cost: radio link {link.id} states {link.cost:,.2f}, not {radio.cost:,.2f}"
    if files.community[link.end].medium != "fibre":
        yield f"radio: link {link.id} leads to {link.end}, which has no fibre"
    if link.start not in link.users or any(apart(*ends) > 1.01 * _ONE_SITE_M for ends in combinations(sites, 2)):
        yield f"radio: the communities that share link {link.id} are not at one site with it"
    if fsum(files.community[town].demand_gbps for town in link.users) > radio.gbps * (1 + 1e-8):
        yield f"radio: link {link.id} carries more than {radio.gbps:g} Gbps"
    if radio.terrain and (link.clearance_m is None or link.clearance_m < 0):
        yield f"radio: link {link.id} does not clear the terrain"


def check_budget(files: Files) -> Iterator[str]:
    """The design keeps its budget, serves those who are required and gains what it says."""
    budget = files.config.budget
    limit = fsum(budget.phases) if budget.phases else budget.total
    cost = outlay_of(files)["capital"] if budget.covers == "capital" else files.summary.cost.total
    if limit is not None and cost > limit + 0.005:
        yield f"budget: the design costs {cost:,.2f}, over the budget of {limit:,.2f}"
    for town in files.communities:
        if town.required and not town.connected and (town.reason or "").startswith(("left out by", "does not pay")):
            yield f"budget: {town.id} is required, but is left out"
    if (coverage := files.summary.coverage) is None:
        return
    if differs(coverage.budget or 0, limit or 0):
        yield "summary: coverage.budget is not the config's budget"
    if coverage.upper_bound is not None and coverage.upper_bound < coverage.value:
        yield f"summary: the upper bound, {coverage.upper_bound:,.2f}, is below the value that is gained"


def check_phases(files: Files) -> Iterator[str]:
    """Each phase works with what is built by then, and keeps to the money so far."""
    amounts = files.config.budget.phases
    if not amounts:
        return
    served = [town for town in files.communities if town.connected]
    features = (*files.trenches, *files.cables, *files.shelters, *files.radio, *served)
    phase = {feature.id: feature.phase or 0 for feature in features}
    if lacking := [name for name, number in phase.items() if not 1 <= number <= len(amounts)]:
        yield from (f"phases: {name} is in no phase" for name in lacking)
        return
    yield from _check_order(files, phase)
    spent = _spent(files)
    if [(row.phase, row.budget) for row in files.summary.phases] != list(enumerate(amounts, 1)):
        yield "summary: phases does not list those of budget.phases"
    stated = {row.phase: row.cost for row in files.summary.phases}
    for number, money in enumerate(accumulate(amounts), 1):
        so_far = fsum(cost for earlier, cost in spent.items() if (earlier or 0) <= number)
        if files.config.budget.covers == "capital":
            so_far = fsum(outlay_of(files, earlier)["capital"] for earlier in range(1, number + 1))
        if so_far > money + 0.02:
            yield f"phases: {so_far:,.2f} is spent by phase {number}, which has only {money:,.2f} so far"
        if differs(stated.get(number, 0), spent[number], 0.02):
            yield f"summary: phase {number} costs {spent[number]:,.2f}, not {stated.get(number, 0):,.2f}"


def _check_order(files: Files, phase: dict[str, int]) -> Iterator[str]:
    needs_of = defaultdict(list)
    for route in files.routes:
        needs = _needs(files, route)
        for town in files.dependants(route):
            needs_of[town].append(needs)
    for town in files.communities:
        # Between pairs any one route serves a community, and a hub or a backbone community needs only its shelter.
        if town.id in files.hubs or (town.backbone and files.config.demand.pairs):
            needs_of[town.id] = [[(town.id, shelter.id) for shelter in files.shelters if shelter.community == town.id]]
    for town, choices in needs_of.items():
        late = ([need for need in needs if phase.get(need[1], 0) > phase.get(town, 0)] for needs in choices)
        yield from (f"phases: {user} needs {name} before it is built" for user, name in min(late, key=len))
    has_own_cables = files.config.loading.cables == "per-link"  # which may come later, with their link
    for cable in files.cables:
        dug = max(phase[trench] for trench in cable.trench_ids)
        if phase[cable.id] < dug or (phase[cable.id] > dug and not has_own_cables):
            yield f"phases: cable {cable.id} is not laid with its trench"


def _needs(files: Files, route: Route) -> list[tuple[str, str]]:
    """Pair a route, and its second route if that is required, with the id of each thing that it uses."""
    is_protected = any(needs_protection(files, end) for end in files.dependants(route))
    needs = []
    for own in filter(None, (route, route.second if is_protected else None)):
        stops = [stop for hop in own.hops for stop in (hop.start, hop.end, *hop.amplifiers)]
        names = {*stops, *own.trench_ids, *(files.shelter_at[stop].id for stop in stops if stop in files.shelter_at)}
        if link := files.radio_from.get(own.start):
            names.add(link.id)
        needs += [(own.label, name) for name in sorted(names)]
    return needs


def _spent(files: Files) -> dict[int | None, float]:
    spent = defaultdict(float)
    for feature in (*files.trenches, *files.cables, *files.radio):
        spent[feature.phase] += feature.cost
    for shelter in files.shelters:
        spent[shelter.phase] += shelter.cost + shelter.equipment_cost + shelter.fittings_cost
    for town in (town for town in files.communities if town.connected):
        spent[town.phase] += town.fittings_cost + (files.config.satellite_price or 0) * (town.medium == "satellite")
    return spent
