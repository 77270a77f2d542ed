"""The whole problem: a graph with the communities in it, and what they ask for."""

from dataclasses import dataclass

import numpy as np

from ...solvers.common.kernel import Flags, Ints
from .communities import Communities, Pair
from .graph import SiteGraph
from .kinds import Kinds
from .roads import Roads


@dataclass(frozen=True)
class Demands:
    pairs: list[Pair]
    are_given: bool  # by a table, in place of everyone to the hub
    backbone: Flags  # by community; none where there are no tiers
    homes: dict[int, int]  # those that the list names

    @property
    def has_tiers(self) -> bool:
        return bool(self.backbone.any())


@dataclass(frozen=True)
class Attached:
    """Says who can be served. Who is served follows from the routes of the finished network."""

    graph: SiteGraph
    kinds: Kinds
    communities: Communities
    hub: int
    node: Ints  # by community; -1 where it is not in the graph
    reasons: dict[int, str]  # for those
    roads: Roads
    demands: Demands
    existing_shelters: Ints  # nodes

    @property
    def is_attached(self) -> Flags:
        return self.node >= 0

    @property
    def vertex(self) -> Ints:
        """By community, its vertex in the graph's segments, or -1."""
        return np.where(self.is_attached, self.graph.vertex_of_node[self.node], -1)

    @property
    def required_shelters(self) -> Ints:
        """The nodes that have a shelter in any design."""
        is_sheltered = self.is_attached & (self.communities.wants_shelter | self.demands.backbone)
        return np.union1d(self.node[is_sheltered], self.node[[self.hub]])
