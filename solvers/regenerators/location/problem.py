"""The problem as matrices and as bitsets, and the test of its feasibility."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...common.kernel import Flags, Ints
from .bits import pack, unpack


class Bits(NamedTuple):
    """A Problem for kernels."""

    within: Ints
    candidates: Ints
    needs: Ints
    needy: Ints


@dataclass(frozen=True)
class Problem:
    """`needs` marks the pairs of terminals that are out of each other's reach. Both matrices are symmetric."""

    within: Flags
    candidates: Flags
    needs: Flags
    one_cluster: bool = False  # known of every placement, as it is where all candidates are terminals

    @property
    def node_count(self) -> int:
        return len(self.within)

    @cached_property
    def needy(self) -> Flags:
        """The terminals that need a site at all."""
        return np.asarray(self.needs.any(axis=1))

    @cached_property
    def degree(self) -> Ints:
        return self.within.sum(axis=1)

    @cached_property
    def bits(self) -> Bits:
        return Bits(pack(self.within), pack(self.candidates), pack(self.needs), pack(self.needy))

    def nodes(self, bits: Ints) -> Ints:
        return np.flatnonzero(unpack(bits, self.node_count))

    def components(self, sites: Flags) -> tuple[Ints, Flags]:
        """Each node's component among `sites` (-1 for others), and for each component the nodes within its reach."""
        count, labels = connected_components(csr_array(self.within[np.ix_(sites, sites)]), directed=False)
        component = np.full(self.node_count, -1)
        component[sites] = labels
        served = np.zeros((count, self.node_count), bool)
        for label in range(count):
            served[label] = self.within[component == label].any(axis=0)
        return component, served

    def joined(self, sites: Flags) -> Flags:
        """Which two different nodes communicate, given these sites."""
        joined = self.within.copy()
        for served in self.components(sites)[1]:
            joined[served] |= served
        np.fill_diagonal(joined, False)
        return joined

    def unmet(self, sites: Flags) -> Flags:
        return self.needs & ~self.joined(sites)


def new_problem(within: Flags, candidates: Flags, terminals: Flags) -> Problem:
    needs = np.outer(terminals, terminals) & ~within
    np.fill_diagonal(needs, False)
    return Problem(within, candidates, needs, one_cluster=bool(terminals[candidates].all()))
