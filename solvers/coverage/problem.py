"""The data of a coverage problem, and a service for it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.graph import flags_at
from ..common.kernel import Flags, Floats, Ints
from ..steiner.reduce import Reduced, reduce_graph

NO_OPTION = -1


class Options(NamedTuple):
    """The ways to serve the towns: each from one node of the tree, at a price."""

    town: Ints
    node: Ints
    cost: Floats
    needs: Ints  # another option that must be taken with it, or NO_OPTION


class Service(NamedTuple):
    """A tree, and the options that are taken on it."""

    edges: Ints
    options: Ints
    cost: float
    value: float

    def demerit(self, budget: float | None) -> tuple[float, float]:
        """Rank by value within a budget. Without one, the value is money, and is set against the cost."""
        return (self.cost - self.value if budget is None else -self.value), self.cost


@dataclass(frozen=True)
class CoverageProblem:
    """Edges are rows of `ends`. An edge of infinite cost is barred."""

    node_count: int
    ends: Ints
    edge_cost: Floats
    root: int
    options: Options
    value: Floats  # by town
    is_required: Flags

    @cached_property
    def reduced(self) -> Reduced:
        is_site = flags_at(self.node_count, np.append(self.options.node, self.root))
        return reduce_graph(self.ends, self.edge_cost, is_site, np.flatnonzero(np.isfinite(self.edge_cost)))

    def service(self, edges: Ints, options: Ints) -> Service:
        cost = self.edge_cost[edges].sum() + self.options.cost[options].sum()
        return Service(edges, options, float(cost), float(self.value[self.options.town[options]].sum()))

    def on(self, part: Reduced) -> "CoverageProblem":
        """Restate the problem in a reduced part of its graph, which keeps every option's node."""
        options = self.options._replace(node=part.node_of(self.options.node))
        root = int(part.node_of(self.root))
        count = len(part.is_terminal)
        return CoverageProblem(count, part.graph.ends, part.cost, root, options, self.value, self.is_required)

    def used_nodes(self, options: Ints) -> Flags:
        """Mark the nodes that a tree must join, to take these options."""
        return flags_at(self.node_count, np.append(self.options.node[options], self.root))


def never_worthless(value: Floats) -> Floats:
    """Give each town of no value a token one, so small that all of them together outweigh no other town."""
    return np.maximum(value, value.min(where=value > 0, initial=1) / (len(value) + 1))
