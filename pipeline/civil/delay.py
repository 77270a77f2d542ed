"""Changes a routed layout until every route can meet the delay limit."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...solvers.civil import CivilProblem, Layout
from ...solvers.civil.shorten import Ends, Shortener
from ...solvers.civil.ways import fewest_relays, way_back
from ...solvers.common.errors import NoSolutionError
from ...solvers.common.graph import build_graph
from ...solvers.common.kernel import Ints
from ...solvers.common.paths import shortest_paths
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Routed
from .routes import route_scheme

# Lists the routes that no choice of equipment brings within the limit.
LateRoutes = Callable[[Routed], list[int]]


class DelayMender:
    """Tries the cheapest remedy first: other ways, then more shelters, then more trenches."""

    def __init__(self, attached: Attached, problem: CivilProblem, config: Config, late_routes: LateRoutes) -> None:
        self._attached = attached
        self._problem = problem
        self._config = config
        self._late_routes = late_routes

    def on_time(self, routed: Routed) -> Routed:
        """Mend a layout whose routes may be late. Raises NoSolutionError, with one that no trench can help."""
        rerouted, late = self._rerouted(routed)
        if not late:
            return rerouted
        if routed.scheme.ways:
            return self._along_given_ways(routed)
        shortener = Shortener(self._problem)
        self._require_hope(routed, late, shortener)
        most_hops: dict[Ends, int] = {}
        while late:
            tighter = {}
            for route in late:
                tighter |= self._one_hop_fewer(rerouted, route, most_hops, shortener)
            most_hops |= tighter
            rerouted, late = self._rerouted(self._routed(routed, shortener.shortened(routed.layout, most_hops)))
        return rerouted

    def _along_given_ways(self, routed: Routed) -> Routed:
        """Offer the sites that give each way its fewest hops. A second way that is late even so yields to the first."""
        scheme = routed.scheme
        length = self._attached.graph.length_m
        ways = [way for own in scheme.ways.values() for way in own]
        relays = [
            node for way in ways for node in (way.nodes[0], *fewest_relays(way, length, self._problem.terrain_reach))
        ]
        sites = np.unique(relays)
        offered = sites[np.isfinite(self._problem.shelter_cost[sites])]
        while late := self._late_routes(routed := route_scheme(self._attached, scheme, self._config, offered=offered)):
            origins = {routed.routes[route].origin for route in late if routed.routes[route].is_backup}
            given_up = {
                ends: (own[0], own[0]) for ends, own in scheme.ways.items() if ends[0] in origins and len(set(own)) > 1
            }
            if not given_up:
                raise NoSolutionError("no choice of technologies meets the delay limit", late[0])
            scheme = replace(scheme, ways={**scheme.ways, **given_up})
        return routed

    def _require_hope(self, routed: Routed, late: list[int], shortener: Shortener) -> None:
        """Fail at once if the route that needs the most hops would be late even on the best way that there is."""
        worst = max(late, key=lambda route: sum(map(shortener.fewest_possible, self._legs(routed, route))))
        fewest = {ends: shortener.fewest_possible(ends) for ends in self._legs(routed, worst)}
        if worst in self._rerouted(self._routed(routed, shortener.shortened(routed.layout, fewest)))[1]:
            raise NoSolutionError("no choice of technologies meets the delay limit", worst)

    def _one_hop_fewer(
        self, routed: Routed, route: int, most_hops: dict[Ends, int], shortener: Shortener
    ) -> dict[Ends, int]:
        """Tighten the limit on that leg of a route which has the most hops to spare."""
        hops = {
            ends: most_hops.get(ends) or shortener.hops_within(routed.layout, ends)
            for ends in self._legs(routed, route)
        }
        loosest = max(hops, key=lambda ends: hops[ends] - shortener.fewest_possible(ends))
        if hops[loosest] <= shortener.fewest_possible(loosest):
            raise NoSolutionError("no choice of technologies meets the delay limit", route)
        return {loosest: hops[loosest] - 1}

    def _rerouted(self, routed: Routed) -> tuple[Routed, list[int]]:
        """Do what can be done without digging. Also returns the routes that are still late."""
        late: list[int] = []
        ever_late: set[int] = set()
        for attempt in self._attempts(routed, ever_late):
            late = self._late_routes(attempt)
            if not late:
                return attempt, []
            ever_late.update(late)
        return routed, late

    def _attempts(self, routed: Routed, ever_late: set[int]) -> Iterator[Routed]:
        """Yield the same trenches with ever more freedom. `ever_late` grows as the attempts are judged."""
        layout = routed.layout
        yield routed
        yield self._routed(routed, layout, fewest_hops=True)  # a longer way with fewer regenerations may be on time
        sites = self._sites_for(layout, {ends for route in ever_late for ends in self._legs(routed, route)})
        sheltered = self._problem.layout(layout.edges, np.union1d(layout.shelters, sites))
        for fewest_hops in (False, True):
            yield route_scheme(self._attached, routed.scheme, self._config, offered=sites, fewest_hops=fewest_hops)
        for fewest_hops in (False, True):
            yield self._routed(routed, sheltered, fewest_hops)

    def _sites_for(self, layout: Layout, legs: set[Ends]) -> Ints:
        """List the ends of some legs, and the fewest nodes that keep their shortest paths within the reach."""
        graph = build_graph(self._problem.node_count, self._problem.ends[layout.edges])
        length = self._problem.length[layout.edges]
        sites = set()
        for destination in {end for _, end in legs}:
            paths = shortest_paths(graph, length, [destination])
            for origin in (start for start, end in legs if end == destination):
                relays = fewest_relays(way_back(graph, paths, origin), length, self._problem.terrain_reach)
                sites.update((origin, *relays, destination))
        return np.array([site for site in sorted(sites) if self._problem.shelter_cost[site] < np.inf], np.int64)

    def _legs(self, routed: Routed, route: int) -> list[Ends]:
        """List the ends of a route's legs, as nodes of the graph that was searched."""
        ends = [(leg.way.nodes[0], leg.way.nodes[-1]) for leg in routed.routes[route].demand.legs]
        nodes = self._attached.joined_node[self._attached.graph.node_of(routed.trenches.vertex_of_node[ends])]
        return [(start, end) for start, end in nodes.tolist()]

    def _routed(self, routed: Routed, layout: Layout, fewest_hops: bool = False) -> Routed:
        scheme = replace(routed.scheme, layout=layout)
        return route_scheme(self._attached, scheme, self._config, fewest_hops=fewest_hops)
