"""Chen's four reductions, and a fifth that drops dominated candidates. All keep an optimal placement."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Ints, kernel
from ..bits import add, drop, first_outside, members, pack, unpack
from .problem import Bits, Problem
from .service import Clusters, drop_if_spare, new_clusters

MOST_CELLS = 3e7  # of matrices, over all rounds: a long chain gives up only its two ends in each


class Reduced(NamedTuple):
    """What is left to solve, on the original's `nodes`, once sites stand at `fixed`."""

    problem: Problem
    nodes: Ints
    fixed: Ints

    def restore(self, sites: Ints) -> Ints:
        """List the original's sites, given a bitset of the reduced problem's."""
        return np.union1d(self.fixed, self.nodes[self.problem.nodes(sites)])


def reduce(problem: Problem, *, dominance: bool = False) -> Reduced:
    """Fix the sites that every placement needs and drop useless candidates, until nothing changes."""
    nodes = np.arange(problem.node_count)
    fixed = np.empty(0, np.int64)
    cells = 0
    while problem.needy.any() and cells < MOST_CELLS:
        cells += problem.within.size
        forced = unpack(_forced(problem.bits, new_clusters(problem)), len(nodes))
        fixed = np.append(fixed, nodes[forced])
        within = problem.joined(forced)
        needs = problem.needs & ~within
        needy = np.asarray(needs.any(axis=1))
        kept = pack(problem.candidates & ~forced)
        _drop_useless(pack(within), kept, pack(needy), dominance)
        candidates = unpack(kept, len(nodes))
        keep = candidates | needy
        if keep.all() and (candidates == problem.candidates).all():
            break
        problem = Problem(within[keep][:, keep], candidates[keep], needs[keep][:, keep], problem.one_cluster)
        nodes = nodes[keep]
    return Reduced(problem, nodes, fixed)


@kernel
def _forced(problem: Bits, clusters: Clusters) -> Ints:
    """Find the candidates without which some pair is cut off. This covers Chen's first and fourth reductions."""
    forced = problem.candidates.copy()
    others = problem.candidates.copy()
    room = clusters.room.copy()
    for node in room[: members(others, room)]:
        if drop_if_spare(problem, others, clusters, node):
            drop(forced, node)
            add(others, node)
    return forced


@kernel
def _drop_useless(within: Ints, candidates: Ints, needy: Ints, dominance: bool) -> None:
    """Drop a candidate if its neighbours all reach each other or, with `dominance`, if another reaches them all."""
    nodes = np.empty(len(within), np.int64)
    others = np.empty(len(within), np.int64)
    around = needy.copy()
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
