"""Warns of what in a finished design an engineer would question."""

from collections.abc import Iterator

from ...solvers.network.problem import DETOUR_ALLOWANCE_M
from ..model.finished import Finished
from ..support.errors import counted, some_of
from ..support.text import distance
from .figures.risk import ring_m, route_m
from .figures.usage import dependants, hops_of
from .values import names_of

_NOTABLE_DETOUR = 3
_NOTABLE_SECOND = 5  # half of a town's ring may well be some times its shortest way
_USUAL_RING_M = 50_000
_NOTABLE_GAIN = 1.25  # over what the first phase gains


def cautions(design: Finished) -> Iterator[str]:
    """Yield a line for each kind of thing."""
    of_plant = _wireless_protection, _lossy_hops, _noisy_hops, _idle_decisions, _unseen_radio
    for find in (_nothing_to_connect, _slow_start, _late_phases, route_cautions, *of_plant):
        yield from find(design)


def route_cautions(design: Finished) -> Iterator[str]:
    """Yield the lines about the length of routes and what they share. The design may hold only some of its routes."""
    for find in (_detours, _long_second_routes, _waivers, _shared_risks):
        yield from find(design)


def _nothing_to_connect(design: Finished) -> Iterator[str]:
    if design.trenches.empty and design.communities.query("connected and not hub").empty:
        fix = "Raise the budget" if design.config.budget.limit is not None else "Use a wider area or more communities"
        fix = (
            "None pays its way, or fits any budget: raise the revenue, or require some" if design.seeks_profit else fix
        )
        yield f"There is no network: no community is connected but for the hub itself. {fix}."


def _slow_start(design: Finished) -> Iterator[str]:
    summary = design.summary()
    if not summary.get("phases") or design.seeks_profit:
        return
    first = summary["phases"][0]
    possible = max(value for cost, value in summary["coverage"]["curve"] if cost <= first["budget"])
    if possible > _NOTABLE_GAIN * first["value"]:
        yield (
            f"Phase 1 gains {first['value']:,.0f}, and another design for its money would gain {possible:,.0f}. This "
            "one is the best for all the phases together. To put the first before the rest, run with its money as "
            "budget.total, and give that design as design.keep."
        )


def _late_phases(design: Finished) -> Iterator[str]:
    summary = design.summary()
    life = design.config.estimate.life_years
    late = [row["phase"] for row in summary.get("phases", ()) if row["year"] >= life and row["capital"]]
    if late and "business" in summary:
        yield (
            f"Phase {late[0]} is built when the {life} years of estimate.life_years are over, so it earns nothing in "
            "the business case. Lengthen those, or shorten budget.phase_years."
        )


def _detours(design: Finished) -> Iterator[str]:
    if design.config.design.max_detour:
        return
    names = names_of(design)
    ways = [(route_m(route), route["shortest_m"], names[route["from"]]) for route in design.routes]
    long = [way for way in ways if way[0] > max(_NOTABLE_DETOUR * way[1], way[1] + DETOUR_ALLOWANCE_M)]
    long.sort(key=lambda way: -way[0] / max(way[1], 1))
    if long:
        worst = (f"{name} ({distance(metres)}, not {distance(least)})" for metres, least, name in long)
        yield (
            f"{counted(len(long), 'route is', 'routes are')} over {_NOTABLE_DETOUR} times as long as the shortest "
            f"way: {some_of(worst, 3)}. Set design.max_detour to limit that."
        )


def _long_second_routes(design: Finished) -> Iterator[str]:
    if design.config.protection.max_ring_km:
        return
    names = names_of(design)
    ways = [(route_m(own["backup"]), own["shortest_m"], names[own["from"]]) for own in design.routes if "backup" in own]
    long = sorted((way for way in ways if way[0] > _NOTABLE_SECOND * way[1] + _USUAL_RING_M), reverse=True)
    if long:
        worst = (f"{name} ({distance(metres)}, against {distance(least)})" for metres, least, name in long)
        yield (
            f"{counted(len(long), 'second route is', 'second routes are')} over {_NOTABLE_SECOND} times as long as the "
            f"shortest way: {some_of(worst, 3)}. Set protection.max_ring_km to limit that."
        )


def _waivers(design: Finished) -> Iterator[str]:
    names = names_of(design)
    waived = [(key, route) for route in design.routes for key in route.get("backup", {}).get("waived", ())]
    if long := sorted(((ring_m(own), names[own["from"]]) for key, own in waived if key == "max_ring_km"), reverse=True):
        yield (
            f"No ring within protection.max_ring_km was found for {counted(len(long), 'community', 'communities')}, so "
            f"each has the shortest that was: {some_of((f'{name} ({distance(metres)})' for metres, name in long), 3)}."
        )
    if single := [names[route["from"]] for key, route in waived if key == "dual_homing"]:
        yield (
            f"protection.dual_homing is not met for {counted(len(single), 'community', 'communities')} whose roads "
            f"lead to only one hub: {some_of(single, 3)}."
        )


