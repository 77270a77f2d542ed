"""The problem and its answer."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations

import numpy as np

from ..common.kernel import Floats, Ints


@dataclass(frozen=True)
class CoreProblem:
    """Choose `count` cores. Each pair of edge nodes needs two paths over edge nodes and cores that share no link.

    `distance` is infinite where there is no link. "dist" minimises the longest link and "path" the longest path.
    """

    distance: Floats
    edge_nodes: list[int]
    count: int
    hops: int
    objective: str = "dist"

    @cached_property
    def directed(self) -> bool:
        """Tell whether the distances are asymmetric, so that each direction of a link or a pair counts on its own."""
        return not np.array_equal(self.distance, self.distance.T)

    @cached_property
    def pairs(self) -> Ints:
        pair_up = permutations if self.directed else combinations
        return np.array(list(pair_up(self.edge_nodes, 2)), np.int64)

    @cached_property
    def candidates(self) -> Ints:
        return np.setdiff1d(np.arange(len(self.distance)), self.edge_nodes)

    @cached_property
    def remoteness(self) -> Floats:
        """Total each node's distances from the edge nodes. A missing link counts as longer than any other."""
        rows = self.distance[self.edge_nodes]
        longest = rows[np.isfinite(rows)].max(initial=1)
        return np.minimum(rows, 2 * longest).sum(axis=0)

    def filled(self, cores: list[int]) -> list[int]:
        """Top the cores up to `count` with the most central candidates. One core more never does harm."""
        central = self.candidates[np.argsort(self.remoteness[self.candidates], kind="stable")].tolist()
        return sorted(list(dict.fromkeys(cores + central))[: self.count])


@dataclass(frozen=True)
class CorePlacement:
    """The chosen cores. `paths` holds the nodes of two paths, the shorter first, for each of the problem's pairs."""

    cores: list[int]
    objective: float
    lower_bound: float
    paths: list[list[list[int]]]

    @property
    def optimal(self) -> bool:
        return self.lower_bound >= self.objective
