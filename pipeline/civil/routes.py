"""Lays the routes of each demand through a scheme."""

from collections.abc import Iterator

import numpy as np

from ...solvers.civil.ways import Ways
from ...solvers.common.errors import NoSolutionError
from ...solvers.common.kernel import Ints
from ...solvers.common.way import Way
from ...solvers.loading import Demand, Leg
from ..config import Config
from ..model.attached import Attached
from ..model.communities import Pair
from ..model.kinds import Kind
from ..model.routes import Route, Routed, Scheme
from .problem import reach_of
from .tiers import homes_of, legs_along, legs_of

_NO_NODES = np.zeros(0, np.int64)


def route_scheme(
    attached: Attached, scheme: Scheme, config: Config, *, offered: Ints = _NO_NODES, fewest_hops: bool = False
) -> Routed:
    """Give each demand its chosen ways, or else the shortest that the shelters allow, or that with the fewest hops.

    `offered` has nodes at which the loading may add a shelter. Raises NoSolutionError if a demand has no way.
    """
    router = _Router(attached, scheme, config, offered, fewest_hops)
    routes: list[Route] = []
    for pair in attached.demands.pairs:
        try:
            routes += router.routes(pair)
        except LookupError:
            raise NoSolutionError("the trenches and shelters give this demand no route", pair.origin) from None
    is_offered = np.isin(router.trenches.vertex_of_node, attached.graph.vertex_of_node[offered])
    return Routed(scheme, router.trenches, router.has_shelter, is_offered, routes, router.homes)


class _Router:
    """Merges a scheme's edges into trenches, and finds ways in those."""

    def __init__(self, attached: Attached, scheme: Scheme, config: Config, offered: Ints, fewest_hops: bool) -> None:
        self._attached = attached
        self._scheme = scheme
        graph = attached.graph
        edges = np.union1d(scheme.layout.edges, attached.decided_edges)
        passed = np.intersect1d(attached.existing_shelters, graph.ends[edges])
        shelters = np.concatenate((scheme.layout.shelters, attached.required_shelters, passed))
        stops = np.concatenate((shelters, offered, attached.node[attached.is_attached], graph.on_lone_rings(edges)))
        self.trenches, merged_into = graph.merged(edges, graph.vertex_of_node[np.unique(stops)])
        self._trench_of_edge = merged_into.tolist()
        self._searched_node = graph.node_of(self.trenches.vertex_of_node)
        self._node = {node: number for number, node in enumerate(self._searched_node.tolist())}
        self._at = [self._node.get(node, -1) for node in attached.node.tolist()]  # by community
        self._hub_at = {self._at[hub]: hub for hub in attached.hubs[::-1].tolist()}
        self.has_shelter = np.isin(self._searched_node, shelters)
        reach = reach_of(attached, config)
        self._ways = Ways(self.trenches.ends, self.trenches.length_m, self.has_shelter, reach, fewest_hops)
        self.homes = homes_of(attached, self.trenches) | dict(scheme.homes)
        if self.homes:
            self.homes |= {town: self.homes[link.host] for town, link in attached.demands.radio.items()}

    def routes(self, pair: Pair) -> Iterator[Route]:
        """Yield a demand's route, and its second if it has one. Raises LookupError if there is no way."""
        start = self._attached.demands.on_fibre(pair.origin)
        has_radio = start != pair.origin
        if has_radio and start in self._attached.hubs:
            return
        delay = self._attached.kinds[Kind.RADIO].delay * has_radio
        ways = [self._on_trenches(way) for way in self._scheme.ways.get((start, pair.destination), ())]
        destination = self._destination(start, pair, ways[0] if ways else None)
        ends = legs_of(start, destination, self._at, self.homes)
        if not ways:
            legs = tuple(Leg(self._shortest(leg.start, leg.end), leg.is_backbone) for leg in ends)
            yield Route(pair.origin, destination, Demand(legs, pair.gbps, delay))
            return
        yield Route(pair.origin, destination, Demand(legs_along(ways[0], ends), pair.gbps, delay))
        if len(ways) > 1 and not has_radio:
            first, second = ways
            destination = self._destination(start, pair, second)
            is_backbone = bool(self._attached.demands.backbone[[start, destination]].all())
            shared_ends = self.trenches.ends[np.intersect1d(first.edges, second.edges).astype(np.int64)]
            avoided = frozenset(first.nodes).difference(shared_ends.ravel().tolist())
            yield Route(pair.origin, destination, Demand((Leg(second, is_backbone),), pair.gbps, 0.0, avoided), True)

    def _destination(self, start: int, pair: Pair, way: Way | None) -> int:
        """Name the community at which a route ends: the hub that it comes to, unless the demand names another."""
        if self._attached.demands.are_given or len(self._attached.hubs) == 1:
            return pair.destination
        if way is not None:
            return self._hub_at[way.nodes[-1]]
        home = self.homes.get(start, start)
        if home in self._attached.hubs:
            return home
        return self._hub_at[self._ways.nearest_shelter(self._at[home], np.array([*self._hub_at]))]

    def _shortest(self, start: int, end: int) -> Way:
        if (way := self._ways.way(start, end)) is None:
            raise LookupError
        return way

    def _on_trenches(self, way: Way) -> Way:
        """Restate a way of the searched graph in the merged trenches."""
        stops = [position for position, node in enumerate(way.nodes) if node in self._node]
        nodes = tuple(self._node[way.nodes[position]] for position in stops)
        return Way(nodes, tuple(self._trench_of_edge[way.edges[position]] for position in stops[:-1]))
