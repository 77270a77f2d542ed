"""What cuts would do: who is lost with each trench, and for how long a year."""

from collections import defaultdict
from dataclasses import replace
from math import fsum
from typing import Any, NamedTuple

import numpy as np
import shapely

from ....solvers.common.kernel import Ints
from ....solvers.network.problem import HOURS_A_YEAR
from ...config import Config
from ...model.exposure import Exposure
from ...model.finished import Finished
from ..values import plain_number
from .usage import dependants

_WORST_CUTS = 5


class _RouteRisk(NamedTuple):
    route: dict[str, Any]  # with what it shares with its second route
    critical: Ints  # the trenches whose cut alone breaks it
    hours: float


def with_risk(design: Finished) -> Finished:
    """Add the risk to the communities, the trenches and the summary. A community has that of its worst route."""
    assessor = _Assessor(design)
    risks = [assessor.assess(route) for route in design.routes]
    own: dict[str, list[_RouteRisk]] = defaultdict(list)
    for risk in risks:
        for end in dependants(design, risk.route):
            own[end].append(risk)
    by_community = [own[name] for name in design.communities["id"]]
    people = np.nan_to_num(design.communities["population"].to_numpy(float))
    people_cut = np.zeros(len(design.trenches))
    communities_cut = np.zeros(len(design.trenches), np.int64)
    for row, routes in enumerate(by_community):
        if routes:
            critical = np.unique(np.concatenate([risk.critical for risk in routes]))
            people_cut[critical] += people[row]
            communities_cut[critical] += 1
    people_cut = people_cut.round(2)
    design = replace(design, routes=[risk.route for risk in risks])
    design = design.with_columns("communities", _community_columns(design, by_community))
    design = design.with_columns("trenches", {"people_cut": people_cut, "communities_cut": communities_cut})
    hours = np.nan_to_num(design.communities["downtime_h"].to_numpy(float))
    risk = {
        "worst_cut_people": plain_number(people_cut.max(initial=0)),
        "person_hours_a_year": round(fsum(people * hours), 2),
        "community_hours_a_year": round(fsum(hours), 2),
        "worst_cuts": _worst_cuts(design),
    }
    risk["present_cost"] = present_cost(risk["person_hours_a_year"], design.config)
    return design.with_summary({"risk": risk})


def present_cost(person_hours: float, config: Config) -> float:
    """Price so much downtime a year, over the network's life."""
    return round(person_hours * config.risk.outage_cost * config.estimate.years_worth, 2)


class _Assessor:
    def __init__(self, design: Finished) -> None:
        self._ids = design.trenches["id"].tolist()
        self._row = {name: row for row, name in enumerate(self._ids)}
        self._length_m = design.trenches["length_m"].to_numpy(float)
        self._point = dict(zip(design.communities["id"], design.communities.geometry, strict=True))
        self._hours_per_m = design.config.risk.hours_per_m
        is_paired = np.zeros(len(self._ids), bool)
        for route in (route for route in design.routes if "backup" in route):
            is_paired[self._trenches(route)] = is_paired[self._trenches(route["backup"])] = True
        separation_m = design.config.protection.separation_m
        self._exposure = Exposure(design.trenches.geometry.to_numpy(), self._length_m, is_paired, separation_m)

    def assess(self, route: dict[str, Any]) -> _RouteRisk:
        """Find what breaks a route: a cut of what it shares with its second, or a cut of each at the same time."""
        first = self._trenches(route)
        first_m = self._length_m[first].sum()
        if "backup" not in route:
            return _RouteRisk(route, first, self._hours_per_m * first_m)
        second = self._trenches(route["backup"])
        ends = shapely.get_coordinates(
            [self._point[end] for end in (route["from"], route["to"], route["backup"]["to"])]
        )
        shared = self._exposure.shared(first, second, ends)
        apart_m = np.maximum([first_m - shared.metres, self._length_m[second].sum() - shared.metres], 0)
        hours = self._hours_per_m * shared.metres + (self._hours_per_m * apart_m).prod() / HOURS_A_YEAR
        stated = {"shared_m": round(shared.metres, 1), "shared": [self._ids[row] for row in shared.lines]}
        return _RouteRisk(route | {"backup": route["backup"] | stated}, shared.lines, hours)

    def _trenches(self, route: dict[str, Any]) -> Ints:
        return np.unique(np.array([self._row[name] for hop in route["hops"] for name in hop["trenches"]], np.int64))


def _community_columns(design: Finished, by_community: list[list[_RouteRisk]]) -> dict[str, Any]:
    def worst(figures: list[list[float]], of_a_hub: float, digits: int) -> np.ndarray:
        without = np.where(design.communities["hub"], of_a_hub, np.nan)
        return np.array([max(own, default=other) for own, other in zip(figures, without, strict=True)]).round(digits)

    routes = [[risk.route for risk in risks] for risks in by_community]
    is_protected = [bool(own) and all("backup" in route for route in own) for own in routes]
    shared_m = [[route["backup"]["shared_m"] for route in own if "backup" in route] for own in routes]
    detours = [[_detour(route) for route in own if "shortest_m" in route] for own in routes]
    return {
        "protected": np.array(is_protected, bool),
        "shared_m": worst(shared_m, np.nan, 1),
        "route_km": worst([[route_m(route) / 1000 for route in own] for own in routes], 0, 3),
        "detour": worst(detours, 1, 3),
        "downtime_h": worst([[risk.hours for risk in risks] for risks in by_community], 0, 4),
    }


def route_m(route: dict[str, Any]) -> float:
    """Measure a route, from end to end."""
    return fsum(hop["length_m"] for hop in route["hops"])


def ring_m(route: dict[str, Any]) -> float:
    """Measure a route and its second route together."""
    return route_m(route) + route_m(route["backup"])


def _detour(route: dict[str, Any]) -> float:
    return route_m(route) / route["shortest_m"] if route["shortest_m"] else 1.0


def _worst_cuts(design: Finished) -> list[dict[str, Any]]:
    """List the trenches whose cut loses the most, and of those that lose the same the longest."""
    cuts = design.trenches.query("communities_cut > 0")
    cuts = cuts.sort_values(["people_cut", "communities_cut", "length_m"], ascending=False, kind="stable")
    return [
        {"trench": cut["id"], "people": plain_number(cut["people_cut"]), "communities": int(cut["communities_cut"])}
        for cut in cuts.drop_duplicates(["people_cut", "communities_cut"]).head(_WORST_CUTS).to_dict("records")
    ]
