"""Chooses anew where a solution's routes are regenerated or amplified, and in what, by the methods of `loading`."""

from functools import reduce
from itertools import accumulate, pairwise

import numpy as np

from ..common.graph import union_of
from ..common.kernel import Flags, Floats
from ..common.way import Way
from ..loading import Demand, Leg, LinkGraph, Loading, Trenches, link_graph
from ..loading.hops import hops_of
from ..loading.options import Link
from ..loading.problem import KBPS_PER_GBPS, UNUSED
from ..loading.sites import promising_sites
from ..loading.solve import Method
from ..loading.tally import priced
from .part import narrow
from .problem import NONE, Problem
from .solution import Hop, Solution

_MOST_OFFERED = {"tabu": 0, "auto": 60, "exact": 100}  # the nodes of a design in which every site is on offer


class Equipping:
    """The loading problem of a solution's ways. It charges for every shelter that could go, or be added."""

    def __init__(self, whole: Problem, solution: Solution, method: Method) -> None:
        edges = solution.used_edges
        nodes = union_of(whole.ends[edges])
        offers_all = len(nodes) <= _MOST_OFFERED[method]
        towns = whole.towns["node"][solution.has_fibre]
        stops = np.concatenate((solution.stops, towns, nodes if offers_all else nodes[whole.sites["stands"][nodes]]))
        self._part = narrow(whole, edges, stops)
        self._problem = problem = self._part.problem
        self._solution = self._part.shrink(solution)
        self._routes = self._solution.routes()
        is_held = problem.sites["is_kept"].copy()
        is_held[problem.towns["node"][solution.has_fibre & problem.towns["has_shelter"]]] = True
        price = (problem.sites["cost"] + problem.sites["premium"]) * ~is_held
        self._has_shelter = is_held | problem.sites["stands"] | self._used_sites()
        self._demands = [self._demand(route) for route in self._routes]
        is_offered = np.full(len(problem.sites), offers_all)
        links = self._link_graph(is_offered)
        if method != "tabu" and not offers_all and len(sites := promising_sites(self._trenches(is_offered), links)):
            is_offered[sites] = True
            links = self._link_graph(is_offered)
        self._links = links.links
        laid = links.problem.laid.copy()
        laid[: len(problem.edges)] = problem.edges["laid"]
        self.problem = links.problem._replace(
            site_cost=np.where(np.isfinite(links.problem.site_cost), price, np.inf),
            paid_equipment=problem.paid_equipment & np.isfinite(links.problem.equipment_cost),
            laid=laid,
        )
        self.shelter_cost = float(price[self._has_shelter].sum())  # of those that the solution has

    def loading(self) -> Loading:
        """Restate the solution's own hops."""
        problem = self.problem
        technology = np.full(len(problem.option_link), UNUSED)
        starts, ends = problem.option_stops.T.tolist()
        links = problem.option_link.tolist()
        for option, hops in zip(problem.first_option.tolist(), self._routes.values(), strict=False):
            stop = 0
            for hop in hops:
                while starts[option] != stop or not _is_along(self._links[links[option]], hop):
                    option += 1
                technology[option] = hop.technology
                stop = ends[option]
        return priced(problem, technology)

    def solution(self, loading: Loading) -> Solution:
        """Give the solution these hops in place of its own."""
        numbers = list(self._routes)
        routes: dict[int, list[Hop]] = {number: [] for number in numbers}
        hops = hops_of(self.problem, loading.technology != UNUSED)
        ways = {link: self._way(link) for link in np.unique(hops.link).tolist()}
        technologies = loading.technology[hops.option].tolist()
        for demand, link, technology in zip(hops.demand.tolist(), hops.link.tolist(), technologies, strict=True):
            routes[numbers[demand]].append(Hop(ways[link], technology, self._links[link].amplifiers))
        return self._part.expand(Solution.of(self._solution.service, routes))

    def _way(self, number: int) -> Way:
        link = self._links[number]
        nodes = [link.start]
        for one, other in self._problem.ends[list(link.trenches)].tolist():
            nodes.append(one + other - nodes[-1])
        return Way(tuple(nodes), link.trenches)

    def _used_sites(self) -> Flags:
        hops = self._solution.hops
        converted = hops[hops["technology"] != 0]
        nodes = np.concatenate((self._solution.relays, converted["start"], converted["end"]))
        return np.isin(np.arange(len(self._problem.sites)), nodes)

    def _demand(self, route: int) -> Demand:
        problem = self._problem
        row = problem.demands[route // 2]
        has_radio = self._solution.service["host"][row["origin"]] != row["origin"]
        delay = problem.rules.radio_delay * has_radio
        return Demand(self._legs(route), row["kbps"] / KBPS_PER_GBPS, delay, self._avoided(route))

    def _legs(self, route: int) -> tuple[Leg, ...]:
        """Cut a first route at its homes. A second is all backbone if both its ends are."""
        hops = self._routes[route]
        row = self._problem.demands[route // 2]
        service = self._solution.service
        towns = [service["host"][row["origin"]], row["destination"]]
        homes = [NONE if town == NONE else service["home"][town] for town in towns]
        entry = leaving = len(hops)
        if route % 2 and homes == towns:
            entry = 0
        elif not route % 2 and homes[0] != NONE:
            stops = [hops[0].way.nodes[0], *(hop.way.nodes[-1] for hop in hops)]
            node = self._problem.towns["node"]
            entry = stops.index(node[homes[0]])
            leaving = leaving if homes[1] == NONE else stops.index(node[homes[1]], entry)
        cuts = enumerate(pairwise((0, entry, leaving, len(hops))))
        return tuple(_leg_of(hops[start:end], leg == 1) for leg, (start, end) in cuts if start < end)

    def _avoided(self, route: int) -> frozenset[int]:
        """Keep a demand's two routes out of each other's shelters: where they cross, the first has the right."""
        if route ^ 1 not in self._routes:
            return frozenset()
        own = self._routes[route]
        other = self._routes[route ^ 1]
        common = {edge for hop in own for edge in hop.way.edges} & {edge for hop in other for edge in hop.way.edges}
        shared = [edge for edge in common if self._problem.length[edge]]
        allowed = _stops_of(own) | {*self._problem.ends[shared].ravel().tolist()}
        taken = {node for hop in other for node in hop.way.nodes} if route % 2 else _stops_of(other)
        barred = {other[-1].way.nodes[-1]} if self._problem.demands["is_dual_homed"][route // 2] else set()
        return frozenset(taken - allowed | barred)

    def _link_graph(self, is_offered: Flags) -> LinkGraph:
        problem = self._problem
        shares = not problem.rules.cables_by_link
        return link_graph(
            self._trenches(is_offered), self._demands, problem.catalogue, problem.rules.max_delay, shared_cables=shares
        )

    def _trenches(self, is_offered: Flags) -> Trenches:
        is_open = is_offered & ~self._problem.sites["is_barred"]
        site_cost = np.select([self._has_shelter, is_open], [0.0, 1.0], np.inf)  # any price marks a site as optional
        return trenches_view(self._problem, site_cost)


def _is_along(link: Link, hop: Hop) -> bool:
    return link.trenches == hop.way.edges and link.amplifiers == hop.amplifiers


def _leg_of(hops: list[Hop], is_backbone: bool) -> Leg:
    way = reduce(Way.then, (hop.way for hop in hops))
    starts = accumulate((len(hop.way.edges) for hop in hops), initial=0)
    amplified = tuple(
        tuple(start + place for place in (0, *hop.amplifiers, len(hop.way.edges)))
        for start, hop in zip(starts, hops, strict=False)
        if hop.amplifiers
    )
    return Leg(way, is_backbone and bool(way.edges), amplified)


def _stops_of(hops: list[Hop]) -> set[int]:
    """Gather where some hops start or are amplified."""
    return {node for hop in hops for node in (hop.way.nodes[0], *hop.sites)}


def trenches_view(problem: Problem, site_cost: Floats) -> Trenches:
    """Restate the edges as the loading takes them."""
    edges = problem.edges
    capacity = np.ascontiguousarray(edges["capacity"])
    return Trenches(problem.ends, problem.length, edges["cable_m"] > 0, capacity, site_cost, problem.reach)
