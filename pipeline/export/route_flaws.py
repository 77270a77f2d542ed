"""Finds the routes that are long or that share a stretch, and words the warnings about them."""

from collections.abc import Callable, Iterator
from itertools import compress, groupby
from math import isinf
from typing import NamedTuple

from ...solvers.network.problem import DETOUR_ALLOWANCE_M, NOTABLE_DETOUR
from ..model.finished import Finished
from ..support.errors import counted, some_of
from ..support.text import distance
from .figures.risk import ring_m, route_m
from .figures.usage import dependants, limiting_ends, ring_limits_m
from .values import Row, names_of

_NOTABLE_SECOND = 5  # half of a town's ring may well be some times its shortest way
_USUAL_RING_M = 50_000
_MOST_NAMED = 3


class Flaw(NamedTuple):
    """What is wrong with one route, or with the two of one community."""

    kind: Callable[[list[str]], str]  # words the warning, from an example for each flaw
    communities: tuple[str, ...]  # by id
    metres: float  # the more, the worse
    example: str


def route_flaws(design: Finished) -> list[Flaw]:
    """List the flaws by kind, and the worst of each first."""
    finders = _detours, _long_second_routes, _waivers, _shared_risks
    names = names_of(design)
    return [flaw for find in finders for flaw in find(design, names)]


def warnings_of(flaws: list[Flaw]) -> list[str]:
    """Word one warning for each kind."""
    return [kind([flaw.example for flaw in own]) for kind, own in groupby(flaws, lambda flaw: flaw.kind)]


def _ends(route: Row) -> tuple[str, str]:
    return route["from"], route["to"]


def _detours(design: Finished, names: dict[str, str]) -> Iterator[Flaw]:
    if design.config.design.max_detour:
        return
    ways = [(route_m(route), route["shortest_m"], route) for route in design.routes]
    for metres, least, route in sorted(ways, key=lambda way: -way[0] / max(way[1], 1)):
        if metres > max(NOTABLE_DETOUR * least, least + DETOUR_ALLOWANCE_M):
            example = f"{names[route['from']]} ({distance(metres)}, not {distance(least)})"
            yield Flaw(_of_detours, _ends(route), metres, example)


def _of_detours(examples: list[str]) -> str:
    return (
        f"{counted(len(examples), 'route is', 'routes are')} over {NOTABLE_DETOUR} times as long as the shortest "
        f"way: {some_of(examples, _MOST_NAMED)}. Set design.max_detour to limit that."
    )


def _long_second_routes(design: Finished, names: dict[str, str]) -> Iterator[Flaw]:
    unlimited = compress(design.routes, map(isinf, ring_limits_m(design)))
    ways = [(route_m(route["backup"]), route["shortest_m"], route) for route in unlimited if "backup" in route]
    for metres, least, route in sorted(ways, key=lambda way: -way[0]):
        if metres > _NOTABLE_SECOND * least + _USUAL_RING_M:
            example = f"{names[route['from']]} ({distance(metres)}, against {distance(least)})"
            yield Flaw(_of_long_seconds, _ends(route), metres, example)


def _of_long_seconds(examples: list[str]) -> str:
    return (
        f"{counted(len(examples), 'second route is', 'second routes are')} over {_NOTABLE_SECOND} times as long as the "
        f"shortest way: {some_of(examples, _MOST_NAMED)}. Set protection.max_ring_km, or a column max_ring_km, to "
        "limit that."
    )


def _waivers(design: Finished, names: dict[str, str]) -> Iterator[Flaw]:
    def waiving(key: str) -> list[Row]:
        return [route for route in design.routes if key in route.get("backup", {}).get("waived", ())]

    for route in sorted(waiving("max_ring_km"), key=ring_m, reverse=True):
        ends = " to ".join(names[town] for town in limiting_ends(design, route))
        yield Flaw(_of_long_rings, _ends(route), ring_m(route), f"{ends} ({distance(ring_m(route))})")
    for route in waiving("dual_homing"):
        yield Flaw(_of_single_homes, _ends(route), 0, names[route["from"]])


def _of_long_rings(examples: list[str]) -> str:
    return (
        f"No ring within max_ring_km was found for {counted(len(examples), 'community', 'communities')}, so "
        f"each has the shortest that was: {some_of(examples, _MOST_NAMED)}."
    )


def _of_single_homes(examples: list[str]) -> str:
    return (
        f"protection.dual_homing is not met for {counted(len(examples), 'community', 'communities')} whose roads "
        f"lead to only one hub: {some_of(examples, _MOST_NAMED)}."
    )


def _shared_risks(design: Finished, names: dict[str, str]) -> Iterator[Flaw]:
    routed = [name for route in design.routes for name in dependants(design, route)]
    towns = design.communities[design.must_be_protected & design.communities["id"].isin(routed)]
    exposed = towns.query("shared_m > 0").sort_values("shared_m", ascending=False, kind="stable")
    for town, metres in exposed[["id", "shared_m"]].to_numpy():
        yield Flaw(_of_sharing, (town,), metres, f"{names[town]} ({distance(metres)})")
    for route in design.routes:
        if not dependants(design, route) and (metres := route["backup"]["shared_m"]):
            example = f"{names[route['from']]} and {names[route['to']]} share {distance(metres)}"
            yield Flaw(_of_hubs_sharing, _ends(route), metres, example)


def _of_sharing(examples: list[str]) -> str:
    return (
        f"The two routes of {counted(len(examples), 'protected community', 'protected communities')} share a "
        f"stretch, for want of a separate way: {some_of(examples, _MOST_NAMED)}."
    )


def _of_hubs_sharing(examples: list[str]) -> str:
    return f"The two routes between the hubs {', and those between '.join(examples)}, for want of a separate way."
