"""A design, complete enough to price and to export."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.graph import flags_at, row_items, row_starts, union_of
from ..common.kernel import Flags, Floats, Ints, Table
from ..common.way import Way
from .problem import NONE, Problem, changed, record

SERVICE = record(
    is_served=np.bool_,
    host=np.int64,  # as in its option
    home=np.int64,  # NONE without tiers, and for a town without fibre
)
HOP = record(route=np.int64, start=np.int64, end=np.int64, technology=np.int64, size=np.int64)


class Hop(NamedTuple):
    """The part of a route from one regeneration to the next."""

    way: Way
    technology: int
    amplifiers: tuple[int, ...] = ()  # their places along the way

    @property
    def sites(self) -> list[int]:
        """The nodes of its amplifiers."""
        return [self.way.nodes[place] for place in self.amplifiers]


@dataclass(frozen=True)
class Solution:
    """Route 2d is the first of demand d, and 2d + 1 its second. Hops are listed by route, in travel order.

    `edges` has those of each hop in turn, as many as its size, and `heads` the node that each of them leads to.
    `is_amplified` tells whether the hop has an amplifier there.
    """

    service: Table  # by town
    hops: Table
    edges: NDArray[np.integer]  # of 32 bits where they are many
    heads: NDArray[np.integer]
    is_amplified: Flags

    @classmethod
    def of(cls, service: Table, routes: Mapping[int, Sequence[Hop]]) -> "Solution":
        """Make a solution of routes, which are given by number."""
        hops = [(route, hop) for route in sorted(routes) for hop in routes[route]]
        rows = [(route, hop.way.nodes[0], hop.way.nodes[-1], hop.technology, len(hop.way.edges)) for route, hop in hops]
        table = np.array(rows, HOP)
        edges = _joined(hop.way.edges for _, hop in hops)
        heads = _joined(hop.way.nodes[1:] for _, hop in hops)
        firsts = zip(row_starts(table["size"]).tolist(), hops, strict=False)
        amplified = _joined([first + place - 1 for place in hop.amplifiers] for first, (_, hop) in firsts)
        return cls(service, table, edges, heads, flags_at(len(edges), amplified))

    @classmethod
    def empty(cls, problem: Problem) -> "Solution":
        """Serve only the hubs."""
        return cls.of(service_by(problem, np.zeros(0, np.int64)), {})

    def routes(self) -> dict[int, list[Hop]]:
        """List the hops of each route that there is."""
        edges = self.edges.tolist()
        heads = self.heads.tolist()
        steps = np.flatnonzero(self.is_amplified)
        bounds = np.searchsorted(steps, self.first_edges).tolist()
        routes: dict[int, list[Hop]] = {}
        rows = zip(self.hops.tolist(), self.first_edges.tolist(), pairwise(bounds), strict=False)
        for (route, start, _, technology, size), first, (low, high) in rows:
            way = Way((start, *heads[first : first + size]), tuple(edges[first : first + size]))
            amplifiers = tuple((steps[low:high] - first + 1).tolist()) if low < high else ()
            routes.setdefault(route, []).append(Hop(way, technology, amplifiers))
        return routes

    @property
    def first_edges(self) -> Ints:
        """By hop, where its edges start; and where the last one's end."""
        return row_starts(self.hops["size"])

    @property
    def has_fibre(self) -> Flags:
        return self.service["is_served"] & (self.service["host"] == np.arange(len(self.service)))

    @cached_property
    def used_edges(self) -> Ints:
        return union_of(self.edges)

    @property
    def stops(self) -> Ints:
        """The nodes at which a hop starts, ends or is amplified."""
        return union_of(self.hops["start"], self.hops["end"], self.heads[self.is_amplified])

    @property
    def relays(self) -> Ints:
        """The nodes at which a route is regenerated or amplified on its way."""
        return union_of(self.hops["end"][:-1][np.diff(self.hops["route"]) == 0], self.heads[self.is_amplified])

    def route_lengths(self, problem: Problem) -> Floats:
        """Measure the two routes of each demand."""
        route = self.hops["route"].repeat(self.hops["size"])
        return np.bincount(route, problem.length[self.edges], 2 * len(problem.demands)).astype(float).reshape(-1, 2)

    def first_routes(self) -> "Solution":
        """Take out the second routes."""
        return self.without(self.hops["route"] | 1)

    def without_routes(self) -> "Solution":
        """Serve the same towns by the same options, with no routes and no homes yet."""
        return Solution.of(changed(self.service, home=NONE), {})

    def also_serving(self, service: Table) -> "Solution":
        """Serve those who are left out as another service does, with no routes yet."""
        return replace(self, service=np.where(self.service["is_served"], self.service, service))

    def with_demands_of(self, other: "Solution", demands: Ints) -> "Solution":
        """Take both routes of some demands from another solution."""
        taken = other.without_demands(np.setdiff1d(other.hops["route"] // 2, demands))
        parts = self.without_demands(demands), taken
        hops = np.concatenate([part.hops for part in parts])
        order = hops["route"].argsort(kind="stable")
        steps = row_items(row_starts(hops["size"]), order)
        columns = zip(*((part.edges, part.heads, part.is_amplified) for part in parts), strict=True)
        return Solution(self.service, hops[order], *(np.concatenate(column)[steps] for column in columns))

    def without_demands(self, demands: Ints) -> "Solution":
        """Take out both routes of some demands."""
        return self.without(np.append(2 * demands, 2 * demands + 1))

    def without(self, routes: Ints) -> "Solution":
        """Take out some routes."""
        stays = ~np.isin(self.hops["route"], routes)
        steps = stays.repeat(self.hops["size"])
        return Solution(self.service, self.hops[stays], self.edges[steps], self.heads[steps], self.is_amplified[steps])


def service_by(problem: Problem, options: Ints) -> Table:
    """Serve the hubs, and the towns of some options."""
    hubs = problem.fibre_options[problem.towns["is_hub"]]
    taken = problem.options[np.append(options, hubs)]
    service = np.zeros(len(problem.towns), SERVICE)
    service["host"] = service["home"] = NONE
    service["is_served"][taken["town"]] = True
    service["host"][taken["town"]] = taken["host"]
    return service


def first_service(problem: Problem) -> Table:
    """Serve each town by its first option, which is fibre wherever trenches reach."""
    return service_by(problem, np.unique(problem.options["town"], return_index=True)[1])


def _joined(parts: Iterable[Sequence[int]]) -> Ints:
    return np.fromiter(chain.from_iterable(parts), np.int64)
