"""The cuts of requests, which are sets of candidates that part two ends in the reach graph, and the proof by them."""

from collections.abc import Iterator

import numpy as np

from ...common.kernel import Flags
from ...common.stop import Stop
from .cover import Cut, greedy_cover, incidence, minimal_cuts, smaller_cover
from .cover_search import search_cover
from .service import ReachGraph, unserved

_REQUESTS_A_ROUND = 20
_SWAPS = 2000


class Separators:
    """Finds cuts in the reach graph. Sets of nodes are the bits of an int here."""

    def __init__(self, graph: ReachGraph, seed: int) -> None:
        self._graph = graph
        self._neighbours = [_bits(row) for row in graph.close]
        self._candidates = _bits(graph.candidates)
        self._random = np.random.default_rng(seed)

    def layers(self, stop: Stop) -> list[Cut]:
        """Find disjoint cuts, one behind another, between each end of a request and one of its partners."""
        ends = self._graph.hops.ends
        pairs = self._random.permutation(np.vstack((ends, ends[:, ::-1])))
        cuts: list[int] = []
        _, one_of_each_source = np.unique(pairs[:, 0], return_index=True)
        for source, target in pairs[one_of_each_source].tolist():
            passed = 0
            while cut := self._cut(source, target, passed):
                cuts.append(cut)
                passed |= cut
            if stop.seconds_left() == 0:
                break
        return minimal_cuts(frozenset(_members(cut)) for cut in set(cuts))

    def missed_by(self, sites: Flags) -> list[Cut]:
        """Find some cuts that hold none of the sites. There are none only if the sites serve every request."""
        requests = self._random.permutation(unserved(self._graph, sites))[:_REQUESTS_A_ROUND]
        passable = _bits(sites)
        pairs = self._graph.hops.ends[requests].tolist()
        cuts = {self._cut(source, target, passable) for pair in pairs for source, target in (pair, pair[::-1])}
        return minimal_cuts(frozenset(_members(cut)) for cut in cuts)

    def _cut(self, source: int, target: int, sites: int) -> int:
        """Find the candidates at the edge of what the source reaches by `sites` that lead on to the target, or 0."""
        reached = self._reached(source, sites)
        if reached >> target & 1:
            return 0
        edge = reached & self._candidates & ~sites & ~(1 << source)
        return edge & self._reached(target, self._candidates & ~edge)

    def _reached(self, start: int, sites: int) -> int:
        reached = 0
        visited = 0
        front = 1 << start
        while front:
            for node in _members(front):
                reached |= self._neighbours[node]
            visited |= front
            front = reached & sites & ~visited
        return reached


def close_gap(separators: Separators, cuts: list[Cut], best: Flags, bound: int, stop: Stop) -> tuple[Flags, int]:
    """Add cuts, in place, until their smallest cover serves every request or is no smaller than `best`.

    Local search finds most of the covers that show a cut to be missing. Only a MIP raises the bound.
    """
    while bound < best.sum() and stop.seconds_left() > 0:
        matrix = incidence(cuts, len(best))
        trial = search_cover(matrix, greedy_cover(matrix), bound, _SWAPS)
        missed = separators.missed_by(trial)
        if not missed and trial.sum() < best.sum():
            best = trial
        elif trial.sum() > bound:
            cuts[:] = minimal_cuts(cuts + missed)
            trial, bound = smaller_cover(incidence(cuts, len(best)), bound, int(best.sum()), stop)
            missed = [] if trial is None else separators.missed_by(trial)
            if trial is not None and not missed:
                best = trial
        cuts += missed
    return best, bound


def _bits(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _members(bits: int) -> Iterator[int]:
    while bits:
        node = bits.bit_length() - 1
        bits ^= 1 << node
        yield node
