"""Chen's four reductions, and a fifth that drops dominated candidates. All keep an optimal placement."""

from typing import NamedTuple

import numpy as np

from ...kernel import Flags, Ints, kernel
from .bits import add, drop, first_outside, members, pack, unpack
from .problem import Problem


class Reduced(NamedTuple):
    """What is left to solve, on the original's `nodes`, once sites stand at `fixed`."""

    problem: Problem
    nodes: Ints
    fixed: Ints

    def restore(self, sites: Ints) -> Ints:
        """The original's sites, from a bitset of the reduced problem's."""
        return np.union1d(self.fixed, self.nodes[self.problem.nodes(sites)])


def reduce(problem: Problem, *, dominance: bool = False) -> Reduced:
    nodes, fixed = np.arange(problem.node_count), np.empty(0, np.int64)
    while problem.needy.any():
        forced = _forced(problem)
        fixed = np.append(fixed, nodes[forced])
        within = problem.joined(forced)
        needs, free = problem.needs & ~within, problem.candidates & ~forced
        needy, kept = needs.any(axis=1), pack(free)
        _drop_useless(pack(within), kept, pack(needy), dominance)
        candidates = unpack(kept, len(nodes))
        keep = candidates | needy
        if keep.all() and (candidates == problem.candidates).all():
            break
        problem = Problem(within[keep][:, keep], candidates[keep], needs[keep][:, keep], problem.one_cluster)
        nodes = nodes[keep]
    return Reduced(problem, nodes, fixed)


def _forced(problem: Problem) -> Flags:
    """A terminal's only way into the one component of candidates that it shares with some other terminal."""
    component, served = problem.components(problem.candidates)
    shared = np.zeros(problem.needs.shape, np.int16)
    for nodes in served:
        shared[nodes] += nodes
    only_one = problem.needs & (shared == 1)
    forced = np.zeros(problem.node_count, bool)
    for label, nodes in enumerate(served):
        bound_to_it = nodes & only_one[:, nodes].any(axis=1)
        ways = problem.within[bound_to_it] & (component == label)
        forced |= ways[ways.sum(axis=1) == 1].any(axis=0)
    return forced


@kernel
def _drop_useless(within: Ints, candidates: Ints, needy: Ints, dominance: bool) -> None:
    """Drop a candidate if its neighbours all reach each other or, with `dominance`, if another reaches them all."""
    nodes, others, around = np.empty(len(within), np.int64), np.empty(len(within), np.int64), needy.copy()
    for node in range(len(within)):
        add(within[node], node)
    for node in nodes[: members(candidates, nodes)]:
        drop(candidates, node)
        for word in range(len(around)):
            around[word] = (candidates[word] | needy[word]) & within[node, word]
        drop(around, node)
        useful = False
        for other in others[: members(around, others)]:
            useful = useful or first_outside(around, within[other]) >= 0
        if useful and dominance:
            for other in others[: members(candidates, others)]:
                useful = useful and first_outside(around, within[other]) >= 0
        if useful:
            add(candidates, node)
