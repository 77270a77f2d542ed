"""Warns of what in a finished design an engineer would question."""

from collections.abc import Iterator

from ..model.finished import Finished
from ..support.errors import counted, some_of
from ..support.text import distance
from .figures.usage import hops_of, limiting_ends
from .route_flaws import route_flaws, warnings_of
from .values import names_of

_NOTABLE_GAIN = 1.25  # over what the first phase gains


def cautions(design: Finished) -> Iterator[str]:
    """Yield a line for each kind of thing."""
    of_plant = _wireless_protection, _lossy_hops, _noisy_hops, _idle_decisions, _unseen_radio
    for find in (_nothing_to_connect, _slow_start, _late_phases, _flawed_routes, _idle_limits, *of_plant):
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


def _flawed_routes(design: Finished) -> Iterator[str]:
    yield from warnings_of(route_flaws(design))


def _idle_limits(design: Finished) -> Iterator[str]:
    if "max_ring_km" not in design.communities or design.config.seeks_uptime:  # a limit may be why none was bought
        return
    ringed = [town for route in design.routes if "backup" in route for town in limiting_ends(design, route)]
    limited = design.served.dropna(subset="max_ring_km")
    if idle := limited["name"][~limited["id"].isin(ringed)].tolist():
        yield f"The column max_ring_km is not used for those with no second route: {some_of(idle)}."


def _wireless_protection(design: Finished) -> Iterator[str]:
    towns = design.communities[design.must_be_protected]
    if wireless := towns.query("medium in ('radio', 'satellite')")["name"].tolist():
        yield (
            f"No trench reaches {counted(len(wireless), 'protected community', 'protected communities')}, and radio or "
            f"satellite gives no second route: {some_of(wireless, 3)}. Raise communities.max_drop_km to reach them."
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
        longest = idle.sort_values("length_m", ascending=False, kind="stable").drop_duplicates("section")
        yield (
            f"{distance(sum(idle['length_m']))} of {kept} is dug and cabled, but carries no route: "
            f"{some_of(f'{name} ({section})' for name, section in longest[['id', 'section']].to_numpy())}."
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
