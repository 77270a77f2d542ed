"""A problem within some of its edges, merged into longer ones, and the way back to the whole."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..common.chains import Chains, merge_chains
from ..common.graph import components, flags_at, row_starts, union_of
from ..common.kernel import Ints, inner_kernel
from .kernels.model import Model, model_of
from .nearness import near_samples
from .problem import NONE, Problem
from .solution import Solution


@dataclass(frozen=True)
class Part:
    """Any solution within it costs what it does in the whole. A town that lies outside it can have no fibre."""

    whole: Problem
    chains: Chains  # by edge of the part, those of the whole
    nodes: Ints  # by node of the part, that of the whole

    @cached_property
    def problem(self) -> Problem:
        whole = self.whole
        edges = whole.edges.take(self.chains.edges[self.chains.first[:-1]])
        for field in ("length", "cost", "premium", "cable_m", "crossings"):
            edges[field] = self.chains.total(whole.edges[field])
        towns = whole.towns.copy()
        towns["node"] = np.where(np.isin(towns["node"], self.nodes), self.node_of(towns["node"]), NONE)
        host = whole.options["host"]
        is_open = (host == NONE) | (towns["node"][host] != NONE)
        return replace(
            whole,
            ends=self.node_of(self.chains.ends),
            edges=edges,
            sites=whole.sites.take(self.nodes),
            paid_equipment=whole.paid_equipment[self.nodes],
            paid_fittings=whole.paid_fittings[self.nodes],
            towns=towns,
            options=whole.options[is_open],
            ground=None,
            skeleton=None,
        )

    @cached_property
    def model(self) -> Model:
        return model_of(self.problem, near_samples(self.whole, self.chains.edges, self.edge_of))

    @cached_property
    def edge_of(self) -> Ints:
        """By edge of the whole, the one that it is part of, or NONE."""
        edge_of = np.full(len(self.whole.edges), NONE)
        edge_of[self.chains.edges] = np.repeat(np.arange(len(self.chains.ends)), np.diff(self.chains.first))
        return edge_of

    def node_of(self, whole_nodes: NDArray[np.integer]) -> Ints:
        """Number some nodes of the whole, which must be nodes here too."""
        return np.searchsorted(self.nodes, whole_nodes)

    def shrink(self, solution: Solution) -> Solution:
        """Carry over a solution of the whole, whose edges and stops are all here."""
        steps = np.flatnonzero(flags_at(len(self.whole.sites), self.nodes)[solution.heads])
        hops = solution.hops.copy()
        hops["start"] = self.node_of(hops["start"])
        hops["end"] = self.node_of(hops["end"])
        hops["size"] = np.diff(np.searchsorted(steps, solution.first_edges))
        edges = self.edge_of[solution.edges[steps]]
        return Solution(
            solution.service, hops, edges, self.node_of(solution.heads[steps]), solution.is_amplified[steps]
        )

    def expand(self, solution: Solution) -> Solution:
        """Carry a solution back to the whole."""
        chains = self.chains
        starts = row_starts(np.diff(chains.first)[solution.edges])
        edges = np.empty(starts[-1], np.int32)  # a large region's routes have millions of steps
        heads = np.empty(starts[-1], np.int32)
        _unfold(chains, solution.edges.astype(np.int64), self.nodes[solution.heads], edges, heads)
        hops = solution.hops.copy()
        hops["start"] = self.nodes[hops["start"]]
        hops["end"] = self.nodes[hops["end"]]
        hops["size"] = np.diff(starts[solution.first_edges])
        is_amplified = flags_at(len(edges), starts[1:][solution.is_amplified] - 1)
        return Solution(solution.service, hops, edges, heads, is_amplified)


@inner_kernel
def _unfold(chains: Chains, passed: Ints, arrivals: Ints, edges: NDArray[np.int32], heads: NDArray[np.int32]) -> None:
    """List the edges of some chains and the nodes that they lead to, each chain towards its node of arrival."""
    step = 0
    for index, chain in enumerate(passed):
        first, end = chains.first[chain], chains.first[chain + 1]
        for offset in range(end - first):
            if chains.ends[chain, 1] == arrivals[index]:
                edges[step] = chains.edges[first + offset]
                heads[step] = chains.heads[first + offset]
            else:
                row = end - 1 - offset
                edges[step] = chains.edges[row]
                heads[step] = chains.heads[row - 1] if row > first else chains.ends[chain, 0]
            step += 1


def narrow(whole: Problem, edges: Ints, stops: Ints, longest_m: float = np.inf) -> Part:
    """Keep some edges and the decided ones. They merge up to `longest_m`, but not across junctions or `stops`."""
    edges = union_of(edges, whole.decided_edges)
    held = np.append(stops, whole.decided_sites)
    # Numbered anew, so that the work is in proportion to the part and not to the whole.
    nodes = union_of(whole.ends[edges], held)
    ends = np.searchsorted(nodes, whole.ends[edges])
    held = np.searchsorted(nodes, held)
    breaks = (held, np.flatnonzero(whole.sites["is_break"][nodes]), _changes(ends, whole.edges["trait"][edges]))
    keep = np.concatenate((*breaks, _on_lone_rings(len(nodes), ends, held)))
    own = merge_chains(len(nodes), ends, keep, whole.length[edges], longest_m)
    chains = Chains(nodes[own.ends], own.first, edges[own.edges], nodes[own.heads])
    return Part(whole, chains, nodes[union_of(own.ends, held)])


def trenches_of(problem: Problem, solution: Solution) -> Part:
    """Merge what a solution builds into trenches, which end at junctions, shelters and towns."""
    return narrow(problem, solution.used_edges, np.append(solution.stops, problem.towns["node"][solution.has_fibre]))


def _changes(ends: Ints, trait: Ints) -> Ints:
    """List the nodes at which edges of different traits meet."""
    one_trait = np.zeros(ends.max(initial=0) + 1, np.int64)
    one_trait[ends] = trait[:, None]
    return ends[one_trait[ends] != trait[:, None]]


def _on_lone_rings(node_count: int, ends: Ints, stops: Ints) -> Ints:
    """Pick a node of each ring that merging would lose for want of an end."""
    piece = components(node_count, ends)
    is_end = (np.bincount(ends.ravel(), minlength=node_count) != 2) | flags_at(node_count, stops)
    return np.array([(piece == lone).argmax() for lone in np.flatnonzero(np.bincount(piece, is_end) == 0)], np.int64)
