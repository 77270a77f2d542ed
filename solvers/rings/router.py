"""Finds one demand's ways within the edges that are built, and digs what they lack."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from ..common.errors import NoSolutionError
from ..common.graph import Graph, build_graph, flags_at, one_way
from ..common.kernel import Flags, Floats, Ints
from ..common.paths import Paths, new_paths, path_to
from ..common.way import Way

_SLIGHT = 1e-5  # what length counts for beside cost, to choose among built edges
_LENGTH_PRICES = (*np.geomspace(0.02, 20, 13), 1e6)  # likewise, in turn, for a way that must be shorter


class Router:
    """An edge that costs infinity is barred. Ways end at whichever of their `targets` suits best."""

    def __init__(self, ends: Ints, length: Floats, cost: Floats, node_count: int) -> None:
        self._graph = build_graph(node_count, ends)
        self._node_count = node_count
        self.length = length
        self._cost = cost
        usable = np.isfinite(cost)
        self.cost_per_length = float(cost[usable].sum() / max(length[usable].sum(), 1e-9)) or 1.0
        self._paths = new_paths(node_count)
        self._least = _SLIGHT * self.cost_per_length * length
        self._weight = cost + self._least
        self.has_no_way_round = np.zeros(len(cost), bool)

    def build_only(self, edges: Ints) -> None:
        """Take these edges as built, and no others."""
        self._weight = self._cost + self._least
        self.build(edges)

    def build(self, edges: Ints) -> None:
        """Take these edges as built too."""
        self._weight[edges] = self._least[edges]

    def length_of(self, way: Way) -> float:
        return float(self.length[list(way.edges)].sum())

    def way(self, origin: int, targets: Ints, longest: float = np.inf, tolls: Floats | None = None) -> Way | None:
        """Find a cheap way of at most `longest`, if there is one. `tolls` is paid on edges whether built or not."""
        weight = self._weight if tolls is None else self._weight + tolls
        is_target = flags_at(self._node_count, targets)
        scale = self.cost_per_length + (0 if tolls is None else 1e-3 * tolls.max() / max(self.length.mean(), 1e-9))
        for price in (0, *_LENGTH_PRICES):
            priced = weight + price * scale * self.length if price else weight
            way = _way(self._graph, priced, self._paths, origin, is_target)
            if way is None or self.length_of(way) <= longest:
                return way
        return None

    def direct(self, origin: int, targets: Ints, is_shortest: bool) -> Way:
        """Find the cheapest way, or the shortest. Raises NoSolutionError if there is none."""
        weight = np.where(np.isfinite(self._cost), self.length, np.inf) if is_shortest else self._weight
        if (way := _way(self._graph, weight, self._paths, origin, flags_at(self._node_count, targets))) is None:
            raise NoSolutionError("no way joins this pair", origin)
        return way

    def two_ways(self, origin: int, targets: Ints, may_cross: bool) -> tuple[Way, Way]:
        """Find two ways that share as little as the graph allows, the shorter first, by augmenting a flow.

        Each node is split into an entrance and an exit, so that passing it twice can have a price.
        """
        first = self.direct(origin, targets, is_shortest=False)
        if not first.edges:
            return first, first
        count = len(self.length)
        edges = np.array(first.edges)
        nodes = np.array(first.nodes)
        arcs = 2 * edges + (self._graph.ends[edges, 0] != nodes[:-1])
        passed = 2 * count + nodes[1:-1]
        weight = np.full((2 * count + self._node_count, 2), np.inf)
        weight[: 2 * count, 0] = self._weight.repeat(2)
        weight[2 * count :, 0] = 0
        sharing = self._sharing_price
        weight[arcs, 0] = np.where(self.has_no_way_round[edges], 0, sharing * (1 + self.length[edges]))
        weight[arcs ^ 1, 0] = np.inf
        weight[arcs, 1] = self._least[edges]
        weight[passed, 1] = 0
        meets_anyway = self.has_no_way_round[edges[1:]] | self.has_no_way_round[edges[:-1]]
        weight[passed, 0] = np.where(meets_anyway | may_cross, 0, sharing / 10)
        graph, paths = self._split
        extra = _way(graph, weight.ravel(), paths, 2 * origin + 1, flags_at(2 * self._node_count, 2 * targets))
        assert extra  # it can always follow the first
        steps = np.array(extra.edges)
        steps = steps[steps < 4 * count]
        flow = [*np.setdiff1d(arcs, steps[steps % 2 == 1] // 2), *steps[steps % 2 == 0] // 2]
        one, other = sorted(self._untangled(flow, origin, targets), key=self.length_of)
        self.has_no_way_round[np.intersect1d(one.edges, other.edges).astype(np.int64)] = True
        return one, other

    @cached_property
    def _sharing_price(self) -> float:
        return 10 * float(self._cost[np.isfinite(self._cost)].sum() + 1)

    @cached_property
    def _split(self) -> tuple[Graph, Paths]:
        """Node v has the entrance 2v and the exit 2v + 1. First come the arcs, and then the nodes' own edges."""
        tails = self._graph.ends.ravel()
        heads = self._graph.ends[:, ::-1].ravel()
        within = np.arange(2 * self._node_count).reshape(-1, 2)
        ends = np.vstack((np.column_stack((2 * tails + 1, 2 * heads)), within))
        return one_way(build_graph(2 * self._node_count, ends)), new_paths(2 * self._node_count)

    def _untangled(self, flow: list[int], origin: int, targets: Ints) -> list[Way]:
        """Follow two units of flow, given as arcs, from the origin."""
        leaving = defaultdict(list)
        for arc in flow:
            leaving[int(self._graph.ends[arc // 2, arc % 2])].append(int(arc))
        ends = set(targets.tolist())
        ways = []
        for _ in range(2):
            nodes = [origin]
            edges = []
            place = {origin: 0}
            while nodes[-1] not in ends:
                edge, side = divmod(leaving[nodes[-1]].pop(), 2)
                head = int(self._graph.ends[edge, 1 - side])
                if place.get(head, len(nodes)) < len(nodes) and nodes[place[head]] == head:  # it went round a loop
                    del nodes[place[head] + 1 :], edges[place[head] :]
                else:
                    place[head] = len(nodes)
                    nodes.append(head)
                    edges.append(edge)
            ways.append(Way(tuple(nodes), tuple(edges)))
        return ways


def _way(graph: Graph, weight: Floats, paths: Paths, origin: int, is_target: Flags) -> Way | None:
    nodes, edges = path_to(graph, weight, paths, int(origin), is_target)
    return Way(tuple(nodes[::-1]), tuple(edges[::-1])) if nodes else None


class PartRouter:
    """Finds two ways within some edges of a large graph, at the speed that their number allows."""

    def __init__(self, ends: Ints, length: Floats, edges: Ints) -> None:
        self._edges = edges
        self._nodes, part = np.unique(ends[edges], return_inverse=True)
        self._router = Router(part.reshape(-1, 2), length[edges], length[edges], len(self._nodes))
        self._router.build(np.arange(len(edges)))

    def two_ways(self, origin: int, targets: Ints, may_cross: bool) -> tuple[Way, Way] | None:
        """Do as `Router.two_ways` does. Returns None if the edges hold no way."""
        if origin not in self._nodes:
            return None
        start = int(np.searchsorted(self._nodes, origin))
        try:
            ways = self._router.two_ways(start, np.flatnonzero(np.isin(self._nodes, targets)), may_cross)
        except NoSolutionError:
            return None
        one, other = (
            Way(tuple(self._nodes[list(way.nodes)].tolist()), tuple(self._edges[list(way.edges)].tolist()))
            for way in ways
        )
        return one, other
