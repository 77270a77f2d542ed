"""Chooses every demand's ways within some edges, and the shelters for them."""

import math
from collections.abc import Mapping

import numpy as np

from ...solvers.civil import CivilProblem
from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Floats, Ints
from ...solvers.common.way import Way
from ...solvers.rings.router import PartRouter, Router
from ...solvers.rings.shelters import cheapest_sites, windows_of
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Ends, Scheme
from ..support.errors import UnservableError
from .diverse import Diverse
from .nearness import Nearness
from .shortest import longest_allowed_m, shortest_ways_m

Ways = dict[Ends, tuple[Way, ...]]


class Wayfinder:
    """It digs further where a way would be too long, or a protected demand has no second."""

    def __init__(self, attached: Attached, problem: CivilProblem, config: Config) -> None:
        self._attached = attached
        self._problem = problem
        self._config = config
        graph = attached.graph
        cost = np.where(problem.length <= problem.terrain_reach, problem.edge_cost, np.inf)
        self._router = Router(np.ascontiguousarray(graph.ends), graph.length_m, cost, graph.node_count)
        separation_m = config.protection.separation_m
        self.nearness = Nearness(graph, separation_m) if separation_m else None
        self.diverse = Diverse(self._router, graph.ends, self.nearness)
        demands = attached.demands
        pairs = dict.fromkeys((demands.on_fibre(pair.origin), pair.destination) for pair in demands.pairs)
        self.ends = [ends for ends in pairs if demands.are_given or ends[0] not in attached.hubs]
        self._on_time_m = _longest_on_time_m(config, problem.reach)
        self.longest_m = dict(zip(self.ends, self._limits_m().tolist(), strict=True))
        self._homes: dict[int, int] = {}

    def is_protected(self, ends: Ends) -> bool:
        """Tell whether a demand must have two ways."""
        towns = ends if self._attached.demands.are_given else ends[:1]
        return any(self._attached.demands.protected[town] and town not in self._attached.hubs for town in towns)

    def ways(self, edges: Ints, has_options: bool = False) -> Ways:
        """Route every demand. With `has_options`, any gets a second way that the edges offer it."""
        self._router.build_only(edges)
        self._homes = self._settled_homes()
        self.diverse.has_rerouted = False
        graph = self._attached.graph
        offered = PartRouter(graph.ends, graph.length_m, edges) if has_options else None
        ways = {}
        for ends in sorted(self.ends, key=lambda ends: not self.is_protected(ends)):
            ways[ends] = self._ways_of(ends, offered)
            for way in ways[ends]:
                self._router.build(np.array(way.edges, np.int64))
        return ways

    def scheme(self, ways: Ways) -> Scheme:
        """Add the shelters. A second way that can have none is given up for the first."""
        problem = self._problem
        length = self._attached.graph.length_m
        windows = []
        for ends, (first, *second) in ways.items():
            own = windows_of(first, np.zeros(0, np.int64), length, problem.shelter_cost, problem.terrain_reach)
            if not all(map(len, own)):
                label = self._attached.communities.label(ends[0])
                raise UnservableError(
                    f"{label} has no route within design.reach_km, with no shelter in water. Raise it.", ends[0]
                )
            windows += own
            for way in second:
                common = np.intersect1d(first.edges, way.edges).astype(np.int64)
                barred = np.setdiff1d(first.nodes, self._attached.graph.ends[common])
                own = windows_of(way, barred, length, problem.shelter_cost, problem.terrain_reach)
                if all(map(len, own)):
                    windows += own
                else:
                    ways[ends] = (first, first)
        layout = problem.layout(_edges_of(ways), cheapest_sites(windows, problem.shelter_cost))
        return Scheme(layout, ways, dict(self._homes))

    def _limits_m(self) -> Floats:
        longest = np.full(len(self.ends), self._on_time_m)
        if not self.ends or (self._config.design.max_detour is None and self._on_time_m == math.inf):
            return longest
        shortest = shortest_ways_m(self._attached, *np.array(self.ends).T)
        longest = np.maximum(longest, shortest + 1e-3)  # whether that is on time is for the loading to say
        if self._config.design.max_detour:
            longest = np.minimum(longest, longest_allowed_m(shortest, self._config.design.max_detour))
        return longest

    def _targets(self, ends: Ends) -> Ints:
        return self._attached.node[[ends[1]]] if self._attached.demands.are_given else self._attached.roots

    def _ways_of(self, ends: Ends, offered: PartRouter | None) -> tuple[Way, ...]:
        origin = int(self._attached.node[ends[0]])
        targets = self._targets(ends)
        limits = (self.longest_m[ends], max(self._on_time_m, self.longest_m[ends]))
        through_homes = self._through_homes(ends) if ends[0] in self._homes else None
        if self.is_protected(ends):
            ways = self.diverse.two_ways(origin, targets, limits, through_homes)
        else:
            first = through_homes or self._router.way(origin, targets, limits[0])
            if first is None:
                raise self._too_long(ends)
            ways = (first,) if offered is None else self._with_option(first, targets, limits, offered, through_homes)
        if self._attached.demands.has_tiers and ends[0] not in self._homes:
            self._homes[ends[0]] = self._first_backbone(ways[0])
        return ways

    def _with_option(
        self, first: Way, targets: Ints, limits: tuple[float, float], offered: PartRouter, fixed: Way | None
    ) -> tuple[Way, ...]:
        """Add a second way within the edges on offer, if that shares less than the whole of the first."""
        one, other = offered.two_ways(first.nodes[0], targets, self.nearness is None) or (first, first)
        if fixed or self._router.length_of(one) > limits[0]:
            one, other = first, min(one, other, key=lambda way: len(set(way.edges) & set(first.edges)))
        is_useful = not set(one.edges) <= set(other.edges) and self._router.length_of(other) <= limits[1]
        return (one, other) if is_useful else (first,)

    def _settled_homes(self) -> dict[int, int]:
        """Give homes to those whose way must be led through one. The others' home is the first that theirs passes."""
        demands = self._attached.demands
        if not demands.has_tiers:
            return {}
        if not demands.are_given:
            return dict(demands.homes)
        backbone = self._attached.node[demands.backbone]
        towns = np.flatnonzero(self._attached.is_attached).tolist()
        nearest = {town: self._router.way(int(self._attached.node[town]), backbone) for town in towns}
        return {town: self._first_backbone(way) for town, way in nearest.items() if way} | demands.homes

    def _first_backbone(self, way: Way) -> int:
        attached = self._attached
        towns = [*np.flatnonzero(attached.demands.backbone)[::-1].tolist(), *attached.hubs[::-1].tolist()]
        town_at = dict(zip(attached.node[towns].tolist(), towns, strict=True))
        return next(town_at[node] for node in way.nodes if node in town_at)

    def _through_homes(self, ends: Ends) -> Way:
        homes = [self._homes[town] for town in ends if town in self._homes]
        stops = [*(self._attached.node[[home]] for home in homes), self._targets(ends)]
        for is_shortest in (False, True):
            way = Way((int(self._attached.node[ends[0]]),), ())
            for stop in stops:
                way = way.then(self._router.direct(way.nodes[-1], stop, is_shortest))
            if self._router.length_of(way) <= self.longest_m[ends] or not self._config.design.max_detour:
                return way
        raise self._too_long(ends)

    def _too_long(self, ends: Ends) -> UnservableError:
        return UnservableError(
            f"{self._attached.communities.label(ends[0])} has no route within design.max_detour that keeps the reach "
            "and passes its home. Raise that limit, or name another home.",
            ends[0],
        )


def _edges_of(ways: Ways) -> Ints:
    """List the edges that some way uses."""
    return np.unique(np.fromiter((edge for own in ways.values() for way in own for edge in way.edges), np.int64))


def shared_edges(ways: Mapping[Ends, tuple[Way, ...]], edge_count: int) -> np.ndarray:
    """Mark the edges that are in both ways of some demand."""
    common = [edge for own in ways.values() if len(own) > 1 for edge in set(own[0].edges) & set(own[1].edges)]
    return flags_at(edge_count, np.array(common, np.int64))


def _longest_on_time_m(config: Config, reach_m: float) -> float:
    """Find the length that surely needs few enough regenerations, where each of those adds delay."""
    least = min((unit.delay for unit in config.equipment if unit.incoming == unit.outgoing), default=math.inf)
    if least == 0:
        return math.inf
    return reach_m + math.floor(config.loading.max_delay / least + 1e-9) * (reach_m - config.design.site_spacing_m)
