"""Branch and bound: are there cores that keep every pair below a limit? Sets of nodes are the bits of an int."""

from collections.abc import Sequence
from functools import reduce
from operator import and_

from .budget import Budget
from .cuts import disjoint_cuts
from .evaluate import Evaluator

_NODE_WORK = 5_000
_WORK_PER_CUT = 100
_EVERY_NODE = -1  # all bits set


class UndecidedError(Exception):
    """The budget ran out first."""


def cores_below(evaluator: Evaluator, limit: float, budget: Budget, kept: Sequence[int] = ()) -> list[int] | None:
    """Find at most `count` such cores, among them those `kept`. None is a proof that there are none."""
    free = _bits(evaluator.problem.candidates.tolist())
    found = _Tree(evaluator, limit, budget).extend(_bits(kept), free, inherited=[], known=0)
    return None if found is None else _members(found)


class _Tree:
    """Looks for cores that hit every cut, and finds more cuts whenever the known ones are hit in vain."""

    def __init__(self, evaluator: Evaluator, limit: float, budget: Budget) -> None:
        self._evaluator = evaluator
        self._limit = limit
        self._budget = budget
        self._cuts: list[int] = []

    def extend(self, chosen: int, free: int, inherited: list[int], known: int) -> int | None:
        """Add `free` nodes to those `chosen` until they serve every pair. Returns None if that cannot be done.

        `inherited` is what the parent had left to hit of the first `known` cuts.
        """
        if self._budget.spent:
            raise UndecidedError
        left = self._evaluator.problem.count - chosen.bit_count()
        cuts = inherited + self._cuts[known:]
        self._budget.charge(_NODE_WORK + _WORK_PER_CUT * len(cuts))
        cuts = [cut & free for cut in cuts if not cut & chosen]
        if not cuts:
            cuts = [cut & free for cut in self._new_cuts(chosen, left)]
        if not cuts:
            return chosen
        cuts.sort(key=int.bit_count)
        free &= _worth_choosing(cuts, left)
        known = len(self._cuts)
        for node in self._most_hitting_first(cuts[0] & free, cuts):
            free &= ~(1 << node)
            if (found := self.extend(chosen | 1 << node, free, cuts, known)) is not None:
                return found
        return None

    def _new_cuts(self, chosen: int, left: int) -> list[int]:
        found = disjoint_cuts(self._evaluator, _members(chosen), self._limit, left + 1, self._budget)
        cuts = [_bits(cut) for cut in found]
        self._cuts += cuts
        return cuts

    def _most_hitting_first(self, nodes: int, cuts: list[int]) -> list[int]:
        smallest = cuts[:30]
        self._budget.charge(_WORK_PER_CUT * len(smallest) * nodes.bit_count() // 2)
        return sorted(_members(nodes), key=lambda node: -sum(cut >> node & 1 for cut in smallest))


def _worth_choosing(cuts: list[int], left: int) -> int:
    """Find the nodes that may be among the `left` cores.

    Cuts that share no node take a core each. If that uses up the cores, no node outside them can be one.
    """
    if left == 1:
        return reduce(and_, cuts)
    packed = 0
    for cut in cuts:
        if not cut & packed:
            packed |= cut
            left -= 1
            if left < 0:
                return 0
    return _EVERY_NODE if left else packed


def _bits(nodes: Sequence[int]) -> int:
    return sum(1 << node for node in nodes)


def _members(bits: int) -> list[int]:
    nodes = []
    while bits:
        node = bits.bit_length() - 1
        nodes.append(node)
        bits ^= 1 << node
    return nodes
