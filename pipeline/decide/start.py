"""Makes a solution of what still fits of an earlier design, and has the search prefer it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, reduce
from itertools import accumulate, pairwise
from math import isclose
from typing import Any

import numpy as np

from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Flags, Ints
from ...solvers.common.paths import shortest_paths
from ...solvers.common.way import Way
from ...solvers.network.evaluate import evaluate
from ...solvers.network.mend import Earlier
from ...solvers.network.problem import NONE, Problem, Upheaval, changed
from ...solvers.network.solution import Hop, Solution, service_by
from ...solvers.network.tuning import TUNING
from ..config import Config
from ..model.kinds import Kind
from ..model.start import Start

_SAME_TOTAL = 1e-5  # a new branch cuts a trench in two, and each part is rounded


def steadied(problem: Problem, start: Start, steadiness: float) -> Problem:
    """Put a premium on the trenches and the shelters that a start lacks."""
    edges = problem.edges
    premium = steadiness * (edges["cost"] + edges["cable_m"] * problem.catalogue.cable_cost.min())
    premium[np.append(problem.decided_edges, start.edges)] = 0
    site_premium = steadiness * problem.sites["cost"] * ~problem.sites["is_kept"]
    site_premium[start.sites] = 0
    return replace(problem, edges=changed(edges, premium=premium), sites=changed(problem.sites, premium=site_premium))


def holding_on(problem: Problem, start: Start, fitting: Solution, steadiness: float) -> Problem:
    """Hold on to a start if `fitting` is all of it: one more town can make it pay to move a trench far away."""
    total = start.design.summary()["cost"]["total"]
    if not isclose(evaluate(problem, fitting).cost, total, rel_tol=_SAME_TOTAL):
        return problem
    premium = TUNING.upheaval_share * steadiness * total
    upheaval = Upheaval(premium, steadiness, fitting.first_routes().used_edges, fitting.used_edges)
    return replace(problem, upheaval=upheaval)


def earlier_of(start: Start, fitting: Solution, problem: Problem, may_leave_out: bool, now: Config) -> Earlier:
    """State what is left of a start, of which `fitting` has the routes. Second routes that nothing asks for go."""
    config = start.design.config
    cost = start.design.summary()["cost"]["total"] if _terms_of_choice(config) == _terms_of_choice(now) else np.nan
    values_matter = may_leave_out and "curve" in start.design.summary()["coverage"]
    is_weighed = np.zeros(len(fitting.service), bool)
    for town in start.design.communities.to_dict("records"):
        if (row := start.communities.get(town["id"])) is not None:
            is_weighed[row] = not values_matter or isclose(town["value"], problem.towns["value"][row], abs_tol=0.01)
    keeps_second = np.zeros(len(problem.demands), bool)
    least_shared_m = np.full(len(problem.demands), np.nan)
    protected = {*start.design.communities["id"][start.design.must_be_protected]}
    for demand, route in _routes_by_demand(start, problem):
        keeps_second[demand] = "backup" in route
        if "backup" in route and (route["from"] in {*start.design.hubs, *protected} or route["to"] in protected):
            least_shared_m[demand] = route["backup"]["shared_m"]
    keeps_second &= problem.demands["is_protected"] | config.seeks_uptime
    overlong = _to_shorten(start, problem, now)
    kept = fitting.without(2 * np.flatnonzero(~keeps_second) + 1)
    kept = kept.without_demands(np.append(_for_new_hubs(start, fitting, problem), overlong))
    is_rehomed = flags_at(len(problem.towns), problem.demands["origin"][overlong])  # a short ring may pass another
    homes = np.where(is_rehomed, problem.towns["home"], kept.service["home"])
    kept = replace(kept, service=changed(kept.service, home=homes))
    return Earlier(kept, start.edges, start.sites, cost, is_weighed, keeps_second, least_shared_m)


def _terms_of_choice(config: Config) -> tuple[object, ...]:
    """Gather what may change who is best served, though the design itself costs the same."""
    counts_allowances = config.budget.covers == "capital" or config.budget.value == "npv"
    allowances = counts_allowances and (config.estimate, config.output.crossings is None)
    prices = config.costs.model_dump(exclude={"surcharge", "currency"}), config.lease_price_per_m
    options = config.satellite, config.radio.model_dump(exclude={"terrain"}), config.existing.source is None
    return config.budget.limit, config.budget.covers, config.budget.value, allowances, prices, options


def _to_shorten(start: Start, problem: Problem, config: Config) -> Ints:
    """List the protected demands whose rings are beyond a new limit, or beyond their own and near a new kept line."""
    xy = np.column_stack((problem.sites["x"], problem.sites["y"]))
    new_xy = xy[problem.ends[np.setdiff1d(problem.decided_edges, start.edges)].ravel()]
    usual_m = 1000 * (config.protection.max_ring_km or np.inf)
    demands = []
    for demand, route in _routes_by_demand(start, problem):
        row = problem.demands[demand]
        if "backup" not in route or not row["is_protected"]:
            continue
        if sum(hop["length_m"] for own in (route, route["backup"]) for hop in own["hops"]) <= row["max_ring_m"]:
            continue
        to_new_m = np.hypot(*(new_xy - xy[problem.towns["node"][row["origin"]]]).T).min(initial=np.inf)
        has_new_way = row["max_ring_m"] != usual_m and 2 * to_new_m < row["max_ring_m"]
        if has_new_way or "max_ring_km" not in route["backup"].get("waived", ()):
            demands.append(demand)
    return np.array(demands, np.int64)


def _for_new_hubs(start: Start, fitting: Solution, problem: Problem) -> Ints:
    """List the demands to any hub that are nearest to one that the start did not have, or whose routes run past it."""
    is_new = problem.towns["is_hub"].copy()
    is_new[[start.communities[hub] for hub in start.design.hubs if hub in start.communities]] = False
    if not is_new.any():
        return np.zeros(0, np.int64)
    node = problem.towns["node"]
    is_at_hub = np.isin(problem.ends[fitting.edges], node[is_new]).any(axis=1)
    routes = np.unique(fitting.hops["route"].repeat(fitting.hops["size"])[is_at_hub])
    to_new_m = shortest_paths(problem.graph, problem.length, node[is_new & (node != NONE)]).distance
    is_nearest = (to_new_m <= problem.sites["to_hub_m"] + 1)[node] & (node != NONE)
    demands = np.union1d(routes[routes % 2 == 0] // 2, np.flatnonzero(is_nearest[problem.demands["origin"]]))
    return demands[problem.demands["destination"][demands] == NONE]


def solution_from(start: Start, problem: Problem, config: Config) -> Solution:
    """Serve whom the start served, as it did. A route that has lost a trench, a site or a technology is left out."""
    service = service_by(problem, _options(start, problem))
    service["home"] = _homes(start, problem, service["host"] == np.arange(len(service)))
    tracer = _RouteTracer(start, problem, config)
    routes = {}
    for demand, route in _routes_by_demand(start, problem):
        if service["is_served"][problem.demands["origin"][demand]] and (first := tracer.hops(route)):
            routes[2 * demand] = first
            routes[2 * demand + 1] = tracer.hops(route["backup"]) if "backup" in route else []
    return Solution.of(service, routes)


def _routes_by_demand(start: Start, problem: Problem) -> Iterator[tuple[int, dict[str, Any]]]:
    """Match a start's routes with today's demands between the same ends, in order."""
    demands = {}
    for demand, ends in reversed([*enumerate(problem.demands[["origin", "destination"]].tolist())]):
        demands.setdefault(ends, []).append(demand)
    for route in start.design.routes:
        origin = start.communities.get(route["from"], NONE)
        is_named = problem.rules.has_pairs or problem.towns["is_hub"][origin]
        destination = start.communities.get(route["to"], NONE) if is_named else NONE
        if waiting := demands.get((origin, destination)):
            yield waiting.pop(), route


def _homes(start: Start, problem: Problem, has_fibre: Flags) -> Ints:
    """Give each town with fibre the home that it names now, or else the one that it had, if that is still backbone."""
    named = problem.towns["home"]
    earlier = np.full(len(named), NONE)
    for town in start.design.communities.to_dict("records"):
        row, home = (start.communities.get(str(town.get(key)), NONE) for key in ("id", "home"))
        if NONE not in (row, home) and has_fibre[home] and named[home] == home:
            earlier[row] = home
    return np.select([~has_fibre, named != NONE], [NONE, named], earlier)


def _options(start: Start, problem: Problem) -> Ints:
    """List the options that the start took, of those that are still on offer."""
    design = start.design
    hosts = {town: link["to"] for link in design.radio.to_dict("records") for town in link["communities"].split(";")}
    taken = set()
    for town in design.served.to_dict("records"):
        host = NONE if town["medium"] == "satellite" else start.communities.get(hosts.get(town["id"], town["id"]))
        taken.add((start.communities.get(town["id"]), host))
    return np.flatnonzero([option in taken for option in problem.options[["town", "host"]].tolist()])


class _RouteTracer:
    """Restates routes, as routes.json holds them, in today's graph."""

    def __init__(self, start: Start, problem: Problem, config: Config) -> None:
        self._start = start
        self._problem = problem
        self._technologies = [technology.name for technology in config.technologies]
        self._node = start.shelters | {name: int(problem.towns["node"][row]) for name, row in start.communities.items()}
        self._way = cache(self._find_way)

    def hops(self, route: dict[str, Any]) -> list[Hop]:
        """List a route's hops over fibre; none, unless all of them fit."""
        hops = []
        for hop in route["hops"]:
            if hop["technology"] == Kind.RADIO.label and not hop["trenches"]:
                continue
            stops = (hop["from"], *hop.get("amplifiers", ()), hop["to"])
            spans = [self._way(*ends, tuple(hop["trenches"])) for ends in pairwise(stops)]
            ways = [way for way in spans if way is not None]
            if len(ways) < len(spans) or hop["technology"] not in self._technologies:
                return []
            amplifiers = tuple(accumulate(len(way.edges) for way in ways[:-1]))
            hops.append(Hop(reduce(Way.then, ways), self._technologies.index(hop["technology"]), amplifiers))
        return hops

    def _find_way(self, start: str, end: str, trenches: tuple[str, ...]) -> Way | None:
        ends = [self._node.get(stop, NONE) for stop in (start, end)]
        edges = np.concatenate([np.zeros(0, np.int64), *(self._start.trenches[trench] for trench in trenches)])
        return None if NONE in ends else _way_along(edges.tolist(), self._problem.ends[edges].tolist(), *ends)


def _way_along(edges: list[int], ends: list[list[int]], start: int, end: int) -> Way | None:
    """Find the way between two nodes over the fewest of some edges."""
    arcs = defaultdict(list)
    for edge, (one, other) in zip(edges, ends, strict=True):
        arcs[one].append((edge, other))
        arcs[other].append((edge, one))
    onward = {end: (NONE, NONE)}
    waiting = [end]
    for node in waiting:
        for edge, other in arcs[node]:
            if other not in onward:
                onward[other] = (edge, node)
                waiting.append(other)
    if start not in onward:
        return None
    nodes = [start]
    while nodes[-1] != end:
        nodes.append(onward[nodes[-1]][1])
    return Way(tuple(nodes), tuple(onward[node][0] for node in nodes[:-1]))