def _wireless_protection(design: Finished) -> Iterator[str]:
    towns = design.communities[design.must_be_protected]
    if wireless := towns.query("medium in ('radio', 'satellite')")["name"].tolist():
        yield (
            f"No trench reaches {counted(len(wireless), 'protected community', 'protected communities')}, and radio or "
            f"satellite gives no second route: {some_of(wireless, 3)}. Raise communities.max_drop_km to reach them."
        )


def _shared_risks(design: Finished) -> Iterator[str]:
    routed = {name for route in design.routes for name in dependants(design, route)}
    towns = design.communities[design.must_be_protected & design.communities["id"].isin(routed)]
    exposed = towns.query("shared_m > 0").sort_values("shared_m", ascending=False, kind="stable")
    if len(exposed):
        worst = (f"{town['name']} ({distance(town['shared_m'])})" for town in exposed.to_dict("records"))
        yield (
            f"The two routes of {counted(len(exposed), 'protected community', 'protected communities')} share a "
            f"stretch, for want of a separate way: {some_of(worst, 3)}."
        )

    names = names_of(design)
    for route in (route for route in design.routes if not dependants(design, route) and route["backup"]["shared_m"]):
        yield (
            f"The two routes between the hubs {names[route['from']]} and {names[route['to']]} share "
            f"{distance(route['backup']['shared_m'])}, for want of a separate way."
        )


def _lossy_hops(design: Finished) -> Iterator[str]:
    allowed = {technology.name: technology.loss_db for technology in design.config.technologies if technology.loss_db}
    names = names_of(design)
    hops = (hop for route in design.routes for hop in hops_of(route) if hop["technology"] in allowed)
    lossy = {
        f"{names.get(hop['from'], hop['from'])} to {names.get(hop['to'], hop['to'])} ({hop['loss_db']:g} dB; "
        f"{hop['technology']} allows {allowed[hop['technology']]:g})": None
        for hop in hops
        if hop.get("loss_db", 0) > allowed[hop["technology"]]
    }
    if lossy:
        yield (
            f"{counted(len(lossy), 'hop loses', 'hops lose')} more than the optics allow: {some_of(lossy, 3)}. "
            "Lower that technology's reach_km."
        )


def _noisy_hops(design: Finished) -> Iterator[str]:
    needed = {technology.name: technology.min_osnr_db for technology in design.config.technologies}
    names = names_of(design)
    hops = (hop for route in design.routes for hop in hops_of(route) if hop.get("osnr_db") is not None)
    noisy = {
        f"{names.get(hop['from'], hop['from'])} to {names.get(hop['to'], hop['to'])} ({hop['osnr_db']:g} dB; "
        f"{hop['technology']} needs {least:g})": None
        for hop in hops
        if (least := needed[hop["technology"]]) is not None and hop["osnr_db"] < least
    }
    if noisy:
        yield (
            f"{counted(len(noisy), 'hop has', 'hops have')} a signal-to-noise ratio below min_osnr_db: "
            f"{some_of(noisy, 3)}. Lower that technology's amplified_km or its reach_km."
        )


def _idle_decisions(design: Finished) -> Iterator[str]:
    kept = "the kept lines" if design.config.design.edits else "design.keep"
    if "status" in design.trenches and len(idle := design.trenches.query("status == 'kept' and strands_used == 0")):
        yield (
            f"{distance(sum(idle['length_m']))} of {kept} is dug and cabled, but carries no route: "
            f"{some_of(f'{name} ({section})' for name, section in idle[['id', 'section']].to_numpy())}."
        )
    if unused := idle_shelters(design):
        yield f"No route stops at {counted(len(unused), 'kept shelter')}: {some_of(unused)}."


def idle_shelters(design: Finished) -> list[str]:
    """Name the kept shelters, outside the communities, at which no route stops."""
    if "kept" not in design.shelters:
        return []
    hops = (hop for route in design.routes for hop in hops_of(route))
    stops = {stop for hop in hops for stop in (hop["from"], *hop.get("amplifiers", ()), hop["to"])}
    shelters = design.shelters[design.shelters["kept"] & design.shelters["community"].isna()]
    return [name for name in shelters["id"] if name not in stops]


def _unseen_radio(design: Finished) -> Iterator[str]:
    if len(design.radio) and design.config.radio.terrain is None:
        yield f"Line of sight was not checked for {counted(len(design.radio), 'radio link')}. Set radio.terrain."
