"""Warns of what in a finished design an engineer would question."""

from collections.abc import Iterator

from ...solvers.network.problem import DETOUR_ALLOWANCE_M
from ..model.finished import Finished
from ..support.errors import counted, some_of
from ..support.text import distance
from .figures.risk import route_m
from .figures.usage import hops_of, must_be_protected
from .values import names_of

_NOTABLE_DETOUR = 3
_NOTABLE_GAIN = 1.25  # over what the first phase gains


def cautions(design: Finished) -> Iterator[str]:
    """Yield a line for each kind of thing."""
    finders = _nothing_to_connect, _slow_start, _detours, _shared_risks, _lossy_hops, _idle_decisions, _unseen_radio
    for find in finders:
        yield from find(design)


def _nothing_to_connect(design: Finished) -> Iterator[str]:
    if design.trenches.empty and design.communities.query("connected and not hub").empty:
        fix = "Raise the budget" if "curve" in design.summary()["coverage"] else "Use a wider area or more communities"
        yield f"There is no network: no community is connected but for the hub itself. {fix}."


def _slow_start(design: Finished) -> Iterator[str]:
    summary = design.summary()
    if not summary.get("phases"):
        return
    first = summary["phases"][0]
    possible = max(value for cost, value in summary["coverage"]["curve"] if cost <= first["budget"])
    if possible > _NOTABLE_GAIN * first["value"]:
        yield (
            f"Phase 1 gains {first['value']:,.0f}, and another design for its money would gain {possible:,.0f}. This "
            "one is the best for all the phases together. To put the first before the rest, run with its money as "
            "budget.total, and give that design as design.keep."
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


def _shared_risks(design: Finished) -> Iterator[str]:
    towns = design.communities[must_be_protected(design)]
    if wireless := towns.query("medium in ('radio', 'satellite')")["name"].tolist():
        yield (
            f"No trench reaches {counted(len(wireless), 'protected community', 'protected communities')}, and radio or "
            f"satellite gives no second route: {some_of(wireless, 3)}. Raise communities.max_drop_km to reach them."
        )
    exposed = towns.query("shared_m > 0").sort_values("shared_m", ascending=False, kind="stable")
    if len(exposed):
        worst = (f"{town['name']} ({distance(town['shared_m'])})" for town in exposed.to_dict("records"))
        yield (
            f"The two routes of {counted(len(exposed), 'protected community', 'protected communities')} share a "
            f"stretch, for want of a separate way: {some_of(worst, 3)}."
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


def _idle_decisions(design: Finished) -> Iterator[str]:
    if "status" in design.trenches and len(idle := design.trenches.query("status == 'kept' and strands_used == 0")):
        yield (
            f"{distance(sum(idle['length_m']))} of design.keep is dug and cabled, but carries no route: "
            f"{some_of(idle['id'])}."
        )


def _unseen_radio(design: Finished) -> Iterator[str]:
    if len(design.radio) and design.config.radio.terrain is None:
        yield f"Line of sight was not checked for {counted(len(design.radio), 'radio link')}. Set radio.terrain."
