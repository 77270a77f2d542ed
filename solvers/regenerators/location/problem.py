"""The problem as matrices and as bitsets, and the test of its feasibility."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...common.kernel import Flags, Ints
from ..bits import pack, unpack


class Bits(NamedTuple):
    """A Problem as bitsets, for kernels."""

    within: Ints
    candidates: Ints
    needs: Ints
    needy: Ints


class Components(NamedTuple):
    """The groups into which some nodes fall in the reach graph."""

    label: Ints  # by node: its component, or -1
    served: Flags  # by component: the nodes within its reach

    @property
    def size(self) -> int:
        return len(self.served)


@dataclass(frozen=True)
class Problem:
    """The reach graph, the candidate sites, and the pairs of terminals that are out of each other's reach."""

    within: Flags
    candidates: Flags
    needs: Flags  # symmetric, like `within`
    one_cluster: bool = False  # known of every placement, as it is where all candidates are terminals

    @property
    def node_count(self) -> int:
        return len(self.within)

    @cached_property
    def needy(self) -> Flags:
        """Flag the terminals that need a site at all."""
        return np.asarray(self.needs.any(axis=1))

    @cached_property
    def degree(self) -> Ints:
        return self.within.sum(axis=1)

    @cached_property
    def bits(self) -> Bits:
        return Bits(pack(self.within), pack(self.candidates), pack(self.needs), pack(self.needy))

    def nodes(self, bits: Ints) -> Ints:
        """List the members of a bitset."""
        return np.flatnonzero(unpack(bits, self.node_count))

    def components(self, sites: Flags) -> Components:
        """Group the sites that reach one another."""
        count, labels = connected_components(csr_array(self.within[np.ix_(sites, sites)]), directed=False)
        component = np.full(self.node_count, -1)
        component[sites] = labels
        served = np.zeros((count, self.node_count), bool)
        for label in range(count):
            served[label] = self.within[component == label].any(axis=0)
        return Components(component, served)

    def joined(self, sites: Flags) -> Flags:
        """Flag each two different nodes that communicate, given these sites."""
        joined = self.within.copy()
        for served in self.components(sites).served:
            joined[served] |= served
        np.fill_diagonal(joined, False)
        return joined

    def unmet(self, sites: Flags) -> Flags:
        """Flag the pairs of terminals that do not communicate, given these sites."""
        return self.needs & ~self.joined(sites)


def new_problem(within: Flags, candidates: Flags, terminals: Flags) -> Problem:
    needs = np.outer(terminals, terminals) & ~within
    np.fill_diagonal(needs, False)
    return Problem(within, candidates, needs, one_cluster=bool(terminals[candidates].all()))
